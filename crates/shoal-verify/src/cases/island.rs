//! Lakes at rest whose shores cut through elements.

use shoal::{Field, Mesh, Problem};

use super::common::squares;
use crate::TestCase;

/// The still surface.
pub const LEVEL: f64 = 0.2;

/// A bed on the unit square.
pub type Bed = fn(f64, f64) -> f64;

/// A paraboloid whose top stands out of the water.
pub fn hill(x: f64, y: f64) -> f64 {
    (0.25 - 5.0 * ((x - 0.5).powi(2) + (y - 0.5).powi(2))).max(0.0)
}

/// Ridges and hollows, some smaller than an element, half of them under water.
pub fn rough(x: f64, y: f64) -> f64 {
    let hollows = (11.0 * x + 0.4).sin() * (9.0 * y + 1.1).sin();
    let ripples = (37.0 * x - 23.0 * y).sin() + (53.0 * x + 61.0 * y + 2.0).cos();
    LEVEL + 0.15 * hollows + 0.03 * ripples
}

/// Level blocks, a quarter wide, some of them dry.
pub fn blocks(x: f64, y: f64) -> f64 {
    0.07 * ((3.0 * (4.0 * x).floor() + 2.0 * (4.0 * y).floor()).rem_euclid(5.0))
}

/// Still water over `bed`.
pub fn lake(mesh: Mesh, bed: Bed) -> Problem {
    let problem = Problem::new(mesh).bed(Field::of_space(bed)).surface(LEVEL);
    let exact = move |x, y, _| [(LEVEL - bed(x, y)).max(0.0), 0.0, 0.0];
    problem.exact(exact).still_water()
}

fn on_squares(name: &str, description: &str, bed: Bed) -> TestCase {
    let build = move |cells| Ok(lake(squares([0.0, 1.0], [0.0, 1.0], cells)?, bed));
    TestCase::new(name, description, build).with_cells(16)
}

pub fn case() -> TestCase {
    on_squares("island", "Still water round an island", hill)
}

pub fn pools() -> TestCase {
    on_squares("pools", "Still pools on a rough bed", rough)
}
