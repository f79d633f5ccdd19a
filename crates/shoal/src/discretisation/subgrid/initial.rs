//! The water that a cell starts with.

use shoal_kernels::subgrid::Table;

use super::lattice::Lattice;
use crate::error::Allowed;
use crate::problem::Water;
use crate::{Error, Problem};

/// A surface that varies by less than this share of the depth is a lake's.
const LEVEL: f64 = 1e-6;

/// A pool's `[volume, u, v]`, given the ground's heights and the levels at which they join it.
///
/// A surface gives the pool its level, so that a lake is still whatever the table's error. A depth gives
/// it its volume, unless that depth is a lake's too.
pub(super) fn initial_water(
    problem: &Problem,
    lattice: &Lattice,
    [heights, joins]: [&[f64]; 2],
    table: &Table,
    area: f64,
) -> Result<[f64; 3], Error> {
    let mean = |value: &dyn Fn(usize) -> f64| {
        lattice
            .shares()
            .map(|(k, share)| share * value(k))
            .sum::<f64>()
    };
    let (depths, is_surface) = match &problem.water {
        Water::Depth(depth) if depth.is_zero() => return Ok([0.0; 3]),
        Water::Depth(depth) => (
            lattice.sample(depth, "the initial depth", Allowed::NonNegative)?,
            false,
        ),
        Water::Surface(surface) => {
            let surface = lattice.sample(surface, "the initial surface", Allowed::Finite)?;
            (
                surface
                    .iter()
                    .zip(heights)
                    .map(|(level, height)| level - height)
                    .collect(),
                true,
            )
        }
    };
    let depth = mean(&|k| depths[k].max(0.0));
    if depth == 0.0 {
        return Ok([0.0; 3]);
    }
    let surfaces = || {
        (0..depths.len())
            .filter(|&k| depths[k] > 0.0)
            .map(|k| depths[k] + heights[k])
    };
    let highest = surfaces().fold(f64::NEG_INFINITY, f64::max);
    let is_lake = surfaces().all(|surface| highest - surface <= LEVEL * (highest - table.low));
    let volume = if is_surface || is_lake {
        // Water beyond a ridge is not the pool's, and must not be set free on this side.
        let held = mean(&|k| (depths[k] + heights[k] - joins[k]).max(0.0));
        // Newton's method descends to the level that holds as much, as the volume is convex.
        let (mut level, mut wet_share) = (highest, f64::INFINITY);
        while let share = mean(&|k| f64::from(joins[k] < level))
            && 0.0 < share
            && share < wet_share
        {
            level -= (mean(&|k| (level - joins[k]).max(0.0)) - held) / share;
            wet_share = share;
        }
        if held > 0.0 {
            table.at_level(level).size
        } else {
            0.0
        }
    } else {
        depth * area
    };
    let velocity = |field, name| {
        let values = lattice.sample(field, name, Allowed::Finite)?;
        Ok(mean(&|k| depths[k].max(0.0) * values[k]) / depth)
    };
    let [u, v] = &problem.velocity;
    Ok([
        volume,
        velocity(u, "the initial u")?,
        velocity(v, "the initial v")?,
    ])
}
