//! A hydraulic jump. Its error depends on where in its cell it stands, so it is bounded and has no rate.

use shoal::Simulation;

use super::common::{draw_case, elements, refined};
use crate::cases::channel::Channel;
use crate::cases::steady_bump;
use crate::framework::norms::range;
use crate::{Basis, Error, Frame, Norm, Size, Study, TestRun};

/// The exact jump's height, and the end of the bump. The jump stands at 11.67 m, in the cell before that.
const HEIGHT: f64 = 0.19;
const FOOT: f64 = 12.0;

/// Runs to `end`, and gives the least `u` behind the jump at six times in the second half.
fn slowest(simulation: &mut Simulation, end: f64) -> Result<f64, Error> {
    let mut speeds = Vec::new();
    for tenth in 5..=10 {
        simulation.advance_to(end * f64::from(tenth) / 10.0)?;
        let frame = Frame::of(simulation);
        let behind = frame
            .positions
            .iter()
            .zip(&frame.nodes)
            .filter(|([x, _], _)| *x >= FOOT);
        speeds.extend(behind.map(|(_, node)| node.velocity()[0]));
    }
    Ok(range(speeds)[0])
}

pub fn study() -> Study {
    let about = "A hydraulic jump stands in its place, and does not split into jets";
    Study::new("hydraulic-jump", about, |context, findings| {
        let (line, strip) = (
            steady_bump::jump(Channel::Line),
            steady_bump::jump(Channel::Strip).with_cells(50),
        );
        let mut runs = refined(
            elements(context, &line, Size::Full),
            &[25, 50, 100, 200][..context.pick(2, 3, 4)],
        );
        let mut settled = steady_bump::settled(&strip).with_end_time(40.0);
        settled.name = "bump-jump-settled-2d".to_owned();
        runs.extend(elements(context, &settled, Size::Full));
        runs.extend((1..=context.pick(0, 0, 3)).map(|degree| TestRun::new(&strip).degree(degree)));
        let mut rows = Vec::new();
        for (outcome, slowest) in context.drive_all(runs, slowest)? {
            let (error, cell) = (
                Norm::L1Depth.of(&outcome)?,
                25.0 / outcome.case.cells as f64,
            );
            let (limit, basis) = match outcome.dimension {
                1 => (
                    HEIGHT * cell,
                    Basis::Theory("the jump is out of place by less than a cell"),
                ),
                _ => (0.04, Basis::Regression),
            };
            findings.physical(&outcome);
            findings
                .by(basis)
                .at_most(outcome.key("l1_h"), error, limit);
            // On a strip the jump never quite settles, so its error is no value to store.
            if outcome.dimension == 1 {
                findings.store(outcome.key("l1_h"), error);
            }
            let key = outcome.key("least u behind the jump");
            findings
                .by(Basis::Theory("all the water flows downstream"))
                .at_least(key, slowest, 0.0);
            rows.push(outcome.row().with("l1_h", error).with("least_u", slowest));
        }
        findings.table("The error, and the least speed behind the jump", rows);
        draw_case(context, findings, &line.with_cells(50))
    })
}
