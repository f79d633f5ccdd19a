//! The water in a cell, or over an edge, as a function of its level.

use bytemuck::{Pod, Zeroable};

use super::TINY;
use crate::lanes::Work;
use crate::simd::{Pack, Real};
use crate::{Lanes, Record};

/// The intervals of a table. The last goes on without end.
pub(super) const ROWS: usize = 21;

/// The rows span this many times the terrain's relief, so that the last interval is all under water.
const SPAN: f64 = 1.15;

/// Stands for no friction, so that the ratio of two roughnesses is always known.
const SMOOTHEST: f64 = 1e-12;

/// One point of the terrain.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The ground's elevation.
    pub height: f64,
    /// Manning's `n`.
    pub manning: f64,
    /// The area, or length, that it stands for.
    pub weight: f64,
}

/// Row `k` is for the level `low + step k²`. It holds the size, which is a cell's volume or an edge's area,
/// and the depth `H` at which Manning's law gives the mean speed: `H^(2/3) / n = Σ h^(5/3)/n_i / Σ h`.
/// Both are nearly linear in the level once all is wet, and exactly so on flat ground.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Table {
    /// The lowest ground.
    pub low: f64,
    pub(super) step: f64,
    pub(super) inverse_step: f64,
    /// The harmonic mean of Manning's `n`.
    pub manning: f64,
    pub(super) rows: [[f64; 2]; ROWS + 1],
}

/// A table at one level.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    /// The level.
    pub level: f64,
    /// A cell's volume, or an edge's area.
    pub size: f64,
    /// Its derivative: the wet area, or the wet width.
    pub width: f64,
    /// Manning's mean speed on a unit slope.
    pub speed: f64,
}

impl Table {
    /// Ground with less relief than `flat` is tabulated as if it had that much.
    pub fn new(samples: &[Sample], flat: f64, lanes: Lanes) -> Self {
        let heights = || samples.iter().map(|sample| sample.height);
        let low = heights().fold(f64::INFINITY, f64::min);
        let step = SPAN * (heights().fold(low, f64::max) - low).max(flat) / (ROWS * ROWS) as f64;
        let total: f64 = samples.iter().map(|sample| sample.weight).sum();
        let mut table = Self {
            low,
            step,
            inverse_step: step.recip(),
            manning: total / samples.iter().map(Sample::conductance).sum::<f64>(),
            rows: [[0.0; 2]; ROWS + 1],
        };
        lanes.run(Integration {
            samples,
            table: &mut table,
        });
        for [size, conveyance] in &mut table.rows[1..] {
            let speed = *conveyance * table.manning / *size;
            *conveyance = speed * speed.sqrt();
        }
        // In deep water `H` rises as the level does. With any other slope, fine meshes would not converge.
        table.rows[ROWS][1] = table.rows[ROWS - 1][1] + step * (2 * ROWS - 1) as f64;
        table
    }

    /// The reading where the water stands at `level`.
    pub fn at_level(&self, level: f64) -> Reading {
        let squared = (level - self.low) * self.inverse_step;
        if squared <= 0.0 {
            return Reading {
                level,
                ..Reading::default()
            };
        }
        let row = (squared.sqrt() as usize).min(ROWS - 1);
        self.within(row, (squared - (row * row) as f64) / (2 * row + 1) as f64)
    }

    /// The reading where the water has this `size`.
    pub fn at_size(&self, size: f64) -> Reading {
        let row = self.row_of(size, 0);
        let [below, _, above, _] = *self.pair(row);
        self.within(row, (size - below) / (above - below))
    }

    /// The reading at this `share` of the way from a row to the next.
    fn within(&self, row: usize, share: f64) -> Reading {
        let [size, depth, next_size, next_depth] = *self.pair(row);
        let rise = self.step * (2 * row + 1) as f64;
        let depth = (depth + share * (next_depth - depth)).max(TINY);
        Reading {
            level: self.low + (self.step * (row * row) as f64 + share * rise),
            size: size + share * (next_size - size),
            width: (next_size - size) / rise,
            speed: (depth * depth).cbrt() / self.manning,
        }
    }

    /// The last row whose size is not above `size`, searched for from the row `guess`.
    #[inline(always)]
    pub(super) fn row_of(&self, size: f64, guess: usize) -> usize {
        let mut row = guess.min(ROWS - 1);
        while row < ROWS - 1 && size >= self.rows[row + 1][0] {
            row += 1;
        }
        while row > 0 && size < self.rows[row][0] {
            row -= 1;
        }
        row
    }

    /// `[low, step, inverse_step, manning]`.
    #[inline(always)]
    pub(super) fn header(&self) -> &Record {
        self.record_at(0)
    }

    /// A row and the next.
    #[inline(always)]
    pub(super) fn pair(&self, row: usize) -> &Record {
        self.record_at(4 + 2 * row.min(ROWS - 1))
    }

    #[inline(always)]
    fn record_at(&self, start: usize) -> &Record {
        let numbers: &[f64; 2 * ROWS + 6] = bytemuck::cast_ref(self);
        &numbers[start..start + 4].as_chunks().0[0]
    }
}

impl Sample {
    /// Manning's speed on a unit slope.
    #[inline]
    pub fn speed(depth: f64, manning: f64) -> f64 {
        depth * depth.max(TINY).inverse_cbrt() / manning.max(SMOOTHEST)
    }

    #[inline(always)]
    fn conductance(&self) -> f64 {
        self.weight / self.manning.max(SMOOTHEST)
    }
}

/// Fills a table's rows with `Σ w h` and `Σ w h^(5/3) / n`, a row in each lane.
struct Integration<'a> {
    samples: &'a [Sample],
    table: &'a mut Table,
}

impl Work for Integration<'_> {
    #[inline(always)]
    fn run<T: Pack>(self, zero: T) {
        let Self { samples, table } = self;
        for first in (1..=ROWS).step_by(T::LANES) {
            let rise = zero.load(|lane| table.step * (first + lane).pow(2) as f64);
            let (mut size, mut conveyance) = (zero, zero);
            for sample in samples {
                let depth = (rise - zero.splat(sample.height - table.low)).max(zero);
                let root = depth.max(zero.splat(TINY)).inverse_cbrt();
                size = size + depth * sample.weight;
                conveyance = conveyance + depth * depth * root * sample.conductance();
            }
            T::scatter(
                [size, conveyance, zero, zero],
                |lane, [size, conveyance, ..]| {
                    if let Some(row) = table.rows.get_mut(first + lane) {
                        *row = [size, conveyance];
                    }
                },
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table(height: impl Fn(f64) -> f64) -> Table {
        let sample = |k: i32| Sample {
            height: height((f64::from(k) + 0.5) / 500.0),
            manning: 0.04,
            weight: 0.01,
        };
        Table::new(
            &(-500..500).map(sample).collect::<Vec<_>>(),
            1e-3,
            Lanes::up_to(8),
        )
    }

    #[test]
    fn flat_ground_is_exact_at_any_depth() {
        for depth in [1e-7_f64, 1e-3, 1.0, 4000.0] {
            let reading = table(|_| 0.0).at_level(depth);
            assert!((reading.size / (10.0 * depth) - 1.0).abs() < 1e-11);
            assert!((reading.speed * 0.04 / depth.powf(2.0 / 3.0) - 1.0).abs() < 1e-11);
        }
    }

    /// Above the table, the excess of `H` over the mean depth stays as it is in the last row, where in truth
    /// it fades. That costs most at 1.5 times the relief.
    #[test]
    fn deep_water_over_a_slope_is_a_little_too_fast_and_exact_in_the_limit() {
        let exact = |level: f64| {
            3.0 / 8.0 * (level.powf(8.0 / 3.0) - (level - 1.0).powf(8.0 / 3.0)) / (level - 0.5)
        };
        let last = SPAN * ((ROWS - 1) as f64 / ROWS as f64).powi(2);
        for level in [1.1, 1.5, 3.0, 10.0, 1000.0] {
            let speed = table(f64::abs).at_level(level).speed * 0.04;
            let carried = (exact(last).powf(1.5) + level - last).powf(2.0 / 3.0);
            assert!((speed / carried - 1.0).abs() < 1e-3, "{level}");
            let excess = speed / exact(level) - 1.0;
            assert!(
                (0.0..f64::min(0.045, 0.15 / level)).contains(&excess),
                "{level}"
            );
        }
    }

    /// A V that is 10 wide and 1 deep has the area `5 h²`, and the mean speed `3/4 h^(2/3) / n`.
    #[test]
    fn a_v_has_its_area_and_speed_and_reads_back_its_level() {
        let table = table(f64::abs);
        for depth in [0.3_f64, 0.6, 1.0] {
            let reading = table.at_level(depth);
            assert!((reading.size / (5.0 * depth * depth) - 1.0).abs() < 0.01);
            assert!((reading.speed * 0.04 / (0.75 * depth.powf(2.0 / 3.0)) - 1.0).abs() < 0.01);
            assert!((table.at_size(reading.size).level - depth).abs() < 1e-14);
        }
    }
}
