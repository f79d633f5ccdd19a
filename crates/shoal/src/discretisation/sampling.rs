//! Fields to nodal values.

use rayon::prelude::*;

use crate::discretisation::grid::Grid;
use crate::error::Allowed;
use crate::{Error, Field, Mesh};

/// How far towards the centroid to look for a face node's own side of a jump.
const NUDGE: f64 = 1e-6;

/// The value at `point`, or its limit from the direction of `inside` if the field jumps there.
pub(crate) fn one_sided(field: &Field, point: [f64; 2], inside: [f64; 2], t: f64) -> f64 {
    let at = |share: f64| {
        field.at(
            point[0] + share * (inside[0] - point[0]),
            point[1] + share * (inside[1] - point[1]),
            t,
        )
    };
    let on = at(0.0);
    if !field.varies_in_space {
        return on;
    }
    let (near, far) = (at(NUDGE), at(2.0 * NUDGE));
    let jumps = (on - near).abs() > 100.0 * (near - far).abs() + 1e-12 * on.abs();
    match 2.0 * near - far {
        _ if !jumps => on,
        limit if limit * near > 0.0 => limit,
        _ => near,
    }
}

/// A field at `[r, s]` in a mesh's element. On an edge along which it jumps, the element's own side.
pub(crate) fn within_element(
    field: &Field,
    mesh: &Mesh,
    element: usize,
    reference @ [r, s]: [f64; 2],
) -> f64 {
    let [x, y] = mesh.position(element, reference);
    let to_edge = match mesh.dimension() {
        1 => 1.0 - r.abs(),
        _ => (1.0 + r.min(s)).min(-r - s),
    };
    match to_edge < 1e-6 {
        true => one_sided(field, [x, y], mesh.centroid(element), 0.0),
        false => field.at(x, y, 0.0),
    }
}

/// Fills `values` with the field at one element's nodes.
pub(crate) fn sample_element(grid: &Grid, local: usize, field: &Field, t: f64, values: &mut [f64]) {
    let element = grid.elements[local] as usize;
    if let Some(given) = field
        .nodal
        .as_ref()
        .and_then(|nodal| nodal.exactly(&grid.mesh, grid.operators, element))
    {
        return values.copy_from_slice(given);
    }
    let centroid = grid.mesh.centroid(element);
    for (node, value) in values.iter_mut().enumerate() {
        let [x, y] = grid.position(local, node);
        let on_face = grid.operators.faces.iter().any(|face| face.contains(&node));
        *value = if on_face {
            one_sided(field, [x, y], centroid, t)
        } else {
            field.at(x, y, t)
        };
    }
}

/// Fills `values` with the field at every local node.
pub(crate) fn sample(
    grid: &Grid,
    name: &str,
    allowed: Allowed,
    field: &Field,
    t: f64,
    values: &mut [f64],
) -> Result<(), Error> {
    if field.varies_in_space {
        let elements = values
            .par_chunks_mut(grid.operators.node_count())
            .with_min_len(256);
        elements.enumerate().for_each(|(local, values)| {
            sample_element(grid, local, field, t, values);
        });
    } else {
        values.fill(field.at(0.0, 0.0, t));
    }
    for (index, &value) in values.iter().enumerate() {
        allowed.check(name, value, || {
            grid.spot(index, field.varies_in_time.then_some(t))
        })?;
    }
    Ok(())
}
