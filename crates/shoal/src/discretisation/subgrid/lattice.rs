//! The points at which a cell's terrain is sampled, and which of them water can reach from which.

use crate::discretisation::sampling::one_sided;
use crate::discretisation::spill::spill_levels;
use crate::error::{Allowed, Spot};
use crate::problem::Water;
use crate::{Error, Field, Mesh, Problem};

/// Data are sampled this many times in a pixel, so that a ridge is met near its top whatever its direction.
const PER_PIXEL: f64 = 1.5;

/// The least divisions of a side: two fall within a levee that is a sixth of the cell wide.
const FEWEST_DIVISIONS: f64 = 12.0;
const MOST_DIVISIONS: f64 = 1024.0;

/// A formula does not say how fine it is. It gets up to so many divisions, or so many points in all.
const FORMULA_DIVISIONS: f64 = 32.0;
const FORMULA_POINTS: f64 = 4e6;

/// On flat ground only the initial water needs points.
const WATER_DIVISIONS: usize = 4;

/// Heights within this share of the relief are equal.
const TIE: f64 = 1e-9;

/// A cell's sides, each divided equally. Point `(p, q)` lies `p` divisions along face 0 and `q` back
/// along face 2. Values are kept in rows of `q`, with NaN for the points beyond face 1.
#[derive(Clone, Copy)]
pub(super) struct Lattice<'a> {
    mesh: &'a Mesh,
    element: usize,
    pub divisions: usize,
}

impl<'a> Lattice<'a> {
    pub fn new(problem: &'a Problem, element: usize) -> Self {
        let (mesh, corners) = (&*problem.mesh, problem.mesh.corners(element));
        let side = |k: usize| {
            (corners[k][0] - corners[(k + 1) % 3][0]).hypot(corners[k][1] - corners[(k + 1) % 3][1])
        };
        let longest = (0..2 * mesh.dimension() - 1).map(side).fold(0.0, f64::max);
        let wanted = |field: &Field| {
            let divisions = match field.pixel {
                Some(pixel) => PER_PIXEL * longest / pixel,
                None => (2.0 * FORMULA_POINTS / mesh.element_count() as f64)
                    .sqrt()
                    .min(FORMULA_DIVISIONS),
            };
            (divisions * (1.0 - 1e-6))
                .ceil()
                .clamp(FEWEST_DIVISIONS, MOST_DIVISIONS) as usize
        };
        let (Water::Depth(water) | Water::Surface(water)) = &problem.water;
        let is_varied = [water, &problem.velocity[0], &problem.velocity[1]]
            .iter()
            .any(|field| field.varies_in_space);
        let terrain = [&problem.bed, &problem.manning]
            .into_iter()
            .filter(|field| field.varies_in_space);
        let divisions =
            terrain
                .map(wanted)
                .max()
                .unwrap_or(if is_varied { WATER_DIVISIONS } else { 1 });
        Self {
            mesh,
            element,
            divisions,
        }
    }

    fn is_interval(&self) -> bool {
        self.mesh.dimension() == 1
    }

    fn index(&self, p: usize, q: usize) -> usize {
        q * (self.divisions + 1) + p
    }

    /// Each point's `(p, q)`, and how many faces it lies on.
    fn points(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        let (m, is_interval) = (self.divisions, self.is_interval());
        let rows = 0..=if is_interval { 0 } else { m };
        rows.flat_map(move |q| {
            let faces = move |p| {
                usize::from(p == 0) + usize::from(q == 0 && !is_interval) + usize::from(p + q == m)
            };
            (0..=m - q).map(move |p| (p, q, faces(p)))
        })
    }

    /// Each point's index, and its share of the cell by the trapezoidal rule.
    pub fn shares(&self) -> impl Iterator<Item = (usize, f64)> {
        let m = self.divisions as f64;
        let shares = match self.is_interval() {
            true => [1.0 / m, 0.5 / m, 0.0],
            false => [6.0, 3.0, 1.0].map(|parts| parts / (3.0 * m * m)),
        };
        self.points()
            .map(move |(p, q, faces)| (self.index(p, q), shares[faces]))
    }

    /// The indices of the points on a face, in its own order.
    pub fn on_face(&self, face: usize) -> impl DoubleEndedIterator<Item = usize> {
        let m = self.divisions;
        (0..=if self.is_interval() { 0 } else { m }).map(move |k| match face {
            0 => self.index(k, 0),
            1 => self.index(m - k, k),
            _ => self.index(0, m - k),
        })
    }

    /// The indices of the points round `[r, s]`.
    pub fn around(&self, [r, s]: [f64; 2]) -> [usize; 3] {
        let m = self.divisions;
        let [x, y] = [r, s].map(|coordinate| 0.5 * (coordinate + 1.0) * m as f64);
        let p = (x as usize).min(m - 1);
        if self.is_interval() {
            return [p, p + 1, p];
        }
        let q = (y as usize).min(m - 1 - p);
        let is_upper = x + y > (p + q + 1) as f64 && p + q + 2 <= m;
        let far = usize::from(is_upper);
        [
            self.index(p + 1, q),
            self.index(p, q + 1),
            self.index(p + far, q + far),
        ]
    }

    /// A field at every point. Where it jumps along a face, the cell's own side.
    pub fn sample(&self, field: &Field, name: &str, allowed: Allowed) -> Result<Vec<f64>, Error> {
        let (m, centroid) = (self.divisions, self.mesh.centroid(self.element));
        let mut values = vec![f64::NAN; (m + 1).pow(self.mesh.dimension() as u32)];
        let constant = (!field.varies_in_space).then(|| field.at(0.0, 0.0, 0.0));
        for (p, q, faces) in self.points() {
            let reference = [p, q].map(|k| 2.0 * k as f64 / m as f64 - 1.0);
            let point = || self.mesh.position(self.element, reference);
            let value = constant.unwrap_or_else(|| match point() {
                point if faces > 0 => one_sided(field, point, centroid, 0.0),
                [x, y] => field.at(x, y, 0.0),
            });
            let spot = || Spot {
                dimension: self.mesh.dimension(),
                point: Some(point()),
                time: None,
            };
            values[self.index(p, q)] = allowed.check(name, value, spot)?;
        }
        Ok(values)
    }

    /// A bed that has been sampled before, and so is finite: its heights, and its [`Self::joining_levels`].
    pub fn relief(&self, bed: &Field) -> [Vec<f64>; 2] {
        let heights = self
            .sample(bed, "the bed", Allowed::Finite)
            .expect("the tables were made of the same points");
        let joins = self.joining_levels(&heights);
        [heights, joins]
    }

    /// The level at which water from the points `sources` first reaches each point.
    pub fn flood(&self, heights: &[f64], sources: Vec<usize>) -> Vec<f64> {
        let width = self.divisions + 1;
        spill_levels(heights, sources, |index, found| {
            let (p, q) = (index % width, index / width);
            for (dp, dq) in [(1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1)] {
                let (p, q) = (p.wrapping_add_signed(dp), q.wrapping_add_signed(dq));
                if p < width && q < heights.len() / width {
                    found.push(self.index(p, q));
                }
            }
        })
    }

    /// The mean depth of the hollows that drain neither to the cell's pool, which they join at the levels
    /// `joins`, nor to a neighbour's, which the points of each face join at the levels `beyond(face, share)`.
    pub fn hollows(
        &self,
        heights: &[f64],
        joins: &[f64],
        beyond: impl Fn(usize, f64) -> f64,
    ) -> f64 {
        if self.shares().all(|(k, _)| joins[k] <= heights[k]) {
            return 0.0;
        }
        let (mut raised, mut rim) = (heights.to_vec(), Vec::new());
        for face in 0..self.mesh.face_count() {
            for (place, k) in self.on_face(face).enumerate() {
                let level =
                    beyond(face, place as f64 / self.divisions as f64).clamp(heights[k], joins[k]);
                raised[k] = if rim.contains(&k) {
                    level.min(raised[k])
                } else {
                    level
                };
                rim.push(k);
            }
        }
        let spills = self.flood(&raised, rim);

        self.shares()
            .map(|(k, share)| share * (spills[k].min(joins[k]) - heights[k]))
            .sum::<f64>()
    }

    /// The level at which each point joins the cell's pool, which starts at its lowest point. Of two floors
    /// that are equally low, the pool is on the larger.
    pub fn joining_levels(&self, heights: &[f64]) -> Vec<f64> {
        let [low, high] =
            [f64::min, f64::max].map(|pick| heights.iter().copied().fold(heights[0], pick));
        if low == high {
            return heights.to_vec();
        }
        let floor = low + TIE * (high - low);
        let mut lowest: Vec<_> = (0..heights.len())
            .filter(|&index| heights[index] <= floor)
            .collect();
        let (mut best, mut largest) = (Vec::new(), 0);
        while lowest.len() > largest {
            let (levels, before) = (self.flood(heights, vec![lowest[0]]), lowest.len());
            lowest.retain(|&index| levels[index] > floor);
            if before - lowest.len() > largest {
                (best, largest) = (levels, before - lowest.len());
            }
        }
        best
    }
}
