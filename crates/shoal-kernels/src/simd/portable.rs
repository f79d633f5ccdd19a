//! Any number of lanes as a plain array, which the compiler vectorises for the processor at hand.
//! Its multiply-add is fused, so it gives the same bits as the other packs.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::{Pack, Real};

/// On x86 the fused instructions are optional, and this proves that they are there.
#[cfg(target_arch = "x86_64")]
type Token = pulp::x86::V3;
#[cfg(not(target_arch = "x86_64"))]
type Token = ();

#[derive(Clone, Copy)]
pub(crate) struct Portable<const W: usize>(Token, [f64; W]);

/// All ones in a lane where it holds, as a vector comparison leaves it.
#[derive(Clone, Copy)]
pub(crate) struct Mask<const W: usize>([u64; W]);

/// An array of the expression for each `lane`. A closure would not inherit the instructions.
macro_rules! by_lane {
    ($start:expr, $lane:ident => $value:expr) => {{
        let (mut lanes, mut $lane) = ([$start; W], 0);
        while $lane < W {
            lanes[$lane] = $value;
            $lane += 1;
        }
        lanes
    }};
}

impl<const W: usize> Portable<W> {
    /// Zero, if this processor has a fused multiply-add.
    pub fn detect() -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        let token = Token::try_new();
        #[cfg(not(target_arch = "x86_64"))]
        let token = cfg!(any(
            target_arch = "aarch64",
            target_arch = "powerpc64",
            target_arch = "riscv64"
        ))
        .then_some(());
        token.map(|token| Self(token, [0.0; W]))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $sign:tt;)*) => {$(
        impl<const W: usize> $trait for Portable<W> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, by_lane!(0.0, k => self.1[k] $sign other.1[k]))
            }
        }
    )*};
}

operators! {
    Add add +;
    Sub sub -;
    Mul mul *;
    Div div /;
}

impl<const W: usize> BitAnd for Mask<W> {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(by_lane!(0, k => self.0[k] & other.0[k]))
    }
}

impl<const W: usize> BitOr for Mask<W> {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(by_lane!(0, k => self.0[k] | other.0[k]))
    }
}

impl<const W: usize> Not for Mask<W> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(by_lane!(0, k => !self.0[k]))
    }
}

impl<const W: usize> Neg for Portable<W> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0, by_lane!(0.0, k => -self.1[k]))
    }
}

impl<const W: usize> Mul<f64> for Portable<W> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: f64) -> Self {
        self * self.splat(other)
    }
}

impl<const W: usize> Real for Portable<W> {
    type Mask = Mask<W>;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(self.0, [value; W])
    }
    #[inline(always)]
    fn mul_add(self, a: Self, b: Self) -> Self {
        Self(
            self.0,
            by_lane!(0.0, k => f64::mul_add(self.1[k], a.1[k], b.1[k])),
        )
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0, by_lane!(0.0, k => self.1[k].sqrt()))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0, by_lane!(0.0, k => self.1[k].abs()))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0, by_lane!(0.0, k => Real::max(self.1[k], other.1[k])))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0, by_lane!(0.0, k => Real::min(self.1[k], other.1[k])))
    }
    #[inline(always)]
    fn below(self, other: Self) -> Mask<W> {
        Mask(by_lane!(0, k => if self.1[k] < other.1[k] { u64::MAX } else { 0 }))
    }
    #[inline(always)]
    fn select(mask: Mask<W>, yes: Self, no: Self) -> Self {
        Self(
            yes.0,
            by_lane!(0.0, k => if mask.0[k] != 0 { yes.1[k] } else { no.1[k] }),
        )
    }
    #[inline(always)]
    fn bits(mask: Mask<W>) -> u32 {
        by_lane!(0, k => (mask.0[k] as u32 & 1) << k)
            .into_iter()
            .sum()
    }
    #[inline(always)]
    fn inverse_cbrt_guess(self) -> Self {
        Self(
            self.0,
            by_lane!(0.0, k => super::inverse_cbrt_guess(self.1[k])),
        )
    }
}

impl<const W: usize> Pack for Portable<W> {
    const LANES: usize = W;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        return self.0.vectorize(work);
        #[cfg(not(target_arch = "x86_64"))]
        work()
    }
    #[inline(always)]
    fn load(self, value: impl Fn(usize) -> f64) -> Self {
        Self(self.0, by_lane!(0.0, k => value(k)))
    }
    #[inline(always)]
    fn gather<'a>(self, record: impl Fn(usize) -> &'a [f64; 4]) -> [Self; 4] {
        let records = by_lane!([0.0; 4], k => *record(k));
        let mut fields = [self; 4];
        for (index, field) in fields.iter_mut().enumerate() {
            field.1 = by_lane!(0.0, k => records[k][index]);
        }
        fields
    }
    #[inline(always)]
    fn scatter([a, b, c, d]: [Self; 4], mut put: impl FnMut(usize, [f64; 4])) {
        for k in 0..W {
            put(k, [a.1[k], b.1[k], c.1[k], d.1[k]]);
        }
    }
}
