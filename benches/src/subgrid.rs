//! The `subgrid` scheme against `shoreline`, at equal error.

use shoal::{Scheme, Settings, Simulation};
use shoal_case::{Case, Overrides};
use shoal_verify::cases::ditch::Ditch;
use shoal_verify::studies::validation::Merewether;
use shoal_verify::{Frame, Row, TestCase};

use crate::ladder::{self, Trial};
use crate::log::Log;
use crate::timing::built_in;
use crate::{Options, Result};

/// The most that the ditch's volume may be wrong by; that is a twentieth of its depth.
const MOST_DITCH_ERROR: f64 = 0.1;

/// In the L2 norm of the depth.
const MOST_THACKER_ERROR: f64 = 0.02;

/// In metres, as `shoreline` has.
const MOST_MEREWETHER_ERROR: f64 = 0.16;

/// The validation's case, with the houses in the terrain and not cut out of the mesh.
const RAISED_HOUSES: &str = r#"
end_time = 1000
scheme.name = "subgrid"
mesh.polygon = { outline = { file = "extent.csv" }, sides = ["south", "east", "north", "west"], size = SIZE }
bed.elevation = { value = { file = "topography1.asc", fill = 5 }, regions = [{ outline = { file = "houses/*.csv" }, add = 3 }] }
bed.manning = { value = 0.04, regions = [{ outline = { file = "RoadPolygon.csv" }, value = 0.02 }] }
boundary = { north = "open", east = "open" }
sources.inflows.creek = { outline = { centre = [382265, 6354280], radius = 10 }, rate = 19.7 }
"#;

fn scheme_of(degree: usize) -> Scheme {
    match degree {
        0 => Scheme::Subgrid,
        _ => Scheme::Shoreline,
    }
}

/// Reports every trial, and how many times as long the quickest accurate one of `shoreline` takes.
fn report(log: &mut Log, work: &str, [subgrid, shoreline]: [&[Trial]; 2]) -> Result {
    let row = |trial: &Trial| {
        (Row::new()
            .with("scheme", scheme_of(trial.degree).name())
            .with("degree", trial.degree))
        .with("mesh", trial.mesh.as_str())
        .with("elements", trial.elements)
        .with("seconds", trial.seconds)
        .with("error", trial.error)
    };
    log.table(work, subgrid.iter().chain(shoreline).map(row));
    let best = ladder::winner(subgrid).ok_or("`subgrid` was never accurate enough")?;
    // If `shoreline` never was, its longest try is a bound.
    let (seconds, bound) = match ladder::winner(shoreline) {
        Some(trial) => (trial.seconds, ""),
        None => (
            shoreline
                .iter()
                .fold(0.0, |most, trial| trial.seconds.max(most)),
            ", at least",
        ),
    };
    log.figure(
        &format!("{work}: times as fast as `shoreline`{bound}"),
        seconds / best.seconds,
    );
    Ok(())
}

/// Refines both schemes on a case until its `error` is at most `most`.
fn race(
    options: &Options,
    log: &mut Log,
    work: &str,
    case: &TestCase,
    most: f64,
    error: impl Fn(&Simulation) -> f64,
) -> Result {
    let run = |degree: usize, cells: usize| {
        let settings = Settings::new(scheme_of(degree), degree);
        let mut simulation = Simulation::new(&case.problem(cells)?, &settings)?;
        simulation.advance_to(case.end_time)?;
        let (error, summary) = (error(&simulation), simulation.summary());
        Ok(Trial::new(
            degree,
            format!("cells={cells}"),
            &summary,
            error,
            error <= most,
        ))
    };
    let rungs = [6, 8, 10, 14, 20, 28, 40, 56, 80, 112, 160, 224, 320, 448];
    let subgrid = ladder::climb_degrees(0..=0, &rungs, 20.0, run)?;
    let shoreline = ladder::climb_degrees(1..=2, &rungs, options.pick(0.1, 5.0), run)?;
    report(log, work, [&subgrid, &shoreline])
}

pub fn ditch(options: &Options, log: &mut Log) -> Result {
    let ditch = Ditch {
        slant: 0.25,
        slope: 0.002,
    };
    let error = |simulation: &Simulation| {
        (Frame::of(simulation).integral(|_, node| node.h) / ditch.volume() - 1.0).abs()
    };
    race(
        options,
        log,
        "A ditch's volume to 10%",
        &ditch.case(),
        MOST_DITCH_ERROR,
        error,
    )
}

pub fn thacker(options: &Options, log: &mut Log) -> Result {
    let most = options.pick(5.0, 1.0) * MOST_THACKER_ERROR;
    let error = |simulation: &Simulation| {
        shoal_verify::errors(simulation).map_or(f64::NAN, |errors| errors.l2_h)
    };
    race(
        options,
        log,
        &format!("thacker, L2(h) ≤ {most}"),
        &built_in("thacker")?,
        most,
        error,
    )
}

pub fn merewether(options: &Options, log: &mut Log) -> Result {
    let work = "Merewether's marks to 0.16 m";
    let Some(data) = &options.data else {
        log.skip(work, "needs --data");
        return Ok(());
    };
    let (town, beside) = (
        Merewether::read(data)?,
        data.join("merewether").join("raised.toml"),
    );
    let run = |mut simulation: Simulation, mesh: String| -> Result<Trial> {
        let error = town.error(&town.peaks(&mut simulation, options.pick(50.0, town.end_time))?);
        let is_accurate = error <= MOST_MEREWETHER_ERROR || options.quick;
        Ok(Trial::new(
            simulation.settings().degree,
            mesh,
            &simulation.summary(),
            error,
            is_accurate,
        ))
    };
    let subgrid = ladder::climb_degrees(0..=0, &[24, 17, 12, 8, 6, 4], 5.0, |_, size| {
        let text = RAISED_HOUSES.replace("SIZE", &size.to_string());
        let case = Case::parse(&text, &beside, &Overrides::default())
            .map_err(|faults| faults.to_string())?;
        run(
            Simulation::new(&case.problem, &case.settings)?,
            format!("size={size}"),
        )
    })?;
    let shoreline = Simulation::new(&town.problem, &Settings::new(Scheme::Shoreline, 1))?;
    let shoreline = run(shoreline, "houses as holes".to_owned())?;
    report(log, work, [&subgrid, &[shoreline]])
}
