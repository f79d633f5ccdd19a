//! A lake with a rough shore stays still, and a ripple on it does not grow.

use shoal::{Field, Problem};

use super::common::{pools, run};
use crate::framework::meshes::irregular_mesh;
use crate::framework::norms::{larger, largest};
use crate::{Basis, Study, TestRun};

const RIPPLE: f64 = 1e-6;
const HOUR: f64 = 3600.0;

/// A bowl 2 m deep, with hummocks that leave pools of every size along its shore, and perhaps houses.
fn lake(variant: usize, ripple: f64, end_time: f64) -> TestRun {
    let (phase, has_houses) = (variant as f64, variant % 3 == 1);
    let bed = move |x: f64, y: f64| {
        let bowl = 2.0 * ((x * x + y * y) / 150.0_f64.powi(2) - 1.0);
        let hummocks = 0.35 * (0.19 * x + phase).cos() * (0.23 * y - phase).sin()
            + 0.15 * (0.6 * x + 0.45 * y).sin();
        let is_house = has_houses
            && (0.1 * x - 0.04 * y).cos() > 0.4
            && (0.1 * y + 0.04 * x + phase).cos() > 0.4;
        bowl + hummocks + 5.0 * f64::from(is_house)
    };
    let kind = if ripple == 0.0 { "still" } else { "rippled" };
    run(
        &format!("{kind}-lake-{variant}"),
        11 + variant,
        end_time,
        move |cells| {
            let surface =
                Field::of_space(move |x, y| ripple * (0.06 * x + 1.0).sin() * (0.035 * y).cos());
            let problem = Problem::new(irregular_mesh([[-190.0, 190.0]; 2], cells)?)
                .bed(Field::of_space(bed));
            Ok(problem
                .manning(if variant.is_multiple_of(2) { 0.0 } else { 0.03 })
                .surface(surface))
        },
    )
}

pub fn study() -> Study {
    let about = "A lake with a rough shore stays still, and a ripple of a micrometre does not grow";
    Study::new("subgrid-lakes", about, |context, findings| {
        let (variants, mut rows) = (0..context.pick(1, 3, 12), Vec::new());
        let still = variants.clone().map(|variant| lake(variant, 0.0, 600.0));
        let rippled = variants.map(|variant| lake(variant, RIPPLE, HOUR));
        let results = context.drive_all(still.chain(rippled), |simulation, end| {
            let mut highest = 0.0;
            while simulation.time() < end {
                simulation.step(end)?;
                if simulation.time() > 0.5 * end {
                    highest = larger(
                        highest,
                        largest(pools(simulation).map(|(_, node, _)| node.surface())),
                    );
                }
            }
            Ok(highest)
        })?;
        for (outcome, highest) in results {
            findings.physical(&outcome);
            if outcome.case.name.starts_with("still") {
                findings.by(Basis::ROUND_OFF).at_most(
                    outcome.key("change of level"),
                    highest,
                    1e-12,
                );
                findings.by(Basis::ROUND_OFF).at_most(
                    outcome.key("greatest speed"),
                    outcome.summary.max_speed,
                    1e-11,
                );
            } else {
                findings
                    .by(Basis::Theory("no higher than at the start"))
                    .at_most(outcome.key("height of the ripple"), highest, RIPPLE);
            }
            rows.push(
                outcome
                    .row()
                    .with("level", highest)
                    .with("speed", outcome.summary.max_speed),
            );
        }
        findings.table(
            "The greatest departure from rest, in the second half of each run",
            rows,
        );
        Ok(())
    })
}
