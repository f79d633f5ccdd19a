//! Refinement that follows the terrain: each triangle that strays from it gains a vertex where it
//! strays most (Garland and Heckbert 1995). Such points lie on crests and in valleys.

use std::collections::HashMap;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use shoal_mesh::Place;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, FloatTriangulation, Point2, Triangulation};

use crate::draft::Id;
use crate::plane::{self, Point};

pub(super) type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;

const MOST_ROUNDS: usize = 100;
const MOST_TRIANGLES: usize = 5_000_000;

/// The fewest and the most samples along a triangle's side.
const SAMPLES: [f64; 2] = [6.0, 128.0];

#[derive(Clone)]
pub(super) struct Following {
    pub height: Arc<dyn Fn(f64, f64) -> f64 + Send + Sync>,
    pub tolerance: f64,
    pub min_size: f64,
}

// The height is only read, so a panic leaves nothing half changed.
impl UnwindSafe for Following {}
impl RefUnwindSafe for Following {}

impl fmt::Debug for Following {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "within {} down to {}", self.tolerance, self.min_size)
    }
}

/// How far the terrain lies from a triangle's plane, at a place.
#[derive(Clone, Copy, Default)]
struct Miss {
    height: f64,
    place: Point,
}

impl Following {
    /// The worst miss, and the worst that is far enough from the corners for a vertex.
    fn misses(&self, corners: [Point; 3]) -> [Miss; 2] {
        let heights = corners.map(|[x, y]| (self.height)(x, y));
        let mut worst = [Miss::default(); 2];
        // Whether the point with these shares of the second and third corners is the best so far.
        let mut try_at = |[b, c]: [f64; 2]| {
            let mix = |[p, q, r]: [f64; 3]| p + b * (q - p) + c * (r - p);
            let place = [0, 1].map(|k| mix(corners.map(|corner| corner[k])));
            let height = ((self.height)(place[0], place[1]) - mix(heights)).abs();
            let is_clear = corners
                .iter()
                .all(|&corner| plane::distance(corner, place) >= self.min_size);
            let is_better = [
                height > worst[0].height,
                is_clear && height > worst[1].height,
            ];
            for k in (0..2).filter(|&k| is_better[k]) {
                worst[k] = Miss { height, place };
            }
            is_better[1]
        };
        let longest = plane::sides(&corners)
            .map(|[a, b]| plane::distance(a, b))
            .fold(0.0, f64::max);
        let count = (longest / self.min_size)
            .ceil()
            .clamp(SAMPLES[0], SAMPLES[1]);
        let lattice = (0..=count as u32).flat_map(|i| {
            (0..=count as u32 - i).map(move |j| [i, j].map(|k| f64::from(k) / count))
        });
        let mut best = lattice.fold(
            None,
            |best, shares| if try_at(shares) { Some(shares) } else { best },
        );
        // A climb in ever smaller steps lands on the crease that the lattice straddles.
        for step in (1..8).map(|halvings| 0.5_f64.powi(halvings) / count) {
            for [db, dc] in [
                [1.0, 0.0],
                [-1.0, 0.0],
                [0.0, 1.0],
                [0.0, -1.0],
                [1.0, -1.0],
                [-1.0, 1.0],
            ] {
                let next = best.map(|[b, c]| [b + step * db, c + step * dc]);
                best = next
                    .filter(|&[b, c]| b.min(c) >= 0.0 && b + c <= 1.0 + 1e-12 && try_at([b, c]))
                    .or(best);
            }
        }
        worst
    }

    /// Adds a vertex near `place`, unless one of this round's has made it needless.
    fn insert(
        &self,
        delaunay: &mut Delaunay,
        place: Point,
        corners: [Point; 3],
        first_new: usize,
    ) -> Result<(), String> {
        let room = corners
            .iter()
            .map(|&corner| plane::distance(corner, place))
            .fold(f64::INFINITY, f64::min);
        let centre = Point2::from(place);
        // A vertex beside a line would make a sliver, so it splits the line.
        let lines =
            delaunay.get_edges_in_circle(centre, (0.5 * self.min_size).max(0.2 * room).powi(2));
        let foot = lines.filter(|edge| edge.is_constraint_edge()).map(|edge| {
            let foot = plane::nearest_on(edge.positions().map(Point::from), place);
            (foot, edge.fix(), edge.vertices().map(|vertex| vertex.fix()))
        });
        let foot =
            foot.min_by(|a, b| plane::distance(a.0, place).total_cmp(&plane::distance(b.0, place)));
        let place = foot.map_or(place, |foot| foot.0);
        let is_crowded = delaunay
            .get_vertices_in_circle(place.into(), (0.7 * room).powi(2))
            .any(|vertex| {
                vertex.index() >= first_new
                    || plane::distance(vertex.position().into(), place) < 0.7 * self.min_size
            });
        if is_crowded {
            return Ok(());
        }
        if let Some((_, edge, _)) = foot {
            delaunay.remove_constraint_edge(edge);
        }
        let vertex = delaunay
            .insert(spade::mitigate_underflow(place.into()))
            .map_err(|cause| cause.to_string())?;
        for end in foot.into_iter().flat_map(|foot| foot.2) {
            if delaunay.try_add_constraint(end, vertex).is_empty() {
                return Err(format!(
                    "two of the polygon's lines are too close near {}",
                    Place(place)
                ));
            }
        }
        Ok(())
    }

    /// `mend` removes thin triangles and lists those that are wanted. Returns the last such list,
    /// and a warning if any of them still misses the tolerance.
    pub fn refine(
        &self,
        delaunay: &mut Delaunay,
        mend: impl Fn(&mut Delaunay) -> Vec<[Id; 3]>,
    ) -> Result<(Vec<[Id; 3]>, Option<String>), String> {
        let mut known: HashMap<[Id; 3], [Miss; 2]> = HashMap::new();
        for round in 1.. {
            let triangles = mend(delaunay);
            if triangles.len() > MOST_TRIANGLES {
                return Err(format!(
                    "following the terrain needs over {MOST_TRIANGLES} triangles; raise the bed's tolerance or the least size"
                ));
            }
            let mut strays = Vec::new();
            for mut ids in triangles.iter().copied() {
                ids.sort_unstable();
                let corners = ids.map(|id| {
                    delaunay
                        .vertex(FixedVertexHandle::from_index(id as usize))
                        .position()
                        .into()
                });
                let misses = *known.entry(ids).or_insert_with(|| self.misses(corners));
                if misses[0].height > self.tolerance {
                    strays.push((misses, corners));
                }
            }
            strays.sort_by(|a, b| b.0[1].height.total_cmp(&a.0[1].height));
            let first_new = delaunay.num_vertices();
            for &([_, miss], corners) in strays.iter().filter(|_| round < MOST_ROUNDS) {
                if miss.height > 0.5 * self.tolerance {
                    self.insert(delaunay, miss.place, corners, first_new)?;
                }
            }
            if delaunay.num_vertices() == first_new {
                let worst = strays
                    .iter()
                    .map(|stray| stray.0[0])
                    .max_by(|a, b| a.height.total_cmp(&b.height));
                let warning = worst.map(|Miss { height, place }| format!(
                    "{} triangles of the least size, {} m, still miss the terrain by more than {} m; the worst by {height:.2} m at {}",
                    strays.len(), self.min_size, self.tolerance, Place(place)
                ));
                return Ok((triangles, warning));
            }
        }
        unreachable!("the last round adds no vertex")
    }
}
