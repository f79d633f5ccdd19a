//! One Euler stage with its boundaries and sources, which shared and local steps are made of.

use std::mem;

use crate::Error;
use crate::discretisation::galerkin::register::RegisterName::{Stage, Start};
use crate::discretisation::galerkin::{EulerStage, Galerkin};
use crate::error::agree;
use crate::forcing::rates::Span;
use crate::stepping::control::collapse;
use crate::stepping::solver::RunState;
use crate::stepping::tableau::Tableau;
use crate::stepping::timing::StageTiming;

/// What a stage found, over all ranks, about the length of a step. A rate is a step's inverse.
pub(super) struct StepBounds {
    /// The rate to plan the next step for.
    pub rate: f64,
    /// The lower one that this step had to meet, and whether it failed to.
    pub required_rate: f64,
    pub is_too_long: bool,
    /// This rank's own highest rate, and the local element that has it.
    own: (f64, u32),
}

/// Computes the stages of one step.
pub(super) struct Stages<'a> {
    pub galerkin: &'a mut Galerkin,
    /// The method of shared steps.
    pub tableau: &'a Tableau,
    pub run: &'a mut RunState,
}

impl Stages<'_> {
    /// Begins a try in which everything is of level 0.
    pub fn begin_shared_try(&mut self, span: Span) -> Result<(), Error> {
        self.run.begin_try();
        self.run.forcing.groups().for_each(|group| group.level = 0);
        self.run.forcing.begin_step(0, self.tableau, span)
    }

    /// Collective.
    pub fn compute(&mut self, euler: &EulerStage) -> Result<StepBounds, Error> {
        let (
            galerkin,
            RunState {
                forcing,
                ledger,
                control,
                ..
            },
        ) = (&mut *self.galerkin, &mut *self.run);
        let mut from = mem::take(&mut galerkin.registers[euler.from]);
        let context = galerkin.context(euler.timing, euler.levels);
        let inputs = forcing
            .boundaries
            .write_fluxes(&context, from.records_mut());
        forcing.boundaries.book(&context, from.records(), ledger);
        forcing.sources.prepare(&context, from.records());
        galerkin.registers[euler.from] = from;

        let report = galerkin.euler(euler, &forcing.sources, ledger);
        let inputs = inputs.and(report.fault.map_or(Ok(()), |(_, error)| Err(error)));
        if euler.timing.dts[0] > 0.0 {
            ledger.clipped += report.clipped;
            ledger.updates += report.updates;
        }
        let mut most = [
            report.rate,
            report.required_rate,
            f64::from(report.is_too_long),
            f64::from(inputs.is_err()),
        ];
        galerkin.grid.communicator.max(&mut most);
        let [rate, required_rate, too_long, faulty] = most;
        if faulty > 0.0 {
            agree(&*galerkin.grid.communicator, inputs)?;
        }
        Ok(StepBounds {
            rate: rate.max(control.floor),
            required_rate,
            is_too_long: too_long > 0.0,
            own: (report.rate, report.fastest),
        })
    }

    /// Collective: one Euler stage from the accepted state, only to see what it finds.
    pub fn probe(&mut self, dt: f64) -> Result<StepBounds, Error> {
        let start = self.run.progress.time;
        let span = Span {
            start,
            end: start + dt * self.tableau.reach,
        };
        self.begin_shared_try(span)?;
        let mut timing = StageTiming::new(self.tableau, 0, 0, &[span]);
        timing.dts[0] = dt;
        self.compute(&EulerStage::of_all(Start, Stage, &timing))
    }

    /// Collective: the mesh element that had the highest rate in a stage.
    pub fn limiting_element(&self, bounds: &StepBounds) -> usize {
        self.galerkin
            .grid
            .limiting_element(bounds.own.0, bounds.own.1)
    }

    /// Collective.
    pub fn collapse(&self, bounds: &StepBounds, span: Span) -> Error {
        collapse(
            &self.galerkin.grid.mesh,
            self.limiting_element(bounds),
            span,
        )
    }
}
