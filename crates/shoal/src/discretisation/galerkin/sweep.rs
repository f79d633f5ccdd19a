//! One Euler stage over a list of elements: which are at rest, the kernel, the sources, and where
//! the result goes. Threads take parts of the list.

use std::cell::Cell;

use shoal_kernels::{Across, ElementJob, Kernel, MAX_SWEEP, Record, Stage};

use super::viscosity::ViscousTerm;
use crate::Error;
use crate::accounts::ledger::Ledger;
use crate::discretisation::galerkin::register::{Register, Reviser, Revision};
use crate::forcing::sources::source::Sources;
use crate::stepping::timing::{LEVELS, StageContext};

/// A shorter list is not worth another thread.
const SHORTEST_SHARED_LIST: usize = 384;

/// SSP(3, 2) ends by moving this share of the way to its last stage.
const CLOSING_SHARE: f64 = 2.0 / 3.0;

const HALVINGS: [f64; LEVELS] = [1.0, 0.5, 0.25, 0.125, 0.0625, 0.03125, 0.015625];

thread_local! {
    /// Room for the last stage of a local step, which no register keeps.
    static SCRATCH: Cell<Vec<Record>> = const { Cell::new(Vec::new()) };
}

/// One instruction, where `max` takes five for the sake of a NaN in `known`.
#[inline]
pub(crate) fn larger<T: PartialOrd>(new: T, known: T) -> T {
    if new > known { new } else { known }
}

/// What is remembered of an element from stage to stage. Only `rate` changes a result, and each
/// local step finds that afresh.
#[derive(Clone, Copy, Default)]
pub(crate) struct ElementHistory {
    /// The greatest rate since it was cleared.
    pub rate: f32,
    pub is_limited: bool,
    /// Whether its nodes' increments hold a sum.
    pub has_increment: bool,
}

/// What a sweep found.
#[derive(Clone, Default)]
pub(crate) struct StageReport {
    /// The inverse of the longest Euler step that these elements allow, and the first that sets it.
    pub rate: f64,
    pub fastest: u32,
    /// The greatest rate that a step must meet. It is below `rate`, which leaves a margin.
    pub required_rate: f64,
    /// Whether any element's step failed to meet its own.
    pub is_too_long: bool,
    /// The step's share of the volume added by raising round-off below zero to zero.
    pub clipped: f64,
    pub updates: u64,
    /// The first element whose sources are at fault.
    pub fault: Option<(u32, Error)>,
}

impl StageReport {
    #[inline]
    fn note_rate(&mut self, rate: f64, element: u32) {
        if rate > self.rate || (rate == self.rate && element < self.fastest) {
            (self.rate, self.fastest) = (rate, element);
        }
    }

    pub fn merge(mut self, other: Self) -> Self {
        self.note_rate(other.rate, other.fastest);
        self.required_rate = self.required_rate.max(other.required_rate);
        self.is_too_long |= other.is_too_long;
        self.clipped += other.clipped;
        self.updates += other.updates;
        self.fault = self
            .fault
            .into_iter()
            .chain(other.fault)
            .min_by_key(|fault| fault.0);
        self
    }
}

/// A run of elements that one task may write.
pub(crate) struct Target<'a> {
    pub first: usize,
    pub records: &'a mut [Record],
    pub revisions: &'a mut [Revision],
    pub histories: &'a mut [ElementHistory],
    /// Only in the last stage of a local step. `records` is then the base state, which takes the
    /// mean of these once the element's own step ends.
    pub increments: Option<&'a mut [Record]>,
}

impl Target<'_> {
    fn split(self, element: usize, n: usize) -> [Self; 2] {
        let k = element - self.first;
        let (records, revisions, histories) = (
            self.records.split_at_mut(k * n),
            self.revisions.split_at_mut(k),
            self.histories.split_at_mut(k),
        );
        let increments = self.increments.map(|all| all.split_at_mut(k * n)).unzip();
        [
            Self {
                first: self.first,
                records: records.0,
                revisions: revisions.0,
                histories: histories.0,
                increments: increments.0,
            },
            Self {
                first: element,
                records: records.1,
                revisions: revisions.1,
                histories: histories.1,
                increments: increments.1,
            },
        ]
    }
}

pub(crate) struct Sweep<'a> {
    pub kernel: Kernel,
    pub stage: Stage<'a>,
    pub from: &'a Register,
    pub reviser: Reviser,
    pub context: &'a StageContext<'a>,
    /// Whether an element has a boundary, another rank or a source that may wet it.
    pub is_exposed: &'a [bool],
    pub viscosity: Option<&'a ViscousTerm>,
    pub sources: &'a Sources,
    pub ledger: &'a Ledger,
    pub positivity_share: f64,
}

impl Sweep<'_> {
    fn node_count(&self) -> usize {
        self.stage.operators.node_count()
    }

    /// Steps the ascending `list`.
    pub fn run(&self, list: &[u32], target: Target) -> StageReport {
        let threads = rayon::current_num_threads();
        let longest = match threads {
            1 => usize::MAX,
            _ => (list.len() / (8 * threads)).max(SHORTEST_SHARED_LIST),
        };
        self.divide(list, target, longest)
    }

    fn divide(&self, list: &[u32], mut target: Target, longest: usize) -> StageReport {
        if list.len() <= longest {
            return self.work(list, &mut target);
        }
        let (front, back) = list.split_at((list.len() / 2).next_multiple_of(8));
        let [low, high] = target.split(back[0] as usize, self.node_count());
        let (a, b) = rayon::join(
            || self.divide(front, low, longest),
            || self.divide(back, high, longest),
        );
        a.merge(b)
    }

    fn work(&self, mut list: &[u32], target: &mut Target) -> StageReport {
        let (n, is_closing) = (self.node_count(), target.increments.is_some());
        let (mut report, mut jobs) = (StageReport::default(), [ElementJob::default(); MAX_SWEEP]);
        let mut scratch = SCRATCH.take();
        if is_closing && scratch.len() < MAX_SWEEP * n {
            scratch.resize(MAX_SWEEP * n, [0.0; 4]);
        }
        let wetted_levels = self.sources.wetted_levels(self.context.timing);
        let (revisions, levels, dts) = (
            &self.from.revisions[..],
            self.context.levels,
            self.context.timing.dts,
        );
        let (first, reviser) = (target.first, self.reviser);
        while !list.is_empty() {
            let mut count = 0;
            while count < MAX_SWEEP
                && let Some((&element, rest)) = list.split_first()
            {
                list = rest;
                let (e, k) = (element as usize, element as usize - first);
                let level = levels.get(e).map_or(0, |level| usize::from(level.own));
                if revisions[e].is_wet() || wetted_levels >> level & 1 == 1 || self.may_be_wetted(e)
                {
                    let job = &mut jobs[count];
                    (job.element, job.slot) = (element, if is_closing { count } else { k } as u32);
                    (job.dt, job.is_limited) = (dts[level], target.histories[k].is_limited);
                    count += 1;
                } else {
                    self.keep(e, target);
                }
            }
            let jobs = &mut jobs[..count];
            let output = if is_closing {
                &mut scratch[..]
            } else {
                &mut *target.records
            };
            if count > 0 {
                self.kernel.sweep(&self.stage, jobs, output);
                if let Some(viscosity) = self.viscosity {
                    viscosity.spread(&self.stage, jobs, output);
                }
                let fault =
                    self.sources
                        .apply(self.context, &self.stage, jobs, output, self.ledger);
                report.fault = report.fault.take().or(fault);
            }
            for job in jobs {
                let (e, is_wet) = (job.element as usize, !reviser.is_frozen(job.deepest));
                self.note(job, is_wet, &mut target.histories[e - first], &mut report);
                if is_closing {
                    self.close(e, Some(&scratch[job.slot as usize * n..][..n]), target);
                } else {
                    target.revisions[e - first] = reviser.revision_of(is_wet);
                }
            }
        }
        SCRATCH.set(scratch);
        report
    }

    /// Dry ground among dry ground stays as it is.
    #[inline]
    fn may_be_wetted(&self, element: usize) -> bool {
        let is_wet = |e: u32| {
            self.from
                .revisions
                .get(e as usize)
                .is_some_and(|revision| revision.is_wet())
        };
        let [a, b, c] = self.context.grid.neighbours[element];
        is_wet(a) || is_wet(b) || is_wet(c) || (self.is_exposed[element] && self.is_fed(element))
    }

    fn is_fed(&self, element: usize) -> bool {
        let (geometry, count) = (
            &self.stage.geometry[element],
            self.stage.operators.face_weights.len(),
        );
        let brings_water = |face: usize| {
            let outside = || self.stage.state[geometry.starts[face] as usize..][..count].iter();
            match geometry.across[face] {
                Across::Halo => outside().any(|node| !self.reviser.is_frozen(node[0])),
                Across::Flux => outside().any(|flux| *flux != [0.0; 4]),
                _ => false,
            }
        };
        (0..3).any(brings_water) || self.sources.acts_within(element)
    }

    /// Passes an element on unchanged.
    #[inline]
    fn keep(&self, element: usize, target: &mut Target) {
        let (n, k) = (self.node_count(), element - target.first);
        let has_changed = target.revisions[k] != self.from.revisions[element];
        if target.increments.is_some() {
            if has_changed || target.histories[k].has_increment {
                self.close(
                    element,
                    has_changed.then(|| self.from.element(element, n)),
                    target,
                );
            }
        } else if has_changed {
            target.revisions[k] = self.from.revisions[element];
            target.records[k * n..][..n].copy_from_slice(self.from.element(element, n));
        }
    }

    #[inline]
    fn note(
        &self,
        job: &ElementJob,
        is_wet: bool,
        history: &mut ElementHistory,
        report: &mut StageReport,
    ) {
        history.is_limited = job.is_limited;
        // Whether an element that stays dry was computed at all depends on the ranks.
        if !is_wet
            && !self.from.revisions[job.element as usize].is_wet()
            && job.demand * job.dt <= 1.0
            && job.dt > 0.0
        {
            return;
        }
        history.rate = larger(
            larger(job.demand, job.eased_rate(self.positivity_share)) as f32,
            history.rate,
        );
        report.note_rate(job.rate, job.element);
        // Seldom true, so that most jobs store nothing.
        if job.demand > report.required_rate || job.demand * job.dt > 1.0 {
            report.required_rate = larger(job.demand, report.required_rate);
            report.is_too_long |= job.demand * job.dt > 1.0;
        }
        report.updates += 1;
        if job.clipped != 0.0 && job.dt > 0.0 {
            let [_, cadence] = self.context.levels_of(job.element as usize);
            report.clipped += job.clipped * self.context.timing.weights[cadence] / job.dt;
        }
    }

    /// Takes in the `last` stage of an element's local step, or `None` if that is its base state.
    #[inline(always)]
    fn close(&self, element: usize, last: Option<&[Record]>, target: &mut Target) {
        let (n, k, timing) = (
            self.node_count(),
            element - target.first,
            self.context.timing,
        );
        let [level, cadence] = self.context.levels_of(element);
        let share = CLOSING_SHARE * HALVINGS[cadence - level];
        let (base, history) = (&mut target.records[k * n..][..n], &mut target.histories[k]);
        let last = last.unwrap_or_default().as_flattened();
        if cadence == level {
            for (value, last) in base.as_flattened_mut().iter_mut().zip(last) {
                *value += share * (last - *value);
            }
        } else if let Some(increments) = &mut target.increments {
            let sums = increments[k * n..][..n].as_flattened_mut();
            if !std::mem::replace(&mut history.has_increment, true) {
                sums.fill(0.0);
            }
            for ((sum, value), last) in sums.iter_mut().zip(base.as_flattened()).zip(last) {
                *sum += share * (last - value);
            }
            let next = timing.substep + (1 << (timing.finest - cadence));
            if (next.trailing_zeros() as usize) < timing.finest - level {
                return;
            }
            history.has_increment = false;
            for (value, sum) in base.as_flattened_mut().iter_mut().zip(sums) {
                *value += *sum;
            }
        }
        let Stage { blend, physics, .. } = self.stage;
        let (mut deepest, mut has_dry) = (0.0, false);
        for node in &*base {
            deepest = larger(node[0].abs(), deepest);
            has_dry |= node[0] <= physics.dry_depth;
        }
        if has_dry {
            for node in base {
                *node = blend.settle(*node, physics.dry_depth);
            }
        }
        target.revisions[k] = self.reviser.revision_of(!self.reviser.is_frozen(deepest));
    }
}
