//! Bounds on the depth that keep the element's volume and, nearly, its centre of mass.

use shoal_macros::kernel;

use super::extension::Water;
use super::{Batch, Element};
use crate::rules::DEPTH_FLOOR;
use crate::simd::{Pack, dot};

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    /// The limited depths. In a `shock` the surface also stays within its low-order range.
    #[kernel]
    pub(super) fn limit_depth(&self, water: &Water<T, N>, shock: T::Mask) -> [T; N] {
        let zero = self.zero;
        // Raising nodes to the floor moves water outwards; a tilt takes that back.
        let (mut depths, mut moment) = ([zero; N], [zero; 2]);
        for i in 0..N {
            let (low, high) = (self.low[i].0, self.high[i].0);
            depths[i] = T::select(self.stays_wet(i), high.max(low * DEPTH_FLOOR), low);
            let (lost, [r, s]) = (
                (high - depths[i]) * E::WEIGHTS[i],
                water.offset(E::NODES[i]),
            );
            moment = [lost.mul_add(r, moment[0]), lost.mul_add(s, moment[1])];
        }
        let (tilt, [lowest, highest]) = (water.slope(moment), self.surface_range(water, shock));

        let (mut room, mut missing) = ([[zero; 2]; N], zero);
        for i in 0..N {
            let (bed, low, wet) = (self.points[i].b, self.low[i].0, self.stays_wet(i));
            let floor = T::select(wet, (low * DEPTH_FLOOR).max(lowest - bed).min(low), low);
            let ceiling = T::select(wet, (highest - bed).max(low), low);
            let tilted = water.bulk[i].mul_add(dot(tilt, water.offset(E::NODES[i])), depths[i]);
            depths[i] = tilted.within(floor, ceiling);
            // The room always suffices: it covers the way back to the low-order depths.
            room[i] = [depths[i] - floor, (ceiling - depths[i]).min(low).only(wet)];
            missing = (low - depths[i]).mul_add(zero.splat(E::WEIGHTS[i]), missing);
        }
        self.share_out(missing, &room, &mut depths);
        depths
    }

    /// The range of the water's old and low-order surfaces in a `shock`, else no bounds.
    #[inline(always)]
    fn surface_range(&self, water: &Water<T, N>, shock: T::Mask) -> [T; 2] {
        let endless = self.zero.splat(f64::INFINITY);
        if T::all(!shock) {
            return [-endless, endless];
        }
        let (mut lowest, mut highest) = (endless, -endless);
        for (i, point) in self.points.iter().enumerate() {
            let (counts, low) = (self.zero.below(water.bulk[i]), self.low[i].0 + point.b);
            lowest = T::select(counts, lowest.min(low).min(point.eta), lowest);
            highest = T::select(counts, highest.max(low).max(point.eta), highest);
        }
        [
            T::select(shock, lowest, -endless),
            T::select(shock, highest, endless),
        ]
    }
}
