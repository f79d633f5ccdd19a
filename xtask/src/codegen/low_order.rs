//! Sparse low-order operators from a graph Laplacian (the paper's Appendix A).

use super::real::{Matrix, Real, diagonal, real, rounded, solve};
use super::rule::Rule;

pub struct LowOrder {
    pub alpha: f64,
    pub edges: Vec<[usize; 2]>,
    pub operators: [Matrix; 2],
}

/// Joins two nodes if either lies within the other's reach, `alpha w^(1/4)`.
fn graph(alpha: f64, rule: &Rule) -> Vec<[usize; 2]> {
    let reach = |i: usize| real(alpha) * rule.weights[i].sqrt().sqrt();
    let joined = |&[i, j]: &[usize; 2]| {
        let [dr, ds] = [0, 1].map(|axis| rule.points[i][axis] - rule.points[j][axis]);
        let distance = (dr * dr + ds * ds).sqrt();
        [i, j]
            .into_iter()
            .any(|k| rounded(reach(k) - distance) >= 0.0)
    };
    let n = rule.points.len();
    (0..n)
        .flat_map(|i| (i + 1..n).map(move |j| [i, j]))
        .filter(joined)
        .collect()
}

pub fn is_connected(nodes: usize, edges: &[[usize; 2]]) -> bool {
    let mut reached = vec![false; nodes];
    reached[0] = true;
    while let Some(&[i, j]) = edges.iter().find(|&&[i, j]| reached[i] != reached[j]) {
        (reached[i], reached[j]) = (true, true);
    }
    !reached.contains(&false)
}

/// `Q = S + ½B`, with `S_ij = φ_i - φ_j` on the edges and `Lφ = -½B1`, so that `Q1 = 0`.
fn operator(edges: &[[usize; 2]], boundary: &[Real]) -> Matrix {
    let n = boundary.len();
    // Adding `11ᵀ` removes the Laplacian's null space and picks the φ of mean zero.
    let mut laplacian = Matrix::from_fn(n, n, |_, _| Real::ONE);
    for &[i, j] in edges {
        for (a, b) in [(i, j), (j, i)] {
            laplacian[(a, a)] += Real::ONE;
            laplacian[(a, b)] -= Real::ONE;
        }
    }
    let half: Vec<_> = boundary.iter().map(|&b| b / real(2.0)).collect();
    let potential = solve(&laplacian, &Matrix::from_fn(n, 1, |i, _| -half[i]));
    let mut q = diagonal(&half);
    for &[i, j] in edges {
        q[(i, j)] = potential[(i, 0)] - potential[(j, 0)];
        q[(j, i)] = -q[(i, j)];
    }
    q
}

impl LowOrder {
    fn on(alpha: f64, edges: Vec<[usize; 2]>, boundary: &[Vec<Real>; 2]) -> Self {
        let operators = [0, 1].map(|axis| operator(&edges, &boundary[axis]));
        Self {
            alpha,
            edges,
            operators,
        }
    }

    /// Each node of an interval joined to the next.
    pub fn chain(boundary: &[Vec<Real>; 2]) -> Self {
        Self::on(
            0.0,
            (1..boundary[0].len()).map(|j| [j - 1, j]).collect(),
            boundary,
        )
    }

    pub fn within(alpha: f64, rule: &Rule, boundary: &[Vec<Real>; 2]) -> Self {
        Self::on(alpha, graph(alpha, rule), boundary)
    }

    /// The first connected graph as `alpha` rises from 1 in steps of 0.05.
    pub fn sparsest(rule: &Rule, boundary: &[Vec<Real>; 2]) -> Self {
        let alpha = (20..100)
            .map(|twentieths| f64::from(twentieths) / 20.0)
            .find(|&alpha| is_connected(rule.points.len(), &graph(alpha, rule)));
        // If there is none, the identity checks refuse the result.
        Self::within(alpha.unwrap_or(1.0), rule, boundary)
    }
}
