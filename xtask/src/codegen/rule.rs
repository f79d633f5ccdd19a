//! The quadrature of a reference element.

use super::line_rules::LineRule;
use super::real::{Matrix, Real, diagonal, power, product, real, sum, transposed, whole};
use super::shape::Shape;
use super::triangle_rules;

/// Volume and face quadrature.
pub struct Rule {
    pub points: Vec<[Real; 2]>,
    pub weights: Vec<Real>,
    pub faces: Vec<Vec<usize>>,
    pub on_face: LineRule,
}

impl Rule {
    pub fn interval(degree: usize) -> Self {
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

    pub fn triangle(shape: Shape, degree: usize, on_face: LineRule) -> Self {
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
    pub fn boundary(&self, shape: Shape, axis: usize) -> Vec<Real> {
        let mut entries = vec![Real::ZERO; self.points.len()];
        for (face, normal) in self.faces.iter().zip(shape.normals()) {
            for (&node, &weight) in face.iter().zip(&self.on_face.weights) {
                entries[node] += weight * real(normal[axis]);
            }
        }
        entries
    }

    /// Gram-Schmidt on the columns of `values`, under the quadrature; a row for each polynomial.
    pub fn orthonormal(&self, values: &Matrix) -> Matrix {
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
