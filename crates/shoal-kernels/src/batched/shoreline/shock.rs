//! The shock indicator: a surface that the element does not resolve, and that moves as a gravity
//! wave. `docs/shoreline.md` has the formulas.

use shoal_macros::kernel;

use super::{Batch, Element};
use crate::rules::{
    BREACH_OF_DEPTH, BREACH_OF_HEAD, CLIFF_OF_DEPTH, COMPRESSION_OF_EXPANSION, DIVERGENCE_SHARE,
    EDDY_WEIGHT, JET_OF_SURFACE, RIPPLE_OF_DEPTH, RIPPLE_OF_FALL, compression_share,
};
use crate::simd::{Pack, dot};

/// The most modes of one degree.
const MAX_TOP_MODES: usize = 5;

/// What the indicator finds.
pub(super) struct Shock<T: Pack> {
    /// Where a shock is possible.
    pub is_suspect: T::Mask,
    /// Its strength, and the share of the full viscosity that acts; both from 0 to 1.
    pub strength: T,
    pub mixing: T,
}

/// A ripple, and what it is held against.
struct Ripple<T: Pack> {
    squared: T,
    /// The greatest `|u|²/g`.
    head: T,
    /// The least ripple of a bore, and of a cliff.
    bore: T,
    cliff: T,
    /// Where any kind of shock is possible.
    is_suspect: T::Mask,
}

impl<T: Pack> Ripple<T> {
    /// A method, as a closure may not be inlined and would then lose the pack's instructions.
    #[inline(always)]
    fn exceeds(&self, least: T) -> T {
        ramp(self.squared, least * least)
    }
}

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    /// Where the surface is too smooth for any shock.
    #[kernel]
    pub(super) fn is_smooth(&self) -> T::Mask {
        match self.ripple() {
            Some(ripple) => !ripple.is_suspect,
            None => !self.zero.below(self.zero),
        }
    }

    /// `faces(true)` and `high_order` must have run.
    #[kernel]
    pub(super) fn shock(&self) -> Shock<T> {
        let ripple = match self.ripple() {
            Some(ripple) if !T::all(!ripple.is_suspect) => ripple,
            _ => {
                return Shock {
                    is_suspect: self.zero.below(self.zero),
                    strength: self.zero,
                    mixing: self.zero,
                };
            }
        };
        let (deepest, gravity) = (self.depths[1], self.stage.physics.gravity);
        let [compression, expansion, strain, turning] = self.kinetic_ripples();
        let divergence = compression + expansion;
        let (potential, impact) = (ripple.squared * gravity, self.face_impact);
        let breach = deepest * BREACH_OF_DEPTH + ripple.head * BREACH_OF_HEAD;
        let closing = compression + impact;
        let bore = ramp(closing, potential) * ramp(closing, expansion * COMPRESSION_OF_EXPANSION);
        let wave = (ripple.exceeds(ripple.bore) * bore)
            .max(ripple.exceeds(ripple.bore.max(breach)) * ramp(divergence + impact, potential));
        let critical = deepest.max(ripple.bore);
        let collision = ramp(compression, deepest * critical * gravity);
        let strength = (wave * ramp(divergence, strain * DIVERGENCE_SHARE))
            .max(collision.only(critical.below(ripple.head)))
            .max(ripple.exceeds(ripple.cliff));
        let jet = ramp(
            strain - turning * EDDY_WEIGHT,
            deepest * self.surface_span() * (gravity * JET_OF_SURFACE),
        );
        let mixing = jet.max(ramp(compression, strain * compression_share(E::DEGREE)));
        Shock {
            is_suspect: ripple.is_suspect,
            strength: strength.only(ripple.is_suspect),
            mixing: mixing.only(ripple.is_suspect),
        }
    }

    /// The surface's range within the element.
    #[inline(always)]
    fn surface_span(&self) -> T {
        let (mut lowest, mut highest) = (self.points[0].eta, self.points[0].eta);
        for point in &self.points {
            (lowest, highest) = (lowest.min(point.eta), highest.max(point.eta));
        }
        highest - lowest
    }

    /// `None` if every lane's ripple is negligible beside its depth.
    #[inline(always)]
    fn ripple(&self) -> Option<Ripple<T>> {
        let (squared, deepest) = (self.ripple_squared(), self.depths[1]);
        let least = (deepest * RIPPLE_OF_DEPTH).max(deepest.splat(self.stage.physics.dry_depth));
        let is_seen = (least * least).below(squared);
        if T::all(!is_seen) {
            return None;
        }
        let (relief, head) = (self.relief(), self.head());
        let bore = least.max(relief.max(self.friction_loss(head)) * RIPPLE_OF_FALL);
        let cliff = least.max(deepest * CLIFF_OF_DEPTH);
        let lower = bore.min(cliff);
        Some(Ripple {
            squared,
            head,
            bore,
            cliff,
            is_suspect: (lower * lower).below(squared) | (is_seen & deepest.max(bore).below(head)),
        })
    }

    /// The greatest `|u|²/g`.
    #[inline(always)]
    fn head(&self) -> T {
        let mut square = self.zero;
        for point in &self.points {
            square = square.max(dot(point.u, point.u));
        }
        square * self.stage.physics.gravity.recip()
    }

    /// The head that friction takes across the element, `n² |u|² ℓ / h^(4/3)`.
    #[inline(always)]
    fn friction_loss(&self, head: T) -> T {
        if self.stage.manning.is_none() {
            return self.zero;
        }
        let mut roughest = self.zero;
        for &n in &self.manning {
            roughest = roughest.max(n);
        }
        let (physics, size) = (self.stage.physics, self.jacobian * 2.0);
        let length = if E::DIMENSION == 1 { size } else { size.sqrt() };
        let root = self.depths[1]
            .max(size.splat(physics.dry_depth))
            .inverse_cbrt();
        let factor = roughest * root * root;
        factor * factor * head * length * physics.gravity
    }

    /// The square of the surface's largest jump, or of twice the r.m.s. of its highest modes.
    #[inline(always)]
    fn ripple_squared(&self) -> T {
        let mut top = self.zero;
        // At degree 1 the highest modes are the slope itself.
        if E::DEGREE > 1 {
            let mut coefficients = [self.zero; MAX_TOP_MODES];
            for i in 0..N {
                let height = self.points[i].eta - self.points[0].eta;
                for (coefficient, mode) in coefficients.iter_mut().zip(E::TOP_MODES) {
                    *coefficient = height.mul_add(top.splat(mode[i]), *coefficient);
                }
            }
            for &coefficient in &coefficients[..E::TOP_MODES.len()] {
                top = coefficient.mul_add(coefficient, top);
            }
        }
        (top * 2.0).max(self.face_jump * self.face_jump)
    }

    /// `ℓ² mean(h d²)` for `d = min(∇·u, 0)`, `max(∇·u, 0)`, `|∇u|` and `sqrt |det ∇u|`.
    #[inline(always)]
    fn kinetic_ripples(&self) -> [T; 4] {
        let [mut compression, mut expansion, mut strain, mut turning] = [self.zero; 4];
        for (i, [x, y]) in self.gradients().into_iter().enumerate() {
            let (weight, d) = (self.points[i].h * Self::INVERSE_WEIGHTS[i], x.1 + y.2);
            compression = (d * d.min(self.zero)).mul_add(weight, compression);
            expansion = (d * d.max(self.zero)).mul_add(weight, expansion);
            strain = (dot(x.tail(), x.tail()) + dot(y.tail(), y.tail())).mul_add(weight, strain);
            turning = (x.1 * y.2 - y.1 * x.2).abs().mul_add(weight, turning);
        }
        // The gradients carry `J w`.
        let scale = match E::DIMENSION {
            1 => self.zero.splat(2.0),
            _ => self.inverse_jacobian,
        };
        [
            compression * scale,
            expansion * scale,
            strain * scale,
            turning * scale,
        ]
    }
}

/// 0 while `value` is up to `least`, and 1 from twice that.
#[inline(always)]
fn ramp<T: Pack>(value: T, least: T) -> T {
    (value - least).fraction_of(least).only(least.below(value))
}
