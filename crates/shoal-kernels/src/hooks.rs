//! Parts of a scheme that a user supplies. The oracle runs them.

use std::sync::Arc;

use crate::Record;

/// `(g, i, j, s)` to `F_ij`, as in [`flux`](crate::flux).
pub type Flux = dyn Fn(f64, Record, Record, [f64; 2]) -> [f64; 3] + Send + Sync;

/// Overwrites an element's high-order update.
pub type Limiter = dyn Fn(&Updates, &mut [[f64; 3]]) + Send + Sync;

/// What replaces the method's own parts.
#[derive(Clone, Default)]
pub struct Hooks {
    /// Between the nodes of an element, in the high-order update.
    pub volume: Option<Arc<Flux>>,
    /// Between two elements, and at walls.
    pub face: Option<Arc<Flux>>,
    /// What becomes of the two updates.
    pub limiter: Option<Arc<Limiter>>,
}

/// One element's Euler step, before it is limited.
pub struct Updates<'a> {
    /// The step.
    pub dt: f64,
    /// `g`.
    pub gravity: f64,
    /// The reference element.
    pub operators: &'static shoal_operators::Operators,
    /// Half the element's area or length.
    pub jacobian: f64,
    /// The nodes before the step.
    pub old: &'a [Record],
    /// The low-order update.
    pub low: &'a [[f64; 3]],
    /// `A_ij`, such that `U^H_i = U^L_i + Σ_j A_ij / m_i`.
    pub antidiffusion: &'a dyn Fn(usize, usize) -> [f64; 3],
}
