//! The shoreline scheme: the high-order update where it is safe, and otherwise the nearest state
//! to it that keeps the bounds of the well-balanced low-order update.

mod depth;
mod energy;
mod extension;
mod low_order;
mod momentum;
mod shock;

use shoal_macros::kernel;

use super::Element;
use super::batch::Batch;
use super::sweep::Outcome;
use crate::rules::{self, SHORE_RATIO, STABILITY_SLACK};
use crate::simd::{Pack, dot};
use crate::stage::NORMALS;

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    /// The high-order update, which stands in smooth, wet elements.
    #[kernel]
    pub fn shoreline_unlimited(&mut self) -> Outcome<T> {
        let gentle = self.faces(false);
        self.high_order();
        let offshore = (self.depths[1] * SHORE_RATIO).below(self.depths[0]);
        let done = T::bits(gentle & offshore & self.is_smooth() & self.keeps_half());
        self.apply_sources();
        let rate = self.stability_rate(self.face_speed);
        Outcome {
            done,
            rate,
            demand: rate * (1.0 / STABILITY_SLACK),
            clipped: self.zero,
        }
    }

    /// The limited update.
    #[kernel]
    pub fn shoreline_limited(&mut self) -> Outcome<T> {
        self.faces(true);
        let draining_rate = self.hydrostatic_low_order();
        let water = self.water_body();
        let entropy = self.entropy_variables(water.datum);
        self.extend(&water);
        self.high_order();
        let shock = self.shock_strength();
        let budget = self.energy_budget(&entropy, water.datum);
        let depths = self.limit_depth(&water, self.zero.below(shock));
        self.limit_momentum(&water, &depths);
        self.limit_energy(&entropy, budget, shock);
        let clipped = self.clip();
        self.apply_sources();
        let stability = self.stability_rate(self.face_speed.max(self.new_speed()));
        Outcome {
            done: u32::MAX,
            rate: self.positivity_rate().max(stability),
            demand: draining_rate.max(stability * (1.0 / STABILITY_SLACK)),
            clipped,
        }
    }

    #[inline(always)]
    fn stability_rate(&self, speed: T) -> T {
        speed * rules::stiffness(self.stage.operators) / self.jacobian
    }

    /// The updated flow's speed, in the units of `face_speed`. Water that starts from rest on a
    /// steep bed would otherwise outrun its step.
    #[inline(always)]
    fn new_speed(&self) -> T {
        let (mut speed, mut normal) = (self.zero, self.zero);
        for new in &self.high {
            let h = new.0.max(self.zero.splat(self.stage.physics.dry_depth));
            speed = speed.max(dot(new.tail(), new.tail()) / (h * h));
        }
        for face in 0..E::FACES.len() {
            let n = self.map(NORMALS[E::DIMENSION - 1][face]);
            normal = normal.max(dot(n, n));
        }
        (speed * normal).sqrt()
    }

    /// Where node `i` is wet after the low-order update. Dry nodes keep that update.
    #[inline(always)]
    fn stays_wet(&self, i: usize) -> T::Mask {
        self.zero
            .splat(self.stage.physics.dry_depth)
            .below(self.low[i].0)
    }

    /// The bed's range within the element.
    #[inline(always)]
    fn relief(&self) -> T {
        let (mut lowest, mut highest) = (self.points[0].b, self.points[0].b);
        for point in &self.points {
            (lowest, highest) = (lowest.min(point.b), highest.max(point.b));
        }
        highest - lowest
    }

    /// Adds `missing` to the weighted sum of `values`, as far as their `room` to fall and to rise
    /// allows, and in proportion to it.
    #[inline(always)]
    fn share_out(&self, missing: T, room: &[[T; 2]; N], values: &mut [T; N]) {
        let raise = self.zero.below(missing);
        let mut total = self.zero;
        for i in 0..N {
            total =
                T::select(raise, room[i][1], room[i][0]).mul_add(total.splat(E::WEIGHTS[i]), total);
        }
        let share = missing.abs().fraction_of(total);
        for i in 0..N {
            values[i] = T::select(raise, room[i][1], -room[i][0]).mul_add(share, values[i]);
        }
    }
}
