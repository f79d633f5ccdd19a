//! Inflow regions add exactly their rate, and take only what is there.

use shoal::{Field, Problem};

use super::common::{at_end, nearly_zero, within_percent};
use crate::cases::common::doubly_periodic;
use crate::framework::meshes::irregular_rectangle;
use crate::framework::norms::largest;
use crate::{Case, Study};

fn square([x, y]: [f64; 2], side: f64) -> Vec<Vec<[f64; 2]>> {
    vec![vec![
        [x, y],
        [x + side, y],
        [x + side, y + side],
        [x, y + side],
    ]]
}

fn yard(name: &str, pose: impl Fn(Problem) -> Problem + Send + Sync + 'static) -> Case {
    let build = move |cells| {
        Ok(pose(Problem::new(doubly_periodic(irregular_rectangle(
            [[0.0, 100.0]; 2],
            cells,
        )?)?)))
    };
    Case::new(name, "", build).with_cells(4).with_end_time(60.0)
}

pub fn study() -> Study {
    let about = "An inflow adds exactly its rate, and a pump takes only what is there";
    Study::new("inflows", about, |context, findings| {
        let (mut rows, volume) = (
            Vec::new(),
            at_end(|simulation| simulation.summary().volume_final),
        );
        for side in [0.01, 40.0] {
            let case = yard(&format!("inflow-{side}m"), move |problem| {
                problem.manning(0.03).inflow(
                    "spring",
                    square([31.0, 42.0], side),
                    Field::of_time(|t| 2.0 + (t / 10.0).sin()),
                )
            });
            let exact = 120.0 + 10.0 * (1.0 - 6.0_f64.cos());
            rows.extend(
                within_percent("volume", exact, 1e-8).check(context, findings, &case, &volume)?,
            );
        }
        let pump = |name, rate: f64| {
            yard(name, move |problem| {
                problem
                    .depth(0.1)
                    .velocity(0.3, 0.2)
                    .inflow("pump", square([-1.0; 2], 102.0), rate)
            })
        };
        rows.extend(within_percent("volume", 400.0, 1e-8).check(
            context,
            findings,
            &pump("pump", -10.0),
            &volume,
        )?);
        let change = at_end(|simulation| {
            largest(
                simulation
                    .state()
                    .iter()
                    .map(|node| node.velocity()[0] - 0.3),
            )
        });
        rows.extend(nearly_zero("change of speed", 1e-10).check(
            context,
            findings,
            &pump("pump", -10.0),
            change,
        )?);
        let taken = at_end(|simulation| simulation.summary().volume_left);
        rows.extend(within_percent("volume taken", 1000.0, 1e-4).check(
            context,
            findings,
            &pump("greedy-pump", -500.0),
            taken,
        )?);
        findings.table("Inflows onto dry ground, and pumps in a current", rows);
        Ok(())
    })
}
