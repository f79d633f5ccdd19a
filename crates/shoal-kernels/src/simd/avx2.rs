//! Four lanes with AVX2 and FMA. The `V3` token proves at run time that the processor has them.

use std::arch::x86_64::{__m256d, _CMP_LT_OQ, _MM_HINT_T0};
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use pulp::cast;
use pulp::x86::V3;

use super::{INVERSE_CBRT_BIAS, Pack, Real};

#[derive(Clone, Copy)]
pub(crate) struct Avx2(V3, __m256d);

#[derive(Clone, Copy)]
pub(crate) struct Mask(V3, __m256d);

impl Avx2 {
    /// Zero, if this processor has the instructions.
    pub fn detect() -> Option<Self> {
        V3::try_new().map(|token| Self(token, cast([0.0_f64; 4])))
    }

    #[inline(always)]
    fn transpose(self, [a, b, c, d]: [__m256d; 4]) -> [__m256d; 4] {
        let avx = self.0.avx;
        let low = [
            avx._mm256_permute2f128_pd::<0x20>(a, c),
            avx._mm256_permute2f128_pd::<0x20>(b, d),
        ];
        let high = [
            avx._mm256_permute2f128_pd::<0x31>(a, c),
            avx._mm256_permute2f128_pd::<0x31>(b, d),
        ];
        [
            avx._mm256_unpacklo_pd(low[0], low[1]),
            avx._mm256_unpackhi_pd(low[0], low[1]),
            avx._mm256_unpacklo_pd(high[0], high[1]),
            avx._mm256_unpackhi_pd(high[0], high[1]),
        ]
    }
}

macro_rules! operators {
    ($($type:ident: $trait:ident $method:ident $instruction:ident;)*) => {$(
        impl $trait for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.avx.$instruction(self.1, other.1))
            }
        }
    )*};
}

operators! {
    Avx2: Add add _mm256_add_pd;
    Avx2: Sub sub _mm256_sub_pd;
    Avx2: Mul mul _mm256_mul_pd;
    Avx2: Div div _mm256_div_pd;
    Mask: BitAnd bitand _mm256_and_pd;
    Mask: BitOr bitor _mm256_or_pd;
}

impl Not for Mask {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(
            self.0,
            self.0.avx._mm256_xor_pd(self.1, cast([u64::MAX; 4])),
        )
    }
}

impl Neg for Avx2 {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0, self.0.avx._mm256_xor_pd(self.1, self.splat(-0.0).1))
    }
}

impl Mul<f64> for Avx2 {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: f64) -> Self {
        self * self.splat(other)
    }
}

impl Real for Avx2 {
    type Mask = Mask;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(self.0, self.0.avx._mm256_set1_pd(value))
    }
    #[inline(always)]
    fn mul_add(self, a: Self, b: Self) -> Self {
        Self(self.0, self.0.fma._mm256_fmadd_pd(self.1, a.1, b.1))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0, self.0.avx._mm256_sqrt_pd(self.1))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(
            self.0,
            self.0.avx._mm256_andnot_pd(self.splat(-0.0).1, self.1),
        )
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0, self.0.avx._mm256_max_pd(self.1, other.1))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0, self.0.avx._mm256_min_pd(self.1, other.1))
    }
    #[inline(always)]
    fn below(self, other: Self) -> Mask {
        Mask(
            self.0,
            self.0.avx._mm256_cmp_pd::<_CMP_LT_OQ>(self.1, other.1),
        )
    }
    #[inline(always)]
    fn select(mask: Mask, yes: Self, no: Self) -> Self {
        Self(yes.0, yes.0.avx._mm256_blendv_pd(no.1, yes.1, mask.1))
    }
    #[inline(always)]
    fn bits(mask: Mask) -> u32 {
        mask.0.avx._mm256_movemask_pd(mask.1) as u32
    }
    #[inline(always)]
    fn inverse_cbrt_guess(self) -> Self {
        let V3 { sse, sse2, avx, .. } = self.0;
        let bits = sse2._mm_cvtepi32_ps(cast(avx._mm256_cvtpd_ps(self.1)));
        let guess = sse._mm_add_ps(
            sse._mm_mul_ps(bits, sse._mm_set1_ps(-1.0 / 3.0)),
            sse._mm_set1_ps(INVERSE_CBRT_BIAS),
        );
        Self(
            self.0,
            avx._mm256_cvtps_pd(cast(sse2._mm_cvttps_epi32(guess))),
        )
    }
}

impl Pack for Avx2 {
    const LANES: usize = 4;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.vectorize(work)
    }
    #[inline(always)]
    fn load(self, value: impl Fn(usize) -> f64) -> Self {
        Self(self.0, cast([value(0), value(1), value(2), value(3)]))
    }
    #[inline(always)]
    fn gather<'a>(self, record: impl Fn(usize) -> &'a [f64; 4]) -> [Self; 4] {
        let [a, b, c, d] = self.transpose([
            cast(*record(0)),
            cast(*record(1)),
            cast(*record(2)),
            cast(*record(3)),
        ]);
        [
            Self(self.0, a),
            Self(self.0, b),
            Self(self.0, c),
            Self(self.0, d),
        ]
    }
    #[inline(always)]
    fn scatter([a, b, c, d]: [Self; 4], mut put: impl FnMut(usize, [f64; 4])) {
        let records = a.transpose([a.1, b.1, c.1, d.1]);
        for lane in 0..4 {
            put(lane, cast(records[lane]));
        }
    }
    #[inline(always)]
    fn prefetch<V>(self, address: *const V) {
        self.0.sse._mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
}
