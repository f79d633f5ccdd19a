//! Friction, rotation and rain, each against a solution in closed form.

use std::f64::consts::TAU;

use shoal::{Axis, Boundary, Field, Mesh, Problem};

use super::common::{affordable, elements, every_element, history, refined, time_chart};
use crate::cases::channel::Channel;
use crate::cases::common::{GRAVITY, doubly_periodic};
use crate::cases::starting_from;
use crate::framework::norms::largest;
use crate::{Basis, Context, Error, Findings, Norm, Outcome, Size, Study, TestCase, TestRun};

/// A periodic line and a periodic square, 100 m long, that `pose` fills with a uniform flow.
fn uniform(
    name: &str,
    pose: impl Fn(Problem) -> Problem + Clone + Send + Sync + 'static,
) -> [TestCase; 2] {
    let (side, on_line) = ([0.0, 100.0], pose.clone());
    let line = move |cells| {
        Ok(on_line(Problem::new(
            Mesh::interval(side, cells)?.periodic(Axis::X)?,
        )))
    };
    let square = move |cells| {
        let mesh = doubly_periodic(Mesh::rectangle(side, side, [cells, cells])?)?;
        Ok(pose(Problem::new(mesh)))
    };
    [
        TestCase::new(name, "", line).with_cells(4),
        TestCase::new(&format!("{name}-2d"), "", square).with_cells(3),
    ]
}

/// The root mean square of a [`uniform`] case's error in `(h, hu, hv)`.
fn mean_error(outcome: &Outcome) -> Result<f64, Error> {
    Ok(Norm::L2All.of(outcome)? / 10f64.powi(outcome.dimension as i32))
}

pub fn friction() -> Study {
    let about = "Manning's friction slows a current, however thin, without reversing it";
    Study::new("friction", about, |context, findings| {
        const MANNING: f64 = 0.03;
        let (mut rows, mut lines) = (Vec::new(), Vec::new());
        // Deep water slows over many steps, and a film within a small part of one.
        for (depth, limit) in [(1.0, 1e-4), (1e-2, 1e-2), (1e-4, 1e-2)] {
            let drag = GRAVITY * MANNING * MANNING / f64::powf(depth, 4.0 / 3.0);
            let exact = move |_, _, t: f64| [depth, 1.0 / (1.0 + drag * t), 0.0];
            let pose = move |problem: Problem| starting_from(problem.manning(MANNING), exact);
            let cases = uniform(&format!("friction-{depth}m"), pose);
            let runs =
                cases.map(|case| elements(context, &case.with_end_time(200.0), Size::Default));
            let results = context.drive_all(runs.concat(), |simulation, end| {
                history(simulation, end, |now| now.state()[0].velocity()[0])
            })?;
            for (outcome, speeds) in &results {
                let (label, error) = (&outcome.label, mean_error(outcome)? / depth);
                let slows = |pair: &[[f64; 2]]| (0.0..=pair[0][1]).contains(&pair[1][1]);
                let faults = speeds.windows(2).filter(|pair| !slows(pair)).count();
                findings.physical(outcome);
                findings.by(Basis::Regression).at_most(
                    format!("{label} error over the first speed"),
                    error,
                    limit,
                );
                let name = format!("{label} steps that reverse or speed up the flow");
                findings
                    .by(Basis::Theory("friction only slows"))
                    .at_most(name, faults as f64, 0.0);
                let row = outcome.row().with("steps", outcome.summary.steps);
                let row = row.with("exact_speed", exact(0.0, 0.0, outcome.case.end_time)[1]);
                rows.push(row.with("error", error));
            }
            lines.push((format!("{depth} m deep"), results[0].1.clone()));
        }
        findings.table("A current of 1 m/s after 200 s", rows);
        findings.figure("A current slows", || {
            let lines = lines.iter().map(|(name, speeds)| (name.as_str(), speeds));
            time_chart(shoal_plot::Axis::log("speed (m/s)"), lines)
        });
        Ok(())
    })
}

pub fn coriolis() -> Study {
    let about = "Rotation turns a current, and balances a sloping surface";
    Study::new("coriolis", about, |context, findings| {
        const F: f64 = 0.05;
        let turning = |_, _, t: f64| [1.0, (F * t).cos(), -(F * t).sin()];
        let cases = uniform("inertial", move |problem| {
            starting_from(problem.coriolis(F), turning)
        });
        let runs = cases.map(|case| every_element(&case.with_end_time(1.125 * TAU / F)));
        // The error is the integrator's, whose step may turn the current by half a radian.
        exact_when_uniform(
            context,
            findings,
            "A current of 1 m/s after 9/8 turns",
            runs,
            (3e-3, Basis::Regression),
        )?;

        // A geostrophic jet, f v = g ∂η/∂x, across the mesh's diagonals.
        let jet = |x: f64, y: f64, _| {
            let k = TAU / 100.0;
            let (sin, cos) = (k * (x + y)).sin_cos();
            let speed = 0.02 * GRAVITY * k / F * cos;
            [1.0 + 0.02 * sin, -speed, speed]
        };
        let [_, case] = uniform("jet", move |problem| {
            starting_from(problem.coriolis(F), jet)
        });
        let runs = elements(context, &case.with_end_time(10.0), Size::Full);
        let outcomes = context.run_all(refined(runs, &[16, 32]))?;
        findings.store_errors(&outcomes, Norm::L2All)?;
        for curve in findings.convergence("Error of a geostrophic jet", &outcomes, Norm::L2All)? {
            let name = curve.key("rate");
            findings
                .by(Basis::Theory("degree N gives at least order N"))
                .at_least(name, curve.last_rate(), curve.degree as f64);
        }
        Ok(())
    })
}

fn exact_when_uniform(
    context: &Context,
    findings: &mut Findings,
    title: &str,
    runs: [Vec<TestRun>; 2],
    (limit, basis): (f64, Basis),
) -> Result<(), Error> {
    let mut rows = Vec::new();
    for outcome in context.run_all(runs.concat())? {
        let error = mean_error(&outcome)?;
        findings.physical(&outcome);
        findings
            .by(basis)
            .at_most(outcome.key("mean error"), error, limit);
        let row = outcome.row().with("steps", outcome.summary.steps);
        rows.push(row.with("error", error));
    }
    findings.table(title, rows);
    Ok(())
}

pub fn rain() -> Study {
    let about = "Rain gathers on dry ground, and runs off a hillside as a thin sheet";
    Study::new("rain", about, |context, findings| {
        let cases = uniform("shower", |problem| {
            let shower = Field::of_time(|t| 1e-4 * (1.0 - (t / 50.0).cos()));
            let fallen = |_, _, t: f64| [1e-4 * (t - 50.0 * (t / 50.0).sin()), 0.0, 0.0];
            problem.rain(shower).exact(fallen)
        });
        let runs = cases.map(|case| every_element(&case.with_end_time(200.0)));
        exact_when_uniform(
            context,
            findings,
            "A shower of 24 mm on level ground",
            runs,
            (1e-12, Basis::ROUND_OFF),
        )?;
        runoff(context, findings)
    })
}

/// The sheet is millimetres deep where the bed drops decimetres in an element. Friction then
/// balances gravity, and the kinematic wave's steady depth is right to a fraction of a percent.
fn runoff(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    const LENGTH: f64 = 100.0;
    const SLOPE: f64 = 0.05;
    const RAIN: f64 = 2e-5;
    const MANNING: f64 = 0.03;
    let sheet = |x: f64| (MANNING * RAIN * x / SLOPE.sqrt()).powf(0.6);
    let pose = move |mesh| {
        let bed = Field::of_space(|x, _| SLOPE * (LENGTH - x));
        let problem = Problem::new(mesh).bed(bed).manning(MANNING).rain(RAIN);
        Ok(problem.boundary("right", Boundary::Open))
    };
    let mut rows = Vec::new();
    for channel in Channel::BOTH {
        let case = channel.case("hillside", "", LENGTH, pose);
        let runs = elements(
            context,
            &case.with_cells(20).with_end_time(1000.0),
            affordable(channel),
        );
        for outcome in context.run_all(runs.into_iter().map(|run| run.frames(&[1000.0])))? {
            let frame = &outcome.frames[0];
            let depth = frame.integral(|[x, _], node| (node.h - sheet(x)).abs())
                / frame.integral(|[x, _], _| sheet(x));
            let discharge = frame.integral(|[x, _], node| (node.hu - RAIN * x).abs())
                / frame.integral(|[x, _], _| RAIN * x);
            findings.physical(&outcome);
            let name = outcome.key("relative L1 error of depth and discharge");
            findings
                .by(Basis::Regression)
                .at_most(name, largest([depth, discharge]), 0.06);
            findings.store(outcome.key("relative L1 error of the depth"), depth);
            let row = outcome.row().with("steps", outcome.summary.steps);
            rows.push(row.with("depth", depth).with("discharge", discharge));
        }
    }
    findings.table("Relative L1 error of steady runoff down a 5% slope", rows);
    Ok(())
}
