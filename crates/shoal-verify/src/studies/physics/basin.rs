//! A basin in which nothing is symmetric, to which a study adds one thing at a time.

use shoal::{Mesh, Problem};

use crate::framework::meshes::{irregular_triangles, with_sides};
use crate::{Error, Symmetry, Unit};

pub const SIDES: [[f64; 2]; 2] = [[0.0, 60.0], [0.0, 40.0]];

/// A wave crosses a few elements in this time.
pub const END_TIME: f64 = 2.0;

/// Irregular triangles, seven times as long on the right as on the left, so that local steps differ.
pub fn graded() -> Result<Mesh, Error> {
    let stretch = |[x, y]: [f64; 2]| [x * (0.25 + 0.75 * x / SIDES[0][1]), y];
    with_sides(irregular_triangles(SIDES, 6), SIDES, stretch)
}

pub fn bed(x: f64, y: f64) -> f64 {
    0.2 * (0.07 * x - 0.04 * y).sin() + 0.003 * y
}

pub fn surface(x: f64, y: f64) -> f64 {
    2.0 + 0.05 * (0.05 * x + 0.08 * y).cos()
}

/// A pattern between 0 and 2 that moves across both axes.
pub fn pattern(x: f64, y: f64, t: f64) -> f64 {
    1.0 + (0.06 * x - 0.09 * y + 0.7 * t).sin()
}

/// A slanting current, 2 m deep, between walls.
pub fn basin(symmetry: Symmetry, mesh: &Mesh) -> Result<Problem, Error> {
    let [u, v] = symmetry.velocity(|x, y, _| [0.5 + 0.2 * (0.1 * y).sin(), 0.3 * (0.06 * x).cos()]);
    Ok(Problem::new(symmetry.mesh(mesh)?)
        .bed(symmetry.of_space(Unit::Elevation, bed))
        .surface(symmetry.of_space(Unit::Elevation, surface))
        .velocity(u, v))
}
