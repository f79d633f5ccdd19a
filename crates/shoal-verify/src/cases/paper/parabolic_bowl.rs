//! A plane surface rocking in a parabolic bowl (Wu, Trask and Chan, section 5.3, after Sampson,
//! Easton and Singh).

use shoal::{Field, Mesh, Problem};

use crate::cases::common::paper_settings;
use crate::{TestCase, starting_from};

const GRAVITY: f64 = 1.0;
/// The depth at rest in the middle, `h₀`.
const DEPTH: f64 = 8.0;
/// Half the width of the water, `a`.
const RADIUS: f64 = 2.0;
/// The greatest speed, `B`.
const SPEED: f64 = 2.0;

fn bed(x: f64, _y: f64) -> f64 {
    DEPTH * (x / RADIUS).powi(2)
}

/// The paper's surface, rearranged: the water keeps its shape and its centre moves by
/// `-(B/ω) cos ωt`.
pub fn exact(x: f64, _y: f64, t: f64) -> [f64; 3] {
    let frequency = (2.0 * GRAVITY * DEPTH).sqrt() / RADIUS;
    let (sin, cos) = (frequency * t).sin_cos();
    let depth = DEPTH - bed(x + SPEED / frequency * cos, 0.0);
    if depth > 0.0 {
        [depth, SPEED * sin, 0.0]
    } else {
        [0.0; 3]
    }
}

pub fn case() -> TestCase {
    TestCase::new(
        "parabolic-bowl",
        "Water rocking in a bowl with moving shores, in 1D",
        |cells| {
            let problem = Problem::new(Mesh::interval([-5.0, 5.0], cells)?);
            Ok(starting_from(
                problem.gravity(GRAVITY).bed(Field::of_space(bed)),
                exact,
            ))
        },
    )
    .with_cells(128)
    .with_settings(paper_settings())
    .with_end_time(0.5)
}
