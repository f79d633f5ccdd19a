//! Runs one kernel alone, for benchmarks.

use std::marker::PhantomData;

use super::Element;
use super::batch::Batch;
use crate::lanes::Work;
use crate::simd::Pack;
use crate::stage::{ElementJob, Stage};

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
    stage
        .lanes
        .run(Repeat::<E, N>(stage, part, repeats, PhantomData));
}

struct Repeat<'a, E, const N: usize>(&'a Stage<'a>, Part, u64, PhantomData<E>);

impl<E: Element<N>, const N: usize> Work for Repeat<'_, E, N> {
    #[inline(always)]
    fn run<T: Pack>(self, zero: T) {
        let Self(stage, part, repeats, _) = self;
        let mut batch = Batch::<T, E, N>::new(stage, zero);
        let indices = [0, 1, 2, 3, 4, 5, 6, 7];
        let jobs = indices.map(|k| ElementJob {
            element: k.into(),
            dt: 1e-3,
            ..ElementJob::default()
        });
        for group in indices.chunks(T::LANES) {
            batch.load(&jobs, group);
            for _ in 0..repeats {
                match part {
                    Part::Volume => batch.high_order(),
                    Part::Faces => _ = batch.faces(false),
                    Part::Limiter => {
                        batch.load(&jobs, group);
                        batch.limited();
                    }
                }
                std::hint::black_box(&mut batch);
            }
        }
    }
}
