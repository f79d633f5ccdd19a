//! A culvert between two ponds passes what its formulas give, and brings them level.

use std::f64::consts::PI;

use shoal::{Culvert, Field, Mesh, Problem, Simulation};

use super::common::{at_end, nearly_zero, settled_discharge, within_percent};
use crate::cases::common::GRAVITY;
use crate::{Frame, Study, TestCase};

/// Two square ponds of this side with a wall between them, and a culvert 20 m long through it.
fn ponds(
    name: &str,
    side: f64,
    surfaces: [f64; 2],
    barrel: fn([[f64; 2]; 2]) -> Culvert,
) -> TestCase {
    let build = move |cells| {
        let mesh = Mesh::rectangle([-side, side], [0.0, side], [cells, cells / 2])?;
        let problem = Problem::new(mesh.with_walls("bank", |[x, _]| x == 0.0)).manning(0.05);
        let start = Field::of_space(move |x, _| surfaces[usize::from(x > 0.0)]);
        Ok(problem
            .surface(start)
            .culvert("culvert", barrel([[-10.0, 0.3 * side], [10.0, 0.3 * side]])))
    };
    TestCase::new(&format!("culvert-{name}"), "", build)
        .with_cells(4)
        .with_end_time(20.0)
}

pub fn study() -> Study {
    let about = "Culverts follow inlet and outlet control either way, and level two ponds quietly";
    Study::new("culverts", about, |context, findings| {
        let pipe: fn(_) -> _ = |ends| Culvert::pipe(ends, 0.8);
        let conduit: fn(_) -> _ = |ends| Culvert::rectangular(ends, 1.5, 0.8);
        // Inlet control needs a barrel that carries more than its inlet admits.
        let steep_pipe: fn(_) -> _ = |ends| steep(Culvert::pipe(ends, 0.8));
        let steep_conduit: fn(_) -> _ = |ends| steep(Culvert::rectangular(ends, 1.5, 0.8));
        // Boyd's formulas in his own form, and the energy equation of a full barrel.
        let (root_g, size) = (GRAVITY.sqrt(), 0.8_f64);
        let full = |area: f64, perimeter: f64| {
            let friction =
                2.0 * GRAVITY * 0.013_f64.powi(2) * 20.0 * (perimeter / area).powf(4.0 / 3.0);
            area * (2.0 * GRAVITY * 0.3 / (1.5 + friction)).sqrt()
        };
        let mut rows = Vec::new();
        for (name, barrel, surfaces, exact) in [
            (
                "pipe-free-inlet",
                steep_pipe,
                [1.5, 0.1],
                0.421 * root_g * size.powf(0.87) * 0.5_f64.powf(1.63),
            ),
            (
                "pipe-drowned-inlet",
                steep_pipe,
                [3.0, 0.1],
                0.530 * root_g * size.powf(1.87) * 2_f64.powf(0.63),
            ),
            (
                "box-free-inlet",
                steep_conduit,
                [1.5, 0.1],
                0.544 * root_g * 1.5 * 0.5_f64.powf(1.5),
            ),
            (
                "box-drowned-inlet",
                steep_conduit,
                [3.0, 0.1],
                0.702 * root_g * 1.5 * size.powf(0.89) * 2_f64.powf(0.61),
            ),
            ("pipe-outlet", pipe, [2.3, 2.0], full(PI * 0.16, PI * size)),
            ("box-outlet-back", conduit, [2.0, 2.3], -full(1.2, 4.6)),
        ] {
            // These ponds are so large that their levels hardly move.
            let case = ponds(name, 2000.0, surfaces, barrel);
            let discharge = |simulation: &mut _, end| settled_discharge(simulation, end, "culvert");
            rows.extend(
                within_percent("discharge", exact, 0.5)
                    .check(context, findings, &case, discharge)?,
            );
        }

        let case = ponds("levelling", 20.0, [1.2, 1.0], pipe).with_end_time(200.0);
        let spread = at_end(|simulation| {
            Frame::of(simulation).integral(|[x, _], node| x * (node.h - 1.1)) / 4000.0
        });
        rows.extend(
            nearly_zero("difference of the levels", 2e-3)
                .check(context, findings, &case, spread)?,
        );
        let both_ways = at_end(|simulation| {
            simulation
                .flows()
                .iter()
                .map(|flow| flow.entered + flow.left)
                .sum()
        });
        rows.extend(
            within_percent("volume passed either way", 40.0, 2.0)
                .check(context, findings, &case, both_ways)?,
        );
        let step = |simulation: &mut Simulation, end| {
            let first = simulation.next_step().0;
            simulation.advance_to(end)?;
            Ok(simulation.next_step().0 / first)
        };
        rows.extend(
            within_percent("last step over the first", 1.0, 10.0)
                .check(context, findings, &case, step)?,
        );
        findings.table("Culverts between two ponds", rows);
        Ok(())
    })
}

fn steep(mut culvert: Culvert) -> Culvert {
    culvert.inverts = Some([1.0, 0.0]);
    culvert
}
