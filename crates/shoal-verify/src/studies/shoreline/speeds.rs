//! Thin films stay slow, steps stay long, and energy does not rise.

use shoal::{Scheme, Settings};
use shoal_plot::Axis;

use super::common::{degrees, draw_case, elements, history, time_chart};
use crate::cases::channel::Channel;
use crate::cases::common::GRAVITY;
use crate::cases::{self, cliff, spillway, valley};
use crate::framework::figures::{self, Quantity};
use crate::framework::norms::range;
use crate::framework::norms::{larger, largest};
use crate::{Context, Error, Findings, Frame, Size, Study, TestRun, Value};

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
        let redone = summary.rejected_steps as f64 / summary.steps as f64;
        let changes = energy.windows(2).map(|pair| pair[1][1] - pair[0][1]);
        let rise = changes.fold(0.0, larger) / energy[0][1].abs();
        findings.physical(outcome);
        findings.at_most(format!("{label} speed"), summary.max_speed, 2.0 * front);
        // The circular dam break is over in a dozen steps, and its first is redone.
        if outcome.case.name != "circular-dam-break" {
            findings.at_most(format!("{label} share of steps redone"), redone, 0.02);
        }
        findings.at_most(format!("{label} rise of energy in a step"), rise, 1e-12);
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
        findings.at_most(outcome.key(format!("speed in {end} s")), speed, 8.5);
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
        findings.at_most(outcome.key("speed"), speed, limit);
        let row = outcome.row().with("steps", outcome.summary.steps);
        rows.push(row.with("max_speed", speed).with("speed_limit", limit));
    }
    findings.table("A dam break down a steep, rough gorge", rows);
    Ok(())
}

pub fn cliff() -> Study {
    Study::new(
        "cliff",
        "A centimetre of water runs off a 10 m cliff",
        run_cliff,
    )
}

fn run_cliff(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let free_fall = (2.0 * GRAVITY * cliff::HEIGHT).sqrt();
    let wave_speed = (GRAVITY * cliff::DEPTH).sqrt();
    let mut rows = Vec::new();
    for channel in Channel::BOTH {
        // The face on an element's edge, inside an element, and spread over a few.
        for case in [
            cliff::case(channel),
            cliff::shaped("cliff-inside", 10.2, 0.0, channel),
            cliff::shaped("cliff-sloping", 10.2, 2.0, channel),
        ] {
            let runs = elements(
                context,
                &case.with_cells(32),
                super::common::affordable(channel),
            );
            let results = context.drive_all(runs, |simulation, end| {
                let steps = history(simulation, end, |simulation| simulation.next_step().0)?;
                let below = |_, node: shoal::Node| f64::from(node.bed < cliff::HEIGHT) * node.h;
                Ok((steps, Frame::of(simulation).integral(below)))
            })?;
            for (outcome, (steps, fallen)) in results {
                let (label, speed) = (&outcome.label, outcome.summary.max_speed);
                let shrinkage = steps[0][1] / range(steps.iter().map(|sample| sample[1]))[0];
                // The flow at the brink is critical, as at the dam in Ritter's solution.
                let discharge = 8.0 / 27.0 * cliff::DEPTH * wave_speed;
                let share =
                    fallen / (discharge * channel.width(cliff::LENGTH) * outcome.case.end_time);
                findings.physical(&outcome);
                findings.at_most(format!("{label} speed"), speed, 1.5 * free_fall);
                // The step may shrink only as far as the speeds allowed would explain.
                let name = format!("{label} first step over the shortest");
                findings.at_most(name, shrinkage, 1.5 * free_fall / wave_speed);
                let name = outcome.key("volume fallen over critical flow's");
                // A scheme could keep its speeds down by holding the water back.
                findings.at_least(format!("{name}, at least"), share, 1.0);
                findings.at_most(format!("{name}, at most"), share, 1.25);
                findings.store(name, share);
                rows.push(
                    (outcome.row().with("steps", outcome.summary.steps))
                        .with("speed_over_free_fall", Value::Rate(speed / free_fall))
                        .with("first_step_over_shortest", Value::Rate(shrinkage))
                        .with("fallen_over_critical", Value::Rate(share)),
                );
            }
        }
    }
    findings.table("Ten seconds of overfall", rows);
    draw_case(context, findings, &cliff::case(Channel::Line))
}
