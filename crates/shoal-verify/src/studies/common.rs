//! What several studies share.

use shoal::Scheme;

use crate::{Context, TestCase, TestRun};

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
pub fn grid(
    base: &TestRun,
    degrees: impl IntoIterator<Item = usize>,
    meshes: &[usize],
) -> Vec<TestRun> {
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

/// `case` at its default settings for degrees 1 to 3, and at the full size 4.
pub fn degrees(context: &Context, case: &TestCase) -> Vec<TestRun> {
    let degrees = 1..=context.pick(2, 3, 4);
    degrees
        .map(|degree| TestRun::new(case).degree(degree))
        .collect()
}

/// A step from 0 to 1 over `0 ≤ s ≤ 1`, with four continuous derivatives.
pub fn ramp(s: f64) -> f64 {
    let s = s.clamp(0.0, 1.0);
    s.powi(5) * (126.0 + s * (-420.0 + s * (540.0 + s * (-315.0 + s * 70.0))))
}

/// For costly cases: degrees 1 and 2, and at the full size all four.
pub fn few_degrees(context: &Context, case: &TestCase) -> Vec<TestRun> {
    let mut runs = degrees(context, case);
    runs.truncate(context.pick(2, 2, 4));
    runs
}
