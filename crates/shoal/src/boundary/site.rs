//! Where and when a condition is applied.

use shoal_kernels::{Physics, Point, Record};

use super::characteristic::Normal;
use crate::Communicator;
use crate::grid::Grid;

/// A node on a boundary.
pub(super) struct Site {
    /// Its record, and the one that takes its flux.
    pub node: usize,
    pub slot: usize,
    pub position: [f64; 2],
    /// The middle of its face.
    pub middle: [f64; 2],
    pub normal: [f64; 2],
    /// The length of the kernels' normal: half the edge.
    pub scale: f64,
    /// The length of boundary that it stands for.
    pub width: f64,
    pub initial: Normal,
}

impl Site {
    /// The kernels' record of a flux of mass, normal and tangential momentum for a unit normal.
    pub fn record(&self, [mass, normal, tangential]: [f64; 3], d: f64) -> Record {
        let [nx, ny] = self.normal;
        [
            mass,
            normal * nx - tangential * ny,
            normal * ny + tangential * nx,
            d,
        ]
        .map(|value| value * self.scale)
    }
}

/// The stage at which the conditions are applied.
pub(crate) struct Moment<'a> {
    pub grid: &'a Grid,
    pub communicator: &'a dyn Communicator,
    pub physics: Physics,
    pub stage: usize,
    pub time: f64,
    /// The stage's share of the step's duration.
    pub weight: f64,
}

/// The nodes of the boundary `name`, or of the default one.
pub(super) fn sites(grid: &Grid, name: Option<usize>, state: &[Record], gravity: f64) -> Vec<Site> {
    let operators = grid.operators;
    let mut sites = Vec::new();
    for outer in grid.outer_faces.iter().filter(|outer| outer.name == name) {
        let geometry = &grid.geometry[outer.element];
        let scaled = geometry.normal(operators.dimension, outer.face);
        let scale = scaled[0].hypot(scaled[1]);
        let normal = scaled.map(|component| component / scale);
        for (k, &i) in operators.faces[outer.face].iter().enumerate() {
            let node = outer.element * operators.node_count() + i;
            sites.push(Site {
                node,
                slot: geometry.starts[outer.face] as usize + k,
                position: grid.position(outer.element, i),
                middle: grid
                    .mesh
                    .face_midpoint(grid.elements[outer.element] as usize, outer.face),
                normal,
                scale,
                width: scale * operators.face_weights[k],
                initial: Normal::new(&Point::new(state[node], gravity), normal),
            });
        }
    }
    sites
}
