//! Taking a step: with one length for all elements, or with local ones.

pub(crate) mod control;
pub(crate) mod progress;
pub(crate) mod runge_kutta;
mod soundness;
pub(crate) mod tableau;
pub(crate) mod timing;

use std::time::Instant;

use crate::accounts::ledger::add_compensated;
use crate::discretisation::galerkin::register::RegisterName;

use crate::{Error, Simulation};

impl Simulation {
    /// Collective: finds the first step and the initial extremes.
    pub(crate) fn start(&mut self) -> Result<(), Error> {
        self.record_extremes(RegisterName::Start, 0.0)
            .map_err(Error::of_input)?;
        let probe = self.probe(0.0)?;
        self.progress.rate = probe.rate;
        self.control
            .start(probe.rate, self.limiting_element(&probe.report));
        Ok(())
    }

    /// The length of the next shared step, and the mesh element that limited the first.
    pub fn next_step(&self) -> (f64, usize) {
        (self.allowed_step(self.progress.rate), self.control.limiting)
    }

    /// Collective: steps until `time`.
    pub fn advance_to(&mut self, time: f64) -> Result<(), Error> {
        if !time.is_finite() {
            return Err(Error::input(format!(
                "the end time must be finite, not {time}"
            )));
        }
        while self.progress.time < time {
            self.step(time)?;
        }
        Ok(())
    }

    /// Collective: takes one step that does not pass `until`. Repeated, it lands there exactly. With
    /// local steps, this is one step of the slowest elements and many of the fastest.
    ///
    /// After an error the state is still that of the last good step.
    pub fn step(&mut self, until: f64) -> Result<(), Error> {
        let clock = Instant::now();
        if until.is_nan() || until <= self.progress.time {
            return Ok(());
        }
        self.ledger.updates = 0;
        let local = self.local_step(until)?;
        let (end, rate) = match local {
            Some(taken) => taken,
            None => self.shared_step(until)?,
        };
        self.record_extremes(RegisterName::Outcome, end)?;
        self.galerkin
            .registers
            .0
            .swap(RegisterName::Start as usize, RegisterName::Outcome as usize);
        self.sources.each().for_each(|source| source.end_step(true));
        let [inflow, clipped] = self.ledger.commit(&*self.galerkin.communicator);
        let progress = &mut self.progress;
        progress.volume_in = add_compensated(progress.volume_in, inflow);
        progress.volume_clipped += clipped;
        (progress.time, progress.rate) = (end, rate);
        progress.accept(local.is_some());
        progress.stepping_seconds += clock.elapsed().as_secs_f64();
        Ok(())
    }

    /// Collective: `dU/dt` at each node of [`Simulation::state`], from one short Euler stage.
    pub fn rate_of_change(&mut self) -> Result<Vec<[f64; 3]>, Error> {
        let dt = 0.25 / self.probe(0.0)?.rate;
        self.probe(dt)?;
        let pairs = self
            .galerkin
            .nodes(RegisterName::Start)
            .iter()
            .zip(self.galerkin.nodes(RegisterName::Stage));
        Ok(pairs
            .map(|(old, new)| [0, 1, 2].map(|field| (new[field] - old[field]) / dt))
            .collect())
    }
}
