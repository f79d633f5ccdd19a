//! Sampling the solution at the centres of a regular grid.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use shoal::{Mesh, Simulation};

use crate::error::{Error, Result};
use crate::point::Point;
use crate::ranks::agree;

/// The default raster has a cell for every two nodes, within these limits, before its cell is rounded up.
const FEWEST_CELLS: usize = 250_000;
const MOST_CELLS: usize = 4_000_000;
const CELLS_IN_1D: usize = 1000;

/// The cells that the ranks merge at a time.
const BAND: usize = 1 << 17;

/// A centre this far outside an element, in reference coordinates, is still inside.
const SLACK: f64 = 1e-7;

/// Rows run from north to south. In 1D there is one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub north_west: [f64; 2],
    pub cell: [f64; 2],
    pub columns: usize,
    pub rows: usize,
}

impl Grid {
    /// Exactly the mesh's bounds, in so many columns and rows.
    pub fn fitted(mesh: &Mesh, [columns, rows]: [usize; 2]) -> Self {
        let [low, high] = mesh.bounds();
        let cell = [
            (high[0] - low[0]) / columns as f64,
            (high[1] - low[1]) / rows as f64,
        ];
        Self {
            north_west: [low[0], high[1]],
            cell,
            columns,
            rows,
        }
    }

    /// The grid of the rasters: square cells whose edges lie on multiples of their side.
    pub fn for_rasters(simulation: &Simulation, side: Option<f64>) -> Self {
        let mesh = simulation.mesh();
        let [low, high] = mesh.bounds();
        let [width, height] = [high[0] - low[0], high[1] - low[1]];
        let nodes = mesh.element_count() * simulation.operators().node_count();
        if mesh.dimension() == 1 {
            let columns = side.map_or(nodes.max(CELLS_IN_1D), |side| {
                (width / side).round() as usize
            });
            return Self::fitted(mesh, [columns.max(1), 1]);
        }
        let cells = (nodes / 2).clamp(FEWEST_CELLS, MOST_CELLS) as f64;
        let side = side.unwrap_or_else(|| round_up((width * height / cells).sqrt()));
        let first = low.map(|edge| (edge / side + 1e-6).floor());
        let last = [0, 1].map(|k| (high[k] / side - 1e-6).ceil().max(first[k] + 1.0));
        let [columns, rows] = [0, 1].map(|k| (last[k] - first[k]) as usize);
        Self {
            north_west: [first[0] * side, last[1] * side],
            cell: [side; 2],
            columns,
            rows,
        }
    }

    /// Square cells, about `inside` of which lie in the mesh, and at most `most` in the box around it.
    pub fn with_cells(mesh: &Mesh, inside: usize, most: usize) -> Self {
        /// Browsers limit the side of a picture.
        const LONGEST: f64 = 8000.0;
        let [low, high] = mesh.bounds();
        let size = [0, 1].map(|k| high[k] - low[k]);
        let area = (mesh.area() / inside as f64).max(size[0] * size[1] / most as f64);
        let side = area.sqrt().max(size[0].max(size[1]) / LONGEST);
        // A strip thinner than a cell still gets a few rows.
        Self::fitted(
            mesh,
            size.map(|length| (length / side).ceil().max(3.0) as usize),
        )
    }

    pub fn centre(&self, column: usize, row: usize) -> [f64; 2] {
        let [x, y] = self.north_west;
        [
            x + (column as f64 + 0.5) * self.cell[0],
            y - (row as f64 + 0.5) * self.cell[1],
        ]
    }

    /// The columns and rows whose centres may lie in an element.
    fn window(&self, corners: [[f64; 2]; 3]) -> [Range<usize>; 2] {
        let span = |offsets: [f64; 3], cell: f64, count: usize| {
            let range = crate::point::Range::of(offsets.into_iter());
            let (first, last) = (
                range.low / cell - 0.5 - 1e-3,
                range.high / cell - 0.5 + 1e-3,
            );
            if count == 1 {
                0..1
            } else {
                first.ceil() as usize..((last + 1.0) as usize).min(count)
            }
        };
        [
            span(
                corners.map(|[x, _]| x - self.north_west[0]),
                self.cell[0],
                self.columns,
            ),
            span(
                corners.map(|[_, y]| self.north_west[1] - y),
                self.cell[1],
                self.rows,
            ),
        ]
    }

    /// Collective: `N` layers on the root, NaN outside the mesh. `reader` takes a rank's own element.
    ///
    /// A centre on an edge takes the greater of the two sides, whichever ranks hold them.
    pub fn sample<const N: usize, Read: Fn(&Point) -> [f64; N]>(
        &self,
        simulation: &Simulation,
        stop: &AtomicBool,
        reader: impl Fn(usize) -> Read,
    ) -> Result<[Vec<f32>; N]> {
        let (mesh, ranks) = (simulation.mesh(), simulation.communicator());
        let band_rows = BAND.div_ceil(self.columns);
        let mut members = vec![Vec::new(); self.rows.div_ceil(band_rows)];
        for (local, &element) in simulation.elements().iter().enumerate() {
            let [columns, rows] = self.window(mesh.corners(element as usize));
            if !columns.is_empty() && !rows.is_empty() {
                let bands = &mut members[rows.start / band_rows..rows.end.div_ceil(band_rows)];
                bands.iter_mut().for_each(|band| band.push(local as u32));
            }
        }
        let kept = if ranks.rank() == 0 {
            self.columns * self.rows
        } else {
            0
        };
        let mut layers = [(); N].map(|()| Vec::with_capacity(kept));
        for (top, members) in (0..).step_by(band_rows).zip(members) {
            let bottom = self.rows.min(top + band_rows);
            let mut band = vec![[f64::NEG_INFINITY; N]; (bottom - top) * self.columns];
            for local in members {
                let (element, read) = (
                    simulation.elements()[local as usize] as usize,
                    reader(local as usize),
                );
                for (cell, position) in self.cells_in(mesh, element, top..bottom) {
                    let values = read(&Point::new(simulation.operators(), position));
                    band[cell] =
                        std::array::from_fn(|layer| band[cell][layer].max(values[layer] + 0.0));
                }
            }
            agree(
                &**ranks,
                if stop.load(Ordering::Relaxed) {
                    Err(Error::stopped())
                } else {
                    Ok(())
                },
            )?;
            ranks.max(band.as_flattened_mut());
            for (index, layer) in layers.iter_mut().enumerate().filter(|_| kept > 0) {
                let values = band.iter().map(|cell| cell[index] as f32);
                layer.extend(values.map(|value| if value.is_finite() { value } else { f32::NAN }));
            }
        }
        Ok(layers)
    }

    /// The cells of a band whose centres lie in an element, with their reference coordinates.
    pub fn cells_in(
        &self,
        mesh: &Mesh,
        element: usize,
        band: Range<usize>,
    ) -> impl Iterator<Item = (usize, [f64; 2])> {
        let (corners, j) = (mesh.corners(element), mesh.jacobian(element));
        let (determinant, is_interval) = (j.m11 * j.m22 - j.m12 * j.m21, mesh.dimension() == 1);
        let [columns, rows] = self.window(corners);
        let rows = rows.start.max(band.start)..rows.end.min(band.end);
        let cells = rows.flat_map(move |row| columns.clone().map(move |column| (column, row)));
        cells.filter_map(move |(column, row)| {
            let [x, y] = self.centre(column, row);
            let (dx, dy) = (x - corners[0][0], y - corners[0][1]);
            let (a, b) = (
                (j.m22 * dx - j.m12 * dy) / determinant,
                (j.m11 * dy - j.m21 * dx) / determinant,
            );
            let position = [a - 1.0, if is_interval { 0.0 } else { b - 1.0 }];
            (a.min(b).min(2.0 - a - b) >= -SLACK)
                .then_some(((row - band.start) * self.columns + column, position))
        })
    }
}

/// The next of 1, 2, 2.5, 5 and 10 times a power of ten.
fn round_up(length: f64) -> f64 {
    let power = length.log10().floor();
    let choices = ["1", "2", "2.5", "5", "10"]
        .into_iter()
        .filter_map(|digits| format!("{digits}e{power}").parse().ok());
    choices
        .into_iter()
        .find(|&choice| choice >= length)
        .unwrap_or(length)
}
