//! A solitary wave on a plane beach, against the analytic solution of Synolakis (1987).
//!
//! Lengths are in offshore depths `d` and times in `sqrt(d/g)`; `x` runs seawards from the shore.

use std::path::PathBuf;

use rayon::prelude::*;
use shoal::{Boundary, Field, Mesh, Node, Problem, Scheme, Settings, Simulation, Summary};
use shoal_output::Reading;
use shoal_text::Table;

use super::common::DataSet;
use crate::framework::norms::range;
use crate::framework::trace::{Gauges, Trace};
use crate::{Basis, Context, Error, Findings, Row, Study, Tolerance, Value};

static DATA: DataSet<2> = DataSet {
    folder: "beach",
    files: ["canonical_profiles.txt", "canonical_ts.txt"],
};

/// The beach's run for each unit of rise.
const RUN: f64 = 19.85;
const HEIGHT: f64 = 0.019;
const DOMAIN: [f64; 2] = [-3.0, 77.0];
const END_TIME: f64 = 120.0;
const PROFILE_TIMES: [f64; 8] = [35.0, 40.0, 45.0, 50.0, 55.0, 60.0, 65.0, 70.0];
const STATIONS: [f64; 2] = [0.25, 9.95];

/// Thinner films do not count as run-up.
const WET: f64 = 1e-4;
/// For the run-up, and for each record's RMS difference as a share of the wave's height.
const TOLERANCE: f64 = 0.05;

pub fn study() -> Study {
    DATA.study(
        "plane-beach",
        "A solitary wave's run-up, against the analytic solution",
        conduct,
    )
}

/// The surface along the beach at each of [`PROFILE_TIMES`], and in time at each of [`STATIONS`].
struct Solution {
    profiles: Vec<Trace>,
    stations: Vec<Trace>,
    /// The highest wet point.
    run_up: f64,
}

impl Solution {
    fn read([profiles, stations]: [PathBuf; 2]) -> Result<Self, Error> {
        let (profiles, stations) = (Table::read(profiles)?, Table::read(stations)?);
        let profile =
            |column| Trace::with_gaps(&profiles, [0, column])?.spanning([1.0, 19.0], &profiles);
        let station = |k: usize| {
            let record = Trace::with_gaps(&stations, [2 * k, 2 * k + 1])?;
            Ok(record
                .spanning([1.0, END_TIME - 1.0], &stations)?
                .until(END_TIME))
        };
        let profiles: Vec<_> = (1..=PROFILE_TIMES.len())
            .map(profile)
            .collect::<Result<_, _>>()?;
        Ok(Self {
            run_up: range(profiles.iter().map(Trace::peak))[1],
            profiles,
            stations: (0..STATIONS.len())
                .map(station)
                .collect::<Result<_, Error>>()?,
        })
    }

    fn records(&self) -> impl Iterator<Item = &Trace> {
        self.profiles.iter().chain(&self.stations)
    }
}

fn problem(mesh: Mesh) -> Problem {
    let gamma = (0.75 * HEIGHT).sqrt();
    // The wave starts where its height at the beach's toe is a twentieth of its crest's.
    let crest = RUN + 20_f64.sqrt().acosh() / gamma;
    let wave = move |x: f64| HEIGHT / (gamma * (x - crest)).cosh().powi(2);
    Problem::new(mesh)
        .gravity(1.0)
        .bed(Field::of_space(|x, _| (-x / RUN).max(-1.0)))
        .surface(Field::of_space(move |x, _| wave(x)))
        .velocity(Field::of_space(move |x, _| -wave(x)), 0.0)
        .boundary("right", Boundary::Open)
}

/// Runs on a mesh that holds the line `y = 0`, reading profiles where `analytic` has them.
fn solve(mesh: Mesh, analytic: &Solution) -> Result<(Solution, Summary), Error> {
    let mut simulation = Simulation::new(&problem(mesh), &Settings::new(Scheme::Shoreline, 2))?;
    let mut gauges = Gauges::new(&simulation, &STATIONS.map(|x| [x, 0.0]), Reading::surface)?;
    let (mut profiles, mut run_up) = (Vec::new(), 0.0);
    for (time, reference) in PROFILE_TIMES.into_iter().zip(&analytic.profiles) {
        gauges.follow(&mut simulation, time, |now| {
            let wet = now.state().iter().filter(|node| node.h > WET);
            run_up = wet.map(Node::surface).fold(run_up, f64::max);
        })?;
        let points: Vec<_> = reference.0.iter().map(|&[x, _]| [x, 0.0]).collect();
        let readings = Gauges::new(&simulation, &points, Reading::surface)?.records;
        profiles.push(Trace(
            points
                .iter()
                .zip(readings)
                .map(|(&[x, _], reading)| [x, reading.at(time)])
                .collect(),
        ));
    }
    gauges.follow(&mut simulation, END_TIME, |_| {})?;
    Ok((
        Solution {
            profiles,
            stations: gauges.records,
            run_up,
        },
        simulation.summary(),
    ))
}

fn conduct(files: [PathBuf; 2], context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let analytic = Solution::read(files)?;
    let cells = context.pick(400, 400, 800);
    let half_width = 0.5 * (DOMAIN[1] - DOMAIN[0]) / cells as f64;
    let mut meshes = vec![
        ("intervals", Mesh::interval(DOMAIN, cells)?),
        (
            "triangles",
            Mesh::rectangle(DOMAIN, [-half_width, half_width], [cells, 1])?,
        ),
    ];
    meshes.truncate(context.pick(1, 2, 2));
    let runs: Vec<_> = meshes
        .into_par_iter()
        .map(|(name, mesh)| Ok((name, solve(mesh, &analytic)?)))
        .collect::<Result<_, Error>>()?;

    let profiles = PROFILE_TIMES.map(|time| (format!("t = {time}"), "x / d"));
    let stations = STATIONS.map(|x| (format!("x = {x}"), "t / sqrt(d/g)"));
    let views: Vec<_> = profiles.into_iter().chain(stations).collect();
    let mut rows = Vec::new();
    for &(name, (ref computed, ref summary)) in &runs {
        let label = format!("plane-beach {name} N=2 cells={cells}");
        let tolerance = Tolerance::Percent(100.0 * TOLERANCE);
        findings.by(Basis::Regression).near(
            format!("{label} run-up"),
            computed.run_up,
            analytic.run_up,
            tolerance,
        );
        let differences = analytic.records().zip(computed.records());
        let [_, worst] =
            range(differences.map(|(exact, ours)| exact.rms_from(|at| ours.at(at)) / HEIGHT));
        findings.by(Basis::Regression).at_most(
            format!("{label} worst RMS over the wave's height"),
            worst,
            TOLERANCE,
        );
        findings.accounts(format!("{label} volume drift"), summary);
        rows.push(
            Row::new()
                .with("mesh", name)
                .with("cells", cells)
                .with("run_up", computed.run_up)
                .with("analytic_run_up", analytic.run_up)
                .with("ratio", Value::Rate(computed.run_up / analytic.run_up))
                .with("worst_rms_over_height", worst),
        );
    }
    findings.table(
        "Run-up, and the worst of eight profiles and two series",
        rows,
    );
    for (k, (exact, (view, along))) in analytic.records().zip(views).enumerate() {
        let computed = runs
            .iter()
            .filter_map(|(name, run)| Some((*name, run.0.records().nth(k)?)));
        findings.figure(format!("The surface at {view}"), || {
            exact.plot("analytic", [along, "surface / d"], computed)
        });
    }
    Ok(())
}
