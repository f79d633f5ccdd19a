//! Gives each cell the level that its waves need, and lists what each level must compute. Everything here
//! is collective, and the same on any number of ranks.

use shoal_kernels::subgrid::{EdgeJob, Exchange};

use crate::discretisation::galerkin::sweep::larger;
use crate::discretisation::subgrid::Subgrid;
use crate::discretisation::subgrid::topology::EdgeKind;
use crate::forcing::Forcing;
use crate::stepping::timing::{ElementLevel, LEVELS};

/// The Courant number that steps are planned for. The scheme is stable up to 1.
pub(super) const COURANT: f64 = 0.85;

/// A pool that is small beside its edges steps at its own rate, up to so many times the rate that its water
/// would have if it were spread over the cell. Beyond that, added inertia steadies it, and slows its
/// waves. That matters little where friction sets the speed, so the first bound is for there, and the
/// second for free waves. They count equally where friction's rate is `FREE_FRICTION` of the waves'.
const MOST_FOLLOWED: [f64; 2] = [2.0, 12.0];
const FREE_FRICTION: f64 = 2e-3;

/// A culvert evens out at most a quarter of the head in a step. With steps this many times shorter than
/// the waves need, that holds back only one as large as its cells' whole section.
const MOUTH_HASTE: f64 = 4.0;

/// A cell is ready for this share of its neighbours' rate, passed on over so many faces.
const FORESIGHT: f64 = 0.5;
const FORESIGHT_FACES: usize = 2;

/// Areas are summed as whole numbers, whose order does not matter, of which the mesh has this many.
const AREA_UNITS: f64 = (1_u64 << 62) as f64;

pub(super) struct Schedule {
    /// By cell, with the other ranks'.
    pub levels: Vec<ElementLevel>,
    pub finest: usize,
    /// By level, the cells and the closed edges. Level 0 leaves out dry land that nothing can reach.
    pub cells: [Vec<u32>; LEVELS],
    pub edges: [Vec<EdgeJob>; LEVELS],
    /// All the cells of level 0, for when it rains.
    pub all_coarsest: Vec<u32>,
    /// The area of each level's cells on all ranks.
    pub areas: [f64; LEVELS],
    /// The rates that rejected tries at this step have shown some cells to need.
    pub needs: Vec<(u32, f64)>,
    /// Each cell's rate, and then its level; and room for the next.
    values: [Vec<f64>; 2],
    /// Whether each edge's exchange may hold anything.
    is_used: Vec<bool>,
    area_unit: f64,
}

impl Schedule {
    pub fn new(subgrid: &Subgrid) -> Self {
        let (topology, count) = (&subgrid.topology, subgrid.cells.len());
        let mut schedule = Self {
            levels: vec![ElementLevel::default(); count],
            finest: 0,
            cells: Default::default(),
            edges: Default::default(),
            all_coarsest: Vec::with_capacity(topology.own),
            areas: [0.0; LEVELS],
            needs: Vec::new(),
            values: [(); 2].map(|()| vec![0.0; count]),

            is_used: topology
                .kinds
                .iter()
                .map(|&kind| kind == EdgeKind::Open)
                .chain([false])
                .collect(),
            area_unit: subgrid.grid.mesh.area() / AREA_UNITS,
        };
        schedule.cells[0].reserve(topology.own);
        schedule.edges[0].reserve(topology.edges.len());
        schedule
    }

    /// Finds what the closed edges would pass in a unit of time.
    pub fn probe_edges(&mut self, subgrid: &mut Subgrid) {
        let Subgrid {
            topology,
            terrain,
            cells,
            exchanges,
            kernels,
            ..
        } = subgrid;
        // Level 0's list is free until the levels are assigned.
        let wet_edges = &mut self.edges[0];
        wet_edges.clear();
        for (index, edge) in topology
            .edges
            .iter()
            .enumerate()
            .filter(|(index, _)| topology.kinds[*index] == EdgeKind::Closed)
        {
            let [left, right] = edge.cells.map(|cell| &cells[cell as usize]);
            // An empty pool is no higher than the sill, whose table need not then be fetched.
            let is_wet = left.pool + right.pool > 0.0
                && larger(left.level, right.level) - terrain.edge_tables[index].low
                    > kernels.physics.dry_depth;
            if is_wet {
                wet_edges.push(*edge);
            } else if self.is_used[index] {
                exchanges[index] = Exchange::default();
            }
            self.is_used[index] = is_wet;
        }
        subgrid.step_edges((wet_edges, 0), 1.0, 0, true);
    }

    fn is_touched(&self, sides: [u32; 3]) -> bool {
        sides.iter().any(|&side| self.is_used[side as usize / 2])
    }

    /// Finds each cell's rate, once all its edges are probed. Returns this rank's highest, and its cell.
    pub fn find_rates(&mut self, subgrid: &Subgrid) -> (f64, u32) {
        for (cell, &sides) in subgrid.topology.sides[..subgrid.topology.own]
            .iter()
            .enumerate()
        {
            self.values[0][cell] = if self.is_touched(sides) {
                let [a, b, c] = sides
                    .map(|side| &subgrid.exchanges[side as usize / 2].sides[side as usize % 2]);
                let (own, area) = (&subgrid.cells[cell], subgrid.terrain.cell_shapes[cell].area);
                let spread = (a.spread_sweep + b.spread_sweep + c.spread_sweep) / area;
                let of_pool = larger(
                    own.least_inertia(area, [a, b, c]) / own.pool,
                    (a.sweep + b.sweep + c.sweep) / own.wet_area,
                );
                let [u, v] = own.velocity;
                let friction = subgrid.physics().gravity
                    * (u * u + v * v).sqrt()
                    * own.resistance
                    * own.resistance;
                let freedom = spread / (spread + friction / FREE_FRICTION + f64::MIN_POSITIVE);
                let most = MOST_FOLLOWED[0] + freedom * (MOST_FOLLOWED[1] - MOST_FOLLOWED[0]);
                larger(spread, of_pool.min(most * spread))
            } else {
                0.0
            };
        }
        for &cell in &subgrid.mouths {
            self.values[0][cell as usize] *= MOUTH_HASTE;
        }
        for &(cell, need) in &self.needs {
            self.values[0][cell as usize] = need.max(self.values[0][cell as usize]);
        }
        let rates = (0..).zip(&self.values[0][..subgrid.topology.own]);
        rates.fold(
            (0.0, 0),
            |most, (cell, &rate)| if rate > most.0 { (rate, cell) } else { most },
        )
    }

    /// Sets the levels for `count` substeps of `dt`, and makes the cells ready for their first steps.
    pub fn assign(
        &mut self,
        subgrid: &mut Subgrid,
        forcing: &mut Forcing,
        finest: usize,
        dt: f64,
        count: usize,
    ) {
        self.finest = finest;
        for _ in (0..FORESIGHT_FACES).filter(|_| finest > 0) {
            let [old, new] = &mut self.values;
            subgrid.share(old);
            for ((new, &own), around) in new.iter_mut().zip(&*old).zip(&subgrid.topology.neighbours)
            {
                let [a, b, c] = around.map(|other| old[other as usize]);
                *new = larger(own, FORESIGHT * larger(a, larger(b, c)));
            }
            self.values.swap(0, 1);
        }
        let scale = dt * f64::from(1 << finest) / COURANT * (1.0 - 1e-9);
        for value in &mut self.values[0] {
            // The least `l` for which `2^l` is not below the ratio.
            let exponent =
                (((*value * scale).to_bits() + (1 << 52) - 1) >> 52).saturating_sub(1023);
            *value = exponent.min(finest as u64) as f64;
        }
        while self.tie(subgrid, forcing) {}
        subgrid.share(&mut self.values[0]);
        for (level, &value) in self.levels.iter_mut().zip(&self.values[0]) {
            *level = ElementLevel {
                own: value as u8,
                cadences: [value as u8; _],
            };
        }
        subgrid.last_levels.copy_from_slice(&self.levels);
        self.list_edges(subgrid);
        let dts =
            std::array::from_fn(|level| dt * count.min(1 << finest.saturating_sub(level)) as f64);
        self.list_cells(subgrid, dts);
        subgrid.publish(&self.levels, 0..=finest);
    }

    /// Raises each group's cells to the finest level among them. Returns whether that changed any.
    fn tie(&mut self, subgrid: &Subgrid, forcing: &mut Forcing) -> bool {
        let (levels, mut has_changed) = (&mut self.values[0], false);
        for group in forcing.groups() {
            let each = || group.elements.iter().map(|&cell| levels[cell as usize]);
            let mut most = [each().fold(0.0, f64::max), -each().fold(f64::MAX, f64::min)];
            subgrid.grid.communicator.max(&mut most);
            group
                .elements
                .iter()
                .for_each(|&cell| levels[cell as usize] = most[0]);
            group.level = most[0] as usize;
            has_changed |= -most[1] < most[0];
        }
        has_changed
    }

    /// An edge steps with the finer of its cells. A dry one between two of level 0 stays dry until they step.
    fn list_edges(&mut self, subgrid: &Subgrid) {
        self.edges.iter_mut().for_each(Vec::clear);
        for ((edge, kind), is_used) in subgrid
            .topology
            .edges
            .iter()
            .zip(&subgrid.topology.kinds)
            .zip(&mut self.is_used)
        {
            let levels = edge.cells.map(|cell| self.levels[cell as usize].own);
            let level = usize::from(levels[0].max(levels[1]));
            if *kind == EdgeKind::Closed && (level > 0 || *is_used) {
                self.edges[level].push(EdgeJob { levels, ..*edge });
                *is_used = true;
            }
        }
    }

    fn list_cells(&mut self, subgrid: &mut Subgrid, dts: [f64; LEVELS]) {
        let Subgrid {
            topology,
            terrain,
            cells,
            exchanges,
            kernels,
            supplied,
            grid,
            ..
        } = subgrid;
        self.cells.iter_mut().for_each(Vec::clear);
        self.all_coarsest.clear();
        let (mut areas, per_area, mut supplied) = (
            [0; LEVELS],
            self.area_unit.recip(),
            supplied.iter().peekable(),
        );
        for (index, cell) in (0..).zip(&mut cells[..topology.own]) {
            let (level, sides) = (
                usize::from(self.levels[index as usize].own),
                topology.sides[index as usize],
            );
            let area = terrain.cell_shapes[index as usize].area;
            areas[level] += (area * per_area) as i64;
            if level == 0 {
                self.all_coarsest.push(index);
            }
            let is_supplied = supplied.next_if_eq(&&index).is_some();
            let holds_water = cell.pool + cell.sheet > kernels.physics.dry_depth * cell.wet_area;
            if level > 0 || is_supplied || holds_water || self.is_touched(sides) {
                let wanted = sides.map(|side| {
                    exchanges[side as usize / 2].sides[side as usize % 2].wanted * dts[level]
                });
                cell.prepare(dts[level], area, wanted);
                self.cells[level].push(index);
            }
        }
        grid.communicator.sum(&mut areas);
        self.areas = areas.map(|units| units as f64 * self.area_unit);
    }
}
