//! Bridges a grid's voids and edges from the data beside them.

use std::collections::BTreeMap;

use super::cells::Cells;
use super::grid::Grid;
use crate::plane::Bounds;

type Cell = [usize; 2];

/// Fills every cell that comes within `reach` metres of the data, ring by ring, with the mean of its
/// filled neighbours. The grid grows as far towards the box `needed`. Its units are of so many `metres`.
pub(super) fn fill(grid: &mut Grid, reach: f64, needed: Bounds, metres: [f64; 2]) {
    grow(grid, metres.map(|metres| reach / metres), needed);
    let size = grid.size();
    let around = |cell: Cell| {
        let [columns, rows] = [0, 1].map(|k| cell[k].saturating_sub(1)..(cell[k] + 2).min(size[k]));
        rows.flat_map(move |row| columns.clone().map(move |column| [column, row]))
    };
    let length = |[dx, dy]: [f64; 2]| (dx * metres[0]).hypot(dy * metres[1]);
    let diagonal = length(grid.ticks.each_ref().map(|ticks| ticks.end_widths[0]));
    // Each cell of the last ring, and the nearest with data of its own.
    let rim = grid
        .cells
        .voids()
        .flat_map(around)
        .filter(|&cell| !grid.cells.get(cell).is_nan());
    let mut ring: BTreeMap<Cell, Cell> = rim.map(|cell| (cell, cell)).collect();
    while !ring.is_empty() {
        let mut next = BTreeMap::new();
        for (&cell, &origin) in &ring {
            for other in around(cell).filter(|&other| grid.cells.is_void(other)) {
                let from =
                    |origin| length([0, 1].map(|k| grid.centre(other)[k] - grid.centre(origin)[k]));
                if from(origin)
                    < next
                        .get(&other)
                        .map_or(reach + diagonal, |&known| from(known))
                {
                    next.insert(other, origin);
                }
            }
        }
        let mean = |&cell: &Cell| {
            let known = || {
                around(cell)
                    .map(|other| grid.cells.get(other))
                    .filter(|value| !value.is_nan())
            };
            (cell, known().sum::<f64>() / known().count() as f64)
        };
        for (cell, value) in next.keys().map(mean).collect::<Vec<_>>() {
            grid.cells.set(cell, value);
        }
        ring = next;
    }
}

/// Adds void cells at the edges, up to `reach` towards the box.
fn grow(grid: &mut Grid, reach: [f64; 2], [low, high]: Bounds) {
    let old_size = grid.size();
    let before = [0, 1].map(|k| grid.ticks[k].extend([low[k], high[k]], reach[k]));
    let size = grid.size();
    if size == old_size {
        return;
    }
    let old = std::mem::replace(&mut grid.cells, Cells::unread(size));
    for row in 0..size[1] {
        let is_old = (before[1]..before[1] + old_size[1]).contains(&row);
        let right = if is_old {
            before[0] + old_size[0]
        } else {
            before[0]
        };
        (0..before[0])
            .chain(right..size[0])
            .for_each(|column| grid.cells.set([column, row], f64::NAN));
    }
    for ([column, row], value) in old.all() {
        grid.cells.set([column + before[0], row + before[1]], value);
    }
}
