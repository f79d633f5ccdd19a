//! One lane: the oracle's numbers, and the kernels' on a processor without fused multiply-add.

use super::{Pack, Real};

impl Real for f64 {
    type Mask = bool;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn mul_add(self, a: Self, b: Self) -> Self {
        self * a + b
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }
    #[inline(always)]
    fn below(self, other: Self) -> bool {
        self < other
    }
    #[inline(always)]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }
    #[inline(always)]
    fn bits(mask: bool) -> u32 {
        mask.into()
    }
    #[inline(always)]
    fn inverse_cbrt_guess(self) -> Self {
        super::inverse_cbrt_guess(self)
    }
}

impl Pack for f64 {
    const LANES: usize = 1;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
    #[inline(always)]
    fn load(self, value: impl Fn(usize) -> f64) -> Self {
        value(0)
    }
    #[inline(always)]
    fn gather<'a>(self, record: impl Fn(usize) -> &'a [f64; 4]) -> [Self; 4] {
        *record(0)
    }
    #[inline(always)]
    fn scatter(fields: [Self; 4], mut put: impl FnMut(usize, [f64; 4])) {
        put(0, fields);
    }
}

#[cfg(test)]
mod tests {
    use super::Real;

    #[test]
    fn the_inverse_cube_root_is_exact_to_round_off() {
        for k in -300..100 {
            let x = 1.13_f64.powi(k);
            assert!((x.inverse_cbrt() * x.cbrt() - 1.0).abs() < 2e-15, "{x}");
        }
    }
}
