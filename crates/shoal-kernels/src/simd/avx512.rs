//! Eight lanes with AVX-512. The `V4` token proves at run time that the processor has it.

use std::arch::x86_64::{__m256d, __m512d, _CMP_LT_OQ, _MM_HINT_T0};
use std::ops::{Add, Div, Mul, Neg, Sub};

use pulp::cast;
use pulp::x86::V4;

use super::{INVERSE_CBRT_BIAS, Pack, Real};

#[derive(Clone, Copy)]
pub(crate) struct Avx512(V4, __m512d);

impl Avx512 {
    /// Zero, if this processor has the instructions.
    pub fn detect() -> Option<Self> {
        V4::try_new().map(|token| Self(token, cast([0.0_f64; 8])))
    }

    #[inline(always)]
    fn join(self, low: &[f64; 4], high: &[f64; 4]) -> __m512d {
        let avx = self.0.avx512f;
        avx._mm512_insertf64x4::<1>(avx._mm512_castpd256_pd512(cast(*low)), cast(*high))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $instruction:ident;)*) => {$(
        impl $trait for Avx512 {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.avx512f.$instruction(self.1, other.1))
            }
        }
    )*};
}

operators! {
    Add add _mm512_add_pd;
    Sub sub _mm512_sub_pd;
    Mul mul _mm512_mul_pd;
    Div div _mm512_div_pd;
}

impl Neg for Avx512 {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(
            self.0,
            self.0.avx512dq._mm512_xor_pd(self.1, self.splat(-0.0).1),
        )
    }
}

impl Mul<f64> for Avx512 {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: f64) -> Self {
        self * self.splat(other)
    }
}

impl Real for Avx512 {
    type Mask = u8;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(self.0, self.0.avx512f._mm512_set1_pd(value))
    }
    #[inline(always)]
    fn mul_add(self, a: Self, b: Self) -> Self {
        Self(self.0, self.0.avx512f._mm512_fmadd_pd(self.1, a.1, b.1))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0, self.0.avx512f._mm512_sqrt_pd(self.1))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0, self.0.avx512f._mm512_abs_pd(self.1))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0, self.0.avx512f._mm512_max_pd(self.1, other.1))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0, self.0.avx512f._mm512_min_pd(self.1, other.1))
    }
    #[inline(always)]
    fn below(self, other: Self) -> u8 {
        self.0
            .avx512f
            ._mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.1, other.1)
    }
    #[inline(always)]
    fn select(mask: u8, yes: Self, no: Self) -> Self {
        Self(yes.0, yes.0.avx512f._mm512_mask_blend_pd(mask, no.1, yes.1))
    }
    #[inline(always)]
    fn bits(mask: u8) -> u32 {
        mask.into()
    }
    #[inline(always)]
    fn inverse_cbrt_guess(self) -> Self {
        let V4 { avx, avx512f, .. } = self.0;
        let bits = avx._mm256_cvtepi32_ps(cast(avx512f._mm512_cvtpd_ps(self.1)));
        let guess = avx._mm256_add_ps(
            avx._mm256_mul_ps(bits, avx._mm256_set1_ps(-1.0 / 3.0)),
            avx._mm256_set1_ps(INVERSE_CBRT_BIAS),
        );
        Self(
            self.0,
            avx512f._mm512_cvtps_pd(cast(avx._mm256_cvttps_epi32(guess))),
        )
    }
}

impl Pack for Avx512 {
    const LANES: usize = 8;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.vectorize(work)
    }
    #[inline(always)]
    fn load(self, value: impl Fn(usize) -> f64) -> Self {
        let lanes = [
            value(0),
            value(1),
            value(2),
            value(3),
            value(4),
            value(5),
            value(6),
            value(7),
        ];
        Self(self.0, cast(lanes))
    }
    #[inline(always)]
    fn gather<'a>(self, record: impl Fn(usize) -> &'a [f64; 4]) -> [Self; 4] {
        let avx = self.0.avx512f;
        let (a, b) = (
            self.join(record(0), record(2)),
            self.join(record(1), record(3)),
        );
        let (c, d) = (
            self.join(record(4), record(6)),
            self.join(record(5), record(7)),
        );
        // Fields 0 and 2 of two lanes at a time, and fields 1 and 3.
        let even = [avx._mm512_unpacklo_pd(a, b), avx._mm512_unpacklo_pd(c, d)];
        let odd = [avx._mm512_unpackhi_pd(a, b), avx._mm512_unpackhi_pd(c, d)];
        [
            Self(self.0, avx._mm512_shuffle_f64x2::<0x88>(even[0], even[1])),
            Self(self.0, avx._mm512_shuffle_f64x2::<0x88>(odd[0], odd[1])),
            Self(self.0, avx._mm512_shuffle_f64x2::<0xdd>(even[0], even[1])),
            Self(self.0, avx._mm512_shuffle_f64x2::<0xdd>(odd[0], odd[1])),
        ]
    }
    #[inline(always)]
    fn scatter([a, b, c, d]: [Self; 4], mut put: impl FnMut(usize, [f64; 4])) {
        const HALVES: [[i64; 8]; 2] = [[0, 1, 8, 9, 2, 3, 10, 11], [4, 5, 12, 13, 6, 7, 14, 15]];
        let avx = a.0.avx512f;
        for half in 0..2 {
            let even = avx._mm512_permutex2var_pd(a.1, cast(HALVES[half]), c.1);
            let odd = avx._mm512_permutex2var_pd(b.1, cast(HALVES[half]), d.1);
            let pairs = [
                avx._mm512_unpacklo_pd(even, odd),
                avx._mm512_unpackhi_pd(even, odd),
            ];
            for k in 0..2 {
                let records: [__m256d; 2] = cast(pairs[k]);
                put(4 * half + k, cast(records[0]));
                put(4 * half + k + 2, cast(records[1]));
            }
        }
    }
    #[inline(always)]
    fn prefetch<V>(self, address: *const V) {
        self.0.sse._mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
}
