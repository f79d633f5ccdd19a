//! Runs one kernel alone, for benchmarks.

use super::Element;
use super::batch::Batch;
use crate::simd::Pack;
use crate::stage::Stage;

/// A part of the generated stage.
#[derive(Clone, Copy, Debug)]
pub enum Part {
    /// The high-order volume term.
    Volume,
    /// The gather of the neighbours' nodes, and the face fluxes.
    Faces,
    /// All that a limited element costs, from loading it.
    Limiter,
}

pub(super) fn dispatch<E: Element<N>, const N: usize>(stage: &Stage, part: Part, repeats: u64) {
    #[cfg(target_arch = "x86_64")]
    if let Some(zero) = crate::simd::Avx2::detect() {
        return zero.vectorize(
            #[inline(always)]
            || repeat::<_, E, N>(zero, stage, part, repeats),
        );
    }
    repeat::<f64, E, N>(0.0, stage, part, repeats);
}

#[inline(always)]
fn repeat<T: Pack, E: Element<N>, const N: usize>(
    zero: T,
    stage: &Stage,
    part: Part,
    repeats: u64,
) {
    let mut batch = Batch::<T, E, N>::new(stage, zero);
    for group in [0, 1, 2, 3].chunks(T::LANES) {
        batch.load(group);
        for _ in 0..repeats {
            match part {
                Part::Volume => batch.high_order(),
                Part::Faces => _ = batch.faces(false),
                Part::Limiter => _ = batch.limited(group),
            }
            std::hint::black_box(&mut batch);
        }
    }
}
