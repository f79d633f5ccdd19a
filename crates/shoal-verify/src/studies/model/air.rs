//! Wind and air pressure tilt a closed basin by what the balance of forces gives.

use shoal::{Boundary, Field, Problem, Simulation};

use super::common::{at_end, nearly_zero, within_percent};
use crate::cases::common::GRAVITY;
use crate::framework::meshes::irregular_rectangle;
use crate::framework::norms::largest;
use crate::studies::common::ramp;
use crate::{Basis, Frame, Study, TestCase, Tolerance};

const SIDE: f64 = 1000.0;
const DEPTH: f64 = 4.0;
const DENSITY: f64 = 1025.0;

/// The forcing rises over ten of the basin's periods, so that it sets off no seiche.
const RISE: f64 = 3200.0;

fn basin(name: &str, pose: impl Fn(Problem) -> Problem + Send + Sync + 'static) -> TestCase {
    let build = move |cells| {
        Ok(pose(
            Problem::new(irregular_rectangle([[0.0, SIDE]; 2], cells)?)
                .density(DENSITY)
                .depth(DEPTH),
        ))
    };
    TestCase::new(name, "", build)
        .with_cells(3)
        .with_end_time(RISE)
}

/// The rise of the best plane from its lowest corner to its highest, with the sign of its slope along x.
fn tilt(simulation: &Simulation) -> f64 {
    let frame = Frame::of(simulation);
    let [along_x, along_y] = [0, 1].map(|k| {
        frame.integral(|at, node| (at[k] - 0.5 * SIDE) * (node.h - DEPTH))
            / frame.integral(|at, _| (at[k] - 0.5 * SIDE).powi(2))
    });
    (SIDE * (along_x.abs() + along_y.abs())).copysign(along_x)
}

pub fn study() -> Study {
    let about = "Wind sets a basin up, low pressure lifts it, and films stay put";
    Study::new("wind", about, |context, findings| {
        let rising = |most: f64| Field::of_time(move |t| most * ramp(t / RISE).sqrt());
        let windy = basin("set-up", move |problem| {
            problem.wind(rising(16.0), rising(-12.0))
        });
        // Garratt's stress at 20 m/s, and the corners' distance along the wind.
        let (stress, fetch) = (1.225 * 2.09e-3 * 400.0, (0.8 + 0.6) * SIDE);
        let exact = stress * fetch / (DENSITY * GRAVITY * DEPTH);
        let mut rows = within_percent("tilt", exact, 0.1)
            .on_subgrid(Tolerance::Percent(1.0))
            .check(context, findings, &windy, at_end(tilt))?;

        let low = Field::of_space_time(|x, y, t| 101_325.0 + ramp(t / RISE) * (2.0 * x + y));
        let pressed = basin("barometer", move |problem| problem.pressure(low.clone()));
        let exact = -3.0 * SIDE / (DENSITY * GRAVITY);
        rows.extend(
            within_percent("tilt", exact, 0.1)
                .on_subgrid(Tolerance::Percent(1.0))
                .check(context, findings, &pressed, at_end(tilt))?,
        );

        // An open sea under a pressure that falls by 10 hPa at the middle of the basin.
        for kind in ["level", "wave"] {
            let open = basin(&format!("barometer-at-a-{kind}"), move |problem| {
                let air =
                    Field::of_space_time(|x, _, t| 101_325.0 - ramp(2.0 * t / RISE) * (500.0 + x));
                let (problem, surface) = (problem.pressure(air), DEPTH.into());
                let sea = if kind == "level" {
                    Boundary::Level { surface }
                } else {
                    Boundary::Wave { surface }
                };
                let sea = problem.with_inverse_barometer(sea, 101_325.0);
                problem.default_boundary(sea.expect("the pressure is set"))
            });
            let rise = at_end(|simulation| {
                Frame::of(simulation).integral(|_, node| node.h - DEPTH) / (SIDE * SIDE)
            });
            let basis = Basis::Theory(
                "the inverse barometer, which a wave has to first order in its height over the depth",
            );
            let known = within_percent("rise", 1000.0 / (DENSITY * GRAVITY), 1.0)
                .by(basis)
                .costly();
            rows.extend(known.check(context, findings, &open, rise)?);
        }

        let film = basin("film-in-a-gale", |problem| {
            problem.depth(1e-3).manning(0.02).wind(40.0, 0.0)
        });
        // What gathers against the lee wall is no longer a film.
        let speed = at_end(|simulation| {
            largest(
                simulation
                    .state()
                    .iter()
                    .filter(|node| node.h < 2e-3)
                    .map(|node| node.velocity()[0]),
            )
        });
        rows.extend(
            nearly_zero("greatest speed of the film", 0.05)
                .check(context, findings, &film, speed)?,
        );
        findings.table("A closed basin under the air", rows);
        Ok(())
    })
}
