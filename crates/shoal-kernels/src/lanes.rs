//! Which pack the generated kernels run on.

#[cfg(target_arch = "x86_64")]
use crate::simd::{Avx2, Avx512};
use crate::simd::{Pack, Portable};

/// The one width to build, if `SHOAL_LANES` names one at compile time. That shortens the build
/// after a change to a kernel; every request for another pack then gets this one.
const ONLY: Option<usize> = match option_env!("SHOAL_LANES") {
    None => None,
    Some(text) => match text.as_bytes() {
        b"" => None,
        b"4" => Some(4),
        b"8" => Some(8),
        _ => panic!("SHOAL_LANES must be 4 or 8"),
    },
};

const fn is_built(count: usize) -> bool {
    match ONLY {
        Some(only) => only == count,
        None => true,
    }
}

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
pub trait Work {
    /// Does it on the pack of which `zero` is a value.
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
        let most = ONLY.unwrap_or(most);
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

    /// Does work on this pack, with its instructions enabled.
    pub fn run(self, work: impl Work) {
        // The compiler generates no code for an arm behind a constant that is false.
        match ONLY.map_or(self, Self::up_to).0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Eight(zero) if const { is_built(8) } => run_on(zero, work),
            Kind::Four(zero) if const { is_built(4) } => run_on(zero, work),
            Kind::One(zero) if const { is_built(1) } => run_on(zero, work),
            Kind::Unfused if const { is_built(1) } => run_on(0.0, work),
            _ => panic!("this processor lacks the width that SHOAL_LANES chose for this build"),
        }
    }
}
