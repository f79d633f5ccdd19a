//! The depth below which ground counts as dry.

use shoal_kernels::{Blend, Record};

use crate::{Communicator, Problem, Scheme};

/// Collective. For all but the paper's schemes: a micrometre, less in a small domain or under shallow water, and
/// always well above the round-off of the surface's elevation. Dry nodes are at rest, so a front
/// pushes them along like still water of this depth.
pub(crate) fn dry_depth(
    problem: &Problem,
    scheme: Scheme,
    state: &[Record],
    communicator: &dyn Communicator,
) -> f64 {
    const MICROMETRE: f64 = 1e-6;
    if scheme.blend() != Blend::Shoreline {
        return MICROMETRE;
    }
    let mut most = [0, 3].map(|k| state.iter().fold(0.0, |most, node| node[k].abs().max(most)));
    communicator.max(&mut most);
    let [depth, elevation] = most;
    let by_depth = if depth > 0.0 {
        1e-5 * depth
    } else {
        MICROMETRE
    };
    let mesh = &problem.mesh;
    let extent = mesh.area().powf(1.0 / mesh.dimension() as f64);
    (1e-7 * extent)
        .min(by_depth.clamp(1e-2 * MICROMETRE, MICROMETRE))
        .max(1e4 * f64::EPSILON * elevation)
}
