//! The paper's low-order scheme and its two convex limiters.
//!
//! Wu, Trask and Chan (2021), sections 3.1 and 4.2. `docs/method.md` lists where we depart from them.

use shoal_macros::kernel;

use super::Element;
use super::batch::{Batch, Outcome};
use crate::physics::flux;
use crate::rules::PAPER_FLOOR;
use crate::simd::{Pack, Triple};
use crate::stage::Blend;

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    /// The high-order update, which stands where it keeps half of every depth.
    #[kernel]
    pub fn paper_unlimited(&mut self) -> Outcome<T> {
        self.faces(true);
        self.high_order();
        let limited = match self.stage.blend {
            Blend::High => 0,
            _ => T::bits(!self.keeps_half()),
        };
        let rate = self.paper_rate();
        self.paper_finish(limited, rate)
    }

    /// The low-order or the limited update.
    #[kernel]
    pub fn paper_limited(&mut self) -> Outcome<T> {
        self.faces(true);
        let rate = self.paper_low_order();
        if self.stage.blend == Blend::PaperElement {
            self.high_order();
        }
        match self.stage.blend {
            Blend::Low => self.high = self.low,
            _ => self.paper_limit(),
        }
        self.paper_finish(u32::MAX, rate)
    }

    #[inline(always)]
    fn paper_finish(&mut self, limited: u32, rate: T) -> Outcome<T> {
        let clipped = self.clip();
        self.apply_sources();
        Outcome {
            limited,
            rate,
            demand: rate,
            clipped,
        }
    }

    /// The positivity rate, without the low-order update itself.
    #[kernel]
    fn paper_rate(&mut self) -> T {
        self.viscosity = self.face_viscosity;
        for pair in E::pairs(self.stage.graph).edges() {
            self.add_viscosity(pair, self.edge(pair).1);
        }
        self.positivity_rate()
    }

    /// Fills `low`, and returns the positivity rate.
    #[kernel]
    fn paper_low_order(&mut self) -> T {
        let gravity = self.stage.physics.gravity;
        (self.low, self.viscosity) = (self.face_flux, self.face_viscosity);
        for pair in E::pairs(self.stage.graph).edges() {
            let (s, d) = self.edge(pair);
            let (i, j) = (&self.points[pair.i], &self.points[pair.j]);
            self.low[pair.i] = self.low[pair.i] + flux::low_order(gravity, i, j, s, d);
            self.low[pair.j] = self.low[pair.j] + flux::low_order(gravity, j, i, [-s[0], -s[1]], d);
            self.add_viscosity(pair, d);
        }
        for i in 0..N {
            self.low[i] = self.advance(i, self.low[i]);
        }
        self.positivity_rate()
    }

    /// Replaces `high` by `U^L + Σ_j l_ij A_ij / m_i`, with `A_ij = dt (F^L_ij - F^H_ij)`.
    #[kernel]
    fn paper_limit(&mut self) {
        let (zero, gravity) = (self.zero, self.stage.physics.gravity);
        let node_wise = self.stage.blend == Blend::PaperNode;
        // The mass flux that each of a node's N - 1 pairs may take from it.
        let mut allowance = [zero; N];
        for i in 0..N {
            let share = (1.0 - PAPER_FLOOR) / (N - 1) as f64;
            allowance[i] = self.low[i].0.max(zero) * share / self.step_over_mass(i);
        }
        let mut least = zero.splat(1.0);
        let mut sums = [Triple(zero, zero, zero); N];
        let pairs = E::pairs(self.stage.graph);
        for (index, pair) in pairs.all.iter().enumerate() {
            let (i, j) = (&self.points[pair.i], &self.points[pair.j]);
            let high = self.map(pair.high);
            let mut gain = Triple(zero, zero, zero) - flux::high_order(gravity, i, j, high);
            let mut excess = [-high[0], -high[1]];
            if index < pairs.edge_count {
                let (s, d) = self.edge(pair);
                gain = gain + flux::low_order(gravity, i, j, s, d);
                excess = [excess[0] + s[0], excess[1] + s[1]];
            }
            let room = T::select(gain.0.below(zero), allowance[pair.i], allowance[pair.j]);
            let factor = room.fraction_of(gain.0.abs());
            least = least.min(factor);
            if node_wise {
                // With g h_i² s put back, A_ij is skew but for the bed term, so any symmetric
                // factors conserve momentum on a flat bed.
                let excess = Triple(zero, excess[0], excess[1]);
                let gain = excess.mul_add(i.h * i.h * gravity, gain);
                let bed = (i.h + j.h) * (j.b - i.b) * gravity;
                sums[pair.i] = gain.mul_add(factor, sums[pair.i]);
                sums[pair.j] = (excess * bed - gain).mul_add(factor, sums[pair.j]);
            }
        }
        for i in 0..N {
            self.high[i] = match node_wise {
                true => sums[i].mul_add(self.step_over_mass(i), self.low[i]),
                false => (self.high[i] - self.low[i]).mul_add(least, self.low[i]),
            };
        }
    }
}
