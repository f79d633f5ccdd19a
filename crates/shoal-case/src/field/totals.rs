//! Rain that is given as depths, and not as rates.

/// What each depth is the total of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Totals {
    /// The time since the one before.
    Interval,
    /// All the time so far. It may start again from 0.
    Running,
}

impl Totals {
    /// When each block of rain starts, for two or more rising `times`. The first and the last are dry.
    pub fn starts(times: &[f64]) -> Vec<f64> {
        let first = times[1] - times[0];
        [&[times[0] - 2.0 * first, times[0] - first], times].concat()
    }

    /// The rows that a block's rate comes from: its own, and that before it if they are running totals.
    pub fn rows(self, block: usize, row_count: usize) -> Option<(usize, Option<usize>)> {
        let row = block.checked_sub(1).filter(|&row| row < row_count)?;
        Some((
            row,
            if self == Self::Running {
                Some(row.checked_sub(1)?)
            } else {
                None
            },
        ))
    }

    /// The rate, from those rows' values and the block's length.
    pub fn rate(depth: f64, before: Option<f64>, seconds: f64) -> f64 {
        // A slight fall is round-off, and a great one a new start.
        let fallen = before
            .filter(|&before| depth > 0.99 * before)
            .map_or(depth, |before| (depth - before).max(0.0));
        fallen / seconds
    }
}
