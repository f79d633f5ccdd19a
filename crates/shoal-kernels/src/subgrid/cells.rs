//! Each cell's new volume, level and velocity, with one cell in each SIMD lane. `oracle.rs` has the
//! same steps plainly.

use super::{
    CellRange, CellStep, LEAST_DRY_SHARE, LIMITS, MOST_GIVEN, SPARE_SHARE, STEP, Strain, TINY,
    VOLUMES, WATER,
};
use crate::lanes::Work;
use crate::simd::{MAX_LANES, Pack, dot};
use crate::{Lanes, Physics, Record};

pub(super) fn sweep(
    lanes: Lanes,
    physics: Physics,
    step: &CellStep,
    list: &[u32],
    supplies: Option<&[Record]>,
    range: &mut CellRange,
) -> Strain {
    let mut strain = Strain::default();
    let range = CellRange {
        first: range.first,
        cells: range.cells,
        rows: range.rows,
    };
    lanes.run(CellSweep {
        physics,
        step: *step,
        list,
        supplies,
        range,
        strain: &mut strain,
    });
    strain
}

struct CellSweep<'a> {
    physics: Physics,
    step: CellStep<'a>,
    list: &'a [u32],
    supplies: Option<&'a [Record]>,
    range: CellRange<'a>,
    strain: &'a mut Strain,
}

impl Work for CellSweep<'_> {
    #[inline(always)]
    fn run<T: Pack>(mut self, zero: T) {
        let (mut courant, mut filling) = (zero, zero);
        for start in (0..self.list.len()).step_by(T::LANES) {
            // Spare lanes repeat the last cell, and store the same again.
            let (last, mut cells) = (self.list.len() - 1, [0; MAX_LANES]);
            for lane in 0..T::LANES {
                cells[lane] = self.list[(start + lane).min(last)] as usize;
            }
            let supply = match self.supplies {
                Some(supplies) => zero.gather(
                    #[inline(always)]
                    |lane| &supplies[(start + lane).min(last)],
                ),
                None => [zero; 4],
            };
            let own = self.batch(zero, &cells, supply);
            (courant, filling) = (own[0].max(courant), own[1].max(filling));
        }
        T::scatter(
            [courant, filling, zero, zero],
            |_, [courant, filling, ..]| {
                self.strain.courant = courant.max(self.strain.courant);
                self.strain.filling = filling.max(self.strain.filling);
            },
        );
    }
}

impl CellSweep<'_> {
    /// Steps a batch, and returns the two parts of its [`Strain`].
    #[inline(always)]
    fn batch<T: Pack>(&mut self, zero: T, indices: &[usize; MAX_LANES], supply: [T; 4]) -> [T; 2] {
        let (
            step,
            Physics {
                gravity,
                dry_depth,
                coriolis,
            },
        ) = (self.step, self.physics);
        let (dt, one, tiny) = (step.dt, zero.splat(1.0), zero.splat(TINY));
        let CellRange { first, cells, rows } = &mut self.range;
        let first = *first;
        let [area, hollows, runoff, rate_per_speed] = zero.gather(
            #[inline(always)]
            |lane| bytemuck::cast_ref(&step.shapes[indices[lane]]),
        );
        let inverse_area = one / area;
        let [_, u, v, _] = zero.gather(
            #[inline(always)]
            |lane| &cells[indices[lane] - first].records()[WATER],
        );
        let [old_pool, mut sheet, old_wet_area, highest] = zero.gather(
            #[inline(always)]
            |lane| &cells[indices[lane] - first].records()[VOLUMES],
        );

        // 1. What the three edges have done.
        let (mut outflow, mut push, mut wanted) = (zero, [supply[1], supply[2]], [zero; 3]);
        let (mut sole_inertia, mut inertia, mut spread_sweep) = (zero, zero, zero);
        for face in 0..3 {
            let mut transfers: [&[Record; 2]; MAX_LANES] =
                [bytemuck::cast_ref(&step.exchanges[0].sides[0]); MAX_LANES];
            for lane in 0..T::LANES {
                let side = step.sides[indices[lane]][face] as usize;
                transfers[lane] = bytemuck::cast_ref(&step.exchanges[side / 2].sides[side % 2]);
            }
            let transfer = zero.gather(
                #[inline(always)]
                |lane| &transfers[lane][0],
            );
            let waves = zero.gather(
                #[inline(always)]
                |lane| &transfers[lane][1],
            );
            (outflow, wanted[face]) = (outflow + transfer[0], transfer[3]);
            push = [push[0] + transfer[1], push[1] + transfer[2]];
            (sole_inertia, inertia, spread_sweep) = (
                sole_inertia.max(waves[0]),
                inertia + waves[1],
                spread_sweep + waves[3],
            );
        }

        // 2. Rain on the dry part joins the sheet, which runs to the pool by Manning's law.
        let mut added = supply[0];
        if let Some(rain) = step.rain {
            let (fallen, dry_share) = (area * rain, (one - old_wet_area * inverse_area).max(zero));
            let on_sheet = fallen * dry_share;
            sheet = (sheet + on_sheet + supply[3]).max(zero);
            let inverse_share = one / dry_share.max(zero.splat(LEAST_DRY_SHARE));
            let free = (sheet - hollows * dry_share).max(zero);
            let depth = (free * inverse_area * inverse_share).max(tiny);
            let pace = runoff * dt * depth * depth.inverse_cbrt() * inverse_share;
            let run = free * (pace / (one + pace));
            (sheet, added) = (sheet - run, added + (fallen - on_sheet) + run);
        }
        let pool = zero.max(old_pool + (added - outflow));

        // 3. The level, from the table.
        let (mut tables, mut found) = ([&step.tables[0]; MAX_LANES], [0; MAX_LANES]);
        let mut pools = [0.0; MAX_LANES];
        T::scatter(
            [pool; 4],
            #[inline(always)]
            |lane, own| pools[lane] = own[0],
        );
        for lane in 0..T::LANES {
            let row = &mut rows[indices[lane] - first];
            tables[lane] = &step.tables[indices[lane]];
            found[lane] = tables[lane].row_of(pools[lane], usize::from(*row));
            *row = found[lane] as u8;
        }
        let [low, row_step, _, manning] = zero.gather(
            #[inline(always)]
            |lane| tables[lane].header(),
        );
        let [below, depth, above, next_depth] = zero.gather(
            #[inline(always)]
            |lane| tables[lane].pair(found[lane]),
        );
        let row = zero.load(
            #[inline(always)]
            |lane| f64::from(found[lane] as u8),
        );
        let (rise, share) = (
            row_step * (row + row + one),
            (pool - below) / (above - below),
        );
        let level = low + share.mul_add(rise, row_step * row * row);
        let wet_area = (above - below) / rise;
        let root = share
            .mul_add(next_depth - depth, depth)
            .max(tiny)
            .inverse_cbrt();
        let resistance = manning * root * root;

        // 4. The velocity. A pool that is small beside its edges has the inertia that its step needs.
        let margin = zero.splat(2.0) - (wet_area * inverse_area).min(one);
        let inverse_mass = one / pool.max(sole_inertia.max(inertia) * margin).max(tiny);
        let (still, true_share) = (added.max(zero), pool * inverse_mass);
        let mut new = [
            u + (push[0] - still * u) * inverse_mass,
            v + (push[1] - still * v) * inverse_mass,
        ];
        if coriolis != 0.0 {
            // The trapezoidal rule, which keeps the speed.
            let turn = true_share * (0.5 * coriolis * dt);
            let ([x, y], scale) = (
                [new[0] + turn * v, new[1] - turn * u],
                one / (one + turn * turn),
            );
            new = [(x + turn * y) * scale, (y - turn * x) * scale];
        }
        let (friction, speed) = (resistance * resistance, dot(new, new).sqrt());
        let drag = friction * true_share * (gravity * dt);
        let kept = one / (zero.splat(0.5) + drag.mul_add(speed, zero.splat(0.25)).sqrt());
        let is_wet = (wet_area * dry_depth).below(pool);
        let kept = kept.only(is_wet);
        let (new, fall) = ([new[0] * kept, new[1] * kept], friction * speed * kept);
        let per_force = (inverse_mass * (1.0 / (gravity * dt))).only(is_wet);
        let turning = coriolis / gravity;
        let slope = [
            supply[1] * per_force + new[1] * turning - fall * new[0],
            supply[2] * per_force - new[0] * turning - fall * new[1],
        ];

        // 5. The limits on the next step, as in `Cell::prepare`.
        let total = wanted[0] + wanted[1] + wanted[2];
        let spare = ((pool - total) * (1.0 / 3.0)).max(total * SPARE_SHARE) + tiny;
        let unit = pool * MOST_GIVEN / ((total + spare * 3.0) * dt);
        let filling = (pool - old_pool) * inverse_area * rate_per_speed * rate_per_speed * gravity;
        let results = [
            (WATER, [level, new[0], new[1], resistance]),
            (
                STEP,
                [slope[0], slope[1], wet_area * dt.recip(), inverse_area * dt],
            ),
            (VOLUMES, [pool, sheet, wet_area, level.max(highest)]),
            (
                LIMITS,
                [
                    (wanted[0] + spare) * unit,
                    (wanted[1] + spare) * unit,
                    (wanted[2] + spare) * unit,
                    filling,
                ],
            ),
        ];
        for (group, values) in results {
            T::scatter(
                values,
                #[inline(always)]
                |lane, record| cells[indices[lane] - first].records_mut()[group] = record,
            );
        }
        [spread_sweep * inverse_area, filling * (dt * dt)]
    }
}
