//! A reference element: its nodes, faces and high-order summation-by-parts operators.
//!
//! Wu, Trask and Chan (2021), sections 2.2 and 2.3.

use super::line_rules::LineRule;
use super::low_order::LowOrder;
use super::real::{Matrix, Real, diagonal, product, real, solve, transposed};
use super::rule::Rule;
use super::shape::Shape;
use super::symmetric;

/// The paper's Appendix B compares the sparsest graph with this `alpha`.
const WIDE_ALPHA: f64 = 2.25;

/// All that is written for one shape and degree. Pairs are along `r`, then `s`.
pub struct Element {
    pub shape: Shape,
    pub degree: usize,
    pub rule: Rule,
    pub boundary: [Vec<Real>; 2],
    pub high_order: [Matrix; 2],
    pub sparse: LowOrder,
    pub wide: LowOrder,
    pub symmetric: LowOrder,
    pub projection: Matrix,
    pub modes: Matrix,
}

impl Element {
    /// With `P = (VᵀWV)⁻¹VᵀW` and `E = VP`, `Q = W V' P + ½ (I + E)ᵀ B (I - E)`.
    pub fn new(shape: Shape, degree: usize) -> Self {
        let rule = match shape {
            Shape::Interval => Rule::interval(degree),
            Shape::Legendre => Rule::triangle(shape, degree, LineRule::legendre(degree + 1)),
            Shape::Lobatto | Shape::Enriched => {
                Rule::triangle(shape, degree, LineRule::lobatto(degree + 2))
            }
        };
        let monomials = shape.monomials(degree);
        let (v, w) = (rule.values(&monomials), diagonal(&rule.weights));
        let tested = product(&transposed(&v), &[&w]);
        let projection = solve(&product(&tested, &[&v]), &tested);
        let (identity, e) = (
            Matrix::identity(v.nrows(), v.nrows()),
            product(&v, &[&projection]),
        );
        let boundary = [0, 1].map(|axis| rule.boundary(shape, axis));
        let high_order = [0, 1].map(|axis| {
            let half: Vec<_> = boundary[axis].iter().map(|&b| b / real(2.0)).collect();
            product(&w, &[&rule.derivatives(&monomials, axis), &projection])
                + product(
                    &transposed(&(&identity + &e)),
                    &[&diagonal(&half), &(&identity - &e)],
                )
        });
        let [sparse, wide, symmetric] = match shape {
            Shape::Interval => [(); 3].map(|()| LowOrder::chain(&boundary)),
            _ => [
                LowOrder::sparsest(&rule, &boundary),
                LowOrder::within(WIDE_ALPHA, &rule, &boundary),
                symmetric::operators(&rule, &boundary),
            ],
        };
        let modes = rule.orthonormal(&v);
        Self {
            shape,
            degree,
            rule,
            boundary,
            high_order,
            sparse,
            wide,
            symmetric,
            projection,
            modes,
        }
    }
}
