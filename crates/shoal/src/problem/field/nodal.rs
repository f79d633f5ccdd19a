//! A field that is given at the nodes of one mesh.

use shoal_mesh::{Locator, Mesh};
use shoal_operators::Operators;

use crate::discretisation::projection::projection_weights;

/// A point this near a node, in reference coordinates, takes its value.
const AT_NODE: f64 = 1e-4;

pub(crate) struct NodalField {
    pub locator: Locator<'static>,
    pub operators: &'static Operators,
    /// Element by element, in the mesh's order.
    pub values: Vec<f64>,
}

impl NodalField {
    fn of_element(&self, element: usize) -> &[f64] {
        let n = self.operators.node_count();
        &self.values[element * n..][..n]
    }

    /// An element's values, if it and its nodes are those that they were given for.
    pub fn exactly(&self, mesh: &Mesh, operators: &Operators, element: usize) -> Option<&[f64]> {
        let own = self.locator.mesh();
        let is_same = element < own.element_count()
            && own.corners(element) == mesh.corners(element)
            && (operators.r, operators.s) == (self.operators.r, self.operators.s);
        is_same.then(|| self.of_element(element))
    }

    /// Between the nodes, their projection within their range.
    pub fn at(&self, point: [f64; 2]) -> Option<f64> {
        let (element, [r, s]) = self.locator.locate(point)?;
        let (values, operators) = (self.of_element(element), self.operators);
        let is_here = |&node: &usize| {
            (operators.r[node] - r).abs() < AT_NODE
                && (operators.dimension == 1 || (operators.s[node] - s).abs() < AT_NODE)
        };
        let projected = || {
            let sum: f64 = projection_weights(operators, [r, s])
                .iter()
                .zip(values)
                .map(|(weight, value)| weight * value)
                .sum();
            let [low, high] =
                [f64::min, f64::max].map(|pick| values.iter().copied().fold(values[0], pick));
            sum.max(low).min(high)
        };
        Some(
            (0..values.len())
                .find(is_here)
                .map_or_else(projected, |node| values[node]),
        )
    }
}
