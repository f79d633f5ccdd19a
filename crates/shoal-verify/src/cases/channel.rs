//! Flows that vary along x alone, posed on a line or on a strip of triangles.

use shoal::{Mesh, Problem};

use super::common::squares;
use crate::Error;
use crate::TestCase;

/// How many times longer than wide a strip is.
const SLENDERNESS: f64 = 32.0;

/// The mesh of a straight channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Line,
    Strip,
}

impl Channel {
    pub const BOTH: [Self; 2] = [Self::Line, Self::Strip];

    /// What turns a discharge per width into a total.
    pub fn width(self, length: f64) -> f64 {
        match self {
            Self::Line => 1.0,
            Self::Strip => length / SLENDERNESS,
        }
    }

    /// A case on `0 ≤ x ≤ length`, which `pose` sets on the mesh. A strip's name ends in `-2d`.
    pub fn case(
        self,
        name: &str,
        description: &str,
        length: f64,
        pose: impl Fn(Mesh) -> Result<Problem, Error> + Send + Sync + 'static,
    ) -> TestCase {
        let suffix = if self == Self::Strip { "-2d" } else { "" };
        let build = move |cells| match self {
            Self::Line => pose(Mesh::interval([0.0, length], cells)?),
            Self::Strip => pose(squares([0.0, length], [0.0, self.width(length)], cells)?),
        };
        TestCase::new(&format!("{name}{suffix}"), description, build).with_cells(100)
    }
}

/// The root of `f` between two points at which its signs differ, by bisection.
pub fn root([mut low, mut high]: [f64; 2], f: impl Fn(f64) -> f64) -> f64 {
    let rises = f(high) > f(low);
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        if (f(middle) > 0.0) == rises {
            high = middle;
        } else {
            low = middle;
        }
    }
    0.5 * (low + high)
}
