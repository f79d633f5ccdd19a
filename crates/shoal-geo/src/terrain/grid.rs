//! Values at the centres of a grid of rectangular cells.

use super::cells::Cells;
use crate::plane::Bounds;

/// How far beyond its last cell a grid still counts as covering, in cells: headers are rounded.
const SLACK: f64 = 1e-3;

/// The cells along one direction.
#[derive(Clone)]
pub(super) struct Ticks {
    /// Rising; at least one.
    pub centres: Vec<f64>,
    /// The widths of the first and the last cell.
    pub end_widths: [f64; 2],
}

impl Ticks {
    /// `None` unless the centres are finite and distinct.
    pub(super) fn even(first_centre: f64, width: f64, count: usize) -> Option<Self> {
        let centres: Vec<f64> = (0..count)
            .map(|k| first_centre + k as f64 * width)
            .collect();
        let is_valid =
            width > 0.0 && centres.last()?.is_finite() && centres.is_sorted_by(|a, b| a < b);
        is_valid.then_some(Self {
            centres,
            end_widths: [width; 2],
        })
    }

    /// From at least two rising centres.
    pub(super) fn listed(centres: Vec<f64>) -> Self {
        let last = centres.len() - 1;
        Self {
            end_widths: [centres[1] - centres[0], centres[last] - centres[last - 1]],
            centres,
        }
    }

    /// Adds cells at both ends until they reach `[low, high]`, or `most` beyond the present ones.
    /// Returns how many came before.
    pub(super) fn extend(&mut self, [low, high]: [f64; 2], most: f64) -> usize {
        let ([first, last], [before, after]) = (self.range(0.0), self.end_widths);
        let count = |missing: f64, width: f64| {
            (missing.min(most) / width)
                .ceil()
                .clamp(0.0, self.centres.len() as f64 + 100.0) as usize
        };
        let (below, above) = (count(first - low, before), count(high - last, after));
        let (start, end) = (self.centres[0], self.centres[self.centres.len() - 1]);
        self.centres
            .splice(..0, (1..=below).rev().map(|k| start - k as f64 * before));
        self.centres
            .extend((1..=above).map(|k| end + k as f64 * after));
        below
    }

    pub(super) fn range(&self, slack: f64) -> [f64; 2] {
        let [before, after] = self.end_widths.map(|width| (0.5 + slack) * width);
        [
            self.centres[0] - before,
            self.centres[self.centres.len() - 1] + after,
        ]
    }

    /// The two nearest centres, and their weights. The outer half cells continue the slope.
    fn weights(&self, x: f64) -> [(usize, f64); 2] {
        if self.centres.len() == 1 {
            return [(0, 1.0), (0, 0.0)];
        }
        let (centres, last) = (&self.centres, self.centres.len() - 1);
        // Most grids are even, and a search would be most of the cost of sampling them.
        let guess = (((x - centres[0]) / self.end_widths[0]) as usize).min(last - 1) + 1;
        let above = if centres[guess - 1] <= x && x < centres[guess] {
            guess
        } else {
            centres
                .partition_point(|&centre| centre <= x)
                .clamp(1, last)
        };
        let fraction =
            (x - self.centres[above - 1]) / (self.centres[above] - self.centres[above - 1]);
        [(above - 1, 1.0 - fraction), (above, fraction)]
    }
}

#[derive(Clone)]
pub(super) struct Grid {
    pub ticks: [Ticks; 2],
    /// Rows count from the south.
    pub cells: Cells,
}

impl Grid {
    pub(super) fn from_rows(ticks: [Ticks; 2], values: &[f64]) -> Self {
        Self {
            cells: Cells::from_rows(ticks[0].centres.len(), values),
            ticks,
        }
    }

    pub(super) fn size(&self) -> [usize; 2] {
        self.ticks.each_ref().map(|ticks| ticks.centres.len())
    }

    pub(super) fn bounds(&self) -> Bounds {
        [0, 1].map(|end| [0, 1].map(|k| self.ticks[k].range(0.0)[end]))
    }

    pub(super) fn covers(&self, point: [f64; 2]) -> bool {
        self.ticks.iter().zip(point).all(|(ticks, x)| {
            let [low, high] = ticks.range(SLACK);
            low <= x && x <= high
        })
    }

    pub(super) fn at(&self, point: [f64; 2]) -> Option<f64> {
        if !self.covers(point) {
            return None;
        }
        let [columns, rows] = [0, 1].map(|k| self.ticks[k].weights(point[k]));
        let value = |i: usize, j: usize| self.cells.get([i, j]);
        // Written as a start plus a change, so that level ground is exactly level.
        let mix = |a: f64, b: f64, fraction: f64| a + fraction * (b - a);
        let [south, north] =
            rows.map(|(j, _)| mix(value(columns[0].0, j), value(columns[1].0, j), columns[1].1));
        let bilinear = mix(south, north, rows[1].1);
        if !bilinear.is_nan() {
            return Some(bilinear);
        }
        // Beside a gap, the cells with data are averaged, provided that the point is in one.
        let (mut sum, mut total, mut has_own_cell) = (0.0, 0.0, false);
        for (j, along_y) in rows {
            for (i, along_x) in columns.into_iter().filter(|&(i, _)| !value(i, j).is_nan()) {
                let weight = along_x.max(0.0) * along_y.max(0.0);
                has_own_cell |= along_x.min(along_y) >= 0.5 - SLACK;
                sum += weight * value(i, j);
                total += weight;
            }
        }
        has_own_cell.then(|| sum / total)
    }

    /// The value of the cell that holds a point.
    pub(super) fn nearest(&self, point: [f64; 2]) -> Option<f64> {
        let [i, j] = [0, 1].map(|k| {
            let [below, above] = self.ticks[k].weights(point[k]);
            if above.1 > below.1 { above.0 } else { below.0 }
        });
        let value = self.cells.get([i, j]);
        // On the rim of a gap the point may belong to either cell.
        self.covers(point)
            .then_some(value)
            .filter(|value| !value.is_nan())
            .or_else(|| self.at(point))
    }

    pub(super) fn centre(&self, cell: [usize; 2]) -> [f64; 2] {
        [0, 1].map(|k| self.ticks[k].centres[cell[k]])
    }
}

/// `NaN` for the file's own mark of no data, or else for the customary marks.
pub(super) fn unless_void(value: f64, mark: Option<f64>) -> f64 {
    let is_void = match mark {
        // The mark is often written with more digits than the single-precision values have.
        Some(mark) => value as f32 == mark as f32,
        None => {
            value <= -9999.0 && [-9999.0, -99999.0, -999999.0, -32767.0, -32768.0].contains(&value)
        }
    };
    if is_void || value.abs() > 1e30 {
        f64::NAN
    } else {
        value
    }
}

/// Puts rows that run from the north in order from the south.
pub(super) fn flip_rows(values: &mut [f64], width: usize) {
    values.reverse();
    values.chunks_mut(width).for_each(<[f64]>::reverse);
}
