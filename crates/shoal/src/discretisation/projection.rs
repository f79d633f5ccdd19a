//! The solution between the nodes.

use crate::Operators;

/// Weights whose dot product with an element's nodal values is their degree-`N` projection at `[r, s]`.
pub fn projection_weights(operators: &Operators, [r, s]: [f64; 2]) -> Vec<f64> {
    let monomials = (0..=operators.degree as i32).flat_map(|degree| {
        let most_s = if operators.dimension == 1 { 0 } else { degree };
        (0..=most_s).map(move |power| r.powi(degree - power) * s.powi(power))
    });
    let mut weights = vec![0.0; operators.node_count()];
    for (monomial, row) in monomials.zip(operators.projection) {
        weights
            .iter_mut()
            .zip(*row)
            .for_each(|(weight, entry)| *weight += monomial * entry);
    }
    weights
}
