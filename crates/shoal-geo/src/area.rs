//! The part of the plane within some rings.

use crate::plane::{self, Point};

/// Everything that lies within any of its rings.
#[derive(Clone, Debug)]
pub struct Area(Vec<([Point; 2], Vec<Point>)>);

impl Area {
    /// Rings close by themselves, and may run either way.
    pub fn new(rings: Vec<Vec<Point>>) -> Self {
        Self(
            rings
                .into_iter()
                .map(|ring| (plane::bounds(&ring), ring))
                .collect(),
        )
    }

    /// Whether a point lies within it.
    pub fn contains(&self, point: Point) -> bool {
        self.0.iter().any(|([low, high], ring)| {
            (0..2).all(|k| (low[k]..=high[k]).contains(&point[k]))
                && plane::encloses(plane::sides(ring), point)
        })
    }
}
