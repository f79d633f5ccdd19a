//! A centimetre of water runs off a 10 m cliff: the thinnest film on the steepest bed.

use shoal::{Node, Simulation};

use super::common::{affordable, draw_case, elements, history, refined};
use crate::cases::channel::Channel;
use crate::cases::cliff::{self, DEPTH, HEIGHT, LENGTH};
use crate::cases::common::GRAVITY;
use crate::framework::norms::range;
use crate::{
    Basis, Context, Error, Findings, Frame, Size, Study, TestCase, TestRun, Value, fitted_rate,
};

pub fn study() -> Study {
    Study::new(
        "cliff",
        "A centimetre of water runs off a 10 m cliff",
        |context, findings| {
            speeds(context, findings)?;
            overfall(context, findings)?;
            draw_case(context, findings, &cliff::case(Channel::Line))
        },
    )
}

/// The face on an element's edge, inside an element, and spread over a few.
fn shapes(channel: Channel) -> [TestCase; 3] {
    [
        cliff::case(channel),
        cliff::shaped("cliff-inside", 10.2, 0.0, channel),
        cliff::shaped("cliff-sloping", 10.2, 2.0, channel),
    ]
}

/// The volume that has fallen, over what critical flow at the brink gives, as at Ritter's dam.
fn share_fallen(simulation: &Simulation, channel: Channel) -> f64 {
    let below = |_, node: Node| f64::from(node.bed < HEIGHT) * node.h;
    let discharge = 8.0 / 27.0 * DEPTH * (GRAVITY * DEPTH).sqrt();
    Frame::of(simulation).integral(below) / (discharge * channel.width(LENGTH) * simulation.time())
}

fn speeds(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let (free_fall, wave_speed) = ((2.0 * GRAVITY * HEIGHT).sqrt(), (GRAVITY * DEPTH).sqrt());
    let mut rows = Vec::new();
    for channel in Channel::BOTH {
        let runs = shapes(channel)
            .map(|case| elements(context, &case.with_cells(32), affordable(channel)));
        let results = context.drive_all(runs.concat(), |simulation, end| {
            let steps = history(simulation, end, |simulation| simulation.next_step().0)?;
            Ok((steps, share_fallen(simulation, channel)))
        })?;
        for (outcome, (steps, share)) in results {
            let speed = outcome.summary.max_speed;
            let shrinkage = steps[0][1] / range(steps.iter().map(|sample| sample[1]))[0];
            findings.physical(&outcome);
            findings.by(Basis::Regression).at_most(
                outcome.key("speed over free fall"),
                speed / free_fall,
                1.5,
            );
            // The step may shrink only as far as the speeds allowed would explain.
            let key = outcome.key("first step over the shortest");
            findings
                .by(Basis::Regression)
                .at_most(key, shrinkage, 1.5 * free_fall / wave_speed);
            // A scheme could keep its speeds down by holding the water back.
            let key = outcome.key("volume fallen over critical flow's");
            findings
                .by(Basis::Theory("the flow at a brink is critical"))
                .at_least(key.clone(), share, 1.0);
            findings.store(key, share);
            rows.push(
                (outcome.row().with("steps", outcome.summary.steps))
                    .with("speed_over_free_fall", Value::Rate(speed / free_fall))
                    .with("first_step_over_shortest", Value::Rate(shrinkage))
                    .with("fallen_over_critical", Value::Rate(share)),
            );
        }
    }
    findings.table("Ten seconds of overfall", rows);
    Ok(())
}

/// The rarefaction reaches only 3 m back from the brink, so a coarse mesh passes too much water. The
/// excess must vanish with the cells' size.
fn overfall(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let mut rows = Vec::new();
    for channel in Channel::BOTH {
        let meshes: &[usize] = match (channel, context.size()) {
            (Channel::Line, Size::Full) => &[32, 128, 512],
            (Channel::Line, _) | (Channel::Strip, Size::Full) => &[32, 64, 128],
            (Channel::Strip, _) => continue,
        };
        let runs = |case: TestCase| match channel {
            Channel::Line => elements(context, &case, Size::Full),
            Channel::Strip => vec![TestRun::new(&case)],
        };
        let runs = refined(shapes(channel).map(runs).concat(), meshes);
        let results = context.drive_all(runs, |simulation, end| {
            simulation.advance_to(end)?;
            Ok(share_fallen(simulation, channel))
        })?;
        for series in results.chunks(meshes.len()) {
            let excess = series
                .iter()
                .map(|(outcome, share)| [outcome.case.cells as f64, (share - 1.0).abs()]);
            let (rate, (finest, _)) = (
                fitted_rate(&excess.collect::<Vec<_>>()),
                &series[meshes.len() - 1],
            );
            let key = finest.key("rate of the excess over critical flow, from 32 cells");
            findings
                .by(Basis::Theory(
                    "the order 1/2 of a monotone scheme at a jump",
                ))
                .at_least(key, rate, 0.5);
            for (outcome, share) in series {
                findings.physical(outcome);
                let rate = (outcome.case.cells == finest.case.cells).then_some(Value::Rate(rate));
                rows.push(
                    outcome
                        .row()
                        .with("fallen_over_critical", *share)
                        .with_some("rate", rate),
                );
            }
        }
    }
    findings.table("The overfall on finer meshes", rows);
    Ok(())
}
