//! The totals of a run.

/// A run so far, over all ranks.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of elements.
    pub elements: usize,
    /// The number of nodes.
    pub nodes: usize,
    /// The time reached.
    pub time: f64,
    /// The steps taken.
    pub steps: u64,
    /// The steps begun again with a smaller `dt`.
    pub rejected_steps: u64,
    /// The Euler stages computed, rejected ones included.
    pub stages: u64,
    /// The Euler updates of single elements that held water before or after, rejected ones included.
    pub element_updates: u64,
    /// The elements in a SIMD batch, on this rank.
    pub lanes: usize,
    /// The wall-clock time spent inside steps.
    pub stepping_seconds: f64,
    /// The least nodal depth, at the start or after any step.
    pub min_depth: f64,
    /// The greatest nodal speed, at the start or after any step.
    pub max_speed: f64,
    /// Where and when that was: `[x, y, t]`.
    pub max_speed_at: [f64; 3],
    /// The volume at the start.
    pub volume_initial: f64,
    /// The volume now.
    pub volume_final: f64,
    /// The net volume that boundaries and sources have added.
    pub volume_in: f64,
    /// The volume that they have brought in.
    pub volume_entered: f64,
    /// The volume that they have taken out; positive.
    pub volume_left: f64,
    /// The volume added by raising round-off below zero to zero.
    pub volume_clipped: f64,
    /// A hash of every node's bits, independent of threads and ranks.
    pub state_hash: u64,
}
