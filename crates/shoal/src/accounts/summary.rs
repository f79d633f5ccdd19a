//! The totals of a run.

use shoal_kernels::Record;

use crate::discretisation::grid::Grid;
use crate::stepping::solver::{RunState, Solver};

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

impl Summary {
    /// Collective.
    pub(crate) fn new(
        solver: &dyn Solver,
        RunState {
            ledger, progress, ..
        }: &RunState,
    ) -> Self {
        let (grid, nodes) = (solver.grid(), solver.nodes());
        let elements = grid.mesh.element_count();
        let crossing = || ledger.flows().into_iter().filter(|flow| !flow.is_structure);
        Self {
            elements,
            nodes: elements * grid.operators.node_count(),
            time: progress.time,
            steps: progress.steps,
            rejected_steps: progress.rejected_steps,
            element_updates: ledger.element_updates,
            lanes: solver.lanes(),
            max_speed_at: ledger.max_speed_at,
            volume_entered: crossing().map(|flow| flow.entered).sum::<f64>() + 0.0,
            volume_left: crossing().map(|flow| flow.left).sum::<f64>() + 0.0,
            stages: progress.stages,
            stepping_seconds: progress.stepping_seconds,
            min_depth: progress.min_depth,
            max_speed: progress.max_speed,
            volume_initial: progress.volume_initial,
            volume_final: grid.total(|index| nodes[index][0]),
            volume_in: progress.volume_in[0] + progress.volume_in[1],
            volume_clipped: progress.volume_clipped,
            state_hash: state_hash(grid, nodes),
        }
    }
}

/// Collective: a wrapping sum of one hash for each element. Adding 0 makes the two zeros one.
fn state_hash(grid: &Grid, nodes: &[Record]) -> u64 {
    let mut sum = [0_i64];
    for (&element, nodes) in grid
        .elements
        .iter()
        .zip(nodes.chunks(grid.operators.node_count()))
    {
        let words = nodes
            .as_flattened()
            .iter()
            .map(|value| (value + 0.0).to_bits());
        let hash = words.fold(scramble(element.into()), |hash, word| scramble(hash ^ word));
        sum[0] = sum[0].wrapping_add(hash as i64);
    }
    grid.communicator.sum(&mut sum);
    sum[0] as u64
}

/// The finaliser of SplitMix64.
fn scramble(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}
