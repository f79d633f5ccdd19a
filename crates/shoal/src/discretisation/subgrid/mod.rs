//! The `subgrid` scheme on one rank: one pool in each cell, over tables of the terrain (Casulli 2009).

mod corners;
mod halo;
mod initial;
mod lattice;
mod open;
pub(crate) mod pool;
mod supply;
pub(crate) mod surface;
mod sweep;
mod terrain;
pub(crate) mod topology;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use bytemuck::Pod;
use rayon::prelude::*;
use shoal_kernels::subgrid::{
    Cell, CellRange, CellShape, CellStep, EdgeJob, EdgeStep, Exchange, Kernels, Strain,
};
use shoal_kernels::{Lanes, Physics, Record};

use self::halo::Halo;
use self::open::{Limit, OpenFace};
use self::pool::Pool;
use self::supply::{Supplier, node_of};
use self::terrain::{Terrain, survey_cell};
use self::topology::Topology;
use super::dry_depth::dry_depth;
use super::grid::Grid;
use crate::accounts::ledger::Ledger;
use crate::error::agree;
use crate::forcing::Forcing;
use crate::forcing::boundary::{BoundarySetup, Layout};
use crate::forcing::sources::source::{Books, Sources};
use crate::stepping::timing::{ElementLevel, LEVELS, StageContext, StageTiming};
use crate::{Backend, Error, Problem, Settings};

/// What a run holds for each cell, with its edges and its part of the mesh.
pub(crate) const BYTES_PER_CELL: u64 = 1900;

/// Where a source may draw water, the edges may take only this share of what they otherwise could.
const LEFT_TO_EDGES: f64 = 0.7;

/// The jump that diffusion takes is estimated from small waves, so up to this share of the depth.
const MOST_JUMP: f64 = 0.1;

pub(crate) struct Subgrid {
    pub grid: Grid,
    pub topology: Topology,
    pub terrain: Terrain,
    pub kernels: Kernels,
    /// The state as a step changes it, with the other ranks' cells behind this one's.
    pub cells: Vec<Cell>,
    /// The state that the last step left.
    pub accepted: Vec<Pool>,
    /// By edge, and then one that stays empty.
    pub exchanges: Vec<Exchange>,
    /// The cells in which a source with a group acts, ascending.
    pub supplied: Vec<u32>,
    /// Those of them at the mouth of a culvert or a pump.
    pub mouths: Vec<u32>,
    /// The level of each cell, and the length of each level's last step.
    pub last_levels: Vec<ElementLevel>,
    last_dts: [f64; LEVELS],
    rows: Vec<u8>,
    open: Vec<OpenFace>,
    /// What laws and sources read and write: a node for each cell, then the open faces' fluxes and strips.
    records: Vec<Record>,
    halo: Halo,
}

impl Subgrid {
    /// Collective: makes the tables, and lays the problem's forcing out on the cells.
    pub fn set_up(
        problem: &Problem,
        settings: &Settings,
        grid: Grid,
        layout: Layout,
        ledger: &mut Ledger,
    ) -> Result<(Self, Forcing), Error> {
        let lanes = match settings.backend {
            Backend::Generated => Some(Lanes::up_to(settings.lanes.unwrap_or(usize::MAX))),
            Backend::GeneratedOneLane => Some(Lanes::UNFUSED),
            Backend::Scalar => None,
        };
        let (topology, halo) = Topology::new(&grid, &layout);
        let built = Terrain::new(problem, &topology, lanes.unwrap_or(Lanes::UNFUSED));
        let (terrain, findings) = agree(&*grid.communicator, built)?;
        let pool = |(table, &water)| Pool::new(table, water);
        let accepted: Vec<_> = terrain
            .cell_tables
            .iter()
            .zip(&findings.water)
            .map(pool)
            .collect();
        let physics = Physics {
            gravity: problem.gravity,
            dry_depth: 0.0,
            coriolis: problem.coriolis,
        };
        let mut subgrid = Self {
            open: OpenFace::all(&grid, &topology, &findings.open_profiles),
            records: vec![[0.0; 4]; grid.records],
            cells: accepted.iter().map(Pool::cell).collect(),
            exchanges: vec![Exchange::default(); topology.edges.len() + 1],
            rows: vec![0; topology.own],
            supplied: Vec::new(),
            mouths: Vec::new(),
            last_levels: vec![ElementLevel::default(); topology.elements.len()],
            last_dts: [1.0; LEVELS],
            kernels: Kernels { physics, lanes },
            grid,
            topology,
            terrain,
            accepted,
            halo,
        };
        drop(findings);
        subgrid.write_nodes();
        let dry_depth = dry_depth(
            problem,
            settings.scheme,
            subgrid.nodes(),
            &*subgrid.grid.communicator,
        );
        subgrid.kernels.physics.dry_depth = dry_depth;

        let mut manning = vec![0.0; subgrid.records.len()];
        for face in &subgrid.open {
            face.write_strips(
                &subgrid.terrain,
                &subgrid.cells[face.cell()],
                dry_depth,
                &mut subgrid.records,
            );
            face.write_manning(&mut manning);
        }
        let (grid, state) = (&subgrid.grid, &subgrid.records);
        let setup = BoundarySetup {
            grid,
            state,
            manning: &manning,
            gravity: problem.gravity,
            communicator: &*grid.communicator,
        };
        let forcing = Forcing::new(problem, layout, &setup, ledger)?;
        let cells_of = |is_wanted: fn(Books) -> bool| {
            let sources = forcing
                .sources
                .0
                .iter()
                .filter(|(source, _)| is_wanted(source.books()));
            let groups = sources.filter_map(|(source, _)| source.group());
            Vec::from_iter(BTreeSet::from_iter(
                groups.flat_map(|group| group.elements.iter().copied()),
            ))
        };
        (subgrid.supplied, subgrid.mouths) = (
            cells_of(|_| true),
            cells_of(|books| books == Books::Structure),
        );
        Ok((subgrid, forcing))
    }

    pub fn physics(&self) -> Physics {
        self.kernels.physics
    }

    /// Makes [`Self::nodes`] those of the working state. Their depth counts the sheet too.
    pub fn write_nodes(&mut self) {
        let cells = self.cells.iter().zip(&self.terrain.cell_shapes);
        for (record, (cell, shape)) in self.records[..self.topology.own].iter_mut().zip(cells) {
            *record = node_of(cell, cell.pool + cell.sheet, shape.area);
        }
    }

    pub fn nodes(&self) -> &[Record] {
        &self.records[..self.topology.own]
    }

    /// The nodes at time 0, sampled again.
    pub fn initial_nodes(&self, problem: &Problem) -> Result<Vec<Record>, Error> {
        let node = |&element: &u32| {
            let (table, shape, water, _) = survey_cell(
                problem,
                element as usize,
                self.kernels.lanes.unwrap_or(Lanes::UNFUSED),
            )?;
            Ok(node_of(
                &Pool::new(&table, water).cell(),
                water[0],
                shape.area,
            ))
        };
        self.grid.elements.par_iter().map(node).collect()
    }

    /// Pools with the volumes and velocities of these nodes.
    pub fn pools_of(&self, nodes: &[Record]) -> Vec<Pool> {
        let cells = self
            .terrain
            .cell_tables
            .iter()
            .zip(&self.terrain.cell_shapes);
        let pool = |(&[h, hu, hv, _], (table, shape)): (&Record, (_, &CellShape))| {
            Pool::new(table, [h * shape.area, hu / h, hv / h])
        };
        nodes.iter().zip(cells).map(pool).collect()
    }

    /// An earlier run's pools without their past, and whether each has the same level on this terrain.
    pub fn inherited(&self, earlier: &[Pool]) -> (Vec<Pool>, bool) {
        const SAME_LEVEL: f64 = 1e-6;
        let mut tables = earlier.iter().zip(&self.terrain.cell_tables);
        let fits = tables.all(|(pool, table)| {
            (table.at_size(pool.volume).level - pool.level).abs() < SAME_LEVEL
        });
        let anew = |&pool: &Pool| Pool {
            highest: pool.level,
            highest_time: 0.0,
            highest_velocity: pool.velocity,
            wet_time: 0.0,
            ..pool
        };
        (earlier.iter().map(anew).collect(), fits)
    }

    /// Collective: makes these the accepted state of this rank's cells.
    pub fn load(&mut self, pools: &[Pool]) {
        self.accepted[..pools.len()].copy_from_slice(pools);
        self.halo
            .share(&mut self.accepted, &*self.grid.communicator);
        self.revert();
    }

    /// Forgets all that has happened since the accepted state.
    pub fn revert(&mut self) {
        self.cells
            .iter_mut()
            .zip(&self.accepted)
            .for_each(|(cell, pool)| *cell = pool.cell());
    }

    /// Makes the working state, which is at `time`, the accepted one.
    pub fn accept(&mut self, time: f64) {
        self.accepted
            .iter_mut()
            .zip(&self.cells)
            .for_each(|(pool, cell)| pool.take(cell, time));
    }

    /// Collective: fills in the values of the other ranks' cells.
    pub fn share<T: Pod>(&mut self, values: &mut [T]) {
        self.halo.share(values, &*self.grid.communicator);
    }

    /// Collective: the same for the state, once the cells of some `levels` have been made ready for a step.
    pub fn publish(&mut self, levels: &[ElementLevel], readied: RangeInclusive<usize>) {
        for &cell in self
            .supplied
            .iter()
            .filter(|&&cell| readied.contains(&levels[cell as usize].own.into()))
        {
            self.cells[cell as usize]
                .allowances
                .iter_mut()
                .for_each(|allowance| *allowance *= LEFT_TO_EDGES);
        }
        self.halo.share(&mut self.cells, &*self.grid.communicator);
    }

    /// Steps the closed edges `jobs`. Returns the greatest Courant number that one gives a cell.
    pub fn step_edges(
        &mut self,
        (jobs, level): (&[EdgeJob], usize),
        dt: f64,
        coarsest_begun: usize,
        is_probe: bool,
    ) -> f64 {
        self.last_dts[level] = dt;
        let (shapes, tables) = (&self.terrain.edge_shapes[..], &self.terrain.edge_tables[..]);
        let step = EdgeStep {
            shapes,
            tables,
            cells: &self.cells,
            dt,
            coarsest_begun: coarsest_begun as u8,
            is_probe,
        };
        sweep::edges(&self.kernels, &step, jobs, &mut self.exchanges)
    }

    /// Collective: steps the open faces that are due, and lets the sources see their cells. With no
    /// `levels` it is a probe, of unit length.
    pub fn step_forcing(
        &mut self,
        timing: &StageTiming,
        levels: &[ElementLevel],
        forcing: &mut Forcing,
        ledger: &Ledger,
    ) -> Result<(), Error> {
        let physics = self.physics();
        let context = StageContext {
            grid: &self.grid,
            communicator: &*self.grid.communicator,
            physics,
            timing,
            levels,
        };
        let level_of = |face: &OpenFace| context.levels_of(face.cell())[0];
        let due = || {
            self.open
                .iter()
                .filter(|face| level_of(face) >= timing.due())
        };
        for face in due() {
            face.write_strips(
                &self.terrain,
                &self.cells[face.cell()],
                physics.dry_depth,
                &mut self.records,
            );
        }
        let inputs = forcing.boundaries.write_fluxes(&context, &mut self.records);

        for face in due() {
            let (dt, limit) = match timing.dts[level_of(face)] {
                _ if levels.is_empty() => (1.0, Limit::None),
                dt if forcing.boundaries.is_inlet(face.patch) => (dt, Limit::Volume),
                dt => (dt, Limit::Stiffness),
            };
            self.exchanges[face.edge.edge as usize] = face.exchange(
                (&self.terrain, &self.cells),
                physics,
                &mut self.records,
                dt,
                limit,
            );
        }
        forcing.boundaries.book(&context, &self.records, ledger);
        for k in 0..self.supplied.len() {
            let cell = self.supplied[k] as usize;
            self.records[cell] = self.as_structures_see(cell);
        }
        forcing.sources.prepare(&context, &self.records);
        inputs
    }

    /// A cell's pool as a node, with the level that a culvert or a pump should feel. Half of what a cell
    /// gains or loses inside must cross its edges by diffusion, which takes a jump that real water has not.
    pub fn as_structures_see(&self, index: usize) -> Record {
        let (cell, mut outflow, mut sweep) = (&self.cells[index], 0.0, f64::MIN_POSITIVE);
        for face in (0..3).filter(|&face| self.topology.across(index, face).is_some()) {
            let side = self.topology.sides[index][face] as usize;
            let transfer = &self.exchanges[side / 2].sides[side % 2];
            (outflow, sweep) = (outflow + transfer.outflow, sweep + transfer.sweep);
        }
        let most = MOST_JUMP * cell.pool / cell.wet_area;
        let [h, hu, hv, bed] = node_of(cell, cell.pool, self.terrain.cell_shapes[index].area);
        [h, hu, hv, bed - (0.5 * outflow / sweep).clamp(-most, most)]
    }

    /// Steps the ascending cells `list`, all of one `level`, on which this depth of `rain` falls.
    pub fn step_cells(
        &mut self,
        (list, level): (&[u32], usize),
        (timing, levels): (&StageTiming, &[ElementLevel]),
        rain: Option<f64>,
        sources: &Sources,
        ledger: &Ledger,
    ) -> (Strain, Option<Error>) {
        let physics = self.physics();
        let context = &StageContext {
            grid: &self.grid,
            communicator: &*self.grid.communicator,
            physics,
            timing,
            levels,
        };
        let step = &CellStep {
            shapes: &self.terrain.cell_shapes,
            tables: &self.terrain.cell_tables,
            sides: &self.topology.sides,
            exchanges: &self.exchanges,
            dt: timing.dts[level],
            rain,
        };
        let range = CellRange {
            first: 0,
            cells: &mut self.cells[..self.topology.own],
            rows: &mut self.rows,
        };
        sweep::cells(
            &self.kernels,
            &Supplier {
                context,
                sources,
                ledger,
                level,
                step,
            },
            list,
            range,
        )
    }

    /// The discharge out through a face of one of this rank's cells: the mean over the last step of the
    /// coarser cell beside it.
    pub fn outflow(&self, cell: usize, face: usize) -> f64 {
        let side = self.topology.sides[cell][face] as usize;
        let cells = self.topology.edges[side / 2].cells;
        let levels = cells.map(|cell| usize::from(self.last_levels[cell as usize].own));
        let coarser = usize::from(levels[1] < levels[0]);
        let flow = self.exchanges[side / 2].sides[coarser].outflow / self.last_dts[levels[coarser]];
        if coarser == side % 2 { flow } else { -flow }
    }
}
