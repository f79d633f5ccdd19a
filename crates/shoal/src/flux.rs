//! The kernels' own two-point fluxes, for testing without a mesh and for building a [`Custom`](crate::Custom) scheme.
//!
//! They enter as `m_i dU_i/dt = -Σ_j F_ij`, where `s` is the skew part of the operator between
//! nodes `i` and `j` or, on a face, half the weighted outward normal. The term `g h_i² s`, which sums to zero over a node's pairs, is left out.

use shoal_kernels::{Point, Triple, flux};

use crate::Node;

fn points(gravity: f64, nodes: [Node; 2]) -> [Point<f64>; 2] {
    nodes.map(|node| Point::new(bytemuck::cast(node), gravity))
}

/// The entropy-conservative flux, with its bed term.
pub fn high_order(gravity: f64, i: Node, j: Node, s: [f64; 2]) -> [f64; 3] {
    let [i, j] = points(gravity, [i, j]);
    let Triple(mass, x, y) = flux::high_order(gravity, &i, &j, s);
    [mass, x, y]
}

/// The paper's flux on a face: the entropy-conservative one, with a Lax-Friedrichs penalty.
pub fn face(gravity: f64, i: Node, j: Node, s: [f64; 2]) -> [f64; 3] {
    let (central, d) = (high_order(gravity, i, j, s), viscosity(gravity, i, j, s));
    let jump = [j.h - i.h, j.hu - i.hu, j.hv - i.hv];
    [0, 1, 2].map(|k| central[k] - d * jump[k])
}

/// Puts a flux in its textbook form into this one, and adds the bed's term `g h_i (b_j - b_i) s`.
///
/// `flux(g, i, j, n)` is what crosses a unit length towards the unit vector `n`. For two equal nodes
/// that is `[h u·n, h u u·n + g h² n / 2]`.
pub fn from_textbook(
    flux: impl Fn(f64, Node, Node, [f64; 2]) -> [f64; 3] + Send + Sync + 'static,
) -> impl Fn(f64, Node, Node, [f64; 2]) -> [f64; 3] + Send + Sync + 'static {
    move |gravity, i, j, s| {
        let length = s[0].hypot(s[1]);
        if length == 0.0 {
            return [0.0; 3];
        }
        let [mass, x, y] =
            flux(gravity, i, j, s.map(|part| part / length)).map(|part| 2.0 * length * part);
        let pressure = gravity * i.h * (j.bed - i.bed - i.h);
        [mass, x + pressure * s[0], y + pressure * s[1]]
    }
}

/// The paper's low-order flux, with its bed term and graph viscosity.
pub fn low_order(gravity: f64, i: Node, j: Node, s: [f64; 2]) -> [f64; 3] {
    let d = viscosity(gravity, i, j, s);
    let [i, j] = points(gravity, [i, j]);
    let Triple(mass, x, y) = flux::low_order(gravity, &i, &j, s, d);
    [mass, x, y]
}

/// The graph viscosity `d_ij`: the larger of both nodes' `|u·s| + |s| sqrt(g h)`.
pub fn viscosity(gravity: f64, i: Node, j: Node, s: [f64; 2]) -> f64 {
    let [i, j] = points(gravity, [i, j]);
    flux::viscosity(&i, &j, s, s[0].hypot(s[1]))
}
