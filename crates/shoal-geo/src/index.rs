//! Finds what lies at or near a place, among many things.

use static_aabb2d_index::{StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use crate::plane::{self, Bounds, Point};

/// The boxes around some things, which are known by their places in a list.
#[derive(Clone, Debug)]
pub(crate) struct Boxes(StaticAABB2DIndex<f64>);

impl Boxes {
    /// Each is given by two opposite corners.
    pub fn new(boxes: impl Iterator<Item = Bounds>) -> Self {
        let boxes: Vec<Bounds> = boxes.collect();
        let mut builder = StaticAABB2DIndexBuilder::new_with_node_size(boxes.len(), 8);
        for corners in boxes {
            let finite = |x: f64| {
                if x.is_nan() {
                    0.0
                } else {
                    x.clamp(-1e30, 1e30)
                }
            };
            let [low, high] = plane::bounds(&corners).map(|corner| corner.map(finite));
            builder.add(low[0], low[1], high[0], high[1]);
        }
        Self(
            builder
                .build()
                .expect("the boxes are finite, and as many as promised"),
        )
    }

    /// Visits those that hold a point, in any order.
    pub fn visit_at(&self, [x, y]: Point, mut visit: impl FnMut(usize)) {
        self.0.visit_query(x, y, x, y, &mut visit);
    }

    /// Those that come within `margin` of the box around two points, in order.
    pub fn near(&self, [a, b]: [Point; 2], margin: f64) -> Vec<usize> {
        let [low, high] = [f64::min, f64::max].map(|pick| [pick(a[0], b[0]), pick(a[1], b[1])]);
        let mut found = self.0.query(
            low[0] - margin,
            low[1] - margin,
            high[0] + margin,
            high[1] + margin,
        );
        found.sort_unstable();
        found
    }
}

/// The sides of some rings, sorted into bands of height.
#[derive(Clone, Debug)]
pub(crate) struct Bands {
    low: f64,
    per_height: f64,
    bands: Vec<Vec<[Point; 2]>>,
}

impl Bands {
    pub fn new(sides: impl Iterator<Item = [Point; 2]>) -> Self {
        let sides: Vec<_> = sides.collect();
        let [[_, low], [_, high]] = plane::bounds(sides.as_flattened());
        // A side then lies in about two bands.
        let rise: f64 = sides.iter().map(|[a, b]| (a[1] - b[1]).abs()).sum();
        let count =
            ((sides.len() as f64 * (high - low) / rise) as usize).clamp(1, 1 + sides.len() / 8);
        let mut index = Self {
            low,
            per_height: count as f64 / (high - low),
            bands: vec![Vec::new(); count],
        };
        for side in sides.into_iter().filter(|[a, b]| a[1] != b[1]) {
            let [a, b] = side.map(|[_, y]| index.band(y));
            index.bands[a.min(b)..=a.max(b)]
                .iter_mut()
                .for_each(|band| band.push(side));
        }
        index
    }

    fn band(&self, y: f64) -> usize {
        (((y - self.low) * self.per_height) as usize).min(self.bands.len() - 1)
    }

    /// Those that may cross the line at height `y`.
    pub fn at(&self, y: f64) -> impl Iterator<Item = [Point; 2]> {
        self.bands[self.band(y)].iter().copied()
    }

    pub fn encloses(&self, point: Point) -> bool {
        plane::encloses(self.at(point[1]), point)
    }
}
