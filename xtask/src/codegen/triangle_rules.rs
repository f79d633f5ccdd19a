//! Symmetric triangle rules of degree `2N - 1` or `2N` whose edge nodes are those of a line rule.
//!
//! The unknowns are one weight for each orbit of nodes and the positions of the interior orbits.
//! A symmetric rule needs one moment equation for each partition of its degree into three parts,
//! and the orbits below make that system square.

use super::line_rules::LineRule;
use super::real::{
    Matrix, Real, column, factorial, newton, power, product, real, solve, sum, transposed, whole,
};
use super::shape::Shape;

type Barycentric = [Real; 3];

/// The first coordinates of each interior orbit, roughly: `[]` is the centroid, `[a]` the three
/// points `(a, a, 1 - 2a)`, and `[a, b]` the six points `(a, b, 1 - a - b)`. These starts lead to
/// the rules of Chen and Shu (2017), of Wu, Kubatko and Chan (2021) and, enriched, to rules of the
/// kind that Worku, Hicken and Zingg give.
fn interior_starts(shape: Shape, degree: usize) -> &'static [&'static [f64]] {
    match (shape, degree) {
        (Shape::Enriched, 1) => &[&[]],
        (Shape::Enriched, 2) => &[&[0.213]],
        (Shape::Enriched, 3) => &[&[0.142], &[0.424]],
        (Shape::Enriched, _) => &[&[0.104], &[0.265], &[0.088, 0.325]],
        (_, 1) => &[],
        (_, 2) => &[&[]],
        (Shape::Legendre, 3) => &[&[0.19, 0.23]],
        (Shape::Legendre, _) => &[&[], &[0.14], &[0.44]],
        (_, 3) => &[&[0.21]],
        (_, _) => &[&[0.42], &[0.10, 0.17]],
    }
}

fn interior_orbit(coordinates: &[Real]) -> Vec<Barycentric> {
    let turns = |a: Real, b: Real| {
        let c = Real::ONE - a - b;
        vec![[a, b, c], [c, a, b], [b, c, a]]
    };
    match *coordinates {
        [] => vec![[Real::ONE / real(3.0); 3]],
        [a] => turns(a, a),
        [a, b, ..] => [turns(a, b), turns(b, a)].concat(),
    }
}

/// The nodes of a rule: those of faces 0, 1 and 2 in order, then the interior.
struct Layout<'a> {
    edge_points: &'a [Real],
    /// How many of a face's points are its own; a Lobatto face leaves its last to the next face.
    per_face: usize,
    interior: &'a [&'a [f64]],
}

impl Layout<'_> {
    fn edge_orbits(&self) -> usize {
        self.edge_points.len().div_ceil(2)
    }

    /// Each node and its orbit, given the interior orbits' coordinates end to end.
    fn nodes(&self, mut coordinates: &[Real]) -> Vec<(Barycentric, usize)> {
        let mut nodes = Vec::new();
        for face in 0..3 {
            for k in 0..self.per_face {
                let along = (Real::ONE + self.edge_points[k]) / real(2.0);
                let mut point = [Real::ONE - along, along, Real::ZERO];
                point.rotate_right(face);
                nodes.push((point, k.min(self.edge_points.len() - 1 - k)));
            }
        }
        for (index, start) in self.interior.iter().enumerate() {
            let own;
            (own, coordinates) = coordinates.split_at(start.len());
            let orbit = self.edge_orbits() + index;
            nodes.extend(interior_orbit(own).into_iter().map(|point| (point, orbit)));
        }
        nodes
    }
}

/// The exponents `a ≥ b ≥ c` with `a + b + c = total`.
fn partitions(total: usize) -> Vec<[usize; 3]> {
    let pairs = (0..=total).flat_map(|a| (0..=total - a).map(move |b| [a, b, total - a - b]));
    pairs.filter(|[a, b, c]| a >= b && b >= c).collect()
}

/// Entry `(m, o)` is orbit `o`'s sum of `λ₀ᵃ λ₁ᵇ λ₂ᶜ` over the exact integral,
/// `4 a! b! c! / (a + b + c + 2)!`. The weights must make each row's product with them 1.
fn moments(nodes: &[(Barycentric, usize)], orbits: usize, total: usize) -> Matrix {
    let exponents = partitions(total);
    let mut moments = Matrix::zeros(exponents.len(), orbits);
    for (row, exponent) in exponents.iter().enumerate() {
        let [a, b, c] = exponent.map(factorial);
        let exact = real(4.0) * a * b * c / factorial(total + 2);
        for &(point, orbit) in nodes {
            let [a, b, c] = [0, 1, 2].map(|k| power(point[k], exponent[k]));
            moments[(row, orbit)] += a * b * c / exact;
        }
    }
    moments
}

/// Nodes `[r, s]` and weights, with `per_face` nodes from each face first.
pub fn rule(
    shape: Shape,
    degree: usize,
    edge: &LineRule,
    per_face: usize,
) -> (Vec<[Real; 2]>, Vec<Real>) {
    let layout = Layout {
        edge_points: &edge.points,
        per_face,
        interior: interior_starts(shape, degree),
    };
    let orbits = layout.edge_orbits() + layout.interior.len();
    let exactness = shape.exactness(degree);
    let moments_at = |coordinates: &[Real]| moments(&layout.nodes(coordinates), orbits, exactness);
    let unknowns = if exactness == 1 {
        // Symmetry alone gives degree 1, so the weights are free; take them equal.
        vec![real(2.0) / whole(3 * per_face); orbits]
    } else {
        let coordinates: Vec<_> = layout.interior.concat().into_iter().map(real).collect();
        // Start from the weights that fit the rough positions best.
        let a = moments_at(&coordinates);
        let ones = column(&vec![Real::ONE; a.nrows()]);
        let fit = solve(
            &product(&transposed(&a), &[&a]),
            &product(&transposed(&a), &[&ones]),
        );
        newton(
            (0..orbits)
                .map(|o| fit[(o, 0)])
                .chain(coordinates)
                .collect(),
            |x| {
                let a = moments_at(&x[orbits..]);
                (0..a.nrows())
                    .map(|m| sum((0..orbits).map(|o| a[(m, o)] * x[o])) - Real::ONE)
                    .collect()
            },
        )
    };
    let place = |point: Barycentric| [1, 2].map(|k| real(2.0) * point[k] - Real::ONE);
    let nodes = layout.nodes(&unknowns[orbits..]);
    nodes
        .into_iter()
        .map(|(point, orbit)| (place(point), unknowns[orbit]))
        .unzip()
}
