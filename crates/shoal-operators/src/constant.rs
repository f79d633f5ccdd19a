//! Degree 0: one node, at the centre, which every face sees.

use crate::{Family, LowOrder, Operators, Quadrature};

const ZERO: &[&[f64]] = &[&[0.0]];

const NO_GRAPH: LowOrder = LowOrder {
    alpha: 0.0,
    edges: &[],
    q_r: ZERO,
    q_s: ZERO,
};

const ON_INTERVAL: Operators = Operators {
    dimension: 1,
    degree: 0,
    family: Family::Lobatto,
    quadrature: Quadrature::Paper,
    r: &[0.0],
    s: &[0.0],
    weights: &[2.0],
    faces: &[&[0], &[0]],
    face_points: &[0.0],
    face_weights: &[1.0],
    b_r: &[0.0],
    b_s: &[0.0],
    q_r: ZERO,
    q_s: ZERO,
    sparse: NO_GRAPH,
    wide: NO_GRAPH,
    symmetric: NO_GRAPH,
    projection: &[&[1.0]],
    modes: &[&[std::f64::consts::FRAC_1_SQRT_2]],
};

pub(crate) static INTERVAL: Operators = ON_INTERVAL;

pub(crate) static TRIANGLE: Operators = Operators {
    dimension: 2,
    family: Family::Legendre,
    r: &[-1.0 / 3.0],
    s: &[-1.0 / 3.0],
    faces: &[&[0], &[0], &[0]],
    face_weights: &[2.0],
    ..ON_INTERVAL
};
