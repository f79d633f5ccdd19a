//! The high-order volume term.
//!
//! The flux is a product of averages, so its sum over pairs is twelve matrix-vector products. With
//! `D = -Qᵀ`:
//!
//! ```text
//! mass      D·q
//! momentum  (u D·q + q·Q u + D·(q u)) / 2 + g h Q η
//! ```
//!
//! The products act on folded vectors: sums and differences of mirrored nodes.
//!
//! The formulation is that of Wu, Trask and Chan (2021), section 2.3.

use shoal_macros::kernel;

use super::Element;
use super::batch::Batch;
use super::scratch::Products;
use crate::physics::Point;
use crate::simd::{Pack, Triple, dot};

impl<T: Pack, const N: usize> Products<T, N> {
    #[inline(always)]
    fn set_operands(&mut self, i: usize, operands: [Triple<T>; 3]) {
        [
            self.shared[0][i],
            self.transport[0][i],
            self.transport[1][i],
        ] = operands;
    }

    #[inline(always)]
    fn results(&self, i: usize) -> [Triple<T>; 3] {
        [
            self.gradients[0][i],
            self.gradients[1][i],
            self.shared[0][i],
        ]
    }
}

#[inline(always)]
fn sum<T: Pack>(a: [Triple<T>; 3], b: [Triple<T>; 3]) -> [Triple<T>; 3] {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

#[inline(always)]
fn difference<T: Pack>(a: [Triple<T>; 3], b: [Triple<T>; 3]) -> [Triple<T>; 3] {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    /// `a±` such that `(Q_x, Q_y) = Q₊ a₊ + Q₋ a₋`.
    #[inline(always)]
    pub fn directions(&self) -> [[T; 2]; 2] {
        match E::DIMENSION {
            1 => [self.map([1.0, 0.0]), self.map([0.0, 0.0])],
            _ => [self.map([0.5, 0.5]), self.map([0.5, -0.5])],
        }
    }

    /// Fills `high` with the high-order Euler update, faces included.
    #[inline(always)]
    pub fn high_order(&mut self) {
        self.fold_operands();
        self.multiply_gradient();
        self.multiply_divergence();
        self.unfold_results();
    }

    /// `[Q_x, Q_y] (η, u, v)` at each node, once `high_order` has run.
    #[inline(always)]
    pub fn gradients(&self) -> [[Triple<T>; 2]; N] {
        let [plus, minus] = self.directions();
        let mut gradients = [[self.high[0]; 2]; N];
        for i in 0..N {
            let [a, b, _] = self.products.results(i);
            gradients[i] = [
                a.mul_add(plus[0], b * minus[0]),
                a.mul_add(plus[1], b * minus[1]),
            ];
        }
        for &[i, j] in E::MIRRORED {
            let (even, odd) = (gradients[i], gradients[j]);
            gradients[i] = [even[0] + odd[0], even[1] + odd[1]];
            gradients[j] = [even[0] - odd[0], even[1] - odd[1]];
        }
        gradients
    }

    /// `-Q₊ᵀ x₊ - Q₋ᵀ x₋` at each node, for `[x₊, x₋]` there.
    #[inline(always)]
    pub fn divergence_of(&mut self, vectors: [[Triple<T>; N]; 2]) -> [Triple<T>; N] {
        self.products.transport = [Self::folded(vectors[0]), Self::folded(vectors[1])];
        self.multiply_divergence();
        Self::folded(self.products.shared[0])
    }

    /// The sums and differences of mirrored nodes, which both fold and unfold.
    #[inline(always)]
    fn folded(mut values: [Triple<T>; N]) -> [Triple<T>; N] {
        for &[i, j] in E::MIRRORED {
            (values[i], values[j]) = (values[i] + values[j], values[i] - values[j]);
        }
        values
    }

    #[inline(always)]
    fn operands(&self, i: usize, [plus, minus]: [[T; 2]; 2]) -> [Triple<T>; 3] {
        self.prefetch(|lane| self.later[lane], i);
        let point = &self.points[i];
        let [u, v] = point.u;
        let along = [dot(point.u, plus) * point.h, dot(point.u, minus) * point.h];

        [
            Triple(point.eta - self.points[0].eta, u, v),
            Triple(along[0], along[0] * u, along[0] * v),
            Triple(along[1], along[1] * u, along[1] * v),
        ]
    }

    #[kernel]
    fn fold_operands(&mut self) {
        let directions = self.directions();
        for &[i, j] in E::MIRRORED {
            let (a, b) = (self.operands(i, directions), self.operands(j, directions));
            self.products.set_operands(i, sum(a, b));
            self.products.set_operands(j, difference(a, b));
        }
        for &i in E::UNMIRRORED {
            let operands = self.operands(i, directions);
            self.products.set_operands(i, operands);
        }
    }

    #[kernel]
    fn multiply_gradient(&mut self) {
        let (zero, products) = (self.zero.splat(0.0), &mut self.products);
        E::gradient(zero, &products.shared, &mut products.gradients);
    }

    #[kernel]
    fn multiply_divergence(&mut self) {
        let (zero, products) = (self.zero.splat(0.0), &mut self.products);
        E::divergence(zero, &products.transport, &mut products.shared);
    }

    /// Updates node `i` from its products, and returns its `h^H - h/2`.
    #[inline(always)]
    fn update(
        &mut self,
        i: usize,
        [a, b, divergence]: [Triple<T>; 3],
        [plus, minus]: [[T; 2]; 2],
    ) -> T {
        self.prefetch(|lane| self.output.wrapping_add(self.slots[lane]), i);
        let (Point { h, u, .. }, face) = (self.points[i], self.face_flux[i]);
        let (half, gravity) = (h.splat(0.5), h.splat(self.stage.physics.gravity));
        let (along, a0, b0) = (
            [dot(u, plus) * half, dot(u, minus) * half],
            a.0 * gravity,
            b.0 * gravity,
        );
        // u·Q u / 2 + g Q η, and the rest.
        let per_depth = [
            along[0].mul_add(
                a.1,
                along[1].mul_add(b.1, dot([a0, b0], [plus[0], minus[0]])),
            ),
            along[0].mul_add(
                a.2,
                along[1].mul_add(b.2, dot([a0, b0], [plus[1], minus[1]])),
            ),
        ];
        let rest = [
            u[0].mul_add(divergence.0, divergence.1),
            u[1].mul_add(divergence.0, divergence.2),
        ];
        let flux = Triple(
            face.0 + divergence.0,
            h.mul_add(per_depth[0], half.mul_add(rest[0], face.1)),
            h.mul_add(per_depth[1], half.mul_add(rest[1], face.2)),
        );
        self.high[i] = self.advance(i, flux);
        h.mul_add(-half, self.high[i].0)
    }

    #[kernel]
    fn unfold_results(&mut self) {
        let directions = self.directions();
        let mut spare = self.zero;
        // One node at a time: both nodes' products at once do not fit the registers.
        for &[i, j] in E::MIRRORED {
            let products = sum(self.products.results(i), self.products.results(j));
            spare = spare.min(self.update(i, products, directions));
        }
        for &[i, j] in E::MIRRORED {
            let products = difference(self.products.results(i), self.products.results(j));
            spare = spare.min(self.update(j, products, directions));
        }
        for &i in E::UNMIRRORED {
            spare = spare.min(self.update(i, self.products.results(i), directions));
        }
        self.spare_depth = spare;
    }
}
