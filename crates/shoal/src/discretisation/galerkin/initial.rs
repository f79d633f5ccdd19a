//! The state that a run starts from.

use shoal_kernels::Record;

use crate::discretisation::grid::Grid;
use crate::discretisation::sampling::sample;
use crate::error::Allowed;
use crate::problem::Water;
use crate::{Error, Field, Problem};

/// The initial nodes, followed by room for boundary and halo records.
pub(crate) fn initial_state(grid: &Grid, problem: &Problem) -> Result<Vec<Record>, Error> {
    let mut state = vec![[0.0; 4]; grid.records];
    let mut values = vec![0.0; grid.node_count()];
    let mut apply = |name: &str, allowed: Allowed, field: &Field, set: fn(&mut Record, f64)| {
        sample(grid, name, allowed, field, 0.0, &mut values)?;
        state
            .iter_mut()
            .zip(&values)
            .for_each(|(record, &value)| set(record, value));
        Ok(())
    };
    apply(
        "the bed's elevation",
        Allowed::Finite,
        &problem.bed,
        |record, bed| record[3] = bed,
    )?;
    match &problem.water {
        Water::Depth(depth) => apply(
            "the initial depth",
            Allowed::NonNegative,
            depth,
            |record, h| record[0] = h,
        )?,
        Water::Surface(surface) => {
            apply(
                "the initial surface",
                Allowed::Finite,
                surface,
                |record, eta| record[0] = (eta - record[3]).max(0.0),
            )?;
        }
    }
    apply(
        "the initial u",
        Allowed::Finite,
        &problem.velocity[0],
        |record, u| record[1] = record[0] * u,
    )?;
    apply(
        "the initial v",
        Allowed::Finite,
        &problem.velocity[1],
        |record, v| record[2] = record[0] * v,
    )?;
    Ok(state)
}
