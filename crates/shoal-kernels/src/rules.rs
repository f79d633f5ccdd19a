//! The schemes' thresholds, shared by the generated kernels and the oracle. All but the first are
//! ratios, so none depends on the units or the size of a problem.

use shoal_operators::{Family, Operators, Quadrature};

/// The limiters leave an element alone while `h^H ≥ h/2 - ROUND_OFF`.
pub(crate) const ROUND_OFF: f64 = 1e-14;

/// The paper's limiters keep `h ≥ PAPER_FLOOR h^L`: depth 0 with momentum left over explodes.
pub(crate) const PAPER_FLOOR: f64 = 0.5;

/// The shoreline limiter keeps `h ≥ DEPTH_FLOOR h^L`.
pub(crate) const DEPTH_FLOOR: f64 = 0.1;

/// An element is near the shore if a node is shallower than this share of its deepest.
pub(crate) const SHORE_RATIO: f64 = 0.3;

/// A node shallower than this share of its element's deepest says nothing about the surface. A film
/// as thin, over the whole element, steadies the plane through a surface that too few nodes define.
pub(crate) const THIN_RATIO: f64 = 0.005;

/// Water under a rising surface gains head, so a node that is filling may outrun its element's flow
/// by this share of its wave speed. With none, a front does not climb as far as it should.
pub(crate) const FRONT_MARGIN: f64 = 0.3;

/// A ripple of the surface is no shock if it is within this share of the deepest depth, or this
/// share of the element's fall: the bed's range, or the head that friction takes.
pub(crate) const RIPPLE_OF_DEPTH: f64 = 2e-3;
pub(crate) const RIPPLE_OF_FALL: f64 = 0.4;

/// A bore begins to count where compression is this share of the expansion in its element, and counts
/// fully where they are equal. In a fan, and above all at a crest where the flow is critical, the low-order
/// update's own ripples compress it less.
pub(crate) const COMPRESSION_OF_EXPANSION: f64 = 0.5;

/// Expanding flow is damped only while its ripple exceeds the sum of these shares of the deepest
/// depth and of `|u|²/g`, as where a dam has just broken. The low-order update makes smaller
/// ripples of its own, which would keep a fan or a weir at first order for good.
pub(crate) const BREACH_OF_DEPTH: f64 = 7e-3;
pub(crate) const BREACH_OF_HEAD: f64 = 0.08;

/// A gravity wave compresses or expands the flow and an eddy does not. Shock capturing sets in
/// where the divergence makes this share of the velocity gradient's square.
pub(crate) const DIVERGENCE_SHARE: f64 = 0.15;

/// Water lies on a bed that its element does not resolve if the ripple is this many times the
/// deepest depth. It is damped however it flows.
pub(crate) const CLIFF_OF_DEPTH: f64 = 10.0;

/// The share of the low-order update in a full shock: enough to hold ringing to 2%, as more only
/// smears it. Degree 1 has no high modes to betray a ripple, and Legendre nodes miss the corners.
pub(crate) fn shock_damping(operators: &Operators) -> f64 {
    match (operators.degree, operators.family) {
        (1, _) | (_, Family::Legendre) => 0.55,
        (_, Family::Lobatto) => 0.35,
    }
}

/// How fast the modes beyond an element's polynomials are damped, in units of its limit of stability:
/// in smooth flow, and where a shock is suspected. A limited element's shorter step leaves room for that.
/// Degree 1 has only the second, and only as far as it has a shock or a jet: none of its modes grows, and
/// damping them smears an eddy and drags a river at its banks.
pub(crate) const UNRESOLVED_DAMPING: [f64; 2] = [0.2, 1.0];

/// A suspect element is viscous if compression makes this share of its velocity gradient's square.
/// At degree 1 the error in a coarse eddy makes more than that, so it takes the share of a shock.
pub(crate) const fn compression_share(degree: usize) -> f64 {
    if degree == 1 { DIVERGENCE_SHARE } else { 0.03 }
}

/// So is one that holds a jet. That is the gradient's square less this many times its determinant, which
/// a parallel flow lacks, above this share of `g H Δη`, as a dip in the surface holds a true eddy together.
pub(crate) const EDDY_WEIGHT: f64 = 5.0;
pub(crate) const JET_OF_SURFACE: f64 = 0.2;

/// The share of that viscosity that acts on the whole gradient. The rest acts on the vorticity alone,
/// which leaves a straight bore sharp.
pub(crate) const GRADIENT_SHARE: f64 = 0.25;

/// The viscosity, in units of `J² / (dt_stable stiffness² Σ_faces |n|²)`: about the most that the step
/// of a limited triangle allows.
pub(crate) fn shock_viscosity(operators: &Operators) -> f64 {
    match operators.family {
        Family::Legendre => 0.9,
        Family::Lobatto => [1.1, 1.9, 1.5, 0.9][operators.degree - 1],
    }
}

/// A stage of no length only sizes the next. A node then counts as draining, or as filling at a front,
/// if its net flow is over this share of `h Σd`: half its depth in the longest step that is planned.
pub(crate) const NET_FLOW_SHARE: f64 = 0.3;

/// One stage may exceed the limit of linear stability by this factor before it is redone.
pub(crate) const STABILITY_SLACK: f64 = 1.25;

/// The longest stable Euler stage is `J / (stiffness sqrt(Σ_faces (max λ |n|)²))`. These are the
/// measured limits of linear stability, on the triangles and flows that need most.
pub(crate) fn stiffness(operators: &Operators) -> f64 {
    let by_degree = match (operators.dimension, operators.family, operators.quadrature) {
        (1, ..) => [0.65, 1.6, 2.65, 3.92],
        (_, Family::Legendre, _) => [1.56, 3.18, 5.45, 8.42],
        (_, _, Quadrature::Paper) => [1.32, 2.69, 4.15, 6.09],
        _ => [2.28, 3.89, 6.1, 8.4],
    };
    by_degree[operators.degree - 1]
}
