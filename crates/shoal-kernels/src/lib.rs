//! One forward-Euler stage of the shallow water equations, element by element. Internal to Shoal:
//! use the `shoal` crate.
//!
//! [`Kernel::generated`] is the fast path. [`Kernel::oracle`] computes the same thing plainly.

mod batched;
mod hooks;
mod lanes;
mod oracle;
mod physics;
mod rules;
mod simd;
mod stage;
pub mod subgrid;

use shoal_operators::Operators;

pub use batched::Part;
pub use hooks::{Flux, Hooks, Updates};
pub use lanes::{Lanes, Work};
pub use physics::{Physics, Point, flux};
pub use simd::{Pack, Real, Triple};
pub use stage::{Across, Blend, ElementJob, Geometry, MAX_FACE_NODES, Record, Stage};

/// The most elements that one sweep takes.
pub const MAX_SWEEP: usize = 256;

type Sweep = fn(&Stage, &mut [ElementJob], &mut [Record]);

/// A way to compute a stage on one kind of element.
#[derive(Clone, Copy)]
pub struct Kernel {
    /// The element's kind and degree.
    element: (&'static str, usize),
    sweep: Sweep,
    repeat: fn(&Stage, Part, u64),
    flops: usize,
}

impl Kernel {
    /// The kernel specialised for `operators`, in SIMD where the processor allows.
    pub fn generated(operators: &Operators) -> Self {
        batched::find((operators.kind(), operators.degree))
    }

    /// The plain scalar implementation.
    pub fn oracle(operators: &Operators) -> Self {
        Self {
            sweep: oracle::sweep,
            ..Self::generated(operators)
        }
    }

    /// Does `jobs`, at most [`MAX_SWEEP`] of them.
    pub fn sweep(&self, stage: &Stage, jobs: &mut [ElementJob], output: &mut [Record]) {
        (self.sweep)(stage, jobs, output);
    }

    /// For benchmarks: runs a part of the generated stage on the first eight elements.
    pub fn repeat(&self, stage: &Stage, part: Part, repeats: u64) {
        (self.repeat)(stage, part, repeats);
    }

    /// The additions, multiplications, divisions and roots of the generated high-order update of
    /// one element. Shuffles, comparisons and the limiter's tests do not count.
    pub fn flops(&self) -> usize {
        self.flops
    }
}
