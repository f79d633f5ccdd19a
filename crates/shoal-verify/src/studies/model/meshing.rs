//! Meshes that follow the terrain keep a levee tight, and let a valley drain.

use shoal::{Boundary, Field, Problem};
use shoal_geo::Polygon;

use crate::cases::valley;
use crate::framework::meshes::named_mesh;
use crate::{Study, TestCase, TestRun};

/// How far a point lies on the polder's side of the levee's centre line.
fn inland(x: f64, y: f64) -> f64 {
    (x - 100.0 - 0.3 * (y - 50.0)) / 1.09_f64.sqrt()
}

/// 3 m high and 10 m wide, where the elements have 20 m.
fn levee(x: f64, y: f64) -> f64 {
    (5.0 - inland(x, y).abs()).clamp(0.0, 3.0)
}

fn polder(name: &str, guide: fn(Polygon) -> Polygon) -> TestCase {
    let build = move |cells| {
        let polygon = Polygon::new(
            vec![[0.0, 0.0], [200.0, 0.0], [200.0, 100.0], [0.0, 100.0]],
            200.0 / cells as f64,
        );
        let mesh = named_mesh(guide(
            polygon.side_names(["", "", "", "river"].map(String::from).to_vec()),
        ))?;
        let river = Field::of_space(|x, y| if inland(x, y) < 0.0 { 2.0 } else { -1.0 });
        let problem = Problem::new(mesh)
            .bed(Field::of_space(levee))
            .manning(0.03)
            .surface(river);
        Ok(problem.boundary(
            "river",
            Boundary::Level {
                surface: 2.0.into(),
            },
        ))
    };
    TestCase::new(name, "", build)
        .with_cells(10)
        .with_end_time(20.0)
}

pub fn study() -> Study {
    let about = "Breaklines and a bed tolerance keep a levee tight, and valleys free of pits";
    Study::new("meshing", about, |context, findings| {
        let degrees = |case: &TestCase, most| {
            (1..=most)
                .map(|degree| TestRun::new(case).degree(degree))
                .collect::<Vec<_>>()
        };
        let polders = [
            polder("levee-breakline", |polygon| {
                polygon.breakline(vec![[82.0, -10.0], [118.0, 110.0]])
            }),
            polder("levee-tolerance", |polygon| {
                polygon.following(levee, 0.2, 1.0)
            }),
        ];
        let mut rows = Vec::new();
        for outcome in context.run_all(
            polders
                .iter()
                .flat_map(|case| degrees(case, context.pick(1, 2, 3)))
                .map(|run| run.frames(&[20.0])),
        )? {
            let leaked =
                outcome.frames[0].integral(|[x, y], node| f64::from(inland(x, y) > 0.0) * node.h);
            findings.physical(&outcome);
            findings.at_most(format!("{} m³ in the polder", outcome.label), leaked, 1e-9);
            rows.push(
                outcome
                    .row()
                    .with("elements", outcome.summary.elements)
                    .with("volume", leaked),
            );
        }
        let valleys = valley::unaligned();
        for run in valleys.iter().flat_map(|case| degrees(case, 1)) {
            let trapped = run
                .start()?
                .terrain_fit()
                .map_or(f64::NAN, |fit| fit.trapped_volume);
            findings.at_most(format!("{} m³ in pits", run.label()), trapped, 40.0);
        }
        // Two hours of rain on these meshes take minutes.
        for outcome in context.run_all(
            valleys
                .iter()
                .flat_map(|case| degrees(case, context.pick(0, 0, 3))),
        )? {
            let left = outcome.summary.volume_final;
            findings.physical(&outcome);
            findings.at_most(format!("{} m³ left of 2,000", outcome.label), left, 40.0);
            rows.push(
                outcome
                    .row()
                    .with("elements", outcome.summary.elements)
                    .with("volume", left),
            );
        }
        findings.table("Water behind a levee, and left in a valley", rows);
        Ok(())
    })
}
