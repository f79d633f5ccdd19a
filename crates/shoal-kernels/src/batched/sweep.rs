//! Drives a list of elements through the kernels. All try the high-order update; those that need a
//! limiter are then packed into batches of their own, so a lane never pays for its neighbour.

use super::Element;
use super::batch::Batch;
use crate::MAX_SWEEP;
use crate::rules::SHORE_RATIO;
use crate::simd::Pack;
use crate::stage::{Method, Record, Report, Stage};

pub(super) fn dispatch<E: Element<N>, const N: usize>(
    stage: &Stage,
    first: usize,
    elements: &[u32],
    output: &mut [Record],
) -> Report {
    let output = output.as_chunks_mut().0;
    #[cfg(target_arch = "x86_64")]
    if let Some(zero) = crate::simd::Avx2::detect().filter(|_| !stage.one_lane) {
        return zero.vectorize(
            #[inline(always)]
            || sweep::<_, E, N>(zero, stage, first, elements, output),
        );
    }
    sweep::<f64, E, N>(0.0, stage, first, elements, output)
}

/// A batch's share of the report.
pub(super) struct Outcome<T> {
    /// The lanes whose update stands.
    pub done: u32,
    pub rate: T,
    pub demand: T,
    pub clipped: T,
}

#[inline(always)]
fn sweep<T: Pack, E: Element<N>, const N: usize>(
    zero: T,
    stage: &Stage,
    first: usize,
    elements: &[u32],
    output: &mut [[Record; N]],
) -> Report {
    let nodes: &[[Record; N]] = stage.state.as_chunks().0;
    let mut batch = Batch::<T, E, N>::new(stage, zero);
    batch.output = output.as_ptr().wrapping_sub(first);
    let mut report = Report::default();
    let (mut limited, mut limited_count) = ([0; MAX_SWEEP], 0);
    let (mut group, mut group_count) = ([0; 4], 0);
    for (index, &element) in elements.iter().enumerate() {
        let known = match stage.method {
            // Only a short cut, so it waits until this sweep has met a limited element.
            Method::Shoreline => limited_count > 0 && is_near_shore(&nodes[element as usize]),
            method => method == Method::Low,
        };
        if known {
            limited[limited_count] = element;
            limited_count += 1;
        } else {
            group[group_count] = element;
            group_count += 1;
        }
        if group_count == T::LANES || (group_count > 0 && index + 1 == elements.len()) {
            let group = &group[..std::mem::take(&mut group_count)];
            let outcome = batch.unlimited(group);
            batch.store(first, output);
            outcome.add_to(&mut report, group);
            for (lane, &element) in group.iter().enumerate() {
                if outcome.done >> lane & 1 == 0 {
                    limited[limited_count] = element;
                    limited_count += 1;
                }
            }
        }
    }
    for group in limited[..limited_count].chunks(T::LANES) {
        batch.limited(group).add_to(&mut report, group);
        batch.store(first, output);
    }
    report.limited = limited_count;
    report
}

#[inline(always)]
fn is_near_shore<const N: usize>(nodes: &[Record; N]) -> bool {
    let (mut shallowest, mut deepest) = (nodes[0][0], nodes[0][0]);
    for node in nodes {
        shallowest = crate::simd::Real::min(shallowest, node[0]);
        deepest = crate::simd::Real::max(deepest, node[0]);
    }
    shallowest <= SHORE_RATIO * deepest
}

impl<T: Pack> Outcome<T> {
    #[inline(always)]
    fn add_to(&self, report: &mut Report, group: &[u32]) {
        let (rate, demand, clipped) =
            (self.rate.lanes(), self.demand.lanes(), self.clipped.lanes());
        for (lane, &fastest) in group.iter().enumerate() {
            if self.done >> lane & 1 == 1 {
                report.merge(&Report {
                    rate: rate[lane],
                    fastest,
                    demand: demand[lane],
                    clipped: clipped[lane],
                    limited: 0,
                });
            }
        }
    }
}

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    #[inline(always)]
    fn unlimited(&mut self, group: &[u32]) -> Outcome<T> {
        self.load(group);
        match self.stage.method {
            Method::Shoreline => self.shoreline_unlimited(),
            _ => self.paper_unlimited(),
        }
    }

    #[inline(always)]
    pub fn limited(&mut self, group: &[u32]) -> Outcome<T> {
        self.load(group);
        match self.stage.method {
            Method::Shoreline => self.shoreline_limited(),
            _ => self.paper_limited(),
        }
    }
}
