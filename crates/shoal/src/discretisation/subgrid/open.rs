//! Boundaries and weirs. Their laws see a face as a row of strips, each with its own bed, and so serve
//! every scheme unchanged.

use shoal_kernels::subgrid::{
    Cell, EdgeJob, Exchange, MOST_RELAXED, MOST_SPEED_UP, Sample, Transfer,
};
use shoal_kernels::{Physics, Record};

use super::terrain::Terrain;
use super::topology::Topology;
use crate::discretisation::grid::Grid;

/// A face whose flux comes from a law.
pub(super) struct OpenFace {
    /// Its cell is the left one. A weir has the cell beyond it on the right.
    pub edge: EdgeJob,
    pub patch: usize,
    /// The first strip's record. Its flux lies as many records before that as there are strips.
    first_strip: usize,
    /// Each strip's bed and Manning's `n`.
    strips: Vec<[f64; 2]>,
}

/// Equal strips with the same spread of heights as the `profile`, so that a narrow ditch is not averaged
/// away between two. The lowest goes where the profile is lowest, and so on.
fn strips(profile: &[Sample], count: usize) -> Vec<[f64; 2]> {
    let width = profile.iter().map(|sample| sample.weight).sum::<f64>() / count as f64;
    let means = |samples: &[Sample]| {
        let (mut means, mut start, datum) = (vec![[0.0; 2]; count], 0.0, profile[0].height);
        for sample in samples {
            let end = start + sample.weight / width;
            for k in start as usize..(end.ceil() as usize).min(count) {
                let share = end.min((k + 1) as f64) - start.max(k as f64);
                means[k] = [
                    means[k][0] + share * (sample.height - datum),
                    means[k][1] + share * sample.manning,
                ];
            }
            start = end;
        }
        means
            .into_iter()
            .map(|[height, manning]| [datum + height, manning])
            .collect::<Vec<_>>()
    };
    let (mut strips, mut rising) = (means(profile), profile.to_vec());
    rising.sort_by(|a, b| a.height.total_cmp(&b.height));
    let mut places: Vec<_> = (0..count).collect();
    places.sort_by(|&a, &b| strips[a][0].total_cmp(&strips[b][0]));
    places
        .into_iter()
        .zip(means(&rising))
        .for_each(|(place, strip)| strips[place] = strip);
    strips
}

fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

impl OpenFace {
    /// The grid's outer faces, each with the ground along it.
    pub fn all(grid: &Grid, topology: &Topology, profiles: &[Vec<Sample>]) -> Vec<Self> {
        let faces = grid.outer_faces.iter().zip(profiles);
        let open = faces.map(|(outer, profile)| Self {
            edge: topology.edges[topology.sides[outer.element][outer.face] as usize / 2],
            patch: outer.patch,
            first_strip: grid.face_record(outer.element, outer.face, 0),
            strips: strips(profile, grid.face_weights().len()),
        });
        open.collect()
    }

    pub fn cell(&self) -> usize {
        self.edge.cells[0] as usize
    }

    fn is_weir(&self) -> bool {
        self.edge.cells[0] != self.edge.cells[1]
    }

    /// Puts each strip's Manning's `n` at the index of its record.
    pub fn write_manning(&self, manning: &mut [f64]) {
        manning[self.first_strip..]
            .iter_mut()
            .zip(&self.strips)
            .for_each(|(value, strip)| *value = strip[1]);
    }

    /// How far the cell's slope carries its level on the way to the face: at most half the depth there.
    fn rise(&self, terrain: &Terrain, cell: &Cell) -> f64 {
        let edge = self.edge.edge as usize;
        let most = 0.5 * (cell.level - terrain.edge_tables[edge].low).max(0.0);
        dot(cell.slope, terrain.edge_shapes[edge].arms[0]).clamp(-most, most)
    }

    /// Writes the water on each strip, with the cell's velocity shared out by Manning's law.
    pub fn write_strips(
        &self,
        terrain: &Terrain,
        cell: &Cell,
        dry_depth: f64,
        records: &mut [Record],
    ) {
        let (level, mut last) = (
            cell.level + self.rise(terrain, cell),
            ([f64::NAN; 2], [0.0; 4]),
        );
        let is_empty = cell.pool <= dry_depth * cell.wet_area;
        for (record, &strip @ [bed, manning]) in
            records[self.first_strip..].iter_mut().zip(&self.strips)
        {
            if is_empty || level - bed <= dry_depth {
                last = (strip, [0.0, 0.0, 0.0, bed]);
            } else if strip != last.0 {
                let depth = level - bed;
                let speed_up = (Sample::speed(depth, manning) * cell.resistance).min(MOST_SPEED_UP);
                let [u, v] = cell.velocity.map(|part| part * speed_up);
                last = (strip, [depth, depth * u, depth * v, bed]);
            }
            *record = last.1;
        }
    }

    /// Sums the strips' fluxes over a step of `dt`. `limit` scales them down, in `records` too, if they
    /// are more than the cells can give or take.
    pub fn exchange(
        &self,
        (terrain, cells): (&Terrain, &[Cell]),
        physics: Physics,
        records: &mut [Record],
        dt: f64,
        limit: Limit,
    ) -> Exchange {
        let (cell, shape, count) = (
            &cells[self.cell()],
            &terrain.edge_shapes[self.edge.edge as usize],
            self.strips.len(),
        );
        let (fluxes, strips) = records[self.first_strip - count..][..2 * count].split_at_mut(count);
        let [wanted, x, y, sweep] = self.total(fluxes);
        let width = shape.length / count as f64;
        let area = width * strips.iter().map(|strip| strip[0]).sum::<f64>();
        let wet_width = width * strips.iter().filter(|strip| strip[0] > 0.0).count() as f64;

        let mut factor = 1.0_f64;
        if limit != Limit::None && wanted != 0.0 {
            let giver = usize::from(wanted < 0.0);
            let mut most = match giver == 0 || self.is_weir() {
                true => {
                    cells[self.edge.cells[giver] as usize].allowances
                        [usize::from(self.edge.faces[giver])]
                }
                false => f64::INFINITY,
            };
            if self.is_weir() {
                most = most.min(self.steady_limit(terrain, cells));
            } else if limit == Limit::Stiffness && area > 0.0 {
                // A held level draws `c W` for each unit that the pool differs from it, and does not yield.
                factor = 2.0 * MOST_RELAXED * cell.storage_rate
                    / (physics.gravity * area * wet_width).sqrt();
            }
            factor = factor.min(most / wanted.abs()).min(1.0);
            fluxes.iter_mut().for_each(|flux| flux[0] *= factor);
        }
        // Water that leaves takes no more than its share of the momentum, as between cells.
        let lost = [0, 1].map(|k| wanted * cell.velocity[k]);
        let gravity = physics.gravity * area * self.rise(terrain, cell);
        let push =
            [0, 1].map(|k| dt * (factor * (lost[k] - [x, y][k]) - gravity * shape.normal[k]));
        let wet_width = wet_width.max(width);
        let inertia = dt * area * (physics.gravity * area / wet_width).sqrt();
        let transfer = Transfer {
            outflow: dt * factor * wanted,
            push,
            wanted: dt * wanted.max(0.0),
            sole_inertia: inertia,
            inertia: 0.5 * inertia,
            sweep: dt * sweep,
            spread_sweep: dt * sweep * (shape.length / wet_width).sqrt(),
        };
        Exchange {
            sides: [transfer, Transfer::default()],
        }
    }

    /// The whole face's outflow, its flux of momentum, and half its wet width times the speed of its waves.
    fn total(&self, fluxes: &[Record]) -> Record {
        // A record holds twice the flux over half the face, or on an interval twice the flux.
        let share = if fluxes.len() == 1 {
            0.5
        } else {
            (fluxes.len() as f64).recip()
        };
        [0, 1, 2, 3].map(|k| share * fluxes.iter().map(|flux| flux[k]).sum::<f64>())
    }

    /// The most that a weir passes: what the cells' own flow carries, and what would bring the smaller
    /// pool's level part of the way to the other's.
    fn steady_limit(&self, terrain: &Terrain, cells: &[Cell]) -> f64 {
        let ([a, b], edge) = (
            self.edge.cells.map(|cell| &cells[cell as usize]),
            self.edge.edge as usize,
        );
        let area = terrain.edge_tables[edge]
            .at_level(a.level.max(b.level))
            .size;
        let speed = [a, b].map(|cell| dot(cell.velocity, terrain.edge_shapes[edge].normal).abs());
        MOST_SPEED_UP * area * speed[0].max(speed[1])
            + MOST_RELAXED * a.storage_rate.min(b.storage_rate) * (a.level - b.level).abs()
    }
}

/// What holds an open face's flux back.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Limit {
    /// Nothing, as the step is still to be chosen.
    None,
    /// A cell gives no more than it may.
    Volume,
    /// That, and a small pool is not driven past the level outside.
    Stiffness,
}
