//! The edge of a grid's data.

use std::collections::BTreeMap;

use super::grid::{Grid, Ticks};
use crate::plane::{Point, between};

type Corner = [usize; 2];

/// East, north, west and south.
const STEPS: [[isize; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

fn stepped(place: Corner, way: usize) -> Corner {
    [0, 1].map(|k| place[k].wrapping_add_signed(STEPS[way % 4][k]))
}

/// Where the cell at this place begins.
fn border(ticks: &Ticks, place: usize) -> f64 {
    match (place.checked_sub(1), ticks.centres.get(place)) {
        (Some(before), Some(centre)) => 0.5 * (ticks.centres[before] + centre),
        (before, _) => ticks.range(0.0)[usize::from(before.is_some())],
    }
}

/// Rings with the data on their left. If it `smooths`, a staircase becomes the line through its steps' middles.
pub(super) fn rings(grid: &Grid, smooths: bool) -> Vec<Vec<Point>> {
    let size = grid.size();
    let has_data =
        |cell: Corner| cell[0] < size[0] && cell[1] < size[1] && !grid.cells.get(cell).is_nan();
    // At each corner, the ways in which sides leave it.
    let mut leaving: BTreeMap<Corner, [bool; 4]> = BTreeMap::new();
    for (cell, _) in grid.cells.all().filter(|(_, value)| !value.is_nan()) {
        let mut corner = cell;
        for way in 0..4 {
            if !has_data(stepped(cell, way + 3)) {
                leaving.entry(corner).or_default()[way] = true;
            }
            corner = stepped(corner, way);
        }
    }
    let mut rings = Vec::new();
    for start in leaving.keys().copied().collect::<Vec<_>>() {
        let (mut corner, mut last, mut turns) = (start, 0, Vec::new());
        // Turning left first parts cells that touch only at a corner.
        while let Some(ways) = leaving.get_mut(&corner)
            && let Some(way) = [1, 0, 3, 2]
                .map(|turn| (last + turn) % 4)
                .into_iter()
                .find(|&way| ways[way])
        {
            ways[way] = false;
            turns.extend((turns.is_empty() || way != last).then_some(corner));
            (corner, last) = (stepped(corner, way), way);
        }
        rings.extend((!turns.is_empty()).then(|| placed(grid, &turns, smooths)));
    }
    rings
}

fn placed(grid: &Grid, turns: &[Corner], smooths: bool) -> Vec<Point> {
    let turn = |k: usize| turns[k % turns.len()];
    let position = |k: usize| [0, 1].map(|axis| border(&grid.ticks[axis], turn(k)[axis]));
    let is_step = |k: usize| {
        let length: usize = (0..2)
            .map(|axis| turn(k)[axis].abs_diff(turn(k + 1)[axis]))
            .sum();
        smooths && length == 1 && turns.len() > 4
    };
    let point = |k: usize| match (is_step(k + turns.len() - 1), is_step(k)) {
        (_, true) => Some(between([position(k), position(k + 1)], 0.5)),
        (true, false) => None,
        (false, false) => Some(position(k)),
    };
    (0..turns.len()).filter_map(point).collect()
}
