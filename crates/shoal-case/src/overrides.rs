//! What a command's flags may change in a case file.

use shoal::{Family, Scheme};

/// Choices that replace the case file's own.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// The polynomial degree.
    pub degree: Option<usize>,
    /// The cells along `x` of a rectangle or an interval; those along `y` keep their proportion.
    pub cells: Option<usize>,
    /// The nodes on a triangle's edges.
    pub family: Option<Family>,
    /// The scheme.
    pub scheme: Option<Scheme>,
    /// When to stop.
    pub end_time: Option<f64>,
}
