//! What an element must satisfy before it is written.

use super::element::Element;
use super::low_order::is_connected;
use super::real::{Matrix, Real, column, diagonal, product, real, rounded, transposed, whole};
use super::shape::Shape;
use super::symmetric::{alignment, side_edges};

fn require(holds: bool, identity: &str) -> Result<(), String> {
    holds
        .then_some(())
        .ok_or_else(|| format!("refusing to write operators that break `{identity}`"))
}

fn require_zero(residual: Matrix, identity: &str) -> Result<(), String> {
    let mut entries =
        (0..residual.nrows()).flat_map(|i| (0..residual.ncols()).map(move |j| (i, j)));
    require(
        entries.all(|entry| rounded(residual[entry]) == 0.0),
        identity,
    )
}

/// The integral of `rᵃ sᵇ`. On the triangle `s` runs from -1 to `-r`.
fn integral(shape: Shape, [a, b]: [usize; 2]) -> Real {
    let line = |k: usize| {
        if k.is_multiple_of(2) {
            real(2.0) / whole(k + 1)
        } else {
            Real::ZERO
        }
    };
    if shape == Shape::Interval {
        return line(a);
    }
    let sign = real(if b.is_multiple_of(2) { -1.0 } else { 1.0 });
    sign * (line(a + b + 1) - line(a)) / whole(b + 1)
}

/// Names the first identity that `element` breaks.
pub fn check(element: &Element) -> Result<(), String> {
    let Element {
        shape,
        degree,
        rule,
        modes,
        ..
    } = element;
    let n = rule.points.len();
    require(rule.weights.iter().all(|&w| rounded(w) > 0.0), "w > 0")?;
    let inside = |&[r, s]: &[Real; 2]| {
        let room = [r + Real::ONE, s + Real::ONE, -(r + s)];
        *shape == Shape::Interval || room.into_iter().all(|gap| rounded(gap) >= 0.0)
    };
    require(rule.points.iter().all(inside), "nodes lie in the element")?;

    let integrands = shape.monomials(shape.exactness(*degree));
    let exact: Vec<_> = integrands.iter().map(|&m| integral(*shape, m)).collect();
    let quadrature = product(
        &transposed(&rule.values(&integrands)),
        &[&column(&rule.weights)],
    );
    require_zero(quadrature - column(&exact), "the quadrature is exact")?;

    let monomials = shape.monomials(*degree);
    let (v, w) = (rule.values(&monomials), diagonal(&rule.weights));
    let identity = Matrix::identity(monomials.len(), monomials.len());
    require_zero(product(&element.projection, &[&v]) - &identity, "P V = I")?;
    require_zero(
        product(modes, &[&w, &transposed(modes)]) - &identity,
        "orthonormal modes",
    )?;

    for axis in 0..2 {
        let (q, b) = (&element.high_order[axis], diagonal(&element.boundary[axis]));
        require_zero(q + q.transpose() - &b, "Q + Qᵀ = B")?;
        require_zero(
            product(q, &[&v]) - product(&w, &[&rule.derivatives(&monomials, axis)]),
            "derivatives of degree N",
        )?;
        for low in [&element.sparse, &element.wide, &element.symmetric] {
            require(is_connected(n, &low.edges), "the graph is connected")?;
            let q = &low.operators[axis];
            require_zero(q + q.transpose() - &b, "Q^L + Q^Lᵀ = B")?;
            require_zero(product(q, &[&column(&vec![Real::ONE; n])]), "Q^L 1 = 0")?;
        }
    }
    let symmetric = &element.symmetric;
    let is_joined = |edge: &[usize; 2]| symmetric.edges.contains(edge);
    require(
        side_edges(rule).iter().all(is_joined),
        "each side is a path",
    )?;
    let descends = |&edge: &[usize; 2]| alignment(rule, symmetric, edge) > 0.0;
    require(
        symmetric.edges.iter().all(descends),
        "s_ij · (x_j - x_i) > 0",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_broken_operator_is_refused_by_name() {
        type Fault = fn(&mut Element);
        let faults: [(Fault, &str); 6] = [
            (|e| e.rule.weights[0] += real(1e-18), "quadrature"),
            (|e| e.high_order[1][(0, 1)] += real(1e-18), "Q + Qᵀ = B"),
            (|e| e.projection[(0, 0)] = Real::NAN, "P V = I"),
            (|e| e.sparse.edges.truncate(2), "connected"),
            (|e| e.symmetric.edges.push([1, 1]), "(x_j - x_i) > 0"),
            (
                |e| e.wide.operators[0] = diagonal(&e.boundary[0]) * faer::Scale(real(0.5)),
                "Q^L 1 = 0",
            ),
        ];
        for (fault, identity) in faults {
            let mut element = Element::new(Shape::Legendre, 1);
            assert_eq!(check(&element), Ok(()));
            fault(&mut element);
            assert!(check(&element).unwrap_err().contains(identity));
        }
    }
}
