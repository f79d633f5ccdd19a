//! The graph viscosity, which both low-order schemes share.

use super::batch::Batch;
use super::{Element, Pair};
use crate::physics::flux;
use crate::simd::{Pack, dot};

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    /// A low-order pair's `s` and `d`.
    #[inline(always)]
    pub fn edge(&self, pair: &Pair) -> ([T; 2], T) {
        let (s, points) = (self.map(pair.low), &self.points);
        let d = flux::viscosity(&points[pair.i], &points[pair.j], s, dot(s, s).sqrt());
        (s, d)
    }

    #[inline(always)]
    pub fn add_viscosity(&mut self, pair: &Pair, d: T) {
        self.viscosity[pair.i] = self.viscosity[pair.i] + d;
        self.viscosity[pair.j] = self.viscosity[pair.j] + d;
    }

    /// `max_i Σ_j d_ij / m_i`: the low-order update is positive for `dt` up to its inverse.
    #[inline(always)]
    pub fn positivity_rate(&self) -> T {
        let mut rate = self.zero;
        for i in 0..N {
            rate = rate.max(self.viscosity[i] * Self::INVERSE_WEIGHTS[i]);
        }
        rate * self.inverse_jacobian
    }
}
