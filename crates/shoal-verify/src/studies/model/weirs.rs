//! A broad crest passes critical flow, or what the drop drives once it is drowned.

use shoal::{Boundary, Field, Mesh, Problem, Weir};

use super::common::{nearly_zero, settled_discharge, within_percent};
use crate::cases::channel::root;
use crate::cases::common::GRAVITY;
use crate::framework::meshes::irregular_rectangle;
use crate::{Study, TestCase};

const SIDES: [[f64; 2]; 2] = [[0.0, 40.0], [0.0, 20.0]];
const CREST: f64 = 2.0;

/// A weir across a flume, between two held surfaces. No edge of the irregular mesh follows it.
fn flume(name: &str, surfaces: [f64; 2], is_regular: bool) -> TestCase {
    let build = move |cells| {
        let mesh = match is_regular {
            true => Mesh::rectangle(SIDES[0], SIDES[1], [cells, cells / 2])?,
            false => irregular_rectangle(SIDES, cells)?,
        };
        let [left, right] = surfaces.map(|surface| Boundary::Level {
            surface: surface.into(),
        });
        let start = Field::of_space(move |x, _| surfaces[usize::from(x > 20.0)]);
        let weir = Weir::new(vec![[20.0, -1.0], [20.0, 21.0]], CREST);
        Ok(Problem::new(mesh)
            .surface(start)
            .weir("weir", weir)
            .boundary("left", left)
            .boundary("right", right))
    };
    let mesh = if is_regular { "" } else { "-irregular" };
    TestCase::new(&format!("weir-{name}{mesh}"), "", build)
        .with_cells(4)
        .with_end_time(100.0)
}

/// The discharge per width, with the approach's velocity head.
fn passes(upstream: f64, downstream: f64) -> f64 {
    root([0.0, 2.0], |q| {
        let head = upstream - CREST + (q / upstream).powi(2) / (2.0 * GRAVITY);
        let depth = (downstream - CREST).max(2.0 / 3.0 * head);
        q - depth * (2.0 * GRAVITY * (head - depth)).sqrt()
    })
}

pub fn study() -> Study {
    let about =
        "Weirs pass their free and drowned discharge either way, and nothing below the crest";
    Study::new("weirs", about, |context, findings| {
        let (mut rows, width) = (Vec::new(), SIDES[1][1]);
        let discharge = |simulation: &mut _, end| settled_discharge(simulation, end, "weir");
        for (name, surfaces, is_regular, exact) in [
            ("free", [2.5, 1.5], true, passes(2.5, 1.5)),
            ("free", [2.5, 1.5], false, passes(2.5, 1.5)),
            ("free-back", [1.5, 2.5], false, -passes(2.5, 1.5)),
            ("drowned", [2.5, 2.42], true, passes(2.5, 2.42)),
            ("drowned-back", [2.42, 2.5], true, -passes(2.5, 2.42)),
        ] {
            let case = flume(name, surfaces, is_regular);
            rows.extend(
                within_percent("discharge", width * exact, 0.25)
                    .check(context, findings, &case, discharge)?,
            );
        }
        let case = flume("below-crest", [1.99, 1.0], true).with_end_time(10.0);
        rows.extend(nearly_zero("discharge", 0.0).check(context, findings, &case, discharge)?);
        findings.table("The discharge over a weir", rows);
        Ok(())
    })
}
