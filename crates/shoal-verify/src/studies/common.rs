//! What several studies share.

use shoal::Scheme;

use crate::Run;

/// A sum may miss zero by this fraction of its terms' magnitudes.
pub const ROUND_OFF: f64 = 1e-13;

/// The sum of `terms` as a fraction of the sum of their magnitudes.
pub fn imbalance(terms: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, size) = terms.into_iter().fold((0.0, 0.0), |(sum, size), term| {
        (sum + term, size + term.abs())
    });
    sum / size.max(f64::MIN_POSITIVE)
}

/// `base` at each degree on each mesh, the meshes varying fastest.
pub fn grid(base: &Run, degrees: impl IntoIterator<Item = usize>, meshes: &[usize]) -> Vec<Run> {
    let series = |degree| {
        meshes
            .iter()
            .map(move |&cells| base.clone().degree(degree).cells(cells))
    };
    degrees.into_iter().flat_map(series).collect()
}

/// The paper's two limiters: node-wise, then element-wise.
pub const LIMITERS: [Scheme; 2] = [Scheme::PaperNode, Scheme::PaperElement];

/// The three schemes that the paper compares.
pub const PAPER_SCHEMES: [Scheme; 3] = [Scheme::PaperNode, Scheme::PaperElement, Scheme::LowOrder];

/// How many of `trials` are true, as `3 of 4`.
pub fn tally(trials: &[bool]) -> String {
    format!(
        "{} of {}",
        trials.iter().filter(|&&held| held).count(),
        trials.len()
    )
}
