//! What a cell keeps from one step to the next.

use bytemuck::{Pod, Zeroable};
use shoal_kernels::subgrid::{Cell, Table};

/// All of a [`Cell`] that outlasts a step, and what the maps need of its past. A checkpoint holds it in
/// this order.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Pool {
    pub volume: f64,
    pub sheet: f64,
    pub velocity: [f64; 2],
    pub slope: [f64; 2],
    // These three follow from the volume, but only to round-off.
    pub level: f64,
    pub wet_area: f64,
    pub resistance: f64,
    /// The highest level so far, and the time and velocity at the end of the step that reached it.
    pub highest: f64,
    pub highest_time: f64,
    pub highest_velocity: [f64; 2],
    /// The end of the step in which it first held water.
    pub wet_time: f64,
}

impl Pool {
    /// A pool of `[volume, u, v]` that has no past.
    pub fn new(table: &Table, [volume, u, v]: [f64; 3]) -> Self {
        let (water, velocity) = (
            table.at_size(volume),
            if volume > 0.0 { [u, v] } else { [0.0; 2] },
        );
        Self {
            volume,
            velocity,
            level: water.level,
            wet_area: water.width,
            resistance: water.speed.recip(),
            highest: water.level,
            highest_velocity: velocity,
            ..Self::default()
        }
    }

    /// Takes the state that a step has reached at `time`.
    #[inline]
    pub fn take(&mut self, cell: &Cell, time: f64) {
        if cell.highest > self.highest {
            if self.volume == 0.0 && self.highest == self.level {
                self.wet_time = time;
            }
            (self.highest, self.highest_time, self.highest_velocity) =
                (cell.highest, time, cell.velocity);
        }
        (self.volume, self.sheet, self.velocity, self.slope) =
            (cell.pool, cell.sheet, cell.velocity, cell.slope);
        (self.level, self.wet_area, self.resistance) = (cell.level, cell.wet_area, cell.resistance);
    }

    /// As the kernels hold it, with no limits until a step is chosen.
    pub fn cell(&self) -> Cell {
        let Self {
            volume,
            sheet,
            velocity,
            slope,
            highest,
            level,
            wet_area,
            resistance,
            ..
        } = *self;
        let (allowances, storage_rate) = ([f64::INFINITY; 3], f64::INFINITY);
        Cell {
            level,
            velocity,
            resistance,
            slope,
            pool: volume,
            sheet,
            wet_area,
            highest,
            allowances,
            storage_rate,
            ..Cell::default()
        }
    }
}
