//! Keeps the limiters from making energy: to first order in `dt`, the limited update adds no more
//! to an element than the larger of what the low- and high-order updates add.

use shoal_macros::kernel;

use super::{Batch, Element};
use crate::rules::shock_damping;
use crate::simd::{Pack, Triple};

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    /// The entropy variables of `points`, times the quadrature weights.
    #[kernel]
    pub(super) fn entropy_variables(&self, datum: T) -> [Triple<T>; N] {
        let mut variables = self.low;
        for (i, point) in self.points.iter().enumerate() {
            let weight = self.zero.splat(E::WEIGHTS[i]);
            variables[i] = point.entropy_variables(self.stage.physics.gravity, datum) * weight;
        }
        variables
    }

    /// How much more energy the high-order volume term adds than the low-order one. Each is
    /// measured with the variables that it saw: the extended ones, and `entropy`.
    #[kernel]
    pub(super) fn energy_budget(&self, entropy: &[Triple<T>; N], datum: T) -> T {
        let (extended, mut budget) = (self.entropy_variables(datum), self.zero);
        for i in 0..N {
            let faces_alone = self.advance(i, self.face_flux[i]);
            let high = extended[i].dot(self.high[i] - faces_alone);
            budget = budget + (high - entropy[i].dot(self.low[i] - faces_alone));
        }
        budget
    }

    /// Draws `high` towards `low` until it is within `budget`, and further in a `shock`.
    #[kernel]
    pub(super) fn limit_energy(&mut self, entropy: &[Triple<T>; N], budget: T, shock: T) {
        let (zero, mut added) = (self.zero, self.zero);
        for i in 0..N {
            added = added + entropy[i].dot(self.high[i] - self.low[i]);
        }
        let affordable = budget.max(zero).fraction_of(added.max(zero));
        let factor = affordable.min(zero.splat(1.0) - shock * shock_damping(self.stage.operators));
        for i in 0..N {
            self.high[i] = (self.high[i] - self.low[i]).mul_add(factor, self.low[i]);
        }
    }
}
