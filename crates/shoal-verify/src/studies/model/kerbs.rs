//! A drowned weir is right at any angle to the flow and to the mesh, and never adds energy.

use shoal::{Axis, Boundary, Field, Problem, Simulation, Weir};

use super::common::{at_end, nearly_zero};
use crate::framework::meshes::{irregular_rectangle, regular_triangles, with_sides};
use crate::{Basis, Frame, Study, TestCase};

const RIVER: [[f64; 2]; 2] = [[0.0, 600.0], [0.0, 60.0]];
const SLOPE: f64 = 0.001;
const MANNING: f64 = 0.03;
const DEPTH: f64 = 2.0;

/// Uniform flow over a kerb of some height, at an angle to the banks.
fn river(degrees: f64, height: f64, is_followed: bool) -> TestCase {
    let shift = 30.0 / degrees.to_radians().tan();
    let speed = DEPTH.powf(2.0 / 3.0) * SLOPE.sqrt() / MANNING;
    let build = move |cells| {
        let shear = |[x, y]: [f64; 2]| {
            [
                x + shift * (y / 30.0 - 1.0) * (1.0 - (x / 300.0 - 1.0).abs()),
                y,
            ]
        };
        let mesh = match is_followed {
            true => with_sides(regular_triangles(RIVER, [cells, 2])?, RIVER, shear)?,
            false => irregular_rectangle(RIVER, cells + 9)?,
        };
        let crest = Field::of_space(move |x, _| height - SLOPE * x);
        let line = vec![[300.0 - shift, 0.0], [300.0 + shift, 60.0]];
        Ok(Problem::new(mesh)
            .bed(Field::of_space(|x, _| -SLOPE * x))
            .manning(MANNING)
            .depth(DEPTH)
            .velocity(speed, 0.0)
            .weir("kerb", Weir::new(line, crest))
            .boundary(
                "left",
                Boundary::Discharge {
                    rate: (60.0 * DEPTH * speed).into(),
                },
            )
            .boundary("right", Boundary::Normal { slope: SLOPE }))
    };
    let mesh = if is_followed { "" } else { "-irregular" };
    TestCase::new(&format!("kerb-{height}m-{degrees}deg{mesh}"), "", build)
        .with_cells(12)
        .with_end_time(500.0)
}

fn afflux(simulation: &Simulation) -> f64 {
    let upstream = |[x, _]: [f64; 2]| f64::from((100.0..200.0).contains(&x));
    let frame = Frame::of(simulation);
    frame.integral(|at, node| upstream(at) * (node.h - DEPTH))
        / frame.integral(|at, _| upstream(at))
}

/// A frictionless current round a ring, over a sill with an ogee's coefficient.
fn ring(crest: f64, slant: f64) -> TestCase {
    let build = move |cells| {
        let mesh = irregular_rectangle([[0.0, 100.0], [0.0, 40.0]], cells)?.periodic(Axis::X)?;
        let mut sill = Weir::new(vec![[50.0 - slant, 0.0], [50.0 + slant, 40.0]], crest);
        sill.coefficient = Some(2.1);
        Ok(Problem::new(mesh)
            .depth(3.0)
            .velocity(0.3, 0.0)
            .weir("sill", sill))
    };
    TestCase::new(&format!("ring-{crest}m-{slant}"), "", build)
        .with_cells(7)
        .with_end_time(300.0)
}

/// The most that the energy gains from one reading to the next, as a share of the current's.
fn energy_gained(simulation: &mut Simulation, end: f64) -> Result<f64, crate::Error> {
    let (mut energy, mut most) = (simulation.energy(), 0.0_f64);
    for reading in 1..=30 {
        simulation.advance_to(end * f64::from(reading) / 30.0)?;
        most = most.max(simulation.energy() - std::mem::replace(&mut energy, simulation.energy()));
    }
    Ok(most / (0.5 * 3.0 * 0.3 * 0.3 * simulation.mesh().area()))
}

pub fn study() -> Study {
    let about = "A drowned kerb raises a river no more at a slant, and no weir adds energy";
    Study::new("kerbs", about, |context, findings| {
        let mut rows = Vec::new();
        let slight = Basis::Theory("a kerb a hundredth as high as the depth costs 3 mm of head");
        for degrees in context.pick(&[45.0][..], &[20.0, 45.0, 90.0], &[20.0, 45.0, 90.0]) {
            for is_followed in [true, false] {
                let case = river(*degrees, 0.02, is_followed);
                let known = nearly_zero("afflux", 0.01)
                    .on_subgrid(crate::Tolerance::Absolute(0.025))
                    .by(slight)
                    .costly();
                rows.extend(known.check(context, findings, &case, at_end(afflux))?);
            }
        }
        // Too high for the scheme's own flux to have a part. Square to the flow it costs 5 cm of head.
        let less = Basis::Theory(
            "at a slant only the speed across the crest is lost, so no more than when square",
        );
        for is_followed in [true, false] {
            let known = nearly_zero("afflux", 0.055).by(less).costly();
            rows.extend(known.check(
                context,
                findings,
                &river(45.0, 0.3, is_followed),
                at_end(afflux),
            )?);
        }
        for (crest, slant) in [(0.2, 0.0), (0.6, 0.0), (0.6, 20.0), (2.0, 20.0)] {
            let known = nearly_zero("energy gained", 1e-9)
                .by(Basis::ROUND_OFF)
                .costly();
            rows.extend(known.check(context, findings, &ring(crest, slant), energy_gained)?);
        }
        findings.table("Weirs that should hardly be felt", rows);
        Ok(())
    })
}
