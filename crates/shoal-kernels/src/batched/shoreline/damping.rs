//! Two terms that are added to the high-order update. They keep the element's momentum and only remove
//! energy. Both act on the velocity, times the element's least depth, so they vanish at a shore.

use shoal_macros::kernel;

use super::{Batch, Element};
use crate::rules::{self, GRADIENT_SHARE, UNRESOLVED_DAMPING};
use crate::simd::{Pack, Triple, dot};
use crate::stage::{Across, NORMALS};

/// The most that an element's nodes outnumber its polynomials by.
const MAX_UNRESOLVED: usize = 12;

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    /// Where a suspect element is damped as one. At degree 1, not at a weir or an open boundary: the one
    /// element holds all the flow that crowds towards a narrow gap, whose law has its own losses.
    #[inline(always)]
    pub(super) fn may_damp_shock(&self) -> T::Mask {
        let may =
            |lane: usize| E::DEGREE > 1 || !self.geometry[lane].across.contains(&Across::Flux);
        self.zero.below(self.zero.load(|lane| f64::from(may(lane))))
    }

    /// Local projection stabilisation (Hicken 2020): `dq/dt = -ε h_min (I - P) u / dt_stable`, where `P`
    /// projects onto the element's degree. Nothing else damps the rest, which can grow in steady flow.
    /// `ε` is a `share` of a shock's. Where that is 0, it is that of smooth flow.
    #[kernel]
    pub(super) fn damp_unresolved(&mut self, share: T) {
        let acts = self.zero.below(share);
        if E::UNRESOLVED.is_empty() || (E::DEGREE == 1 && T::all(!acts)) {
            return;
        }
        let zero = self.zero;
        let mut coefficients = [[zero; 2]; MAX_UNRESOLVED];
        for i in 0..N {
            for (sums, mode) in coefficients.iter_mut().zip(E::UNRESOLVED) {
                let (weight, [u, v]) = (zero.splat(mode[i] * E::WEIGHTS[i]), self.points[i].u);
                *sums = [u.mul_add(weight, sums[0]), v.mul_add(weight, sums[1])];
            }
        }
        let epsilon = T::select(
            acts,
            share * UNRESOLVED_DAMPING[1],
            zero.splat(UNRESOLVED_DAMPING[0]),
        );
        let strength = self.dt * self.stability_rate(self.face_speed) * self.depths[0] * -epsilon;
        for sums in &mut coefficients[..E::UNRESOLVED.len()] {
            *sums = [sums[0] * strength, sums[1] * strength];
        }
        for i in 0..N {
            let Triple(h, mut qx, mut qy) = self.high[i];
            for ([x, y], mode) in coefficients.iter().zip(E::UNRESOLVED) {
                let value = zero.splat(mode[i]);
                (qx, qy) = (x.mul_add(value, qx), y.mul_add(value, qy));
            }
            self.high[i] = match E::DEGREE {
                1 => Triple::select(acts, Triple(h, qx, qy), self.high[i]),
                _ => Triple(h, qx, qy),
            };
        }
    }

    /// A `share` of the viscosity that stops a jump from splitting into jets, the carbuncle:
    /// `m_i dq_i/dt = -ν h_min Σ_k Q_ki · τ_k`, with `τ = β ∇u + (1 - β) (∇u - ∇uᵀ)` and `β = GRADIENT_SHARE`.
    #[kernel]
    pub(super) fn mix(&mut self, share: T) {
        let (zero, operators) = (self.zero, self.stage.operators);
        let acts = zero.below(share * self.depths[0]);
        if E::DIMENSION == 1 || T::all(!acts) {
            return;
        }
        let mut sides = zero;
        for normal in NORMALS[1] {
            sides = sides + dot(self.map(normal), self.map(normal));
        }
        // `ν h_min / J`, as the gradients carry `J w`.
        let viscosity = share * self.depths[0] * self.face_speed.sqrt() / sides
            * (rules::shock_viscosity(operators) / rules::stiffness(operators));
        let (mut stresses, [plus, minus]) = ([[Triple(zero, zero, zero); N]; 2], self.directions());
        for (i, [x, y]) in self.gradients().into_iter().enumerate() {
            let (scale, spin) = (
                viscosity * Self::INVERSE_WEIGHTS[i],
                (x.2 - y.1) * (1.0 - GRADIENT_SHARE),
            );
            let on_u = [x.1 * GRADIENT_SHARE, y.1 * GRADIENT_SHARE - spin];
            let on_v = [x.2 * GRADIENT_SHARE + spin, y.2 * GRADIENT_SHARE];
            stresses[0][i] = Triple(zero, dot(on_u, plus) * scale, dot(on_v, plus) * scale);
            stresses[1][i] = Triple(zero, dot(on_u, minus) * scale, dot(on_v, minus) * scale);
        }
        let forces = self.divergence_of(stresses);
        for i in 0..N {
            let pushed = forces[i].mul_add(self.step_over_mass(i), self.high[i]);
            self.high[i] = Triple::select(acts, pushed, self.high[i]);
        }
    }
}
