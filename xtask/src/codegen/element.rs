//! A reference element: its nodes, faces and high-order summation-by-parts operators.

use super::line_rules::LineRule;
use super::low_order::LowOrder;
use super::real::{Matrix, Real, diagonal, power, product, real, solve, sum, transposed, whole};
use super::{symmetric, triangle_rules};

/// The paper's Appendix B compares the sparsest graph with this `alpha`.
const WIDE_ALPHA: f64 = 2.25;

/// The interval, or the triangle with one family of rules.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Interval,
    Legendre,
    Lobatto,
    /// Lobatto edges, and a rule of degree `2N`.
    Enriched,
}

impl Shape {
    pub const ALL: [Self; 4] = [
        Self::Interval,
        Self::Legendre,
        Self::Lobatto,
        Self::Enriched,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Interval => "interval",
            Self::Legendre => "legendre",
            Self::Lobatto => "lobatto",
            Self::Enriched => "enriched",
        }
    }

    /// The degree to which the rule for polynomials of `degree` is exact. The seven nodes of the
    /// first enriched rule have a weight to spare, which buys degree 3.
    pub fn exactness(self, degree: usize) -> usize {
        match self {
            Self::Enriched => (2 * degree).max(3),
            _ => 2 * degree - 1,
        }
    }

    pub fn dimension(self) -> usize {
        if self == Self::Interval { 1 } else { 2 }
    }

    /// The exponents of `1, r, s, r², rs, s², ...` up to `degree`.
    pub fn monomials(self, degree: usize) -> Vec<[usize; 2]> {
        let all = (0..=degree).flat_map(|total| (0..=total).map(move |b| [total - b, b]));
        all.filter(|[_, b]| self != Self::Interval || *b == 0)
            .collect()
    }

    /// Each face's outward normal, scaled by half the face's length.
    fn normals(self) -> &'static [[f64; 2]] {
        match self {
            Self::Interval => &[[-1.0, 0.0], [1.0, 0.0]],
            _ => &[[0.0, -1.0], [1.0, 1.0], [-1.0, 0.0]],
        }
    }
}

/// Volume and face quadrature.
pub struct Rule {
    pub points: Vec<[Real; 2]>,
    pub weights: Vec<Real>,
    pub faces: Vec<Vec<usize>>,
    pub on_face: LineRule,
}

impl Rule {
    fn interval(degree: usize) -> Self {
        let LineRule { points, weights } = LineRule::lobatto(degree + 1);
        Self {
            points: points.into_iter().map(|r| [r, Real::ZERO]).collect(),
            weights,
            faces: vec![vec![0], vec![degree]],
            on_face: LineRule {
                points: vec![Real::ZERO],
                weights: vec![Real::ONE],
            },
        }
    }

    fn triangle(shape: Shape, degree: usize, on_face: LineRule) -> Self {
        let per_face = degree + 1;
        let (points, weights) = triangle_rules::rule(shape, degree, &on_face, per_face);
        let face = |f| {
            (0..on_face.points.len())
                .map(|k| (f * per_face + k) % (3 * per_face))
                .collect()
        };
        let faces = (0..3).map(face).collect();
        Self {
            points,
            weights,
            faces,
            on_face,
        }
    }

    /// The monomials' values: a row for each node.
    pub fn values(&self, monomials: &[[usize; 2]]) -> Matrix {
        Matrix::from_fn(self.points.len(), monomials.len(), |i, m| {
            power(self.points[i][0], monomials[m][0]) * power(self.points[i][1], monomials[m][1])
        })
    }

    /// The monomials' derivatives along `axis`: a row for each node.
    pub fn derivatives(&self, monomials: &[[usize; 2]], axis: usize) -> Matrix {
        let mut lowered = monomials.to_vec();
        for exponent in &mut lowered {
            exponent[axis] = exponent[axis].saturating_sub(1);
        }
        let factors: Vec<_> = monomials.iter().map(|m| whole(m[axis])).collect();
        product(&self.values(&lowered), &[&diagonal(&factors)])
    }

    /// The diagonal of `B` along `axis`.
    fn boundary(&self, shape: Shape, axis: usize) -> Vec<Real> {
        let mut entries = vec![Real::ZERO; self.points.len()];
        for (face, normal) in self.faces.iter().zip(shape.normals()) {
            for (&node, &weight) in face.iter().zip(&self.on_face.weights) {
                entries[node] += weight * real(normal[axis]);
            }
        }
        entries
    }

    /// Gram-Schmidt on the columns of `values`, under the quadrature; a row for each polynomial.
    fn orthonormal(&self, values: &Matrix) -> Matrix {
        let mut modes = transposed(values);
        let n = self.points.len();
        let dot = |a: &Matrix, k, l| sum((0..n).map(|i| self.weights[i] * a[(k, i)] * a[(l, i)]));
        for k in 0..modes.nrows() {
            for earlier in 0..k {
                let overlap = dot(&modes, k, earlier);
                for i in 0..n {
                    modes[(k, i)] = modes[(k, i)] - overlap * modes[(earlier, i)];
                }
            }
            let norm = dot(&modes, k, k).sqrt();
            for i in 0..n {
                modes[(k, i)] /= norm;
            }
        }
        modes
    }
}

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
