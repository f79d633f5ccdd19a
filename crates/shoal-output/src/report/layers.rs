//! The maxima and the last state on the grid of the report's map, or along its profiles.

use std::sync::atomic::AtomicBool;

use shoal::Simulation;

use crate::error::Result;
use crate::maxima::Maxima;
use crate::point::{Point, Range};
use crate::probe::Reader;
use crate::raster::Grid;

const PROFILE_POINTS: usize = 1000;
/// The cells within the mesh, for each node and at the least and most; and the most around it.
const CELLS_PER_NODE: usize = 40;
const CELLS: [usize; 2] = [80_000, 400_000];
const MOST_CELLS: usize = 3_000_000;

pub(super) struct Layers {
    pub grid: Grid,
    pub ground: Vec<f32>,
    pub max_depth: Vec<f32>,
    pub max_speed: Vec<f32>,
    pub hazard: Vec<f32>,
    pub arrival: Vec<f32>,
    pub depth: Vec<f32>,
}

impl Layers {
    /// Collective.
    pub fn gather(simulation: &Simulation, maxima: &Maxima, stop: &AtomicBool) -> Result<Self> {
        let mesh = simulation.mesh();
        let cells = CELLS_PER_NODE * mesh.element_count() * simulation.operators().node_count();
        let grid = match mesh.dimension() {
            1 => Grid::fitted(mesh, [PROFILE_POINTS, 1]),
            _ => Grid::with_cells(mesh, cells.clamp(CELLS[0], CELLS[1]), MOST_CELLS),
        };
        let [ground, max_depth, max_speed, hazard, arrival, depth] =
            grid.sample(simulation, stop, |local| {
                let (peaks, present) = (
                    maxima.reader(simulation, local),
                    Reader::new(simulation, local),
                );
                move |point: &Point| {
                    let worst = peaks(point);
                    [
                        worst.ground,
                        worst.depth,
                        worst.speed,
                        worst.hazard,
                        worst.arrival,
                        present.depth_over(point, worst.ground),
                    ]
                }
            })?;
        Ok(Self {
            grid,
            ground,
            max_depth,
            max_speed,
            hazard,
            arrival,
            depth,
        })
    }

    /// The depth below which water is not drawn. Films are left out, unless they are all there is, as under light rain.
    pub fn film(&self, arrival_depth: f64) -> f32 {
        arrival_depth.min(0.02 * Range::of(self.max_depth.iter().map(|&depth| depth.into())).high)
            as f32
    }
}

/// NaN where `depth` is no more than a `film`.
pub(super) fn where_wet(values: impl Iterator<Item = f32>, depth: &[f32], film: f32) -> Vec<f32> {
    values
        .zip(depth)
        .map(|(value, &depth)| if depth > film { value } else { f32::NAN })
        .collect()
}
