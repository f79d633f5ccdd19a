//! What crosses each edge, with one edge in each SIMD lane. `oracle.rs` has the same steps plainly.

use super::table::{ROWS, Table};
use super::{EdgeJob, EdgeStep, Exchange, MOST_RELAXED, MOST_SPEED_UP, STEP, TINY, WATER};
use crate::lanes::Work;
use crate::simd::{MAX_LANES, Pack, dot};
use crate::{Lanes, Physics, Record};

/// Adding this and taking it away again rounds to a whole number.
const ROUNDER: f64 = (3_u64 << 51) as f64;

pub(super) fn sweep(
    lanes: Lanes,
    physics: Physics,
    step: &EdgeStep,
    jobs: &[EdgeJob],
    first: usize,
    exchanges: &mut [Exchange],
) -> f64 {
    let mut courant = 0.0;
    lanes.run(EdgeSweep {
        physics,
        step: *step,
        jobs,
        first,
        exchanges,
        courant: &mut courant,
    });
    courant
}

struct EdgeSweep<'a> {
    physics: Physics,
    step: EdgeStep<'a>,
    jobs: &'a [EdgeJob],
    first: usize,
    exchanges: &'a mut [Exchange],
    courant: &'a mut f64,
}

impl Work for EdgeSweep<'_> {
    #[inline(always)]
    fn run<T: Pack>(mut self, zero: T) {
        let mut courant = zero;
        for group in self.jobs.chunks(T::LANES) {
            // Spare lanes repeat the first job, and are not stored.
            let mut padded = [group[0]; MAX_LANES];
            let jobs = match group.len() == T::LANES {
                true => &group[..T::LANES],
                false => {
                    padded[..group.len()].copy_from_slice(group);
                    &padded[..T::LANES]
                }
            };
            courant = self.batch(zero, jobs, group.len()).max(courant);
        }
        T::scatter([courant; 4], |_, [own, ..]| {
            *self.courant = own.max(*self.courant)
        });
    }
}

/// An edge's table at one level.
#[derive(Clone, Copy)]
struct Section<T> {
    area: T,
    width: T,
    speed: T,
}

/// Reads each lane's table at three heights above its lowest ground.
#[inline(always)]
fn read<'a, T: Pack>(
    table: impl Fn(usize) -> &'a Table,
    inverse_step: T,
    smoothness: T,
    heights: [T; 3],
) -> [Section<T>; 3] {
    let zero = inverse_step.splat(0.0);
    let (mut squares, mut rows, mut indices) = ([zero; 3], [zero; 4], [[0; 4]; MAX_LANES]);
    for k in 0..3 {
        squares[k] = heights[k].max(zero) * inverse_step;
        let root =
            (squares[k].sqrt() - zero.splat(0.5)).within(zero, zero.splat((ROWS - 1) as f64));
        rows[k] = root + zero.splat(ROUNDER);
    }
    // The sum's lowest bits are the whole number itself.
    T::scatter(
        rows,
        #[inline(always)]
        |lane, own| indices[lane] = bytemuck::cast::<Record, [u64; 4]>(own),
    );
    let mut sections = [Section {
        area: zero,
        width: zero,
        speed: zero,
    }; 3];
    for k in 0..3 {
        let [area, depth, next_area, next_depth] = zero.gather(
            #[inline(always)]
            |lane| table(lane).pair(usize::from(indices[lane][k] as u8)),
        );
        let row = rows[k] - zero.splat(ROUNDER);
        let inverse = zero.splat(1.0) / (row + row + zero.splat(1.0));
        let share = (squares[k] - row * row) * inverse;
        let depth = share
            .mul_add(next_depth - depth, depth)
            .max(zero.splat(TINY));
        sections[k] = Section {
            area: share.mul_add(next_area - area, area),
            width: (next_area - area) * inverse * inverse_step,
            speed: depth * depth.inverse_cbrt() * smoothness,
        };
    }
    sections
}

impl EdgeSweep<'_> {
    /// Steps a batch, of which the first `count` lanes are stored. Returns its Courant numbers.
    #[inline(always)]
    fn batch<T: Pack>(&mut self, zero: T, jobs: &[EdgeJob], count: usize) -> T {
        let (
            step,
            Physics {
                gravity, dry_depth, ..
            },
        ) = (self.step, self.physics);
        let (one, endless) = (zero.splat(1.0), zero.splat(f64::INFINITY));
        let (mut tables, mut cells) = (
            [&step.tables[0]; MAX_LANES],
            [[&step.cells[0]; MAX_LANES]; 2],
        );
        for lane in 0..T::LANES {
            tables[lane] = &step.tables[jobs[lane].edge as usize];
            for side in 0..2 {
                cells[side][lane] = &step.cells[jobs[lane].cells[side] as usize];
            }
        }
        let [sill, _, inverse_step, manning] = zero.gather(
            #[inline(always)]
            |lane| tables[lane].header(),
        );
        let [level_l, ul, vl, resistance_l] = zero.gather(
            #[inline(always)]
            |lane| &cells[0][lane].records()[WATER],
        );
        let [level_r, ur, vr, resistance_r] = zero.gather(
            #[inline(always)]
            |lane| &cells[1][lane].records()[WATER],
        );
        let (head_l, head_r) = (level_l - sill, level_r - sill);
        let (wet_l, wet_r) = (
            zero.splat(dry_depth).below(head_l),
            zero.splat(dry_depth).below(head_r),
        );
        if T::bits(wet_l | wet_r) == 0 {
            self.store([[zero; 4]; 4], jobs, count);
            return zero;
        }
        let (head_l, head_r) = (head_l.only(wet_l), head_r.only(wet_r));
        let mut shapes: [&[Record; 2]; MAX_LANES] =
            [bytemuck::cast_ref(&step.shapes[0]); MAX_LANES];
        for lane in 0..T::LANES {
            shapes[lane] = bytemuck::cast_ref(&step.shapes[jobs[lane].edge as usize]);
        }
        let [nx, ny, length, inverse_gap] = zero.gather(
            #[inline(always)]
            |lane| &shapes[lane][0],
        );
        let [lx, ly, rx, ry] = zero.gather(
            #[inline(always)]
            |lane| &shapes[lane][1],
        );
        let [slx, sly, storage_l, step_l] = zero.gather(
            #[inline(always)]
            |lane| &cells[0][lane].records()[STEP],
        );
        let [srx, sry, storage_r, step_r] = zero.gather(
            #[inline(always)]
            |lane| &cells[1][lane].records()[STEP],
        );
        let is_inner = zero.below(inverse_gap);

        // 1. Each level is carried to the edge along its slope, by at most half the jump.
        let half = (head_r - head_l) * 0.5;
        let (least, most) = (half.min(zero), half.max(zero));
        let rise_l = dot([slx, sly], [lx, ly]).within(least, most).only(wet_l);
        let rise_r = (-dot([srx, sry], [rx, ry])).within(least, most).only(wet_r);

        let (edge_l, edge_r) = (head_l + rise_l, head_r - rise_r);
        let (drop, middle) = (level_l - level_r, (head_l + head_r) * 0.5);
        let [a, b, between] = read(
            #[inline(always)]
            |lane| tables[lane],
            inverse_step,
            one / manning,
            [edge_l, edge_r, middle],
        );

        // 2. HLL on the areas, with each velocity shared out by Manning's law.
        let speed_up = zero.splat(MOST_SPEED_UP);
        let share_l = (a.speed * resistance_l).min(speed_up).only(wet_l);
        let share_r = (b.speed * resistance_r).min(speed_up).only(wet_r);
        let (normal_l, normal_r) = (
            dot([ul, vl], [nx, ny]) * share_l,
            dot([ur, vr], [nx, ny]) * share_r,
        );
        let normal_r = T::select(is_inner, normal_r, -normal_l);
        let (area, width) = (a.area.max(b.area), a.width.max(b.width));
        let inverse_width = one / width;
        let celerity = (area * inverse_width * gravity).sqrt();
        let slow = (normal_l.min(normal_r) - celerity).min(zero);
        let fast = (normal_l.max(normal_r) + celerity).max(zero);
        let inverse = one / (fast - slow).max(zero.splat(TINY));
        let (weight_l, weight_r) = (fast * inverse, -slow * inverse);
        let diffusion = fast * weight_r;
        let carried = weight_l * a.area * normal_l + weight_r * b.area * normal_r;
        let storage = match step.is_probe {
            true => endless,
            false => T::select(wet_l, storage_l, endless).min(T::select(wet_r, storage_r, endless)),
        };
        let most_diffusion = storage * inverse_width * MOST_RELAXED;
        let stiffness = (celerity * 0.5 / most_diffusion).max(one);
        let flow = carried + diffusion.min(most_diffusion) * (a.area - b.area);

        // 3. Diffusion carries no more downhill than Manning's law, and no cell gives more than it may.
        let by_manning = between.area * between.speed * (drop.abs() * inverse_gap).sqrt();
        let wanted = T::select(
            zero.below(drop),
            flow.min(by_manning.max(carried)),
            flow.max((-by_manning).min(carried)),
        );
        let wanted = wanted
            .within((-endless).only(wet_r), endless.only(wet_l))
            .only(is_inner);
        let flow = match step.is_probe {
            true => wanted,
            false => wanted.within(
                -zero.load(
                    #[inline(always)]
                    |lane| cells[1][lane].allowances[usize::from(jobs[lane].faces[1]).min(2)],
                ),
                zero.load(
                    #[inline(always)]
                    |lane| cells[0][lane].allowances[usize::from(jobs[lane].faces[0]).min(2)],
                ),
            ),
        };

        // 4. The pressure is split by the same weights, and momentum rides upwind on the volume. A force counts
        // by the share of the velocity that it acts on, so that it does the work that the levels lose.
        let weight = (a.area + b.area) * (0.5 * gravity);
        let (pressure, common) = (weight * (edge_r - edge_l), a.area.min(b.area));
        let viscous = diffusion * common * (normal_r - normal_l);
        let push_l = (viscous - weight_r * pressure - weight * rise_l) * share_l * step.dt;
        let push_r = (viscous + weight_l * pressure + weight * rise_r) * share_r * -step.dt;
        let (volume, wanted) = (flow * step.dt, wanted * step.dt);
        let (into_l, into_r, jump) = (volume.min(zero), volume.max(zero), [ul - ur, vl - vr]);
        let speed = normal_l.abs().max(normal_r.abs());
        let spread_sweep = ((area * length * gravity).sqrt() + length * speed) * 0.5;
        let sole = celerity * common * stiffness * step.dt;
        let inertia = celerity * area * (stiffness - zero.splat(0.5)) * step.dt;
        let sweep = width * (celerity + speed) * (0.5 * step.dt);
        self.store(
            [
                [
                    volume,
                    push_l * nx + into_l * jump[0],
                    push_l * ny + into_l * jump[1],
                    wanted.max(zero),
                ],
                [
                    sole * share_l * share_l,
                    inertia * (share_l * share_l).max(share_l),
                    sweep,
                    spread_sweep * step.dt,
                ],
                [
                    -volume,
                    push_r * nx + into_r * jump[0],
                    push_r * ny + into_r * jump[1],
                    (-wanted).max(zero),
                ],
                [
                    sole * share_r * share_r,
                    inertia * (share_r * share_r).max(share_r),
                    sweep,
                    spread_sweep * step.dt,
                ],
            ],
            jobs,
            count,
        );
        spread_sweep * step_l.max(step_r)
    }

    #[inline(always)]
    fn store<T: Pack>(&mut self, results: [[T; 4]; 4], jobs: &[EdgeJob], count: usize) {
        let mut records = [[[0.0; 4]; 4]; MAX_LANES];
        for k in 0..4 {
            T::scatter(
                results[k],
                #[inline(always)]
                |lane, record| records[lane][k] = record,
            );
        }
        for (job, new) in jobs[..count].iter().zip(&records) {
            let exchange = &mut self.exchanges[job.edge as usize - self.first];
            exchange.add(0, [new[0], new[1]], job, &self.step);
            exchange.add(1, [new[2], new[3]], job, &self.step);
        }
    }
}
