//! A levee that is a sixth of a cell wide holds until it is topped, wherever it cuts the cells.

use shoal::{Field, Problem};

use super::common::{pools, run};
use crate::framework::meshes::irregular_mesh;
use crate::{Basis, Study};

const CELL: f64 = 30.0;
const SIDE: f64 = 10.0 * CELL;
const CREST: f64 = 2.0;

/// The river fills for an hour, to this much below the crest, and then for another.
const FREEBOARD: f64 = 0.15;
const HOUR: f64 = 3600.0;

pub fn study() -> Study {
    let about = "Nothing passes a slanting levee a sixth of a cell wide until it is topped";
    Study::new("subgrid-levees", about, |context, findings| {
        // The angle to the mesh, and the tilt of the ground, which decides on which side each cell's pool lies.
        let (all, mut rows) = (
            [
                (0.45_f64, 0.0),
                (0.8, 1e-3),
                (0.2, -1e-3),
                (0.0, 0.0),
                (1.3, 1e-3),
            ],
            Vec::new(),
        );
        for &(slant, tilt) in &all[..context.pick(1, 3, 5)] {
            let beyond = move |[x, y]: [f64; 2]| {
                (x - 0.51 * SIDE) * slant.cos() + (y - 0.5 * SIDE) * slant.sin()
            };
            let case = run(&format!("levee-at-{slant}"), 10, 2.0 * HOUR, move |cells| {
                let bed = move |x, y| {
                    if beyond([x, y]).abs() < CELL / 12.0 {
                        CREST
                    } else {
                        tilt * (beyond([x, y]) + 0.5 * y)
                    }
                };
                let spring = vec![[10.0, 10.0], [50.0, 10.0], [10.0, 50.0]];
                let problem = Problem::new(irregular_mesh([[0.0, SIDE]; 2], cells)?)
                    .bed(Field::of_space(bed));
                Ok(problem.manning(0.03).inflow(
                    "river",
                    vec![spring],
                    0.5 * SIDE * SIDE * 1.6 / HOUR,
                ))
            });
            let results = context.drive_all([case], |simulation, end| {
                // A cell that the levee cuts may be the river's, whichever side its centre is on.
                let passed = |now: &shoal::Simulation| {
                    pools(now)
                        .filter(|(at, ..)| beyond(*at) > CELL)
                        .map(|pool| pool.2)
                        .sum::<f64>()
                        + 0.0
                };
                let level = |now: &shoal::Simulation| {
                    pools(now)
                        .map(|(_, node, _)| node.surface())
                        .fold(0.0, f64::max)
                };
                let mut before = 0.0;
                while level(simulation) < CREST - FREEBOARD && simulation.time() < end {
                    before = passed(simulation);
                    simulation.step(end.min(simulation.time() + 60.0))?;
                }
                let held_until = simulation.time();
                simulation.advance_to(end)?;
                Ok([
                    before,
                    held_until,
                    passed(simulation) / simulation.summary().volume_final,
                ])
            })?;
            for (outcome, [before, held_until, share]) in results {
                findings.physical(&outcome);
                findings.by(Basis::Theory("a levee is tight")).at_most(
                    outcome.key("volume behind it before it is topped"),
                    before,
                    0.0,
                );
                let filling = Basis::Theory("the river's half fills by 1.6 m an hour");
                findings.by(filling).between(
                    outcome.key("hours until it is nearly topped"),
                    held_until / HOUR,
                    [0.9, 1.4],
                );
                let topped =
                    Basis::Theory("a third of the water is then above the crest, or beyond it");
                findings.by(topped).between(
                    outcome.key("share behind it at the end"),
                    share,
                    [0.15, 0.45],
                );
                rows.push(
                    outcome
                        .row()
                        .with("volume_before", before)
                        .with("share_after", share),
                );
            }
        }
        findings.table("The water behind a levee 5 m wide, on cells of 30 m", rows);
        Ok(())
    })
}
