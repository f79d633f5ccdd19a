//! The tables of the cells and edges. Only they are kept, so memory does not grow with the pixels.

use std::collections::{BTreeSet, HashMap};
use std::ops::{Index, Range};

use rayon::prelude::*;
use shoal_kernels::Lanes;
use shoal_kernels::subgrid::{CellShape, EdgeJob, EdgeShape, Sample, Table};

use super::initial::initial_water;
use super::lattice::Lattice;
use super::topology::{EdgeKind, Topology};
use crate::discretisation::line::half_normal;
use crate::discretisation::sampling::one_sided;
use crate::error::Allowed;
use crate::{Error, Field, Mesh, Problem};

/// The cells that are sampled at a time. What their edges need of them is then thrown away.
const BLOCK: usize = 1 << 13;

/// A cell with up to so many points keeps them until its block is done, and is not sampled twice.
const KEPT_POINTS: usize = 600;

/// Ground is tabulated as if it rose by at least this share of its width, and a sheet runs as if it fell so.
const LEAST_SLOPE: f64 = 1e-4;

/// A cell's mean height above its lowest point is its slope times this share of its width.
const FALL_SHARE: f64 = 0.75;

/// A sheet is no faster than on glass, so that it has a speed on ground with no friction.
const LEAST_MANNING: f64 = 1e-3;

pub(crate) struct Terrain {
    pub cell_shapes: Vec<CellShape>,
    pub cell_tables: Vec<Table>,
    pub edge_shapes: Vec<EdgeShape>,
    pub edge_tables: Vec<Table>,
}

/// What is learnt of the terrain beside its tables.
pub(super) struct Findings {
    /// Each cell's initial `[volume, u, v]`.
    pub water: Vec<[f64; 3]>,
    /// The ground along each open edge, in the order of the edges.
    pub open_profiles: Vec<Vec<Sample>>,
}

/// The points of a cell's faces, face by face.
pub(super) struct Rim {
    /// The cell's lowest ground, and its width.
    low: f64,
    width: f64,
    /// The level at which each joins the cell's pool.
    joins: Box<[f64]>,
    /// Whether that is above its own ground.
    is_cut_off: Box<[bool]>,
    /// The heights and joining levels of all its points, if they are few and rain will need them.
    relief: Option<[Vec<f64>; 2]>,
}

impl Rim {
    fn face(&self, face: usize, mesh: &Mesh) -> (&[f64], &[bool]) {
        let count = self.joins.len() / mesh.face_count();
        (
            &self.joins[face * count..][..count],
            &self.is_cut_off[face * count..][..count],
        )
    }
}

/// The rims of a block of cells, and of the cells that border on it.
struct Rims(HashMap<u32, Rim>);

impl Index<u32> for Rims {
    type Output = Rim;

    fn index(&self, cell: u32) -> &Rim {
        &self.0[&cell]
    }
}

impl Terrain {
    pub(super) fn new(
        problem: &Problem,
        topology: &Topology,
        lanes: Lanes,
    ) -> Result<(Self, Findings), Error> {
        let (cells, edges) = (topology.elements.len(), topology.edges.len());
        let mut terrain = Self {
            cell_shapes: Vec::with_capacity(cells),
            cell_tables: Vec::with_capacity(cells),
            edge_shapes: topology
                .edges
                .iter()
                .map(|edge| edge_shape(&problem.mesh, topology, edge))
                .collect(),
            edge_tables: Vec::with_capacity(edges),
        };
        let mut findings = Findings {
            water: Vec::with_capacity(cells),
            open_profiles: Vec::new(),
        };
        for first in (0..cells).step_by(BLOCK) {
            terrain.add_block(
                problem,
                topology,
                first..cells.min(first + BLOCK),
                lanes,
                &mut findings,
            )?;
        }
        Ok((terrain, findings))
    }

    /// Tabulates some cells, and the edges that are numbered with them.
    fn add_block(
        &mut self,
        problem: &Problem,
        topology: &Topology,
        block: Range<usize>,
        lanes: Lanes,
        findings: &mut Findings,
    ) -> Result<(), Error> {
        let sides = topology.sides[block.clone()].as_flattened().iter();
        let touched = sides.filter_map(|&side| topology.edges.get(side as usize / 2));
        let last_edge = touched.clone().fold(self.edge_tables.len(), |last, edge| {
            last.max(edge.edge as usize + 1)
        });
        let border: BTreeSet<_> = touched
            .flat_map(|edge| edge.cells)
            .filter(|&cell| !block.contains(&(cell as usize)))
            .collect();
        let cells: Vec<_> = block
            .clone()
            .map(|cell| cell as u32)
            .chain(border)
            .collect();
        let survey =
            |&cell: &u32| survey_cell(problem, topology.elements[cell as usize] as usize, lanes);
        let mut rims = Rims(HashMap::with_capacity(cells.len()));
        for (&cell, survey) in cells
            .iter()
            .zip(cells.par_iter().map(survey).collect::<Vec<_>>())
        {
            let (table, shape, water, rim) = survey?;
            rims.0.insert(cell, rim);
            if block.contains(&(cell as usize)) {
                self.cell_tables.push(table);
                self.cell_shapes.push(shape);
                findings.water.push(water);
            }
        }
        if !problem.rain.is_zero() {
            let own = self.cell_shapes[block.clone()]
                .par_iter_mut()
                .zip(block)
                .filter(|(_, cell)| *cell < topology.own);
            own.for_each(|(shape, cell)| {
                shape.hollows = shape.area * hollows(problem, topology, &rims, cell)
            });
        }

        let edges = self.edge_tables.len()..last_edge;
        let profile = |edge: &EdgeJob| edge_profile(problem, topology, &rims, edge);
        let tabulate = |edge: &EdgeJob| {
            Table::new(
                &profile(edge),
                LEAST_SLOPE * rims[edge.cells[0]].width,
                lanes,
            )
        };
        self.edge_tables
            .par_extend(topology.edges[edges.clone()].par_iter().map(tabulate));
        let open = edges.filter(|&edge| topology.kinds[edge] == EdgeKind::Open);
        findings
            .open_profiles
            .extend(open.map(|edge| profile(&topology.edges[edge])));
        Ok(())
    }
}

fn width(mesh: &Mesh, area: f64) -> f64 {
    if mesh.dimension() == 1 {
        area
    } else {
        area.sqrt()
    }
}

/// A face's length, which is 1 on an interval, and its outward unit normal.
fn face_of(mesh: &Mesh, side: (usize, usize)) -> (f64, [f64; 2]) {
    let half @ [x, y] = half_normal(mesh, side);
    (
        x.hypot(y) * mesh.dimension() as f64,
        half.map(|part| part / x.hypot(y)),
    )
}

pub(super) fn survey_cell(
    problem: &Problem,
    element: usize,
    lanes: Lanes,
) -> Result<(Table, CellShape, [f64; 3], Rim), Error> {
    let (mesh, lattice) = (&*problem.mesh, Lattice::new(problem, element));
    let heights = lattice.sample(&problem.bed, "the bed's elevation", Allowed::Finite)?;
    let manning = lattice.sample(&problem.manning, "Manning's n", Allowed::NonNegative)?;
    let area = 2.0 * mesh.jacobian(element).determinant();
    let sample = |(k, share): (usize, f64)| Sample {
        height: heights[k],
        manning: manning[k],
        weight: share * area,
    };
    let (samples, width): (Vec<_>, _) = (lattice.shares().map(sample).collect(), width(mesh, area));
    let table = Table::new(&samples, LEAST_SLOPE * width, lanes);

    let mean = |value: &dyn Fn(&Sample) -> f64| {
        samples
            .iter()
            .map(|sample| sample.weight * value(sample))
            .sum::<f64>()
            / area
    };
    let slope = (mean(&|sample| sample.height - table.low) / (FALL_SHARE * width)).max(LEAST_SLOPE);
    let perimeter: f64 = (0..mesh.face_count())
        .map(|face| face_of(mesh, (element, face)).0)
        .sum();

    let joins = lattice.joining_levels(&heights);

    let shape = CellShape {
        area,
        hollows: 0.0,
        runoff: slope.sqrt() / (mean(&|sample| sample.manning).max(LEAST_MANNING) * width),
        rate_per_speed: 0.5 * perimeter / area,
    };
    let water = initial_water(problem, &lattice, [&heights, &joins], &table, area)?;
    let points = || (0..mesh.face_count()).flat_map(|face| lattice.on_face(face));
    let rim = Rim {
        low: table.low,
        width,
        joins: points().map(|k| joins[k]).collect(),
        is_cut_off: points().map(|k| joins[k] > heights[k]).collect(),
        relief: (heights.len() <= KEPT_POINTS && !problem.rain.is_zero())
            .then_some([heights, joins]),
    };
    Ok((table, shape, water, rim))
}

/// The mean depth of a cell's closed hollows, but for its pool.
fn hollows(problem: &Problem, topology: &Topology, rims: &Rims, cell: usize) -> f64 {
    let lattice = Lattice::new(problem, topology.elements[cell] as usize);
    let relief = match &rims[cell as u32].relief {
        Some(kept) => kept,
        None => &lattice.relief(&problem.bed),
    };
    lattice.hollows(&relief[0], &relief[1], |face, share| {
        match topology.across(cell, face) {
            Some((_, (other, face))) => {
                interpolate(rims[other as u32].face(face, &problem.mesh).0, 1.0 - share)
            }
            None => f64::NEG_INFINITY,
        }
    })
}

/// The value at this `share` of the way along equally spaced ones.
pub(super) fn interpolate(values: &[f64], share: f64) -> f64 {
    let place = share * (values.len() - 1) as f64;
    let k = (place as usize).min(values.len() - 1);
    values[k] + (place - k as f64) * (values[(k + 1).min(values.len() - 1)] - values[k])
}

/// The sill along an edge: each point is raised to the level at which it joins both cells' pools. A levee
/// that cuts through the cells then holds, as every way from one pool to the other crosses it.
fn edge_profile(
    problem: &Problem,
    topology: &Topology,
    rims: &Rims,
    edge: &EdgeJob,
) -> Vec<Sample> {
    let mesh = &*problem.mesh;
    let sides = [0, 1].map(|k| {
        (
            topology.elements[edge.cells[k] as usize] as usize,
            usize::from(edge.faces[k]),
        )
    });
    let faces = [0, 1].map(|k| rims[edge.cells[k]].face(sides[k].1, mesh));
    let (count, length) = (
        faces[0].0.len().max(faces[1].0.len()),
        face_of(mesh, sides[0]).0,
    );
    let divisions = (count - 1).max(1) as f64;
    let value_at = |field: &Field, k: usize, share: f64| {
        let (element, face) = sides[k];
        let corners = mesh.corners(element);
        let point = [0, 1]
            .map(|k| corners[face][k] + share * (corners[(face + 1) % 3][k] - corners[face][k]));
        one_sided(field, point, mesh.centroid(element), 0.0)
    };
    let sill_at = |k: usize, share: f64| {
        let (joins, is_cut_off) = faces[k];
        let place = share * (joins.len() - 1) as f64;
        // Between the points of the coarser cell, the ground itself is a better guide than a straight line.
        let is_open = joins.len() < count
            && !is_cut_off[place as usize]
            && !is_cut_off[place.ceil() as usize];
        match is_open
            .then(|| value_at(&problem.bed, k, share))
            .filter(|height| height.is_finite())
        {
            Some(height) => height.max(rims[edge.cells[k]].low),
            None => interpolate(joins, share),
        }
    };
    let sample = |k: usize| {
        let share = k as f64 / divisions;
        // A neighbour meets the edge in reverse.
        let shares = [
            share,
            if sides[0] == sides[1] || count == 1 {
                share
            } else {
                1.0 - share
            },
        ];
        let is_end = count > 1 && (k == 0 || k == count - 1);
        Sample {
            height: sill_at(0, shares[0]).max(sill_at(1, shares[1])),
            manning: 0.5
                * (value_at(&problem.manning, 0, shares[0])
                    + value_at(&problem.manning, 1, shares[1])),
            weight: length / divisions * if is_end { 0.5 } else { 1.0 },
        }
    };
    (0..count).map(sample).collect()
}

fn edge_shape(mesh: &Mesh, topology: &Topology, edge: &EdgeJob) -> EdgeShape {
    let sides = [0, 1].map(|k| {
        (
            topology.elements[edge.cells[k] as usize] as usize,
            usize::from(edge.faces[k]),
        )
    });
    let (length, normal) = face_of(mesh, sides[0]);
    let arms = sides.map(|(element, face)| {
        let (middle, centre) = (mesh.face_midpoint(element, face), mesh.centroid(element));
        [middle[0] - centre[0], middle[1] - centre[1]]
    });
    let gap: f64 = arms
        .iter()
        .map(|arm| (arm[0] * normal[0] + arm[1] * normal[1]).abs())
        .sum();
    EdgeShape {
        normal,
        length,
        inverse_gap: if sides[0] == sides[1] {
            0.0
        } else {
            gap.recip()
        },
        arms,
    }
}
