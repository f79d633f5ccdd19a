//! The loop that steps and writes.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::{Map, Value};
use shoal::{Communicator, Simulation};
use shoal_plot::significant;

use crate::earlier::start_from;
use crate::error::{Error, Result};
use crate::folder::Folder;
use crate::maxima::Maxima;
use crate::names::CHECKPOINT;
use crate::ranks::{agree, gather};
use crate::recorder::Recorder;
use crate::schedule::{Due, Schedule};
use crate::summary::Summary;
use crate::{Destination, Earlier, Job, checkpoint, terrain_warnings};

const RESUME_ADVICE: &str = "once that is mended, add --resume to go on from the last checkpoint";

/// A job under way. It takes the same steps whether or not it writes anything.
pub struct Run {
    job: Job,
    simulation: Simulation,
    recorder: Option<Recorder>,
    schedule: Schedule,
    /// How many of the job's warnings it came with.
    known_warnings: usize,
    /// Where those on how the mesh fits the terrain begin.
    terrain_warnings_from: usize,
}

impl Run {
    /// Sets the simulation up, and then its folder, so that bad input costs no earlier results.
    pub fn start(
        mut job: Job,
        ranks: Arc<dyn Communicator>,
        destination: Option<&Destination>,
    ) -> Result<Self> {
        let elements = job.problem.mesh().element_count();
        let outline = (
            job.fingerprint,
            elements,
            job.method(),
            job.end_time.to_bits(),
            destination.map(|to| to.earlier as u8),
        );
        let outlines = gather(&*ranks, &outline);
        if let Some(rank) = outlines.iter().position(|outline| *outline != outlines[0]) {
            return Err(Error::input(format!(
                "ranks 0 and {rank} were given different cases, files or flags"
            )));
        }
        if let Some(folder) = job.earlier_run.take() {
            agree(&*ranks, start_from(&folder, &mut job.problem))?;
        }
        // A resumed run keeps the mesh and nodes of its checkpoint, whatever the defaults have become.
        let resumed = destination.filter(|to| to.earlier == Earlier::Resume);
        let resumed = resumed.map(|to| Folder::open(to, &*ranks)).transpose()?;
        let doubt = resumed
            .as_ref()
            .map(|folder| checkpoint::adopt(&folder.file(CHECKPOINT), &mut job, &*ranks))
            .transpose()?;
        let mut simulation = Simulation::distributed(&job.problem, &job.settings, ranks.clone())?;
        simulation.rebalance()?;
        let known_warnings = job.warnings.len();
        job.warnings.extend(doubt.flatten().map(str::to_owned));
        let terrain_warnings_from = job.warnings.len();
        if let Some(fit) = destination
            .and(job.provenance.as_ref())
            .and_then(|_| simulation.terrain_fit())
        {
            job.warnings
                .extend(terrain_warnings(&fit, job.problem.mesh().area()));
        }
        let open = |to: &Destination| {
            let folder = resumed.map_or_else(|| Folder::open(to, &*ranks), Ok)?;
            Recorder::open(folder, to.earlier, &job, &mut simulation)
        };
        let recorder = destination.map(open).transpose()?;
        let mut run = Self {
            schedule: Schedule::new(&job, simulation.time()),
            job,
            simulation,
            recorder,
            known_warnings,
            terrain_warnings_from,
        };
        if run.simulation.time() == 0.0 {
            run.record(Due {
                fields: true,
                gauges: true,
                checkpoint: false,
                playback: true,
            })?;
        }
        Ok(run)
    }

    /// The job.
    pub fn job(&self) -> &Job {
        &self.job
    }

    /// What was found doubtful on setting it up, beyond its case's own warnings.
    pub fn warnings(&self) -> &[String] {
        &self.job.warnings[self.known_warnings..]
    }

    /// This rank's part of the simulation.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// The folder that is written to.
    pub fn folder(&self) -> Option<&Path> {
        self.recorder.as_ref().map(Recorder::path)
    }

    /// Steps to the end time, calling `on_step` with each time reached.
    ///
    /// If `stop` is set on any rank, a run that has a folder writes a checkpoint and fails. One that has none
    /// fails too, if it is on one rank.
    pub fn advance(&mut self, stop: &AtomicBool, on_step: impl FnMut(f64)) -> Result {
        self.advance_to(self.job.end_time, stop, on_step)
    }

    /// The same up to any time. A later one becomes the end time.
    pub fn advance_to(
        &mut self,
        until: f64,
        stop: &AtomicBool,
        mut on_step: impl FnMut(f64),
    ) -> Result {
        if !until.is_finite() {
            return Err(Error::input(format!(
                "the end time must be finite, not {until}"
            )));
        }
        if until > self.job.end_time {
            self.job.end_time = until;
            self.schedule = Schedule::new(&self.job, self.simulation.time());
        }
        while self.simulation.time() < until {
            if let Err(error) = self.simulation.step(self.schedule.next_stop().min(until)) {
                return Err(self.show_last_state(error.into()));
            }
            let time = self.simulation.time();
            let mut due = self.schedule.reach(time);
            let [is_stopped, is_overdue] = self.poll(stop);
            due.checkpoint |= is_stopped || is_overdue;
            self.record(due)?;
            if is_stopped && time < until {
                let advice = self
                    .folder()
                    .map_or("", |_| " with a checkpoint; add --resume to go on");
                return Err(Error::failed(format!(
                    "stopped at t = {}{advice}",
                    significant(time, 6)
                )));
            }
            if let (Some(migration), Some(recorder)) =
                (self.simulation.rebalance()?, &mut self.recorder)
            {
                recorder.migrate(&migration, &self.simulation)?;
            }
            on_step(time);
        }
        Ok(())
    }

    /// Writes the rasters, report and summary, and returns the summary with `extras` among its fields.
    pub fn finish(&self, extras: Map<String, Value>) -> Result<Value> {
        self.finish_unless(&AtomicBool::new(false), extras)
    }

    /// The same, but if `stop` is set on any rank while large rasters are made, it fails.
    pub fn finish_unless(&self, stop: &AtomicBool, extras: Map<String, Value>) -> Result<Value> {
        let mut summary = Summary::new(&self.job, &self.simulation, extras);
        if let Some(recorder) = &self.recorder {
            let warnings = self.warnings_that_matter(recorder.maxima());
            let written =
                recorder.finish(&self.job, &self.simulation, &warnings, &mut summary, stop);
            written.map_err(|error| {
                if stop.load(Ordering::Relaxed) {
                    error
                } else {
                    error.adding(RESUME_ADVICE)
                }
            })?;
        }
        Ok(summary.json())
    }

    /// The job's warnings, less those about terrain that the water never reached.
    fn warnings_that_matter(&self, maxima: &Maxima) -> Vec<String> {
        let (general, of_terrain) = self.job.warnings.split_at(self.terrain_warnings_from);
        let mut warnings = general.to_vec();
        let was_reached = |node: usize| maxima.peaks[node].arrival.is_finite();
        if !of_terrain.is_empty()
            && let Some(fit) = self.simulation.terrain_fit_where(was_reached)
        {
            warnings.extend(terrain_warnings(&fit, self.job.problem.mesh().area()));
        }
        warnings
    }

    /// Whether any rank has been told to stop, and whether any finds a checkpoint overdue.
    fn poll(&self, stop: &AtomicBool) -> [bool; 2] {
        let Some(recorder) = &self.recorder else {
            return [
                self.simulation.communicator().size() == 1 && stop.load(Ordering::Relaxed),
                false,
            ];
        };
        let mut flags = [stop.load(Ordering::Relaxed), recorder.is_overdue()].map(f64::from);
        self.simulation.communicator().max(&mut flags);
        flags.map(|flag| flag > 0.0)
    }

    fn record(&mut self, due: Due) -> Result {
        let written = self
            .recorder
            .as_mut()
            .map_or(Ok(()), |recorder| recorder.record(&self.simulation, due));
        written.map_err(|error| error.adding(RESUME_ADVICE))
    }

    /// Adds the last good state to the fields, so that the user can see what went wrong.
    fn show_last_state(&mut self, error: Error) -> Error {
        let written = self.record(Due {
            fields: true,
            gauges: false,
            checkpoint: false,
            playback: false,
        });
        match self.folder().filter(|_| written.is_ok()) {
            Some(folder) => error.adding(format!(
                "the fields in {} end with the last good state",
                folder.display()
            )),
            None => error,
        }
    }
}
