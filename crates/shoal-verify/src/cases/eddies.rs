//! A steady cellular flow over a bed that varies differently along x and y.
//!
//! Any function `ψ` with `∇²ψ = -k²ψ` is the stream function of a steady incompressible flow, whose
//! pressure is `-(|u|² + k²ψ²)/2`. Let the surface be that pressure over `g`, and the depth any
//! function of `ψ`: depth is then constant along streamlines, so mass is conserved too. The bed is
//! the surface less the depth. No source term is manufactured.

use std::f64::consts::PI;

use shoal::{Field, Mesh, Problem};

use super::common::{doubly_periodic, paper_settings, squares};
use crate::Error;
use crate::{TestCase, starting_from};

pub const DOMAIN: [[f64; 2]; 2] = [[0.0, 2.0], [0.0, 1.0]];
const GRAVITY: f64 = 2.0;
const AMPLITUDE: f64 = 0.08;
const WAVENUMBERS: [f64; 2] = [PI, 2.0 * PI];

/// `[ψ, u, v]`, with `u = ψ_y` and `v = -ψ_x`. The phases keep the cells off the mesh's lines.
fn stream(x: f64, y: f64) -> [f64; 3] {
    let [a, b] = WAVENUMBERS;
    let ((sin_x, cos_x), (sin_y, cos_y)) = ((a * x + 0.3).sin_cos(), (b * y + 0.7).sin_cos());
    [sin_x * sin_y, b * sin_x * cos_y, -a * cos_x * sin_y].map(|shape| AMPLITUDE * shape)
}

fn exact(x: f64, y: f64, _t: f64) -> [f64; 3] {
    let [psi, u, v] = stream(x, y);
    [1.0 + 0.3 * psi / AMPLITUDE, u, v]
}

fn bed(x: f64, y: f64) -> f64 {
    let ([psi, u, v], [a, b]) = (stream(x, y), WAVENUMBERS);
    let surface = 1.0 - (u * u + v * v + (a * a + b * b) * psi * psi) / (2.0 * GRAVITY);
    surface - exact(x, y, 0.0)[0]
}

/// The eddies on any mesh of their domain.
pub fn on(mesh: Mesh) -> Result<Problem, Error> {
    let problem = Problem::new(doubly_periodic(mesh)?).gravity(GRAVITY);
    Ok(starting_from(problem.bed(Field::of_space(bed)), exact))
}

pub fn case() -> TestCase {
    TestCase::new(
        "eddies",
        "Steady eddies over a smooth, uneven bed",
        |cells| on(squares(DOMAIN[0], DOMAIN[1], cells)?),
    )
    .with_settings(paper_settings())
    .with_end_time(0.1)
}
