//! Reads no more of a large grid than lies under some boxes.

use std::ops::Range;

use shoal_text::require_memory;

use super::cells::{Cells, SIDE};
use super::grid::{Grid, Ticks};
use crate::plane::Bounds;

/// The most cells read from under a mesh, and the most in the box around it.
const MAX_CELLS: f64 = 1e9;
const MAX_SPANNED: f64 = 1e11;
const MAX_SIDE: usize = 10_000_000;
/// The cells kept beyond a box, for interpolation.
pub(super) const MARGIN: usize = 2;

const ADVICE: &str = "make it coarser, as `gdalwarp -r average -tr 5 5` does for cells of 5 m";

/// The box around some boxes.
pub(super) fn union(boxes: &[Bounds]) -> Bounds {
    crate::bounds(boxes.as_flattened())
}

/// Fails if a window of this size is too large even to be listed.
pub(super) fn check_size([columns, rows]: [usize; 2]) -> Result<(), String> {
    match columns.max(rows) > MAX_SIDE || columns as f64 * rows as f64 > MAX_SPANNED {
        true => Err(format!(
            "has {columns} by {rows} cells around the mesh, which is over the limit; {ADVICE}"
        )),
        false => Ok(()),
    }
}

/// The cells whose centres lie within a range, and a margin.
pub(super) fn covering(centres: &[f64], [low, high]: [f64; 2]) -> Range<usize> {
    let first = centres
        .partition_point(|&centre| centre < low)
        .saturating_sub(MARGIN);
    first
        ..(centres.partition_point(|&centre| centre <= high) + MARGIN)
            .max(first + MARGIN)
            .min(centres.len())
}

/// A grid with the blocks that `needed` touches. `read(columns, rows)` gives rows from the south,
/// whose values take `bytes` each to keep.
pub(super) fn read(
    ticks: [Ticks; 2],
    needed: &[Bounds],
    bytes: usize,
    read: impl Fn(Range<usize>, Range<usize>) -> Result<Vec<f64>, String>,
) -> Result<Grid, String> {
    let size = ticks.each_ref().map(|ticks| ticks.centres.len());
    let (mut cells, across) = (Cells::unread(size), size[0].div_ceil(SIDE));
    let mut is_wanted = vec![false; across * size[1].div_ceil(SIDE)];
    for [low, high] in needed {
        let [columns, rows] = [0, 1]
            .map(|k| covering(&ticks[k].centres, [low[k], high[k]]))
            .map(|span| span.start / SIDE..span.end.div_ceil(SIDE));
        rows.for_each(|band| is_wanted[band * across..][columns.clone()].fill(true));
    }
    let area = |block: usize| {
        (cells.span(0, block % across).len() * cells.span(1, block / across).len()) as f64
    };
    let count: f64 = (0..is_wanted.len())
        .filter(|&block| is_wanted[block])
        .map(area)
        .sum();
    if count > MAX_CELLS {
        return Err(format!(
            "has more than the limit of {MAX_CELLS:e} cells under the mesh; {ADVICE}"
        ));
    }
    require_memory(1.2 * count * bytes as f64)
        .map_err(|cause| format!("under the mesh, it {cause}; {ADVICE}"))?;
    for (band, is_wanted) in is_wanted.chunks(across).enumerate() {
        let mut first = 0;
        // A few blocks at a time stay in the processor's cache.
        for run in is_wanted
            .chunk_by(|a, b| a == b)
            .flat_map(|run| run.chunks(8))
        {
            let columns = first * SIDE..size[0].min((first + run.len()) * SIDE);
            if run[0] {
                let values = read(columns.clone(), cells.span(1, band))?;
                if values.len() != columns.len() * cells.span(1, band).len() {
                    return Err("is damaged: it holds fewer values than it claims".to_owned());
                }
                cells.put(band, columns, &values);
            }
            first += run.len();
        }
    }
    Ok(Grid { ticks, cells })
}
