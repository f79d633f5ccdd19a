//! The paper's error norm: project the nodal values to degree `N`, then integrate finely.

use std::f64::consts::PI;

use rayon::prelude::*;
use shoal::{Node, Operators, Simulation, projection_weights};

/// Errors against an exact solution, not divided by the area.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Errors {
    /// `∫ |e_h|`.
    pub l1_h: f64,
    /// `sqrt(∫ e_h²)`.
    pub l2_h: f64,
    /// The largest `|e_h|` at a quadrature point.
    pub linf_h: f64,
    /// `sqrt(∫ e_h² + e_hu² + e_hv²)`.
    pub l2_all: f64,
}

/// The larger of two numbers, or NaN if either is; `f64::max` would hide the NaN from a check.
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a.is_nan() || a > b { a } else { b }
}

/// The largest magnitude among `values`, or NaN if any is.
pub(crate) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).fold(0.0, larger)
}

/// The least and the greatest of `values`.
pub(crate) fn range(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], value: f64| [-larger(-low, -value), larger(high, value)];
    values
        .into_iter()
        .fold([f64::INFINITY, f64::NEG_INFINITY], widen)
}

/// Running `∫|e_h|`, `∫e_h²`, `max |e_h|` and `∫|e|²`.
#[derive(Clone, Copy, Default)]
pub(crate) struct ErrorSums([f64; 4]);

impl ErrorSums {
    pub fn of_point(weight: f64, [h, hu, hv]: [f64; 3]) -> Self {
        Self([
            weight * h.abs(),
            weight * h * h,
            h.abs(),
            weight * (h * h + hu * hu + hv * hv),
        ])
    }

    pub fn total(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().fold(Self::default(), |Self(a), Self(b)| {
            Self([a[0] + b[0], a[1] + b[1], larger(a[2], b[2]), a[3] + b[3]])
        })
    }

    pub fn norms(self) -> Errors {
        let [l1_h, square_h, linf_h, square_all] = self.0;
        Errors {
            l1_h,
            l2_h: square_h.sqrt(),
            linf_h,
            l2_all: square_all.sqrt(),
        }
    }
}

pub(crate) fn conserved(node: &Node) -> [f64; 3] {
    [node.h, node.hu, node.hv]
}

/// Gauss-Legendre `(point, weight)` pairs on `[-1, 1]`. The norm has its own rule, so that a fault
/// in the solver's quadrature cannot hide itself.
pub(crate) fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    let n = count as f64;
    let value_and_slope = |x: f64| {
        let (before, value) =
            (0..count)
                .map(|k| k as f64)
                .fold((0.0, 1.0), |(before, value), k| {
                    (
                        value,
                        ((2.0 * k + 1.0) * x * value - k * before) / (k + 1.0),
                    )
                });
        (value, n * (before - x * value) / (1.0 - x * x))
    };
    let point = |k: usize| {
        let mut x = -(PI * (k as f64 + 0.75) / (n + 0.5)).cos();
        for _ in 0..6 {
            let (value, slope) = value_and_slope(x);
            x -= value / slope;
        }
        (x, 2.0 / ((1.0 - x * x) * value_and_slope(x).1.powi(2)))
    };
    (0..count).map(point).collect()
}

/// A rule of degree `2N + 4` on the reference element, whose weights sum to 1. The triangle's is
/// the square's, collapsed.
pub(crate) fn fine_rule(operators: &Operators) -> Vec<([f64; 2], f64)> {
    let line = gauss_legendre(operators.degree + 3);
    if operators.dimension == 1 {
        return line
            .iter()
            .map(|&(r, weight)| ([r, 0.0], weight / 2.0))
            .collect();
    }
    let collapse = |(a, wa): (f64, f64), (s, ws): (f64, f64)| {
        (
            [(1.0 + a) * (1.0 - s) / 2.0 - 1.0, s],
            wa * ws * (1.0 - s) / 4.0,
        )
    };
    line.iter()
        .flat_map(|&a| line.iter().map(move |&s| collapse(a, s)))
        .collect()
}

/// Each local element's errors against `exact(x, y, t) = [h, u, v]`.
fn against_exact(
    simulation: &Simulation,
    exact: &(dyn Fn(f64, f64, f64) -> [f64; 3] + Sync),
) -> Vec<ErrorSums> {
    let (operators, mesh, time) = (simulation.operators(), simulation.mesh(), simulation.time());
    let rule = fine_rule(operators);
    let projections: Vec<_> = rule
        .iter()
        .map(|&(point, _)| projection_weights(operators, point))
        .collect();
    let element = |(nodes, &element): (&[Node], &u32)| {
        let size = 2.0 * mesh.jacobian(element as usize).determinant();
        ErrorSums::total(
            rule.iter()
                .zip(&projections)
                .map(|(&(point, weight), projection)| {
                    let [x, y] = mesh.position(element as usize, point);
                    let [h, u, v] = exact(x, y, time);
                    let mut error = [-h, -h * u, -h * v];
                    for (node, share) in nodes.iter().zip(projection) {
                        error = [
                            error[0] + share * node.h,
                            error[1] + share * node.hu,
                            error[2] + share * node.hv,
                        ];
                    }
                    ErrorSums::of_point(weight * size, error)
                }),
        )
    };
    let elements = simulation.state().par_chunks(operators.node_count());
    elements.zip(simulation.elements()).map(element).collect()
}

/// Each local element's distance from its initial nodal state.
fn against_start(simulation: &Simulation) -> Option<Vec<ErrorSums>> {
    let then = simulation.initial_state().ok()?;
    let (now, n) = (simulation.state(), simulation.operators().node_count());
    let node = |e: usize, i: usize| {
        let [a, b] = [&now[e * n + i], &then[e * n + i]].map(conserved);
        ErrorSums::of_point(simulation.node_mass(e, i), [0, 1, 2].map(|k| a[k] - b[k]))
    };
    Some(
        (0..now.len() / n)
            .map(|e| ErrorSums::total((0..n).map(|i| node(e, i))))
            .collect(),
    )
}

/// The errors at the simulation's present time, if its problem has an exact solution. For still
/// water they are taken against the initial nodal state.
///
/// Every rank must call this, and all get the same bits whatever the partition.
pub fn errors(simulation: &Simulation) -> Option<Errors> {
    let problem = simulation.problem();
    let local = if problem.is_still_water() {
        against_start(simulation)?
    } else {
        against_exact(simulation, problem.exact_solution()?.as_ref())
    };
    let bytes: Vec<u8> = local
        .into_iter()
        .flat_map(|sums| sums.0)
        .flat_map(f64::to_le_bytes)
        .collect();
    let gathered = simulation.communicator().all_gather(&bytes);
    let elements = gathered
        .iter()
        .flat_map(|rank| rank.as_chunks::<8>().0.as_chunks::<4>().0);
    Some(ErrorSums::total(elements.map(|words| ErrorSums(words.map(f64::from_le_bytes)))).norms())
}
