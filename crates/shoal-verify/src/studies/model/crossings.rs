//! Culverts and pumps draw and pour on their own sides of a road, and a section along it counts them.

use shoal::{Boundary, Culvert, Field, Mesh, Problem, Pump, Section, Simulation, Weir};

use super::common::{at_end, moved, nearly_zero, settled_discharge, within_percent};
use crate::cases::common::GRAVITY;
use crate::{Basis, Error, Frame, Study, TestCase, Tolerance};

const BARREL: Basis =
    Basis::Theory("the barrel's energy equation, but for the flow to and from its ends");

/// A channel of some size with a road across it at `x`, and a level on each side of the mesh's middle.
fn road(
    [length, width]: [f64; 2],
    cells: usize,
    x: f64,
    levels: [f64; 2],
) -> Result<Problem, Error> {
    let rows = (cells as f64 * width / length).round() as usize;
    Ok(
        Problem::new(Mesh::rectangle([0.0, length], [0.0, width], [cells, rows])?)
            .manning(0.03)
            .surface(Field::of_space(move |x, _| {
                levels[usize::from(x > 0.5 * length)]
            }))
            .weir("road", Weir::new(vec![[x, 0.0], [x, width]], 9.0)),
    )
}

fn held(surface: f64) -> Boundary {
    Boundary::Level {
        surface: surface.into(),
    }
}

/// The head that a full box of some length needs, over the square of its discharge.
fn resistance(width: f64, height: f64, length: f64) -> f64 {
    let (area, perimeter) = (width * height, 2.0 * (width + height));
    let friction = 2.0 * GRAVITY * 0.013_f64.powi(2) * length * (perimeter / area).powf(4.0 / 3.0);
    (1.5 + friction) / (2.0 * GRAVITY * area * area)
}

/// The road's edges lie at x = 100, so the mesh has both ends of the box on one side.
fn beside_the_edges(name: &str, barrels: usize, flap: bool, levels: [f64; 2]) -> TestCase {
    let build = move |cells| {
        let mut culvert = Culvert::rectangular([[102.0, 43.0], [110.0, 43.0]], 1.5, 1.0);
        (culvert.barrels, culvert.flap) = (barrels, flap);
        Ok(road([200.0, 100.0], cells, 106.0, levels)?
            .culvert("box", culvert)
            .boundary("left", held(levels[0]))
            .boundary("right", held(levels[1])))
    };
    TestCase::new(name, "", build)
        .with_cells(10)
        .with_end_time(200.0)
}

/// The box is wider than the road.
fn wide_mouth(height: f64) -> TestCase {
    let build = move |cells| {
        let rate = Field::of_time(|t| 20.0 * (t / 100.0).min(1.0));
        Ok(road([80.0, 40.0], cells, 40.0, [2.3, 2.0])?
            .culvert(
                "box",
                Culvert::rectangular([[37.0, 20.0], [43.0, 20.0]], 10.0, height),
            )
            .boundary("left", Boundary::Discharge { rate })
            .boundary("right", held(2.0)))
    };
    TestCase::new("wide-mouth", "", build)
        .with_cells(8)
        .with_end_time(400.0)
}

/// A spring of 0.4 m³/s fills a sump of 400 m² from 0.7 m, and a pump of 1 m³/s works between 0.9 and 0.5 m.
fn sump() -> TestCase {
    let build = |cells| {
        let mut pump = Pump::new([[9.0, 11.0], [31.0, 8.0]], 1.0);
        pump.levels = Some([3.9, 3.5]);
        let outline = vec![[0.0, 0.0], [20.0, 0.0], [20.0, 20.0], [0.0, 20.0]];
        Ok(road([40.0, 20.0], cells, 20.0, [3.7, 4.0])?
            .inflow("spring", vec![outline], 0.4)
            .pump("pump", pump))
    };
    TestCase::new("sump", "", build)
        .with_cells(4)
        .with_end_time(1300.0)
}

pub fn study() -> Study {
    let about =
        "Culverts and pumps work across a road wherever the mesh puts it, and sections count them";
    Study::new("crossings", about, |context, findings| {
        let mut rows = Vec::new();
        let discharge = |simulation: &mut _, end| settled_discharge(simulation, end, "box");
        let one = (0.3 / resistance(1.5, 1.0, 8.0)).sqrt();
        for (name, barrels, flap, levels, exact) in [
            ("box-beside-the-edges", 1, false, [2.3, 2.0], one),
            ("two-barrels-back", 2, false, [2.0, 2.3], -2.0 * one),
            ("open-flap", 1, true, [2.3, 2.0], one),
            ("closed-flap", 1, true, [2.0, 2.3], 0.0),
        ] {
            let known = within_percent("discharge", exact, 3.0)
                .on_subgrid(Tolerance::Percent(5.0))
                .by(BARREL)
                .costly();
            rows.extend(known.check(
                context,
                findings,
                &beside_the_edges(name, barrels, flap, levels),
                discharge,
            )?);
        }

        let head = at_end(|simulation| {
            let side = |[x, _]: [f64; 2]| f64::from(x < 19.0) - f64::from(x > 61.0);
            let frame = Frame::of(simulation);
            2.0 * frame.integral(|at, node| side(at) * node.h)
                / frame.integral(|at, _| side(at).abs())
        });
        let known = within_percent("head", 400.0 * resistance(10.0, 1.0, 6.0), 10.0);
        rows.extend(
            known
                .by(BARREL)
                .costly()
                .check(context, findings, &wide_mouth(1.0), head)?,
        );

        // All that the ground beyond a section gains has crossed it, also where it runs through a mouth.
        // On `subgrid` a section is the mean over the last step, and no rate at one time.
        for x in [40.0, 30.0] {
            let unseen = |simulation: &mut Simulation, _| {
                simulation.advance_to(40.0)?;
                let measured =
                    Section::new(simulation, &[[x, 0.0], [x, 40.0]])?.discharge(simulation);
                let outlet =
                    Section::new(simulation, &[[70.0, 0.0], [70.0, 40.0]])?.discharge(simulation);
                let (rates, n) = (
                    simulation.rate_of_change()?,
                    simulation.operators().node_count(),
                );
                let is_between = |k: &usize| {
                    (x..70.0).contains(
                        &simulation
                            .mesh()
                            .centroid(simulation.elements()[k / n] as usize)[0],
                    )
                };
                let gains = (0..rates.len())
                    .filter(is_between)
                    .map(|k| rates[k][0] * simulation.node_mass(k / n, k % n));
                Ok((measured - outlet - gains.sum::<f64>()) / 20.0)
            };
            let quantity = format!("share that a section at {x} m misses");
            let known = nearly_zero(&quantity, 1e-9)
                .without_subgrid()
                .by(Basis::ROUND_OFF)
                .costly();
            rows.extend(known.check(context, findings, &wide_mouth(0.2), unseen)?);
        }

        // It runs for 0.4 * 400 / 0.6 s from t = 200, and again after a rest of 400 s.
        let pumped = at_end(|simulation| moved(simulation, "pump"));
        let level = Basis::Theory("a level sump, but for its waves");
        let known = within_percent("volume in two runs", 2.0 * 160.0 / 0.6, 3.0)
            .by(level)
            .costly();
        rows.extend(known.check(context, findings, &sump(), pumped)?);
        findings.table("Structures through a road", rows);
        Ok(())
    })
}
