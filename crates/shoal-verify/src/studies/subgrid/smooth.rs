//! On smooth terrain the scheme converges to the `shoreline` solution, at first order.

use shoal::{Boundary, Field, Problem, Scheme, Settings};

use super::common::{on_subgrid, pools};
use crate::framework::meshes::irregular_rectangle;
use crate::{Basis, Row, Study, TestCase, TestRun};

const SIDES: [[f64; 2]; 2] = [[0.0, 200.0], [0.0, 100.0]];

/// A river rises over a shoal, in the rain and on a turning Earth.
fn rising_river() -> TestCase {
    let build = |cells| {
        let bed = |x: f64, y: f64| {
            -0.002 * x + 0.6 * (-((x - 90.0) / 35.0).powi(2) - ((y - 60.0) / 30.0).powi(2)).exp()
        };
        Ok(Problem::new(irregular_rectangle(SIDES, cells)?)
            .bed(Field::of_space(bed))
            .surface(1.0)
            .manning(Field::of_space(|_, y| 0.03 + 2e-4 * y))
            .rain(2e-4)
            .coriolis(0.01)
            .boundary(
                "left",
                Boundary::Discharge {
                    rate: Field::of_time(|t| 60.0 * (t / 100.0).sin().powi(2)),
                },
            )
            .boundary(
                "right",
                Boundary::Level {
                    surface: 1.0.into(),
                },
            ))
    };
    TestCase::new("rising-river", "", build).with_end_time(150.0)
}

pub fn study() -> Study {
    Study::new(
        "subgrid-smooth",
        "On smooth terrain it converges to the `shoreline` solution",
        |context, findings| {
            let mut case = rising_river().with_cells(12);
            case.settings = Settings::new(Scheme::Shoreline, 3);
            let (_, [surface, discharge]) = context
                .drive_all([TestRun::new(&case)], |simulation, end| {
                    simulation.advance_to(end)?;
                    let (mesh, n) = (simulation.mesh(), simulation.operators().node_count());
                    let mut nodes = simulation.state().to_vec();
                    for (own, &element) in simulation.state().chunks(n).zip(simulation.elements()) {
                        nodes[element as usize * n..][..n].copy_from_slice(own);
                    }
                    let parts: [fn(&shoal::Node) -> f64; 2] =
                        [|node| node.surface(), |node| node.hu];
                    Ok(parts.map(|part| {
                        Field::of_nodes(
                            mesh,
                            simulation.operators(),
                            nodes.iter().map(part).collect(),
                        )
                    }))
                })?
                .remove(0);
            let meshes = context.pick(&[8, 16, 32][..], &[8, 16, 32], &[8, 16, 32, 64]);
            let runs = meshes
                .iter()
                .map(|&cells| on_subgrid(rising_river().with_cells(cells)));
            let results = context.drive_all(runs, |simulation, end| {
                simulation.advance_to(end)?;
                let mut errors = [0.0; 2];
                for ([x, y], node, volume) in pools(simulation) {
                    let share = volume / node.h / simulation.mesh().area();
                    errors[0] += share * (node.surface() - surface.at(x, y, 0.0)).abs();
                    errors[1] += share * (node.hu - discharge.at(x, y, 0.0)).abs();
                }
                Ok(errors)
            })?;
            let mut rows: Vec<Row> = Vec::new();
            for (outcome, [level, flow]) in &results {
                findings.physical(outcome);
                findings.reference(
                    outcome.key("error of the surface"),
                    *level,
                    crate::Tolerance::Percent(2.0),
                );
                rows.push(
                    outcome
                        .row()
                        .with("surface", *level)
                        .with("discharge", *flow),
                );
            }
            for (k, name) in ["rate of the surface", "rate of the discharge"]
                .into_iter()
                .enumerate()
            {
                let (last, halvings) = (&results[results.len() - 1], (results.len() - 1) as f64);
                let rate = (results[0].1[k] / last.1[k]).log2() / halvings;
                findings
                    .by(Basis::Theory("first order, less a fifth for coarse meshes"))
                    .at_least(last.0.key(name), rate, 0.8);
            }
            findings.table("The mean difference from `shoreline` at N = 3", rows);
            Ok(())
        },
    )
}
