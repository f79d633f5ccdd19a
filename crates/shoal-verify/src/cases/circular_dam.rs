//! A column of water collapses. There is no exact solution, so the equations in the radius alone
//! are solved on a fine grid by a method that shares nothing with the solver.

use shoal::{Field, Problem};

use super::common::{GRAVITY, squares};
use crate::TestCase;

const RADIUS: f64 = 0.5;

/// Before the rarefaction reaches the centre or the bore a wall.
const END_TIME: f64 = 0.1;

/// The column is 1 m deep, and `ratio` times deeper than the water round it.
fn depth(ratio: f64, radius: f64) -> f64 {
    if radius < RADIUS { 1.0 } else { 1.0 / ratio }
}

pub fn with_ratio(name: &str, ratio: f64) -> TestCase {
    let build = move |cells| {
        let mesh = squares([-1.0, 1.0], [-1.0, 1.0], cells)?;
        Ok(Problem::new(mesh).depth(Field::of_space(move |x, y| depth(ratio, x.hypot(y)))))
    };
    TestCase::new(name, "A column of water collapses", build).with_end_time(END_TIME)
}

pub fn case() -> TestCase {
    with_ratio("circular-dam-break", 5.0)
}

/// `[radius, depth]` at the end, on `rings` equal rings out to radius 1, by first-order finite
/// volumes with Rusanov's flux.
pub fn radial_profile(ratio: f64, rings: usize) -> Vec<[f64; 2]> {
    let width = 1.0 / rings as f64;
    let radius = |ring: usize| (ring as f64 + 0.5) * width;
    let mut state: Vec<_> = (0..rings).map(|k| [depth(ratio, radius(k)), 0.0]).collect();
    // No wave is faster than a front over dry ground.
    let steps = (END_TIME * 2.0 * GRAVITY.sqrt() / width).ceil();
    let dt = END_TIME / steps;
    let flux = |[h, q]: [f64; 2]| [q, q * q / h + 0.5 * GRAVITY * h * h];
    let speed = |[h, q]: [f64; 2]| (q / h).abs() + (GRAVITY * h).sqrt();
    let between = |a: [f64; 2], b: [f64; 2]| {
        let (from, to, speed) = (flux(a), flux(b), speed(a).max(speed(b)));
        let component = |k: usize| 0.5 * (from[k] + to[k] - speed * (b[k] - a[k]));
        [component(0), component(1)]
    };
    for _ in 0..steps as usize {
        let mut inner = flux(state[0]);
        for ring in 0..rings {
            let [h, q] = state[ring];
            let outer = between([h, q], state[(ring + 1).min(rings - 1)]);
            let spreading = dt * q / radius(ring);
            state[ring] = [
                h - dt / width * (outer[0] - inner[0]) - spreading,
                q - dt / width * (outer[1] - inner[1]) - spreading * q / h,
            ];
            inner = outer;
        }
    }
    (0..rings).map(|k| [radius(k), state[k][0]]).collect()
}
