//! The part of the plane within some rings.

use crate::index::{Bands, Boxes};
use crate::plane::{self, Point};

/// Everything that lies within any of its rings. A point is looked up in about the same time
/// however many rings and corners there are.
#[derive(Clone, Debug)]
pub struct Area {
    boxes: Boxes,
    rings: Vec<Bands>,
}

impl Area {
    /// Rings close by themselves, and may run either way.
    pub fn new(rings: Vec<Vec<Point>>) -> Self {
        Self {
            boxes: Boxes::new(rings.iter().map(|ring| plane::bounds(ring))),
            rings: rings
                .iter()
                .map(|ring| Bands::new(plane::sides(ring)))
                .collect(),
        }
    }

    /// Whether a point lies within it.
    pub fn contains(&self, point: Point) -> bool {
        let mut is_inside = false;
        self.visit_rings_around(point, |_| is_inside = true);
        is_inside
    }

    /// Visits the index of each ring that holds a point, in any order.
    pub fn visit_rings_around(&self, point: Point, mut visit: impl FnMut(usize)) {
        self.boxes.visit_at(point, |index| {
            if self.rings[index].encloses(point) {
                visit(index);
            }
        });
    }
}
