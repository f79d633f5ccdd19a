//! Drives a list of elements through the kernels. Those that need a limiter are packed into batches
//! of their own, so a lane never pays for its neighbour.

use std::marker::PhantomData;

use super::Element;
use super::batch::{Batch, Outcome};
use crate::MAX_SWEEP;
use crate::lanes::Work;
use crate::simd::Pack;
use crate::stage::{Blend, ElementJob, Record, Stage};

pub(super) fn dispatch<E: Element<N>, const N: usize>(
    stage: &Stage,
    jobs: &mut [ElementJob],
    output: &mut [Record],
) {
    stage.lanes.run(Sweep::<E, N>::new(stage, jobs, output));
}

pub(super) struct Sweep<'a, E, const N: usize> {
    stage: &'a Stage<'a>,
    jobs: &'a mut [ElementJob],
    output: &'a mut [[Record; N]],
    element: PhantomData<E>,
}

impl<'a, E, const N: usize> Sweep<'a, E, N> {
    pub fn new(stage: &'a Stage<'a>, jobs: &'a mut [ElementJob], output: &'a mut [Record]) -> Self {
        let (output, element) = (output.as_chunks_mut().0, PhantomData);
        Self {
            stage,
            jobs,
            output,
            element,
        }
    }
}

impl<E: Element<N>, const N: usize> Work for Sweep<'_, E, N> {
    #[inline(always)]
    fn run<T: Pack>(self, zero: T) {
        let Self {
            stage,
            jobs,
            output,
            ..
        } = self;
        let mut batch = Batch::<T, E, N>::new(stage, zero);
        batch.output = output.as_ptr();
        // The indices of the jobs that try the high-order update first, and of the rest.
        let (mut queues, mut counts) = ([[0_u16; MAX_SWEEP]; 2], [0; 2]);
        for (index, job) in jobs.iter().enumerate() {
            let queue = usize::from(match stage.blend {
                Blend::Shoreline => job.is_limited,
                blend => blend == Blend::Low,
            });
            // Written to both, so that there is no branch to guess.
            (queues[0][counts[0]], queues[1][counts[1]]) = (index as u16, index as u16);
            counts = [counts[0] + 1 - queue, counts[1] + queue];
        }
        // The limited path gives smooth elements the same bits, so they may fill its spare lanes.
        let spare = counts[1].next_multiple_of(T::LANES) - counts[1];
        if stage.blend == Blend::Shoreline && counts[0] % T::LANES <= spare {
            for _ in 0..counts[0] % T::LANES {
                counts[0] -= 1;
                queues[1][counts[1]] = queues[0][counts[0]];
                counts[1] += 1;
            }
        }
        let [smooth, limited] = &mut queues;
        for (number, group) in smooth[..counts[0]].chunks(T::LANES).enumerate() {
            batch.load(jobs, &smooth[number * T::LANES..counts[0]]);
            let outcome = batch.unlimited();
            batch.store(&outcome, jobs, group, output);
            for (lane, &index) in group.iter().enumerate() {
                if outcome.limited >> lane & 1 == 1 {
                    limited[counts[1]] = index;
                    counts[1] += 1;
                }
            }
        }
        for (number, group) in limited[..counts[1]].chunks(T::LANES).enumerate() {
            batch.load(jobs, &limited[number * T::LANES..counts[1]]);
            let outcome = batch.limited();
            batch.store(&outcome, jobs, group, output);
        }
    }
}

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    #[inline(always)]
    fn unlimited(&mut self) -> Outcome<T> {
        match self.stage.blend {
            Blend::Shoreline => self.shoreline_unlimited(),
            _ => self.paper_unlimited(),
        }
    }

    #[inline(always)]
    pub fn limited(&mut self) -> Outcome<T> {
        match self.stage.blend {
            Blend::Shoreline => self.shoreline_limited(),
            _ => self.paper_limited(),
        }
    }
}
