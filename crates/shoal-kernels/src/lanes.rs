//! Which pack the generated kernels run on.

#[cfg(target_arch = "x86_64")]
use crate::simd::{Avx2, Avx512};
use crate::simd::{Pack, Portable};

/// A pack that this processor has. All but the unfused one give the same bits.
#[derive(Clone, Copy)]
pub struct Lanes(Kind);

#[derive(Clone, Copy)]
enum Kind {
    #[cfg(target_arch = "x86_64")]
    Eight(Avx512),
    #[cfg(target_arch = "x86_64")]
    Four(Avx2),
    #[cfg(not(target_arch = "x86_64"))]
    Four(Portable<4>),
    One(Portable<1>),
    Unfused,
}

/// Work that can be done on any pack. `run` must be `#[inline(always)]`.
pub(crate) trait Work {
    fn run<T: Pack>(self, zero: T);
}

#[inline(always)]
pub(crate) fn run_on<T: Pack>(zero: T, work: impl Work) {
    zero.vectorize(
        #[inline(always)]
        || work.run(zero),
    );
}

impl Lanes {
    /// One lane, as on a processor without fused multiply-add.
    pub const UNFUSED: Self = Self(Kind::Unfused);

    /// The widest pack of at most `most` lanes.
    pub fn up_to(most: usize) -> Self {
        #[cfg(target_arch = "x86_64")]
        let wide = [
            Avx512::detect().map(Kind::Eight),
            Avx2::detect().map(Kind::Four),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let wide = [Portable::detect().map(Kind::Four)];
        let all = wide.into_iter().chain([Portable::detect().map(Kind::One)]);
        let mut fitting = all
            .flatten()
            .map(Self)
            .filter(|lanes| lanes.count() <= most);
        fitting.next().unwrap_or(Self::UNFUSED)
    }

    /// How many elements form a batch.
    pub fn count(self) -> usize {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Eight(_) => 8,
            Kind::Four(_) => 4,
            Kind::One(_) | Kind::Unfused => 1,
        }
    }

    pub(crate) fn run(self, work: impl Work) {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Eight(zero) => run_on(zero, work),
            Kind::Four(zero) => run_on(zero, work),
            Kind::One(zero) => run_on(zero, work),
            Kind::Unfused => run_on(0.0, work),
        }
    }
}
