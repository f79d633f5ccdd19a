//! Water swings in a paraboloid without friction (Thacker 1981), with the sizes of SWASHES
//! (Delestre et al. 2013).

use std::f64::consts::TAU;

use shoal::{Field, Problem};

use super::common::{GRAVITY, squares};
use crate::{TestCase, starting_from};

/// A bowl in the middle of a square four radii wide.
#[derive(Clone, Copy)]
pub struct Bowl {
    /// The radius of the shore at rest.
    pub radius: f64,
    /// The depth at the centre at rest.
    pub depth: f64,
}

impl Bowl {
    pub const STANDARD: Self = Self {
        radius: 1.0,
        depth: 0.1,
    };

    /// Of the planar motion; the radial one is twice as fast.
    fn frequency(self) -> f64 {
        (2.0 * GRAVITY * self.depth).sqrt() / self.radius
    }

    pub fn period(self) -> f64 {
        TAU / self.frequency()
    }

    /// The position from the centre, in radii.
    fn offset(self, x: f64, y: f64) -> [f64; 2] {
        [x / self.radius - 2.0, y / self.radius - 2.0]
    }

    fn bed(self, x: f64, y: f64) -> f64 {
        let [x, y] = self.offset(x, y);
        self.depth * (x * x + y * y - 1.0)
    }

    /// The lens of water keeps its shape, and its centre circles at half a radius.
    fn planar(self, x: f64, y: f64, t: f64) -> [f64; 3] {
        let ([x, y], (sin, cos)) = (self.offset(x, y), (self.frequency() * t).sin_cos());
        let lens = 1.0 - (x - 0.5 * cos).powi(2) - (y - 0.5 * sin).powi(2);
        let speed = 0.5 * self.radius * self.frequency();
        [self.depth * lens.max(0.0), -speed * sin, speed * cos]
    }

    /// The lens stays centred, and spreads and gathers.
    fn radial(self, x: f64, y: f64, t: f64) -> [f64; 3] {
        const SWING: f64 = (1.0 - 0.8 * 0.8) / (1.0 + 0.8 * 0.8);
        let ([x, y], (sin, cos)) = (self.offset(x, y), (2.0 * self.frequency() * t).sin_cos());
        let height = (1.0 - SWING * SWING).sqrt() / (1.0 - SWING * cos);
        let lens = height * (1.0 - height * (x * x + y * y));
        let spread = self.radius * self.frequency() * SWING * sin / (1.0 - SWING * cos);
        [self.depth * lens.max(0.0), spread * x, spread * y]
    }

    fn case(self, name: &str, about: &str, exact: fn(Self, f64, f64, f64) -> [f64; 3]) -> TestCase {
        let build = move |cells| {
            let side = [0.0, 4.0 * self.radius];
            let bed = Field::of_space(move |x, y| self.bed(x, y));
            let problem = Problem::new(squares(side, side, cells)?).bed(bed);
            Ok(starting_from(problem, move |x, y, t| exact(self, x, y, t)))
        };
        TestCase::new(name, about, build).with_cells(25)
    }

    /// Three periods of the planar motion.
    pub fn planar_case(self, name: &str) -> TestCase {
        self.case(name, "A tilted surface circles in a bowl", Self::planar)
            .with_end_time(3.0 * self.period())
    }
}

pub fn case() -> TestCase {
    Bowl::STANDARD.planar_case("thacker")
}

/// Three periods of the radial motion.
pub fn radial() -> TestCase {
    let about = "A curved surface rises and falls in a bowl";
    Bowl::STANDARD
        .case("thacker-radial", about, Bowl::radial)
        .with_end_time(1.5 * Bowl::STANDARD.period())
}
