//! The seam between a run and its scheme.

use shoal_kernels::{Physics, Record};

use super::control::{StepControl, next_span};
use super::progress::Progress;
use crate::accounts::extremes::NodalExtremes;
use crate::accounts::ledger::Ledger;
use crate::discretisation::grid::Grid;
use crate::discretisation::subgrid::Subgrid;
use crate::forcing::Forcing;
use crate::forcing::rates::Span;
use crate::{Error, Problem};

/// What a step works with, whatever the scheme.
pub(crate) struct RunState {
    pub forcing: Forcing,
    pub ledger: Ledger,
    pub control: StepControl,
    pub progress: Progress,
}

impl RunState {
    /// The next step towards `until`: at most `allowed`, and short enough to pass over no input, unless
    /// the user has `fixed` its length.
    pub fn next_span(&self, until: f64, allowed: f64, fixed: Option<f64>) -> Span {
        let (events, start) = (&self.forcing.watch.events, self.progress.time);
        if let Some(length) = fixed {
            return next_span(start, until, length);
        }
        let allowed = match self.control.is_dry(self.progress.rate) {
            true => allowed.min(events.longest_dry_step(until)),
            false => allowed,
        };
        events.followed(
            next_span(start, until.min(events.next_turn(start)), allowed),
            until,
        )
    }

    /// Forgets the volumes of any earlier try at this step.
    pub fn begin_try(&mut self) {
        self.ledger.begin();
        self.forcing.end_step(false);
    }
}

/// A step that has been computed, and waits to be accepted.
pub(crate) struct Step {
    /// The time that it reaches.
    pub end: f64,
    /// The inverse of the Euler step that the next one should expect to be allowed.
    pub rate: f64,
    pub is_local: bool,
}

/// One of the two states that a solver holds between computing a step and accepting it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Held {
    Accepted,
    Computed,
}

/// A discretisation in space with its way of stepping in time, on one rank.
pub(crate) trait Solver: Send + Sync {
    fn grid(&self) -> &Grid;

    /// Its cells, if it is the `subgrid` scheme.
    fn subgrid(&self) -> Option<&Subgrid> {
        None
    }

    fn physics(&self) -> Physics;

    /// The elements in a SIMD batch.
    fn lanes(&self) -> usize;

    /// The floating-point operations of one element's high-order update.
    fn flops(&self) -> usize;

    /// The accepted state, element by element.
    fn nodes(&self) -> &[Record];

    /// The same at time 0, sampled again.
    fn initial_nodes(&self, problem: &Problem) -> Result<Vec<Record>, Error>;

    /// Collective: replaces the accepted state.
    fn load(&mut self, nodes: &[Record]);

    /// How many values each node has beyond those, which a checkpoint must hold.
    fn memory_per_node(&self) -> usize {
        0
    }

    /// Those values, node by node.
    fn memory(&self) -> &[f64] {
        &[]
    }

    /// Collective: takes them back.
    fn recall(&mut self, _memory: &[f64]) {}

    /// Collective: takes them from an earlier run, without its past. Returns whether they fit this rank's
    /// terrain.
    fn inherit(&mut self, _memory: &[f64]) -> bool {
        true
    }

    /// Collective: the rate that the accepted state needs, and the mesh element that needs it.
    fn first_rate(&mut self, run: &mut RunState) -> Result<(f64, usize), Error>;

    /// The step that all elements could share at this rate.
    fn allowed_step(&self, rate: f64) -> f64;

    /// Collective: computes a step that does not pass `until`, and posts its volumes to the ledger.
    /// Whatever happens, the accepted state stays as it is.
    fn compute_step(&mut self, run: &mut RunState, until: f64) -> Result<Step, Error>;

    /// This rank's extremes. Speeds well below one that is known may be passed over.
    fn extremes(&mut self, held: Held, known_speed: f64) -> NodalExtremes;

    /// Makes the computed step the state.
    fn accept(&mut self, step: &Step);

    /// Collective: `dU/dt` at each node.
    fn rate_of_change(&mut self, run: &mut RunState) -> Result<Vec<[f64; 3]>, Error>;

    /// What an element cost in the last step, where a dry one's stage costs 1.
    fn element_cost(&self, element: usize, progress: &Progress) -> i64;

    /// An element's level in the last step.
    fn level(&self, element: usize, progress: &Progress) -> usize;

    /// The finest level of the last step.
    fn finest_level(&self, progress: &Progress) -> usize;

    /// Frees the state, before the ranks make their solvers anew.
    fn release(&mut self);
}
