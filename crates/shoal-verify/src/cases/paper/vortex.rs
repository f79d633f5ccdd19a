//! A vortex carried by a uniform current (Wu, Trask and Chan, section 5.2).

use std::f64::consts::PI;

use shoal::Problem;

use crate::cases::common::{doubly_periodic, paper_settings, squares};
use crate::{TestCase, starting_from};

const STRENGTH: f64 = 5.0;

/// The paper prints the velocity with `exp(-2(r² - 1))`, which does not solve the equations.
fn exact(x: f64, y: f64, t: f64) -> [f64; 3] {
    // The distance to the nearest periodic image of the centre.
    let x = (x - t) - 20.0 * ((x - t) / 20.0).round();
    let swirl = STRENGTH / (2.0 * PI) * (1.0 - x * x - y * y).exp();
    [1.0 - swirl * swirl / 8.0, 1.0 - swirl * y, swirl * x]
}

pub fn case() -> TestCase {
    TestCase::new("vortex", "A smooth vortex carried by a current", |cells| {
        let mesh = doubly_periodic(squares([-10.0, 10.0], [-5.0, 5.0], cells)?)?;
        Ok(starting_from(Problem::new(mesh).gravity(2.0), exact))
    })
    .with_cells(64)
    .with_settings(paper_settings())
    .with_end_time(0.5)
}
