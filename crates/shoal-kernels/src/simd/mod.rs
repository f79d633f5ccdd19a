//! Numbers that the physics is generic over: one `f64`, or a pack with one element in each lane.
//!
//! Everything here must inline into the function that enables the instructions, or it runs many times slower.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;
mod scalar;
mod triple;

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

#[cfg(target_arch = "x86_64")]
pub(crate) use avx2::Avx2;
#[cfg(target_arch = "x86_64")]
pub(crate) use avx512::Avx512;
pub(crate) use portable::Portable;
pub use triple::Triple;

/// The most lanes that any pack has.
pub(crate) const MAX_LANES: usize = 8;

/// `cbrt(1/x)` is within 3.5% of the `f32` whose bits are this minus a third of `x`'s.
const INVERSE_CBRT_BIAS: f32 = 1_419_915_900.0;

/// One number's [`Real::inverse_cbrt_guess`]. Every pack rounds in the same places.
#[inline(always)]
fn inverse_cbrt_guess(x: f64) -> f64 {
    let bits = (x as f32).to_bits() as i32 as f32;
    f32::from_bits((bits * (-1.0 / 3.0) + INVERSE_CBRT_BIAS) as i32 as u32).into()
}

/// Lane-wise arithmetic. No operation mixes lanes, so a result never depends on its batch.
pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// One truth value a lane.
    type Mask: Copy
        + BitAnd<Output = Self::Mask>
        + BitOr<Output = Self::Mask>
        + Not<Output = Self::Mask>;

    /// `value` in every lane. `self` only proves that the instructions exist.
    fn splat(self, value: f64) -> Self;
    /// `self * a + b`, fused where that is fast.
    fn mul_add(self, a: Self, b: Self) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// The magnitude.
    fn abs(self) -> Self;
    /// The larger; `other` if either is NaN.
    fn max(self, other: Self) -> Self;
    /// The smaller; `other` if either is NaN.
    fn min(self, other: Self) -> Self;
    /// `self < other`.
    fn below(self, other: Self) -> Self::Mask;
    /// `yes` where `mask` holds, else `no`.
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// The mask as bits, lane 0 lowest.
    fn bits(mask: Self::Mask) -> u32;
    /// `self^(-1/3)` within 3.5%.
    fn inverse_cbrt_guess(self) -> Self;

    /// `self` where `mask` holds, else 0.
    #[inline(always)]
    fn only(self, mask: Self::Mask) -> Self {
        Self::select(mask, self, self.splat(0.0))
    }

    /// The nearest value in `[low, high]`; NaN stays NaN.
    #[inline(always)]
    fn within(self, low: Self, high: Self) -> Self {
        high.min(low.max(self))
    }

    /// `min(1, self / whole)` for non-negative operands, and 1 for `0 / 0`.
    #[inline(always)]
    fn fraction_of(self, whole: Self) -> Self {
        (self / whole).min(self.splat(1.0))
    }

    /// `self^(-1/3)`, by Newton's method.
    #[inline(always)]
    fn inverse_cbrt(self) -> Self {
        let third = self * (-1.0 / 3.0);
        let mut y = self.inverse_cbrt_guess();
        for _ in 0..4 {
            y = y * (y * y).mul_add(y * third, y.splat(4.0 / 3.0));
        }
        y
    }
}

/// Moves records of four numbers between memory and lanes.
pub trait Pack: Real {
    /// How many lanes it has.
    const LANES: usize;

    /// Runs `work`, which must be `#[inline(always)]`, with this pack's instructions enabled.
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R;
    /// Lane `k` takes `value(k)`.
    fn load(self, value: impl Fn(usize) -> f64) -> Self;
    /// Field `k` of the result holds field `k` of each lane's record.
    fn gather<'a>(self, record: impl Fn(usize) -> &'a [f64; 4]) -> [Self; 4];
    /// The inverse of `gather`: hands each lane its record.
    fn scatter(fields: [Self; 4], put: impl FnMut(usize, [f64; 4]));
    /// Asks for memory that will soon be read.
    fn prefetch<V>(self, _address: *const V) {}

    /// Whether `mask` holds in every lane.
    #[inline(always)]
    fn all(mask: Self::Mask) -> bool {
        Self::bits(!mask) == 0
    }
}

/// `a · b`.
#[inline(always)]
pub(crate) fn dot<T: Real>(a: [T; 2], b: [T; 2]) -> T {
    a[0].mul_add(b[0], a[1] * b[1])
}
