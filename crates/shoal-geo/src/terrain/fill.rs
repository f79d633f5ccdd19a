//! Bridges a grid's voids and edges from the data beside them.

use std::collections::BTreeMap;

use super::Bounds;
use super::grid::Grid;
use crate::plane::distance;

/// Fills every cell that comes within `reach` of the data, ring by ring, with the mean of its filled
/// neighbours. The grid grows as far towards the box `needed`.
pub(super) fn fill(grid: &mut Grid, reach: f64, [low, high]: Bounds) {
    let old_width = grid.ticks[0].centres.len();
    let [left, below] = [0, 1].map(|k| grid.ticks[k].extend([low[k], high[k]], reach));
    let [width, height] = grid.ticks.each_ref().map(|ticks| ticks.centres.len());
    let old = std::mem::replace(&mut grid.values, vec![f64::NAN; width * height]);
    for (row, values) in old.chunks(old_width).enumerate() {
        grid.values[(row + below) * width + left..][..old_width].copy_from_slice(values);
    }
    let around = |index: usize| {
        let span = |k: usize, count: usize| k.saturating_sub(1)..(k + 2).min(count);
        span(index / width, height)
            .flat_map(move |j| span(index % width, width).map(move |i| j * width + i))
    };
    let cell = grid.ticks[0].end_widths[0].hypot(grid.ticks[1].end_widths[0]);
    // Each cell of the last ring, and the nearest with data of its own.
    let is_rim = |&index: &usize| {
        !grid.values[index].is_nan() && around(index).any(|other| grid.values[other].is_nan())
    };
    let mut ring: BTreeMap<usize, usize> = (0..width * height)
        .filter(is_rim)
        .map(|index| (index, index))
        .collect();
    while !ring.is_empty() {
        let mut next = BTreeMap::new();
        for (&index, &origin) in &ring {
            for other in around(index).filter(|&other| grid.values[other].is_nan()) {
                let from = |origin| distance(grid.centre(other), grid.centre(origin));
                if from(origin) < next.get(&other).map_or(reach + cell, |&known| from(known)) {
                    next.insert(other, origin);
                }
            }
        }
        let mean = |&index: &usize| {
            let known = || {
                around(index)
                    .map(|other| grid.values[other])
                    .filter(|value| !value.is_nan())
            };
            (index, known().sum::<f64>() / known().count() as f64)
        };
        for (index, value) in next.keys().map(mean).collect::<Vec<_>>() {
            grid.values[index] = value;
        }
        ring = next;
    }
}
