//! The shoreline scheme's low-order operators, which have all six symmetries of the triangle.
//!
//! Lengths are those of the equilateral triangle of side 2. The nodes' Delaunay edges each get a
//! vector `s_ij = -s_ji`, under `Σ_j s_ij = -B_i / 2`, that minimises
//!
//! ```text
//! Σ_i w_i ‖ Σ_j s_ij ⊗ (x_j - x_i) / w_i - I ‖²  +  μ / mean(w) Σ_edges |x_j - x_i|³ |s_ij|²
//! ```
//!
//! The first term is the error in the gradient of linear functions; the second is numerical diffusion.

use super::low_order::LowOrder;
use super::real::{Matrix, NEGLIGIBLE, Real, diagonal, real, rounded, solve, whole};
use super::rule::Rule;

/// `μ`.
const DIFFUSION_WEIGHT: f64 = 0.3;

/// An edge along a side is never dropped, as a valley that follows the side would be dammed there.
/// If the fit turns it uphill, it is held at `s_ij · (x_j - x_i) = SIDE_SHARE min(w_i, w_j)`. The
/// edges that the fit leaves along the sides have from 0.1 to 2.
const SIDE_SHARE: f64 = 0.3;

type Vector = [Real; 2];
type Edge = [usize; 2];

/// The equilateral triangle's scalar product, in the reference coordinates.
fn dot(a: Vector, b: Vector) -> Real {
    a[0] * b[0] + a[1] * b[1] + (a[0] * b[1] + a[1] * b[0]) / real(2.0)
}

/// `x_j - x_i`.
fn span(rule: &Rule, [i, j]: Edge) -> Vector {
    [0, 1].map(|axis| rule.points[j][axis] - rule.points[i][axis])
}

/// Whether three nodes make a triangle whose circumcircle has no node inside it.
fn is_delaunay(rule: &Rule, [i, j, k]: [usize; 3]) -> bool {
    let cross = |a: Vector, b: Vector| a[0] * b[1] - a[1] * b[0];
    let (a, b) = (span(rule, [i, j]), span(rule, [i, k]));
    let is_outside = |node| {
        let c = span(rule, [i, node]);
        let power = dot(c, c) * cross(a, b) + dot(a, a) * cross(b, c) + dot(b, b) * cross(c, a);
        rounded(power) * rounded(cross(a, b)) >= 0.0
    };
    rounded(cross(a, b)) != 0.0 && (0..rule.points.len()).all(is_outside)
}

/// The edges of every Delaunay triangulation, so that no tie breaks the symmetry.
fn delaunay_edges(rule: &Rule) -> Vec<Edge> {
    let n = rule.points.len();
    let pairs = (0..n).flat_map(|i| (i + 1..n).map(move |j| [i, j]));
    pairs
        .filter(|&[i, j]| (0..n).any(|k| is_delaunay(rule, [i, j, k])))
        .collect()
}

/// The minimiser on `edges`, with a Lagrange multiplier for each node's sum but the last, which
/// the others imply, and for each edge that is `held`.
fn fit(edges: Vec<Edge>, held: &[Edge], rule: &Rule, boundary: &[Vec<Real>; 2]) -> LowOrder {
    let (n, count) = (rule.points.len(), edges.len());
    let size = count + n - 1 + held.len();
    let (mut system, mut targets) = (Matrix::zeros(size, size), Matrix::zeros(size, 2));
    for (e, &edge) in edges.iter().enumerate() {
        let along = span(rule, edge);
        let length = dot(along, along).sqrt();
        system[(e, e)] = real(DIFFUSION_WEIGHT / 2.0) * whole(n) * length * length * length;
        if let Some(place) = held.iter().position(|&own| own == edge) {
            let (row, [a, b]) = (count + n - 1 + place, edge.map(|node| rule.weights[node]));
            let factor = real(SIDE_SHARE) * if a < b { a } else { b } / dot(along, along);
            (system[(e, row)], system[(row, e)]) = (Real::ONE, Real::ONE);
            targets[(row, 0)] = factor * dot(along, [Real::ONE, Real::ZERO]);
            targets[(row, 1)] = factor * dot(along, [Real::ZERO, Real::ONE]);
        }
        for (node, sign) in edge.into_iter().zip([Real::ONE, -Real::ONE]) {
            for (f, &other) in edges.iter().enumerate() {
                if other.contains(&node) {
                    system[(e, f)] += dot(along, span(rule, other)) / rule.weights[node];
                }
            }
            targets[(e, 0)] += dot(along, [Real::ONE, Real::ZERO]);
            targets[(e, 1)] += dot(along, [Real::ZERO, Real::ONE]);
            if node < n - 1 {
                (system[(e, count + node)], system[(count + node, e)]) = (sign, sign);
            }
        }
    }
    for node in 0..n - 1 {
        for axis in 0..2 {
            targets[(count + node, axis)] = -boundary[axis][node] / real(2.0);
        }
    }
    let entries = solve(&system, &targets);
    let operators = [0, 1].map(|axis| {
        let half: Vec<_> = boundary[axis].iter().map(|&b| b / real(2.0)).collect();
        let mut q = diagonal(&half);
        for (e, &[i, j]) in edges.iter().enumerate() {
            (q[(i, j)], q[(j, i)]) = (entries[(e, axis)], -entries[(e, axis)]);
        }
        q
    });
    LowOrder {
        alpha: 0.0,
        edges,
        operators,
    }
}

/// `s_ij · (x_j - x_i)`, which is the same in every triangle but for its area. Water runs downhill
/// along an edge only if this is positive.
pub fn alignment(rule: &Rule, low: &LowOrder, edge @ [i, j]: Edge) -> f64 {
    let [r, s] = span(rule, edge);
    rounded(low.operators[0][(i, j)] * r + low.operators[1][(i, j)] * s)
}

/// The edges between neighbouring nodes of each side.
pub fn side_edges(rule: &Rule) -> Vec<Edge> {
    let pairs = rule.faces.iter().flat_map(|face| face.windows(2));
    pairs
        .map(|pair| [pair[0].min(pair[1]), pair[0].max(pair[1])])
        .collect()
}

/// The operators on the Delaunay edges, less the inner ones along which water would run uphill.
pub fn operators(rule: &Rule, boundary: &[Vec<Real>; 2]) -> LowOrder {
    let (sides, mut held) = (side_edges(rule), Vec::new());
    let mut low = fit(delaunay_edges(rule), &held, rule, boundary);
    loop {
        let of = |edge: &Edge| alignment(rule, &low, *edge);
        let worst = low.edges.iter().map(of).fold(f64::INFINITY, f64::min);
        if worst > 0.0 {
            return low;
        }
        // The worst edge goes with its mirror images.
        let is_worst = |edge: &Edge| of(edge) <= worst + NEGLIGIBLE.sqrt();
        held.extend(
            low.edges
                .iter()
                .filter(|edge| is_worst(edge) && sides.contains(edge)),
        );
        let kept = low
            .edges
            .iter()
            .filter(|edge| !is_worst(edge) || sides.contains(edge));
        low = fit(kept.copied().collect(), &held, rule, boundary);
    }
}
