//! Joins tiles of one grid, so that values are interpolated across their seams.

use super::cells::Cells;
use super::grid::{Grid, Ticks};
use super::window;

/// How far a tile's cells may be from their places, in cells: headers are rounded.
const SLACK: f64 = 1e-3;

/// How many of `first`'s cells away a tile begins, if its cells continue that one's.
pub(super) fn offset(first: &Grid, tile: &Grid) -> Option<[i64; 2]> {
    let along = |k: usize| {
        let (start, width) = (first.ticks[k].centres[0], first.ticks[k].end_widths[0]);
        let shift = ((tile.ticks[k].centres[0] - start) / width).round();
        let is_in_place = |(index, centre): (usize, &f64)| {
            ((centre - start) / width - shift - index as f64).abs() < SLACK
        };
        let fits = (tile.ticks[k].end_widths[0] / width - 1.0).abs() < SLACK
            && tile.ticks[k].centres.iter().enumerate().all(is_in_place);
        (fits && shift.abs() < 1e9).then_some(shift as i64)
    };
    Some([along(0)?, along(1)?])
}

/// One grid from tiles that all have an [`offset`], with later ones on top.
pub(super) fn paste(tiles: &[&Grid]) -> Option<Grid> {
    let offsets: Vec<_> = tiles
        .iter()
        .map(|tile| offset(tiles[0], tile))
        .collect::<Option<_>>()?;
    let first = [0, 1].map(|k| offsets.iter().fold(0, |least, offset| offset[k].min(least)));
    let start = |tile: usize| [0, 1].map(|k| (offsets[tile][k] - first[k]) as usize);
    let size = [0, 1].map(|k| {
        (0..tiles.len()).fold(0, |most, tile| {
            most.max(start(tile)[k] + tiles[tile].size()[k])
        })
    });
    window::check_size(size).ok()?;
    let mut cells = Cells::unread(size);
    for (index, tile) in tiles.iter().enumerate() {
        let [left, below] = start(index);
        for ([column, row], value) in tile.cells.all() {
            let cell = [left + column, below + row];
            cells.set(
                cell,
                if value.is_nan() {
                    cells.get(cell)
                } else {
                    value
                },
            );
        }
    }
    let ticks = |k: usize| {
        let Ticks {
            centres,
            end_widths: [width, _],
        } = &tiles[0].ticks[k];
        Ticks::even(centres[0] + first[k] as f64 * width, *width, size[k])
    };
    Some(Grid {
        ticks: [ticks(0)?, ticks(1)?],
        cells,
    })
}
