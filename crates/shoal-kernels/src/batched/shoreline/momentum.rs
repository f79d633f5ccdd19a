//! Bounds on the velocity that keep the element's momentum.
//!
//! Each component stays within the low-order range of the element's bulk, or at the node's own
//! low-order value. The range is widened only away from the shore, so that smooth peaks survive, and
//! at a front: in steady, thin water any margin would let a speed climb stage by stage.
//! The components are taken along and across the element's flow, so no axis is favoured.

use shoal_macros::kernel;

use super::extension::Water;
use super::{Batch, Element};
use crate::rules::{FRONT_MARGIN, SHORE_RATIO};
use crate::simd::{Pack, Triple, dot};

/// What the bounds are made of.
struct Bounds<'a, T, const N: usize> {
    /// Each node's low-order velocity.
    velocities: [[T; 2]; N],
    /// Their mean by volume. With it in the range, there is always room for the element's momentum.
    mean: [T; 2],
    bulk: &'a [T; N],
    margin: T,
}

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    /// Replaces `high` by the limited `depths` and momenta to suit them.
    #[kernel]
    pub(super) fn limit_momentum(&mut self, water: &Water<T, N>, depths: &[T; N]) {
        let (zero, one) = (self.zero, self.zero.splat(1.0));
        let (mut velocities, mut total) = ([[zero; 2]; N], Triple(zero, zero, zero));
        for (i, &low) in self.low.iter().enumerate() {
            let inverse = (one / low.0).only(self.stays_wet(i));
            velocities[i] = [low.1 * inverse, low.2 * inverse];
            total = low.mul_add(zero.splat(E::WEIGHTS[i]), total);
        }
        let size = dot(total.tail(), total.tail()).sqrt();
        let moving = zero.splat(1e-150).below(size);
        let [x, y] = [
            T::select(moving, total.1 / size, one),
            (total.2 / size).only(moving),
        ];
        let [shallowest, deepest] = self.depths;
        let evenness = (shallowest.fraction_of(deepest) - zero.splat(SHORE_RATIO)).max(zero);
        let margin = (shallowest.max(zero) * self.stage.physics.gravity).sqrt() * evenness;

        let inverse = (one / total.0).only(zero.below(total.0));
        let bounds = Bounds {
            velocities,
            mean: [total.1 * inverse, total.2 * inverse],
            bulk: &water.bulk,
            margin,
        };
        let mut ahead = [margin; N];
        for i in 0..N {
            let filling = self.low[i].0.only(self.points[i].h.below(self.low[i].0));
            ahead[i] = margin.max((filling * self.stage.physics.gravity).sqrt() * FRONT_MARGIN);
        }
        let along = self.limit_component([x, y], depths, &bounds, &ahead);
        let across = match E::DIMENSION {
            1 => [zero; N],
            _ => self.limit_component([-y, x], depths, &bounds, &[margin; N]),
        };
        for i in 0..N {
            let q = [along[i], across[i]];
            self.high[i] = Triple(depths[i], dot(q, [x, -y]), dot(q, [y, x]));
        }
    }

    /// `ahead` is each node's margin above the range.
    #[kernel]
    fn limit_component(
        &self,
        axis: [T; 2],
        depths: &[T; N],
        bounds: &Bounds<T, N>,
        ahead: &[T; N],
    ) -> [T; N] {
        let zero = self.zero;
        let (mut slowest, mut fastest) = (dot(axis, bounds.mean), dot(axis, bounds.mean));
        for i in 0..N {
            let wet = self.stays_wet(i) & zero.below(bounds.bulk[i]);
            let u = dot(axis, bounds.velocities[i]);
            slowest = T::select(wet, slowest.min(u), slowest);
            fastest = T::select(wet, fastest.max(u), fastest);
        }
        let (mut q, mut room, mut missing) = ([zero; N], [[zero; 2]; N], zero);
        for i in 0..N {
            let (h, wet) = (depths[i], self.stays_wet(i));
            let (high, low) = (
                dot(axis, self.high[i].tail()),
                dot(axis, self.low[i].tail()),
            );
            let own = dot(axis, bounds.velocities[i]);
            let floor = T::select(wet, h * own.min(slowest - bounds.margin), low);
            let ceiling = T::select(wet, h * own.max(fastest + ahead[i]), low);
            // The water that the depth's bounds moved takes its velocity along.
            let carried = dot(axis, self.points[i].u).mul_add(h - self.high[i].0, high);
            q[i] = carried.within(floor, ceiling);
            room[i] = [q[i] - floor, ceiling - q[i]];
            missing = (high - q[i]).mul_add(zero.splat(E::WEIGHTS[i]), missing);
        }
        self.share_out(missing, &room, &mut q);
        q
    }
}
