//! Setting up a run.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde_json::Map;
use shoal::{Communicator, Serial, Simulation};
use shoal_output::{Destination, Earlier, Job, Run};

use super::case::{CaseRequest, Loaded};
use super::{Answer, Listener, Session};
use crate::failure::agree;
use crate::{Failure, Result, memory};

/// Run a case.
#[derive(clap::Args, Default)]
pub struct RunRequest {
    /// What to run.
    #[command(flatten)]
    pub case: CaseRequest,
    /// The folder for the results [default: NAME-output for a case file, none for a built-in case]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Go on from the folder's checkpoint
    #[arg(long)]
    pub resume: bool,
    /// Replace the folder's earlier results
    #[arg(long, conflicts_with = "resume")]
    pub overwrite: bool,
}

impl RunRequest {
    /// Runs to the end in this process. It fails soon after `stop` is set.
    pub fn answer(&self, stop: &AtomicBool, listener: &mut dyn Listener) -> Result<Answer> {
        let mut session = self.start(Arc::new(Serial), listener)?;
        session.advance(stop, listener)?;
        session.finish(stop, Map::new())
    }

    /// Collective: sets the run up, with its folder.
    pub fn start(
        &self,
        ranks: Arc<dyn Communicator>,
        listener: &mut dyn Listener,
    ) -> Result<Session> {
        self.open(ranks, true, listener)
    }

    /// Sets the run up in this process, to write no file.
    pub fn start_in_memory(&self, listener: &mut dyn Listener) -> Result<Session> {
        self.open(Arc::new(Serial), false, listener)
    }

    fn open(
        &self,
        ranks: Arc<dyn Communicator>,
        writes: bool,
        listener: &mut dyn Listener,
    ) -> Result<Session> {
        let prepared = self.case.load_to(self.resume).and_then(|case| {
            let destination = self.destination(&case)?.filter(|_| writes);
            let data_end = case.data_end();
            let job = job_of(case, listener)?;
            let solver = Simulation::memory_estimate(job.problem().mesh(), job.settings());
            let output = destination.as_ref().map_or(0, |_| job.output_memory());
            memory::require((solver + output) / ranks.size() as u64)?;
            Ok((job, destination, data_end))
        });
        let (job, destination, data_end) = agree(&*ranks, prepared)?;
        let run = Run::start(job, ranks, destination.as_ref())?;
        for warning in run.warnings() {
            listener.warn(warning);
        }
        Ok(Session::new(run, data_end))
    }

    fn destination(&self, case: &Loaded) -> Result<Option<Destination>> {
        let earlier = match (self.resume, self.overwrite) {
            (true, true) => {
                return Err(Failure::bad_input(
                    "a run cannot both resume and overwrite its results",
                ));
            }
            (true, false) => Earlier::Resume,
            (false, true) => Earlier::Overwrite,
            (false, false) => Earlier::Keep,
        };
        match (&self.out, case) {
            (Some(path), _) => Ok(Some(Destination::folder(path, earlier))),
            (None, Loaded::BuiltIn(_)) if earlier != Earlier::Keep => Err(Failure::bad_input(
                "a built-in case has no results to resume or overwrite without --out",
            )),
            (None, Loaded::File(_)) if self.case.inline.is_none() => {
                let stem = Path::new(&self.case.case).file_stem().unwrap_or_default();
                let name = format!("{}-output", stem.display());
                Ok(Some(Destination::numbered(&name, earlier)))
            }
            (None, _) => Ok(None),
        }
    }
}

fn job_of(case: Loaded, listener: &mut dyn Listener) -> Result<Job> {
    match case {
        Loaded::BuiltIn(case) => {
            let problem = case.problem(case.cells)?;
            Ok(Job::new(&case.name, problem, case.settings, case.end_time))
        }
        Loaded::File(case) => {
            for conversion in &case.conversions {
                listener.note(&format!("converted: {conversion}"));
            }
            for warning in &case.warnings {
                listener.warn(warning);
            }
            Ok(Job::from(*case))
        }
    }
}
