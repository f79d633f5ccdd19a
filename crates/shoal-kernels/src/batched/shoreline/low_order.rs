//! The well-balanced low-order update.
//!
//! The depths on each edge of the graph are reconstructed as by Chen and Noelle (2017).

use shoal_macros::kernel;

use super::{Batch, Element};
use crate::physics::flux;
use crate::rules::NET_FLOW_SHARE;
use crate::simd::Pack;

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    /// Fills `low`. Returns the positivity rate of the nodes that lose half their depth: only they
    /// are a reason to redo the step.
    #[kernel]
    pub(super) fn hydrostatic_low_order(&mut self) -> T {
        self.sum_low_fluxes();
        let mut rate = self.zero;
        for i in 0..N {
            self.low[i] = self.advance(i, self.low[i]);
            let drains = self.low[i].0.below(self.points[i].h * 0.5);
            rate = rate.max((self.viscosity[i] * Self::INVERSE_WEIGHTS[i]).only(drains));
        }
        rate * self.inverse_jacobian
    }

    /// The positivity rate of the nodes that are about to drain or to fill.
    #[kernel]
    pub(super) fn foreseen_draining_rate(&mut self) -> T {
        self.sum_low_fluxes();
        let mut rate = self.zero;
        for i in 0..N {
            let drains =
                (self.points[i].h * self.viscosity[i] * NET_FLOW_SHARE).below(self.low[i].0.abs());
            rate = rate.max((self.viscosity[i] * Self::INVERSE_WEIGHTS[i]).only(drains));
        }
        rate * self.inverse_jacobian
    }

    /// Fills `low` with each node's `Σ F`, and `viscosity`.
    #[kernel]
    fn sum_low_fluxes(&mut self) {
        let physics = self.stage.physics;
        (self.low, self.viscosity) = (self.face_flux, self.face_viscosity);
        for pair in E::SYMMETRIC {
            let (s, d) = self.edge(pair);
            let (i, j) = (&self.points[pair.i], &self.points[pair.j]);
            let [forth, back] = flux::hydrostatic(physics.gravity, physics.dry_depth, i, j, s, d);
            self.low[pair.i] = self.low[pair.i] + forth;
            self.low[pair.j] = self.low[pair.j] + back;
            self.add_viscosity(pair, d);
        }
    }
}
