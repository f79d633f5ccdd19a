//! Inflow regions add exactly their rate, and take only what is there.

use shoal::{Field, Mesh, Problem, Weir};

use super::common::{at_end, nearly_zero, within_percent};
use crate::cases::common::doubly_periodic;
use crate::framework::meshes::irregular_rectangle;
use crate::framework::norms::largest;
use crate::{Basis, Frame, Study, TestCase};

fn square([x, y]: [f64; 2], side: f64) -> Vec<Vec<[f64; 2]>> {
    vec![vec![
        [x, y],
        [x + side, y],
        [x + side, y + side],
        [x, y + side],
    ]]
}

fn yard(name: &str, pose: impl Fn(Problem) -> Problem + Send + Sync + 'static) -> TestCase {
    let build = move |cells| {
        Ok(pose(Problem::new(doubly_periodic(irregular_rectangle(
            [[0.0, 100.0]; 2],
            cells,
        )?)?)))
    };
    TestCase::new(name, "", build)
        .with_cells(4)
        .with_end_time(60.0)
}

/// An inflow on the river's side of a levee at y = 40. As a bank, it has its foot inside the elements
/// that the outline covers. As a weir, it lies at y = 46, in elements that count as the town's.
fn beside_a_levee(is_bank: bool) -> TestCase {
    let build = move |cells| {
        let problem =
            Problem::new(Mesh::rectangle([0.0, 100.0], [0.0, 80.0], [cells, 4])?).manning(0.03);
        Ok(match is_bank {
            true => problem
                .bed(Field::of_space(|_, y| {
                    (4.0 - 0.5 * (y - 40.0).abs()).max(0.0)
                }))
                .inflow("river", square([5.0, 2.0], 29.0), 30.0),
            false => problem
                .weir("levee", Weir::new(vec![[0.0, 46.0], [100.0, 46.0]], 4.0))
                .inflow("river", square([5.0, 16.0], 29.0), 30.0),
        })
    };
    let name = if is_bank {
        "inflow-beside-a-bank"
    } else {
        "inflow-beside-a-weir"
    };
    TestCase::new(name, "", build)
        .with_cells(5)
        .with_end_time(60.0)
}

/// Rain on a square of 100 m with a building of 20 by 40 m in it.
fn roofed() -> TestCase {
    let build = |cells| {
        let whole = Mesh::rectangle([0.0, 100.0], [0.0, 100.0], [cells, cells])?;
        let is_ground = |&element: &usize| {
            let [x, y] = whole.centroid(element);
            !((20.0..40.0).contains(&x) && (40.0..80.0).contains(&y))
        };
        let triangles = (0..whole.element_count())
            .filter(is_ground)
            .map(|element| whole.triangle(element));
        let mesh = Mesh::from_triangles(whole.vertices().to_vec(), triangles.collect(), &[])?;
        Ok(Problem::new(mesh).manning(0.03).rain(1e-4).roofs())
    };
    TestCase::new("roofs", "", build)
        .with_cells(5)
        .with_end_time(60.0)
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
                within_percent("volume", exact, 1e-8)
                    .by(Basis::ROUND_OFF)
                    .check(context, findings, &case, &volume)?,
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
        rows.extend(
            within_percent("volume", 400.0, 1e-8)
                .by(Basis::ROUND_OFF)
                .check(context, findings, &pump("pump", -10.0), &volume)?,
        );
        let change = at_end(|simulation| {
            largest(
                simulation
                    .state()
                    .iter()
                    .map(|node| node.velocity()[0] - 0.3),
            )
        });
        rows.extend(
            nearly_zero("change of speed", 1e-10)
                .by(Basis::ROUND_OFF)
                .check(context, findings, &pump("pump", -10.0), change)?,
        );
        let taken = at_end(|simulation| simulation.summary().volume_left);
        rows.extend(within_percent("volume taken", 1000.0, 1e-4).check(
            context,
            findings,
            &pump("greedy-pump", -500.0),
            taken,
        )?);
        let beyond = at_end(|simulation| {
            let (frame, n) = (Frame::of(simulation), simulation.operators().node_count());
            let is_town = |&k: &usize| {
                simulation
                    .mesh()
                    .centroid(simulation.elements()[k / n] as usize)[1]
                    > 40.0
            };
            largest(
                (0..frame.nodes.len())
                    .filter(is_town)
                    .map(|k| frame.nodes[k].h),
            )
        });
        for is_bank in [true, false] {
            let known = nearly_zero("depth beyond the levee", 0.0)
                .by(Basis::ROUND_OFF)
                .costly();
            rows.extend(known.check(context, findings, &beside_a_levee(is_bank), &beyond)?);
        }
        let known = within_percent("volume", 60.0, 1e-10)
            .by(Basis::ROUND_OFF)
            .costly();
        rows.extend(known.check(context, findings, &roofed(), &volume)?);
        findings.table(
            "Inflows onto dry ground, withdrawals from a current, and rain from roofs",
            rows,
        );
        Ok(())
    })
}
