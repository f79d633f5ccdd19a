//! How near is near enough.

use std::fmt;

/// How far a measurement may lie from an expected value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tolerance {
    /// A percentage of the expected value.
    Percent(f64),
    /// A distance.
    Absolute(f64),
}

impl Tolerance {
    /// For smooth flow, where another CPU changes only the last digits.
    pub const SMOOTH: Self = Self::Percent(0.5);
    /// For wetting and drying, where round-off flips limiter decisions and moves errors by a few
    /// percent.
    #[doc(hidden)]
    #[deprecated = "measure how far round-off moves the value, and give that as a percentage"]
    pub const WET_DRY: Self = Self::Percent(15.0);

    /// The distance allowed from `expected`.
    pub(crate) fn around(self, expected: f64) -> f64 {
        match self {
            Self::Percent(percent) => percent / 100.0 * expected.abs(),
            Self::Absolute(distance) => distance,
        }
    }

    pub(crate) fn admits(self, measured: f64, expected: f64) -> bool {
        (measured - expected).abs() <= self.around(expected)
    }

    /// Whether four digits are too few to tell a value from its neighbours at this distance.
    pub(crate) fn is_fine(self, expected: f64) -> bool {
        self.around(expected) < 0.004 * expected.abs()
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Percent(percent) => write!(f, "{percent}%"),
            Self::Absolute(distance) => write!(f, "{distance:e}"),
        }
    }
}
