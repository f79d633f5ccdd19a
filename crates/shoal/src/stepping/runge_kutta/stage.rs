//! One Euler stage with its boundaries and sources, which shared and local steps are made of.

use std::mem;

use crate::discretisation::galerkin::EulerStage;
use crate::discretisation::galerkin::register::RegisterName;
use crate::discretisation::galerkin::sweep::StageReport;
use crate::error::{agree, place};
use crate::forcing::rates::Span;
use crate::stepping::tableau::Tableau;
use crate::stepping::timing::StageTiming;
use crate::{Error, ErrorKind, Simulation};

/// What a stage found on all ranks, and this rank's own report.
pub(crate) struct Found {
    pub rate: f64,
    pub demand: f64,
    pub is_too_long: bool,
    pub report: StageReport,
}

impl StageTiming {
    /// Stage `stage` of the steps `spans`, by level.
    pub(crate) fn new(tableau: &Tableau, stage: usize, substep: usize, spans: &[Span]) -> Self {
        let mut timing = Self {
            stage,
            substep,
            finest: spans.len() - 1,
            ..Self::default()
        };
        for (level, span) in spans.iter().enumerate() {
            // Halved exactly, so that both sides of a face give a flux the same weight.
            let duration = (spans[0].end - spans[0].start) / f64::from(1 << level);
            timing.dts[level] = duration / tableau.reach;
            timing.times[level] = span.at(tableau.times[stage]);
            timing.weights[level] = duration * tableau.weights[stage];
        }
        timing
    }
}

impl Simulation {
    /// Forgets the volumes of any earlier try at this step.
    pub(crate) fn begin_try(&mut self) {
        self.ledger.begin();
        self.sources
            .each()
            .for_each(|source| source.end_step(false));
    }

    /// The same, for a try in which everything is of level 0.
    pub(crate) fn begin_shared_try(&mut self, span: Span) -> Result<(), Error> {
        self.begin_try();
        let sources = self.sources.each().filter_map(|source| source.group_mut());
        self.boundaries
            .groups()
            .chain(sources)
            .for_each(|group| group.level = 0);
        self.begin_step(0, &{ self.tableau }, span)
    }

    /// Fixes the rates of a level's step.
    pub(crate) fn begin_step(
        &mut self,
        level: usize,
        tableau: &Tableau,
        span: Span,
    ) -> Result<(), Error> {
        self.boundaries.begin_step(level, tableau, span)?;
        self.sources
            .each()
            .try_for_each(|source| source.begin_step(level, tableau, span))
    }

    /// Collective.
    pub(crate) fn stage(&mut self, euler: &EulerStage) -> Result<Found, Error> {
        let mut from = mem::take(&mut self.galerkin.registers[euler.from]);
        let context = self.galerkin.context(euler.timing, euler.levels);
        let inputs = self
            .boundaries
            .apply(&context, from.records_mut(), &self.ledger);
        self.sources.prepare(&context, from.records());
        self.galerkin.registers[euler.from] = from;

        let mut report = self.galerkin.euler(euler, &self.sources, &self.ledger);
        let inputs = inputs.and(report.fault.take().map_or(Ok(()), |(_, error)| Err(error)));
        if euler.timing.dts[0] > 0.0 {
            self.ledger.clipped += report.clipped;
            self.ledger.updates += report.updates;
        }
        let mut most = [
            report.rate,
            report.demand,
            report.strain,
            f64::from(inputs.is_err()),
        ];
        self.galerkin.communicator.max(&mut most);
        if most[3] > 0.0 {
            agree(&*self.galerkin.communicator, inputs)?;
        }
        let (rate, is_too_long) = (most[0].max(self.control.floor), most[2] > 1.0);
        Ok(Found {
            rate,
            demand: most[1],
            is_too_long,
            report,
        })
    }

    /// Collective: one Euler stage from the current state into a spare register.
    pub(crate) fn probe(&mut self, dt: f64) -> Result<Found, Error> {
        let span = Span {
            start: self.time(),
            end: self.time() + dt * self.tableau.reach,
        };
        self.begin_shared_try(span)?;
        let mut timing = StageTiming::new(&self.tableau, 0, 0, &[span]);
        timing.dts[0] = dt;
        self.stage(&EulerStage {
            from: RegisterName::Start,
            to: RegisterName::Stage,
            is_closing: false,
            list: None,
            timing: &timing,
            levels: &[],
        })
    }

    /// Collective: the mesh element with the highest rate in the ranks' reports.
    pub(crate) fn limiting_element(&self, local: &StageReport) -> usize {
        let mut rate = [local.rate];
        self.galerkin.communicator.max(&mut rate);
        let own = self
            .elements()
            .get(local.fastest as usize)
            .filter(|_| local.rate == rate[0]);
        let candidates = self
            .galerkin
            .communicator
            .all_gather(own.map_or(&[], bytemuck::bytes_of))
            .concat();
        candidates.get(..4).map_or(0, |bytes| {
            bytemuck::pod_read_unaligned::<u32>(bytes) as usize
        })
    }

    pub(crate) fn collapse(&self, local: &StageReport, span: Span) -> Error {
        let centre = self.mesh().centroid(self.limiting_element(local));
        let message = format!(
            "the step collapsed to {:.3e} at t = {:.6e}, {}",
            span.end - span.start,
            span.start,
            place(self.mesh().dimension(), centre)
        );
        Error::new(ErrorKind::Collapse, message).at(Some(centre), Some(span.start))
    }
}
