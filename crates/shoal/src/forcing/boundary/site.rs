//! Where a condition is applied.

use shoal_kernels::{Point, Record};

use super::characteristic::Normal;
use crate::discretisation::grid::Grid;

/// A node on a boundary.
pub(super) struct Site {
    pub element: usize,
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
    /// The flux that brings in `q` per width, head-on. With no discharge this is the wall's flux.
    ///
    /// Its penalty has the speed of the wave that leaves, which an inflow slows. With more, an inlet would
    /// feed disturbances from a Froude number of 0.7.
    pub fn imposing(&self, q: f64, inner: &Point<f64>, gravity: f64) -> Record {
        self.flux(q, inner, [0.0; 2], gravity, true)
    }

    /// The same for water that keeps, along the face, the `velocity` that it had outside.
    pub fn passing(&self, q: f64, inner: &Point<f64>, velocity: [f64; 2], gravity: f64) -> Record {
        self.flux(q, inner, velocity, gravity, false)
    }

    fn flux(
        &self,
        q: f64,
        inner: &Point<f64>,
        velocity: [f64; 2],
        gravity: f64,
        is_inlet: bool,
    ) -> Record {
        let Normal { c, u, along } = Normal::new(inner, self.normal);
        let is_shallow = gravity * inner.h.powi(3) < q * q;
        let depth = if is_shallow {
            (q * q / gravity).cbrt()
        } else {
            inner.h
        };
        let entry_speed = if depth > 0.0 { q / depth } else { 0.0 };
        let slowing = if is_inlet {
            2.0 * entry_speed.max(0.0)
        } else {
            0.0
        };
        let leaving = (u.abs() + c - slowing).max(0.0);
        let penalty = 2.0 * leaving * (inner.h * u + q);
        let normal =
            2.0 * q * entry_speed + gravity * (depth - inner.h) * (depth + inner.h) + penalty;
        let brought = velocity[1] * self.normal[0] - velocity[0] * self.normal[1];
        let tangential = -2.0 * q * if q > 0.0 { brought } else { along };
        let d = (u.abs() + c - entry_speed.min(0.0)).max(entry_speed + (gravity * depth).sqrt());
        self.record([-2.0 * q, normal, tangential], d)
    }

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

/// The nodes that a patch gives fluxes to.
pub(super) fn sites(grid: &Grid, patch: usize, state: &[Record], gravity: f64) -> Vec<Site> {
    let operators = grid.operators;
    let mut sites = Vec::new();
    for outer in grid.outer_faces.iter().filter(|outer| outer.patch == patch) {
        let geometry = &grid.geometry[outer.element];
        let scaled = geometry.normal(operators.dimension, outer.face);
        let scale = scaled[0].hypot(scaled[1]);
        let normal = scaled.map(|component| component / scale);
        for (k, weight) in grid.face_weights().iter().enumerate() {
            let node = grid.face_record(outer.element, outer.face, k);
            sites.push(Site {
                element: outer.element,
                node,
                slot: geometry.outer(outer.face, k, grid.face_weights().len()),
                position: grid.face_position(outer.element, outer.face, k),
                middle: grid
                    .mesh
                    .face_midpoint(grid.elements[outer.element] as usize, outer.face),
                normal,
                scale,
                width: scale * weight,
                initial: Normal::new(&Point::new(state[node], gravity), normal),
            });
        }
    }
    sites
}
