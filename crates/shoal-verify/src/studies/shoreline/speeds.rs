//! Thin films stay slow, steps stay long, and energy does not rise.

use shoal::{Scheme, Settings};
use shoal_plot::Axis;

use super::common::{degrees, elements, history, time_chart};
use crate::cases::common::GRAVITY;
use crate::cases::{self, spillway, valley};
use crate::framework::figures::{self, Quantity};
use crate::framework::norms::range;
use crate::framework::norms::{larger, largest};
use crate::{Basis, Context, Error, Findings, Frame, Size, Study, TestRun};

pub fn floods() -> Study {
    let about = "Speeds, redone steps and energy in closed basins, the paper's among them";
    Study::new("floods", about, run_floods)
}

fn run_floods(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let mut runs = Vec::new();
    for (case, coarse, fine) in [
        (cases::paper::dam_break::case(), 9, context.pick(12, 24, 48)),
        (
            cases::paper::collapsing_bump::case(),
            6,
            context.pick(8, 16, 64),
        ),
        (cases::circular_dam::case().with_end_time(0.5), 6, 12),
        (cases::thacker::case().with_end_time(4.5), 6, 12),
    ] {
        let case = case.with_settings(Settings::new(Scheme::Shoreline, 3));
        let coarse = case
            .clone()
            .with_cells(context.pick(coarse, coarse, 3 * coarse));
        runs.extend(elements(context, &coarse, Size::Default));
        runs.push(TestRun::new(&case).cells(fine));
    }
    let results = context.drive_all(runs, |simulation, end| {
        let gravity = simulation.problem().gravity_value();
        let front = largest(simulation.state().iter().map(|node| {
            let [u, v] = node.velocity();
            u.hypot(v) + 2.0 * (gravity * node.h).sqrt()
        }));
        let energy = history(simulation, end, shoal::Simulation::energy)?;
        Ok((front, energy, Frame::of(simulation)))
    })?;

    let mut rows = Vec::new();
    for (outcome, (front, energy, _)) in &results {
        let (label, summary) = (&outcome.label, &outcome.summary);
        // A sudden start always costs one.
        let redone = summary.rejected_steps.saturating_sub(1) as f64 / summary.steps as f64;
        let changes = energy.windows(2).map(|pair| pair[1][1] - pair[0][1]);
        let rise = changes.fold(0.0, larger) / energy[0][1].abs();
        findings.physical(outcome);
        findings
            .by(Basis::Theory("twice the speed of a dam break's tip"))
            .at_most(format!("{label} speed"), summary.max_speed, 2.0 * front);
        findings.by(Basis::Regression).at_most(
            outcome.key("share of steps redone, after the first"),
            redone,
            0.035,
        );
        findings
            .by(Basis::Theory("a closed basin gains no energy"))
            .at_most(format!("{label} rise of energy in a step"), rise, 1e-12);
        rows.push(
            (outcome.row().with("steps", summary.steps))
                .with("rejected_steps", summary.rejected_steps)
                .with("max_speed", summary.max_speed)
                .with("speed_limit", 2.0 * front)
                .with("energy_rise", rise),
        );
    }
    findings.table(
        "Speeds, and the largest relative rise of energy in a step",
        rows,
    );

    let by_case = results.chunk_by(|a, b| a.0.case.name == b.0.case.name);
    for (outcome, (_, energy, frame)) in by_case.filter_map(<[_]>::last).take(2) {
        findings.figure(format!("{}: depth at the end", outcome.label), || {
            figures::top_view(frame, Quantity::Depth, Quantity::Depth.scale(&[frame]))
        });
        findings.figure(format!("{}: energy", outcome.label), || {
            time_chart(Axis::linear("total energy"), [("shoreline", energy)])
        });
    }
    Ok(())
}

pub fn head() -> Study {
    let about = "Thin, fast water goes no faster than its fall allows";
    Study::new("head", about, |context, findings| {
        weir(context, findings)?;
        gorge(context, findings)
    })
}

/// The head allows 7.0 m/s, and about 7.5 in the first surge.
fn weir(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let case = spillway::case();
    let end = context.pick(30.0, 150.0, case.end_time);
    let runs = degrees(context, &case.with_end_time(end)).into_iter();
    let critical = ((spillway::DISCHARGE / spillway::WIDTH).powi(2) / GRAVITY).cbrt();
    let mut rows = Vec::new();
    for outcome in context.run_all(runs.map(|run| run.frames(&[end])))? {
        let (frame, speed) = (&outcome.frames[0], outcome.summary.max_speed);
        let upstream = |[x, _]: [f64; 2]| f64::from(x < 80.0);
        let head = frame.integral(|at, node| upstream(at) * (node.surface() - spillway::CREST))
            / frame.integral(|at, _| upstream(at));
        findings.physical(&outcome);
        findings.by(Basis::Regression).at_most(
            outcome.key(format!("speed in {end} s")),
            speed,
            8.5,
        );
        let row = outcome.row().with("max_speed", speed);
        rows.push(row.with("head", head).with("steady_head", 1.5 * critical));
    }
    findings.table(format!("A broad crest after {end} s"), rows);
    Ok(())
}

/// No water outruns the tip of a dam break as deep as the whole fall.
fn gorge(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let runs = [0.0, 0.04].map(|manning| degrees(context, &valley::gorge(manning)));
    let results = context.drive_all(runs.concat(), |simulation, end| {
        let nodes = || simulation.state().iter();
        let top = range(
            nodes()
                .filter(|node| node.h > 0.0)
                .map(shoal::Node::surface),
        )[1];
        let fall = top - range(nodes().map(|node| node.bed))[0];
        simulation.advance_to(end)?;
        Ok(2.0 * (GRAVITY * fall).sqrt())
    })?;
    let mut rows = Vec::new();
    for (outcome, limit) in results {
        let speed = outcome.summary.max_speed;
        findings.physical(&outcome);
        findings
            .by(Basis::Theory(
                "the tip of a dam break as deep as the whole fall",
            ))
            .at_most(outcome.key("speed"), speed, limit);
        let row = outcome.row().with("steps", outcome.summary.steps);
        rows.push(row.with("max_speed", speed).with("speed_limit", limit));
    }
    findings.table("A dam break down a steep, rough gorge", rows);
    Ok(())
}
