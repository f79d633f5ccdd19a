//! An outline along the edge of a terrain's data.

use std::f64::consts::PI;

use shoal_mesh::Place;

use super::thinning::keep_apart;
use super::{Polygon, Ring};
use crate::Terrain;
use crate::plane::{self, Point};

/// The outline strays from the edge by at most this share of the triangles' size, and two cells.
const STRAY: f64 = 0.4;

/// Where a terrain has data, drawn simply enough for triangles of some size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Footprint {
    /// The ring around the largest piece.
    pub outline: Vec<Point>,
    /// The voids in it that are wider than `reach`.
    pub voids: Vec<Vec<Point>>,
    /// How far the rings may lie beyond the data.
    pub reach: f64,
    /// What was left out.
    pub warnings: Vec<String>,
}

impl Footprint {
    /// The area within its outline, for triangles of this size.
    pub fn polygon(&self, size: f64) -> Polygon {
        Polygon {
            clears_edges: true,
            ..Polygon::new(self.outline.clone(), size)
        }
    }

    /// `None` if the terrain has no data.
    pub fn new(terrain: &Terrain, size: f64) -> Option<Self> {
        let (rims, cell) = terrain.rims(size);
        let (reach, tolerance) = (
            STRAY * size + 2.0 * cell,
            cell.clamp(0.1 * size, 0.5 * size),
        );
        let least_area = PI * reach * reach;
        let ring = |points: Vec<Point>| Ring {
            holds_water: plane::signed_area(&points) > 0.0,
            names: Vec::new(),
            points,
        };
        // Tiles are united before they are thinned, which would open their seams.
        let unite = |mut holes: Vec<Ring>, gap: f64| {
            let first = holes.remove(holes.iter().position(|ring| ring.holds_water)?);
            Polygon {
                holes,
                ..Polygon::new(first.points, size)
            }
            .united(gap)
        };
        let counts = |ring: &Ring| ring.holds_water || plane::area(&ring.points) > least_area;
        let whole = unite(
            rims.into_iter().map(ring).filter(counts).collect(),
            0.02 * size,
        )?;
        let thinned = |points: &[Point]| ring(keep_apart(points, size, tolerance));
        let simple = unite(whole.rings().map(thinned).collect(), 0.2 * size)?;

        let large = simple
            .holes
            .into_iter()
            .filter(|ring| plane::area(&ring.points) > least_area);
        let (pieces, mut voids): (Vec<_>, Vec<_>) = large.partition(|ring| ring.holds_water);
        voids.retain(|void| plane::encloses(plane::sides(&simple.outline), void.points[0]));
        let left_out = pieces.first().map(|first| {
            format!("{} piece(s) of its data, the first at {}, lie apart from the largest and are left out", pieces.len(), Place(first.points[0]))
        });
        Some(Self {
            outline: simple.outline,
            voids: voids.into_iter().map(|ring| ring.points).collect(),
            reach,
            warnings: Vec::from_iter(left_out),
        })
    }
}
