//! The `subgrid` scheme: finite volumes with tables of the terrain within each cell (Casulli 2009).
//!
//! A step has two halves. [`Kernels::exchange`] finds what crosses each edge, and [`Kernels::update`]
//! adds that to each cell. `docs/subgrid.md` has the formulas.

mod cells;
mod edges;
mod oracle;
mod table;

use bytemuck::{Pod, Zeroable};

pub use self::table::{Reading, Sample, Table};

use crate::{Lanes, Physics, Record};

/// An edge's velocity is at most this many times its cell's.
pub const MOST_SPEED_UP: f64 = 2.0;

/// In one step, an edge's diffusion moves a pool's level at most this share of the way to its neighbour's.
/// At one half, two edges could set it swinging.
pub const MOST_RELAXED: f64 = 0.45;

/// The share of its pool that a cell may give in a step; the rest is room for round-off.
const MOST_GIVEN: f64 = 0.999;

/// Each face may give what it last asked for, and a third of the rest of the pool; at least this share of
/// the cell's outflow.
const SPARE_SHARE: f64 = 0.02;

/// The sheet is spread over at least this share of its cell, so that its depth is finite.
const LEAST_DRY_SHARE: f64 = 1e-3;

/// Keeps `0 / 0` away, and is within the range of the cube root's first guess.
const TINY: f64 = 1e-30;

/// A cell's state, and what its edges need to know of its step. Each group of four is loaded at once.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Cell {
    /// The elevation of the pool's surface.
    pub level: f64,
    /// The pool's mean velocity.
    pub velocity: [f64; 2],
    /// `1 / r`, where `r` is Manning's mean speed on a unit slope.
    pub resistance: f64,

    /// The slope of a surface that would balance friction and the sources' forces.
    pub slope: [f64; 2],
    /// The wet area over the cell's step.
    pub storage_rate: f64,
    /// The cell's step over its area.
    pub step_per_area: f64,

    /// The volume in the pool.
    pub pool: f64,
    /// The volume of rain that is on its way there, over the dry part.
    pub sheet: f64,
    /// The area of the pool.
    pub wet_area: f64,
    /// The highest that its level has been.
    pub highest: f64,

    /// The greatest discharge that may leave through each face.
    pub allowances: [f64; 3],
    /// The square of the rate that a wave would have on the depth that the last step added.
    pub filling: f64,
}

/// The groups of a [`Cell`], in order.
const WATER: usize = 0;
const STEP: usize = 1;
const VOLUMES: usize = 2;
const LIMITS: usize = 3;

impl Cell {
    #[inline(always)]
    fn records(&self) -> &[Record; 4] {
        bytemuck::cast_ref(self)
    }

    #[inline(always)]
    fn records_mut(&mut self) -> &mut [Record; 4] {
        bytemuck::cast_mut(self)
    }

    /// The least volume that the velocity may be given in a step with these transfers. The bound is sharp
    /// for a cell under water. A small pool has dead ends, where it is not, and gets up to twice as much.
    #[inline]
    pub fn least_inertia(&self, area: f64, [a, b, c]: [&Transfer; 3]) -> f64 {
        let sole = a.sole_inertia.max(b.sole_inertia).max(c.sole_inertia);
        sole.max(a.inertia + b.inertia + c.inertia) * (2.0 - (self.wet_area / area).min(1.0))
    }

    /// Makes ready for a step of `dt`, in which the faces are expected to ask for these volumes.
    #[inline]
    pub fn prepare(&mut self, dt: f64, area: f64, wanted: [f64; 3]) {
        let total = wanted[0] + wanted[1] + wanted[2];
        let spare = ((self.pool - total) / 3.0).max(SPARE_SHARE * total) + TINY;
        let unit = MOST_GIVEN * self.pool / (dt * (total + 3.0 * spare));
        self.allowances = wanted.map(|own| (own + spare) * unit);
        (self.storage_rate, self.step_per_area) = (self.wet_area / dt, dt / area);
        self.filling = 0.0;
    }
}

/// What is fixed of a cell, beside its table.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct CellShape {
    /// Its area.
    pub area: f64,
    /// The volume of the closed hollows beside its pool, in which rain stays.
    pub hollows: f64,
    /// `sqrt(fall) / (n length)`: the sheet runs off at this times `h^(5/3)`.
    pub runoff: f64,
    /// Half the perimeter over the area: a wave's rate for each unit of its speed.
    pub rate_per_speed: f64,
}

/// What is fixed of an edge, beside its table.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct EdgeShape {
    /// From left to right.
    pub normal: [f64; 2],
    /// 1 on an interval.
    pub length: f64,
    /// One over the distance between the two centres, along the normal; 0 for a wall.
    pub inverse_gap: f64,
    /// From each cell's centre to the edge's middle.
    pub arms: [[f64; 2]; 2],
}

/// What an edge has done to one of its cells since that cell's step began.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Transfer {
    /// The volume that has left.
    pub outflow: f64,
    /// The change of velocity, times the pool's volume.
    pub push: [f64; 2],
    /// The volume that would have left, had the cell held enough.
    pub wanted: f64,

    // The rest is of the waves, which set the cell's inertia and its step. Each is summed over time.
    /// The least volume that the cell's velocity may be given, were this its only edge: `g dt A² / 2a`, for the
    /// edge's area `A` and the discharge `a` that diffusion draws from a unit jump. With less, the energy that
    /// an Euler step makes is more than the diffusion takes.
    pub sole_inertia: f64,
    /// Its part of the same over all the edges, where the viscosity between them helps.
    pub inertia: f64,
    /// Half the wet width times the speed of the waves. Over the pool's area it is a Courant number.
    pub sweep: f64,
    /// The same if the water were spread over the whole edge, to be taken over the whole cell.
    pub spread_sweep: f64,
}

/// What an edge's steps leave for its cells.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Exchange {
    /// For the left cell and the right.
    pub sides: [Transfer; 2],
}

/// An edge between two cells. A wall has the same cell on both sides.
#[derive(Clone, Copy, Debug, Default)]
pub struct EdgeJob {
    /// The edge.
    pub edge: u32,
    /// The left cell and the right.
    pub cells: [u32; 2],
    /// Which face of each it is.
    pub faces: [u8; 2],
    /// The levels at which they step.
    pub levels: [u8; 2],
}

/// One step of some edges.
#[derive(Clone, Copy)]
pub struct EdgeStep<'a> {
    /// By edge.
    pub shapes: &'a [EdgeShape],
    /// By edge.
    pub tables: &'a [Table],
    /// By cell.
    pub cells: &'a [Cell],
    /// The length of the step.
    pub dt: f64,
    /// Cells of a coarser level than this began their step earlier, so their transfers are added to.
    pub coarsest_begun: u8,
    /// Whether the cells' steps are still to be chosen, so that their limits do not hold.
    pub is_probe: bool,
}

/// One step of some cells.
#[derive(Clone, Copy)]
pub struct CellStep<'a> {
    /// By cell.
    pub shapes: &'a [CellShape],
    /// By cell.
    pub tables: &'a [Table],
    /// By cell and face: twice the edge, and one more on its right side.
    pub sides: &'a [[u32; 3]],
    /// By edge.
    pub exchanges: &'a [Exchange],
    /// The length of the step.
    pub dt: f64,
    /// The depth of rain that falls on every cell in this step, or `None` if no cell ever has a sheet.
    pub rain: Option<f64>,
}

/// The cells that one call may change.
pub struct CellRange<'a> {
    /// The index of the first.
    pub first: usize,
    /// Their states.
    pub cells: &'a mut [Cell],
    /// The row of each one's table that it was last in. It is only where the search starts.
    pub rows: &'a mut [u8],
}

/// How near some cells or edges came to the limits on a step. Past 1, the step was too long.
#[derive(Clone, Copy, Debug, Default)]
pub struct Strain {
    /// The greatest Courant number.
    pub courant: f64,
    /// The same, squared, for a wave on the depth that the step added.
    pub filling: f64,
}

impl Strain {
    /// The greater of each part.
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        Self {
            courant: self.courant.max(other.courant),
            filling: self.filling.max(other.filling),
        }
    }
}

/// The two halves of a step: in SIMD, or by the plain oracle if there are no `lanes`.
#[derive(Clone, Copy)]
pub struct Kernels {
    /// The constants.
    pub physics: Physics,
    /// The pack to run on.
    pub lanes: Option<Lanes>,
}

impl Kernels {
    /// Steps the edges `jobs`, into `exchanges`, whose first is that of edge `first`. Returns the greatest
    /// Courant number that one edge gives a cell.
    pub fn exchange(
        &self,
        step: &EdgeStep,
        jobs: &[EdgeJob],
        first: usize,
        exchanges: &mut [Exchange],
    ) -> f64 {
        match self.lanes {
            Some(lanes) => edges::sweep(lanes, self.physics, step, jobs, first, exchanges),
            None => oracle::sweep_edges(self.physics, step, jobs, first, exchanges),
        }
    }

    /// Steps the cells `list`. Each may have a supply from the sources: the volume that its pool gains, the
    /// two parts of its momentum, and the volume that its sheet gains.
    pub fn update(
        &self,
        step: &CellStep,
        list: &[u32],
        supplies: Option<&[Record]>,
        range: &mut CellRange,
    ) -> Strain {
        match self.lanes {
            Some(lanes) => cells::sweep(lanes, self.physics, step, list, supplies, range),
            None => oracle::sweep_cells(self.physics, step, list, supplies, range),
        }
    }
}

impl Exchange {
    /// Takes in one step of the edge `job`, for one side.
    #[inline(always)]
    fn add(&mut self, side: usize, new: [Record; 2], job: &EdgeJob, step: &EdgeStep) {
        let own: &mut [f64; 8] = bytemuck::cast_mut(&mut self.sides[side]);
        let mut sum: [f64; 8] = bytemuck::cast(new);
        if job.levels[side] < step.coarsest_begun {
            for k in 0..8 {
                sum[k] += own[k];
            }
        }
        *own = sum;
    }
}
