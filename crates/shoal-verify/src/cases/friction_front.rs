//! A flood that friction holds up crosses a flat plain at a steady speed (Hunter et al. 2005). Its
//! velocity is uniform, so it solves the full equations.

use shoal::{Boundary, Field, Mesh, Problem};

use super::common::squares;
use crate::TestCase;
use crate::framework::meshes::{irregular_triangles, with_sides};

const LENGTH: f64 = 1000.0;
pub const WIDTH: f64 = 50.0;
const MANNING: f64 = 0.05;
const SPEED: f64 = 0.1;
const END_TIME: f64 = 5000.0;

/// The slanting channel is this many times as wide, so that its mesh has inner vertices.
pub const SLANT_WIDTHS: f64 = 3.0;

/// The depth at a distance from the inlet.
fn depth(distance: f64, t: f64) -> f64 {
    (7.0 / 3.0 * (MANNING * SPEED).powi(2) * (SPEED * t - distance).max(0.0)).powf(3.0 / 7.0)
}

fn pose(mesh: Mesh, width: f64, [x, y]: [f64; 2]) -> Problem {
    let rate = Field::of_time(move |t| width * SPEED * depth(0.0, t));
    Problem::new(mesh)
        .manning(MANNING)
        .boundary("left", Boundary::Discharge { rate })
        .exact(move |a, b, t| [depth(a * x + b * y, t), SPEED * x, SPEED * y])
}

pub fn case() -> TestCase {
    let build = |cells| {
        let mesh = squares([0.0, LENGTH], [0.0, WIDTH], cells)?;
        Ok(pose(mesh, WIDTH, [1.0, 0.0]))
    };
    TestCase::new("friction-front", "Friction holds up a flood's front", build)
        .with_cells(20)
        .with_end_time(END_TIME)
}

/// The same on an irregular mesh, at 30° to the axes.
pub fn slanting() -> TestCase {
    let build = |cells| {
        let sides = [[0.0, LENGTH], [0.0, SLANT_WIDTHS * WIDTH]];
        let (sin, cos) = 30_f64.to_radians().sin_cos();
        let turn = |[x, y]: [f64; 2]| [x * cos - y * sin, x * sin + y * cos];
        let mesh = with_sides(irregular_triangles(sides, cells), sides, turn)?;
        Ok(pose(mesh, SLANT_WIDTHS * WIDTH, [cos, sin]))
    };
    TestCase::new("friction-front-slanting", "", build)
        .with_cells(20)
        .with_end_time(END_TIME)
}
