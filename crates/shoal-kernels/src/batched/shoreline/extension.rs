//! Extends the water's surface over an element's dry part, so that the high-order
//! term sees no kink at the shore and no slope in a lake.

use shoal_macros::kernel;

use super::{Batch, Element};
use crate::rules::THIN_RATIO;
use crate::simd::{Pack, Triple, dot};

/// Keeps `0 / 0` away where an element has no water.
const TINY: f64 = 1e-300;

/// An element's water, without its thin nodes. Positions are in the reference element.
pub(super) struct Water<T, const N: usize> {
    /// The deepest node's surface.
    pub datum: T,
    /// Each node's depth, or 0 if it is thin.
    pub bulk: [T; N],
    /// The mean surface above `datum`.
    level: T,
    centre: [T; 2],
    /// The inverse of the second moments about `centre`: `rr`, `rs`, `ss`.
    inverse_moments: [T; 3],
}

impl<T: Pack, const N: usize> Water<T, N> {
    /// A node's position from the centre.
    #[inline(always)]
    pub fn offset(&self, [r, s]: [f64; 2]) -> [T; 2] {
        [
            self.datum.splat(r) - self.centre[0],
            self.datum.splat(s) - self.centre[1],
        ]
    }

    /// The slope of the linear function with this first moment under the water's weight.
    #[inline(always)]
    pub fn slope(&self, moment: [T; 2]) -> [T; 2] {
        let [rr, rs, ss] = self.inverse_moments;
        [dot([rr, rs], moment), dot([rs, ss], moment)]
    }
}

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    #[kernel]
    pub(super) fn water_body(&self) -> Water<T, N> {
        let (zero, one, deepest) = (self.zero, self.zero.splat(1.0), self.depths[1]);
        let mut datum = self.points[0].eta;
        for point in &self.points {
            datum = T::select(point.h.below(deepest), datum, point.eta);
        }
        let thin = (deepest * THIN_RATIO).max(zero.splat(self.stage.physics.dry_depth));
        let (mut bulk, mut level) = ([zero; N], zero);
        let mut first = Triple(zero.splat(TINY), zero, zero);
        for (i, point) in self.points.iter().enumerate() {
            bulk[i] = point.h.only(thin.below(point.h));
            let (weight, [r, s]) = (bulk[i] * E::WEIGHTS[i], E::NODES[i]);
            first = Triple(one, zero.splat(r), zero.splat(s)).mul_add(weight, first);
            level = (point.eta - datum).mul_add(weight, level);
        }
        let (total, inverse) = (first.0, one / first.0);
        let mut water = Water {
            datum,
            bulk,
            level: level * inverse,
            centre: [first.1 * inverse, first.2 * inverse],
            inverse_moments: [zero; 3],
        };
        // The film has the shape of the whole triangle's moments, so it favours no corner.
        let mut second = Triple(one, one * -0.5, one) * (total * THIN_RATIO);
        for i in 0..N {
            let [r, s] = water.offset(E::NODES[i]);
            second = Triple(r * r, r * s, s * s).mul_add(bulk[i] * E::WEIGHTS[i], second);
        }
        let Triple(rr, rs, ss) = second;
        let inverse = one / (rr * ss - rs * rs).max(zero.splat(TINY));
        water.inverse_moments = [ss * inverse, -rs * inverse, rr * inverse];
        water
    }

    /// Lowers the thin nodes' surface to the water's plane, but by no more than the bed's range. On
    /// a flat bed this does nothing, so momentum is conserved there.
    #[kernel]
    pub(super) fn extend(&mut self, water: &Water<T, N>) {
        let mut moment = [self.zero; 2];
        for i in 0..N {
            let height = self.points[i].eta - water.datum - water.level;
            let (weighted, [r, s]) = (
                height * water.bulk[i] * E::WEIGHTS[i],
                water.offset(E::NODES[i]),
            );
            moment = [
                weighted.mul_add(r, moment[0]),
                weighted.mul_add(s, moment[1]),
            ];
        }
        let (slope, reach) = (water.slope(moment), self.relief());
        for (i, point) in self.points.iter_mut().enumerate() {
            let plane = water.level + dot(slope, water.offset(E::NODES[i])) + water.datum;
            let lowered = plane.within(point.eta - reach, point.eta);
            point.eta = T::select(self.zero.below(water.bulk[i]), point.eta, lowered);
        }
    }
}
