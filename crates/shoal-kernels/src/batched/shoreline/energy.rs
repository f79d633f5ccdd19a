//! Keeps the limiters from making energy: to first order in `dt`, the limited update adds no more
//! to an element than the larger of what the low- and high-order updates add.

use shoal_macros::kernel;

use super::{Batch, Element};
use crate::physics::Point;
use crate::rules::shock_damping;
use crate::simd::{Pack, Triple};

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    /// Node `i`'s entropy variables with this surface, times its weight. They are cheaper to find
    /// again than to keep.
    #[inline(always)]
    fn entropy_variables(&self, i: usize, eta: T, datum: T) -> Triple<T> {
        let point = Point {
            eta,
            ..self.points[i]
        };
        point.entropy_variables(self.stage.physics.gravity, datum) * eta.splat(E::WEIGHTS[i])
    }

    /// How much more energy the high-order volume term adds than the low-order one. Each is
    /// measured with the surface that it saw: the extended one, and the true one.
    #[kernel]
    pub(super) fn energy_budget(&self, datum: T) -> T {
        let mut budget = self.zero;
        for (i, point) in self.points.iter().enumerate() {
            let faces_alone = self.advance(i, self.face_flux[i]);
            let high = self
                .entropy_variables(i, point.eta, datum)
                .dot(self.high[i] - faces_alone);
            let low = self
                .entropy_variables(i, point.h + point.b, datum)
                .dot(self.low[i] - faces_alone);
            budget = budget + (high - low);
        }
        budget
    }

    /// Draws `high` towards `low` until it is within `budget`, and further in a `shock`.
    #[kernel]
    pub(super) fn limit_energy(&mut self, datum: T, budget: T, shock: T) {
        let (zero, mut added) = (self.zero, self.zero);
        for (i, point) in self.points.iter().enumerate() {
            let entropy = self.entropy_variables(i, point.h + point.b, datum);
            added = added + entropy.dot(self.high[i] - self.low[i]);
        }
        let affordable = budget.max(zero).fraction_of(added.max(zero));
        let factor = affordable.min(zero.splat(1.0) - shock * shock_damping(self.stage.operators));
        for i in 0..N {
            self.high[i] = (self.high[i] - self.low[i]).mul_add(factor, self.low[i]);
        }
    }
}
