//! The shoreline scheme: the high-order update where it is safe, and otherwise the nearest state
//! to it that keeps the bounds of the well-balanced low-order update.
//!
//! This is flux-corrected transport (Zalesak 1979), applied to the whole correction of an element.

mod damping;
mod depth;
mod energy;
mod extension;
mod low_order;
mod momentum;
mod shock;

use shoal_macros::kernel;

use super::Element;
use super::batch::{Batch, Outcome};
use crate::rules::{self, SHORE_RATIO, STABILITY_SLACK};
use crate::simd::{Pack, Triple, dot};
use crate::stage::NORMALS;

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    /// The high-order update, which stands in smooth, wet elements.
    #[kernel]
    pub fn shoreline_unlimited(&mut self) -> Outcome<T> {
        let gentle = self.faces(false);
        let is_sizing = self.is_sizing();
        if is_sizing {
            self.stand_still()
        } else {
            self.high_order();
            self.damp_unresolved(self.zero);
        }
        let stands = self.may_stand(gentle) & self.is_smooth();
        if !is_sizing {
            self.apply_sources();
        }
        let rate = self.stability_rate(self.face_speed);
        Outcome {
            limited: T::bits(!stands),
            rate,
            demand: rate * (1.0 / STABILITY_SLACK),
            clipped: self.zero,
        }
    }

    /// The limited update. A lane that needs none gets the same bits as from `shoreline_unlimited`.
    #[kernel]
    pub fn shoreline_limited(&mut self) -> Outcome<T> {
        let gentle = self.faces(true);
        if self.is_sizing() {
            return self.size_step(gentle);
        }
        let draining_rate = self.hydrostatic_low_order();
        let water = self.water_body();
        self.extend(&water);
        self.high_order();
        let shock = self.shock();
        let may_damp = self.may_damp_shock();
        let share = match E::DEGREE {
            1 => shock.mixing.max(shock.strength),
            _ => self.zero.splat(1.0).only(shock.is_suspect),
        };
        self.damp_unresolved(share.only(may_damp));
        self.mix(shock.mixing.only(may_damp));
        let limited = shock.is_suspect | !self.may_stand(gentle);
        if !T::all(limited) {
            self.unlimited = self.high;
        }
        let budget = self.energy_budget(water.datum);
        let depths = self.limit_depth(&water, self.zero.below(shock.strength));
        self.limit_momentum(&water, &depths);
        self.limit_energy(water.datum, budget, shock.strength);
        let clipped = self.clip();
        if !T::all(limited) {
            for i in 0..N {
                self.high[i] = Triple::select(limited, self.high[i], self.unlimited[i]);
            }
        }
        self.apply_sources();
        self.outcome(limited, draining_rate, clipped)
    }

    /// A stage of no length changes nothing, so only its rates are found.
    #[inline(always)]
    fn is_sizing(&self) -> bool {
        T::all(!self.zero.below(self.dt))
    }

    #[inline(always)]
    fn stand_still(&mut self) {
        for i in 0..N {
            self.high[i] = self.points[i].conserved();
        }
        self.spare_depth = self.zero;
    }

    #[kernel]
    fn size_step(&mut self, gentle: T::Mask) -> Outcome<T> {
        let draining_rate = self.foreseen_draining_rate();
        self.stand_still();
        let limited = !(self.may_stand(gentle) & self.is_smooth());
        self.outcome(limited, draining_rate, self.zero)
    }

    /// The step that the finished update allows.
    #[inline(always)]
    fn outcome(&self, limited: T::Mask, draining_rate: T, clipped: T) -> Outcome<T> {
        let stability = self.stability_rate(self.face_speed.max(self.new_speed().only(limited)));
        Outcome {
            limited: T::bits(limited),
            rate: self.positivity_rate().only(limited).max(stability),
            demand: draining_rate
                .only(limited)
                .max(stability * (1.0 / STABILITY_SLACK)),
            clipped: clipped.only(limited),
        }
    }

    /// Where the high-order update stands unless there is a shock.
    #[inline(always)]
    fn may_stand(&self, gentle: T::Mask) -> T::Mask {
        let [shallowest, deepest] = self.depths;
        let least = (deepest * SHORE_RATIO).max(deepest.splat(self.stage.physics.dry_depth));
        gentle & least.below(shallowest) & self.keeps_half()
    }

    #[inline(always)]
    fn stability_rate(&self, speed_squared: T) -> T {
        speed_squared.sqrt() * rules::stiffness(self.stage.operators) * self.inverse_jacobian
    }

    /// The updated flow's speed, in the units of `face_speed`. Water that starts from rest on a
    /// steep bed would otherwise outrun its step.
    #[inline(always)]
    fn new_speed(&self) -> T {
        let (mut speed, mut normal) = (self.zero, self.zero);
        for face in 0..E::FACES.len() {
            let n = self.map(NORMALS[E::DIMENSION - 1][face]);
            normal = normal.max(dot(n, n));
        }
        // A node that is well below the faces' speed is not worth a division.
        let negligible = self.face_speed / normal;
        for new in &self.high {
            let h = new.0.max(self.zero.splat(self.stage.physics.dry_depth));
            let squared = dot(new.tail(), new.tail());
            if !T::all(squared.below(h * h * negligible)) {
                speed = speed.max(squared / (h * h));
            }
        }
        speed * normal * 0.5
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
