//! The water at any point of a cell, for maps and gauges.
//!
//! The surface is a plane through the levels at its three corners, so a sloping river has no steps, and a
//! levee keeps its two levels. Ground below the surface is wet only if the water can reach it.

use std::cell::OnceCell;

use shoal_kernels::subgrid::{MOST_SPEED_UP, Sample};

use super::Subgrid;
use super::corners::When;
use super::lattice::Lattice;
use super::terrain::interpolate;
use crate::discretisation::sampling::within_element;

use crate::{Node, Problem};

/// One point of the terrain, with all that is fixed about the water there.
#[derive(Clone, Copy, Debug)]
pub struct Pixel {
    ground: f64,
    manning: f64,
    /// Its barycentric coordinates.
    weights: [f64; 3],
    /// The levels at which water reaches it: from across each face, and from its own cell's pool.
    lips: [f64; 4],
}

impl Pixel {
    /// The terrain's elevation.
    pub fn ground(&self) -> f64 {
        self.ground
    }
}

/// The highest water at a [`Pixel`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct HighWater {
    /// Its depth.
    pub depth: f64,
    /// Its speed.
    pub speed: f64,
    /// That over its pool's mean speed.
    pub speed_share: f64,
    /// How far the pool rose after it had reached the pixel.
    pub rise: f64,
    /// When it did reach it, if the pool rose steadily.
    pub wetted: f64,
    /// Whether the pool is the cell's own, and not a neighbour's beyond a ridge that cuts the cell.
    pub is_own: bool,
}

/// A cell of the `subgrid` scheme, ready to be read at many points.
pub struct SubgridCell<'a> {
    subgrid: &'a Subgrid,
    problem: &'a Problem,
    cell: usize,
    // All that follows is found when it is first needed.
    /// On the cell's lattice: the heights, and the levels at which they join its pool.
    relief: OnceCell<[Vec<f64>; 2]>,
    /// The levels at which they join each neighbour's.
    from_beyond: [OnceCell<Option<Vec<f64>>>; 3],
    /// Now and at the highest, the corners of each neighbour's surface and of the cell's own.
    corners: [[OnceCell<Option<[f64; 3]>>; 4]; 2],
}

impl<'a> SubgridCell<'a> {
    pub(crate) fn new(subgrid: &'a Subgrid, problem: &'a Problem, cell: usize) -> Self {
        let (relief, from_beyond, corners) = Default::default();
        Self {
            subgrid,
            problem,
            cell,
            relief,
            from_beyond,
            corners,
        }
    }

    /// The pool as a node over its deepest point.
    pub fn pool(&self) -> Node {
        let (pool, bed) = (
            &self.subgrid.accepted[self.cell],
            self.subgrid.terrain.cell_tables[self.cell].low,
        );
        let h = pool.level - bed;
        Node {
            h,
            hu: h * pool.velocity[0],
            hv: h * pool.velocity[1],
            bed,
        }
    }

    /// The highest that the pool's level has been.
    pub fn highest_level(&self) -> f64 {
        self.subgrid.accepted[self.cell].highest
    }

    /// Whether any water has ever stood in the cell, or beside it. If not, no [`Pixel`] of it has been wet.
    pub fn has_been_wet(&self) -> bool {
        (0..4).any(|origin| self.corners(When::Highest, origin).is_some())
    }

    /// The point `[r, s]`. It is the same at any time, and dear to find, so keep one that is read often.
    pub fn pixel(&self, reference @ [r, s]: [f64; 2]) -> Pixel {
        let (mesh, element) = (&*self.problem.mesh, self.element(self.cell));
        let weights = match mesh.dimension() {
            1 => [0.5 * (1.0 - r), 0.5 * (1.0 + r), 0.0],
            _ => [-0.5 * (r + s), 0.5 * (1.0 + r), 0.5 * (1.0 + s)],
        };
        let around = self.lattice(self.cell).around(reference);
        let least = |levels: &[f64]| {
            around
                .iter()
                .fold(f64::INFINITY, |least, &k| least.min(levels[k]))
        };
        let [heights, joins] = self
            .relief
            .get_or_init(|| self.lattice(self.cell).relief(&self.problem.bed));
        let mut lips = [
            f64::INFINITY,
            f64::INFINITY,
            f64::INFINITY,
            f64::NEG_INFINITY,
        ];
        if around.iter().any(|&k| joins[k] > heights[k]) {
            lips[3] = least(joins);
            for face in 0..mesh.face_count() {
                let beyond = self.from_beyond[face]
                    .get_or_init(|| self.flood_across(face, [heights, joins]));
                lips[face] = beyond.as_deref().map_or(f64::INFINITY, least);
            }
        }
        let [ground, manning] = [&self.problem.bed, &self.problem.manning]
            .map(|field| within_element(field, mesh, element, reference));
        Pixel {
            ground,
            manning,
            weights,
            lips,
        }
    }

    /// The water that is there now, with the pool's velocity shared out by Manning's law.
    pub fn now(&self, pixel: &Pixel) -> Node {
        let (h, cell) = self.depth(When::Now, pixel);
        let pool = &self.subgrid.accepted[cell];
        let discharge = h * (Sample::speed(h, pixel.manning) * pool.resistance).min(MOST_SPEED_UP);
        Node {
            h,
            hu: discharge * pool.velocity[0],
            hv: discharge * pool.velocity[1],
            bed: pixel.ground,
        }
    }

    /// The highest water that there has been.
    pub fn at_highest(&self, pixel: &Pixel) -> HighWater {
        let (depth, cell) = self.depth(When::Highest, pixel);
        let (pool, table) = (
            &self.subgrid.accepted[cell],
            &self.subgrid.terrain.cell_tables[cell],
        );
        let speed_share = match depth > 0.0 {
            true => (Sample::speed(depth, pixel.manning) / table.at_level(pool.highest).speed)
                .min(MOST_SPEED_UP),
            false => 0.0,
        };
        let lip = pixel.lips.into_iter().fold(f64::INFINITY, f64::min);
        let rise = (pixel.ground + depth - lip).clamp(0.0, depth);
        let share = (1.0 - rise / (pool.highest - table.low)).max(0.0);
        HighWater {
            depth,
            speed_share,
            speed: speed_share * pool.highest_velocity[0].hypot(pool.highest_velocity[1]),
            rise,
            wetted: pool.wet_time + share * (pool.highest_time - pool.wet_time),
            is_own: cell == self.cell,
        }
    }

    /// The depth, and the cell whose water it is: the highest that reaches. A neighbour's counts only if it
    /// reaches the pixel more easily than the cell's own.
    fn depth(&self, when: When, pixel: &Pixel) -> (f64, usize) {
        let mut found = (0.0, self.cell);
        let counts = |&origin: &usize| origin == 3 || pixel.lips[origin] < pixel.lips[3];
        for origin in (0..4).rev().filter(counts) {
            let Some(corners) = self.corners(when, origin) else {
                continue;
            };
            let level = corners[0]
                + pixel.weights[1] * (corners[1] - corners[0])
                + pixel.weights[2] * (corners[2] - corners[0]);
            let depth = level - pixel.ground;
            if level > pixel.lips[origin] && depth > self.subgrid.physics().dry_depth.max(found.0) {
                let neighbour = self.subgrid.topology.neighbours[self.cell].get(origin);
                found = (depth, neighbour.map_or(self.cell, |&other| other as usize));
            }
        }
        found
    }

    /// The corners of the cell's own surface if `origin` is 3, or of a neighbour's carried on over it.
    fn corners(&self, when: When, origin: usize) -> Option<[f64; 3]> {
        let find = || {
            if origin == 3 {
                let is_wet = self.subgrid.holds_water(when, self.cell);
                let last = self.problem.mesh.face_count() - 1;
                return is_wet.then(|| {
                    [0, 1, last].map(|corner| self.subgrid.corner_level(when, self.cell, corner))
                });
            }
            let (_, (cell, face)) = self
                .subgrid
                .topology
                .across(self.cell, origin)
                .filter(|across| self.subgrid.holds_water(when, across.1.0))?;
            let ends = match self.problem.mesh.dimension() {
                1 => [self.subgrid.corner_level(when, cell, face); 2],
                _ => [(face + 1) % 3, face]
                    .map(|corner| self.subgrid.corner_level(when, cell, corner)),
            };
            let mut corners = [0.5 * (ends[0] + ends[1]); 3];
            // As far as the pools are tied it becomes the cell's own surface, so that no step shows.
            if let Some(own) = self.corners(when, 3) {
                let (far, tie) = (
                    (origin + 2) % 3,
                    self.subgrid.tie_across(when, self.cell, origin),
                );
                corners[far] += tie * (own[far] - corners[far]);
            }
            (corners[origin], corners[(origin + 1) % 3]) = (ends[0], ends[1]);
            Some(corners)
        };
        *self.corners[when as usize][origin].get_or_init(find)
    }

    fn element(&self, cell: usize) -> usize {
        self.subgrid.topology.elements[cell] as usize
    }

    fn lattice(&self, cell: usize) -> Lattice<'a> {
        Lattice::new(self.problem, self.element(cell))
    }

    /// The levels at which the cell's points join the pool across a face, if some on it are cut off from its own.
    fn flood_across(&self, face: usize, [heights, joins]: [&[f64]; 2]) -> Option<Vec<f64>> {
        let lattice = self.lattice(self.cell);
        let (_, (other, other_face)) = self.subgrid.topology.across(self.cell, face)?;
        let points: Vec<_> = lattice.on_face(face).collect();
        if points.iter().all(|&k| joins[k] <= heights[k]) {
            return None;
        }
        let [_, beyond] = self.lattice(other).relief(&self.problem.bed);
        let rim: Vec<_> = self
            .lattice(other)
            .on_face(other_face)
            .rev()
            .map(|k| beyond[k])
            .collect();
        let mut raised = heights.to_vec();
        for (place, &k) in points.iter().enumerate() {
            raised[k] = raised[k].max(interpolate(&rim, place as f64 / lattice.divisions as f64));
        }
        Some(lattice.flood(&raised, points))
    }
}
