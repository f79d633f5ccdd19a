//! Runs studies, sharing their runs, and settles them against the references.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use rayon::prelude::*;

use crate::references::References;
use crate::{Error, Findings, Outcome, Report, Run, Study};

/// How much work a study does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Size {
    /// The cheapest runs that still test something; `cargo test` uses these.
    Quick,
    /// What `shoal verify` runs.
    #[default]
    Default,
    /// The paper's own sizes, and finer meshes.
    Full,
}

/// Progress through a suite.
#[non_exhaustive]
pub enum Event<'a> {
    /// A study begins.
    Started(&'a Study),
    /// It has asked for this many more runs.
    RunsQueued(usize),
    /// One of them has ended.
    RunFinished,
    /// The study has ended.
    Finished(&'a Findings),
}

type Observer = Box<dyn Fn(Event<'_>) + Send + Sync>;

/// What a study is given: the size to run at, the outside data, and a way to run cases.
#[derive(Default)]
pub struct Context {
    size: Size,
    data: Option<PathBuf>,
    observer: Option<Observer>,
    outcomes: Mutex<HashMap<String, Arc<Outcome>>>,
}

impl Context {
    /// The size asked for.
    pub fn size(&self) -> Size {
        self.size
    }

    /// One of three values, by the size asked for.
    pub fn pick<T>(&self, quick: T, default: T, full: T) -> T {
        match self.size {
            Size::Quick => quick,
            Size::Default => default,
            Size::Full => full,
        }
    }

    /// The folder of outside measurements, if one was given.
    pub fn data(&self) -> Option<&Path> {
        self.data.as_deref()
    }

    /// Finishes a run, or finds it among those already made of the same [`Case`](crate::Case).
    pub fn run(&self, run: Run) -> Result<Arc<Outcome>, Error> {
        Ok(self.run_all([run])?.remove(0))
    }

    /// Like [`run`](Self::run) for several runs in parallel. The outcomes are in the same order.
    pub fn run_all(&self, runs: impl IntoIterator<Item = Run>) -> Result<Vec<Arc<Outcome>>, Error> {
        let runs: Vec<_> = runs.into_iter().collect();
        self.tell(Event::RunsQueued(runs.len()));
        let outcomes = || self.outcomes.lock().unwrap_or_else(PoisonError::into_inner);
        let finish = |run: &Run| {
            let known = outcomes().get(&run.key()).cloned();
            let outcome = known.map_or_else(|| run.finish().map(Arc::new), Ok)?;
            outcomes().insert(run.key(), outcome.clone());
            self.tell(Event::RunFinished);
            Ok(outcome)
        };
        // Collected in two steps so that the error reported is always the first run's.
        let results: Vec<_> = runs.par_iter().with_max_len(1).map(finish).collect();
        results.into_iter().collect()
    }

    /// Like [`run_all`](Self::run_all), but `steer(simulation, end_time)` does the stepping, and
    /// what it returns comes back beside each outcome. These runs are not shared.
    pub(crate) fn drive_all<T: Send>(
        &self,
        runs: impl IntoIterator<Item = Run>,
        steer: impl Fn(&mut shoal::Simulation, f64) -> Result<T, Error> + Sync,
    ) -> Result<Vec<(Outcome, T)>, Error> {
        let runs: Vec<_> = runs.into_iter().collect();
        self.tell(Event::RunsQueued(runs.len()));
        let drive = |run: &Run| run.drive(&steer).inspect(|_| self.tell(Event::RunFinished));
        let results: Vec<_> = runs.par_iter().with_max_len(1).map(drive).collect();
        results.into_iter().collect()
    }

    fn tell(&self, event: Event<'_>) {
        if let Some(observer) = &self.observer {
            observer(event);
        }
    }
}

/// Runs studies one after another, each on all threads.
#[derive(Default)]
pub struct Suite {
    context: Context,
    references: Option<PathBuf>,
    bless: bool,
    figures: bool,
}

impl Suite {
    /// Default sizes, the embedded references, no figures.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how much work the studies do.
    pub fn size(mut self, size: Size) -> Self {
        self.context.size = size;
        self
    }

    /// Gives the folder of outside measurements.
    pub fn data(mut self, folder: impl Into<PathBuf>) -> Self {
        self.context.data = Some(folder.into());
        self
    }

    /// Prefers the snapshots in `folder` to the embedded ones.
    pub fn references(mut self, folder: impl Into<PathBuf>) -> Self {
        self.references = Some(folder.into());
        self
    }

    /// Writes the measured values into the snapshots in `folder`. A study that fails any other
    /// check is not blessed, so a lost order of accuracy cannot be recorded as expected.
    pub fn bless(mut self, folder: impl Into<PathBuf>) -> Self {
        self.bless = true;
        self.references(folder)
    }

    /// Has the studies draw their figures, for [`Report::write`].
    pub fn figures(mut self) -> Self {
        self.figures = true;
        self
    }

    /// Tells `observer` of progress.
    pub fn observe(mut self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.context.observer = Some(Box::new(observer));
        self
    }

    /// Runs the studies. One that stops with an error fails, and the rest still run.
    pub fn run(&self, studies: &[Study]) -> Report {
        let studies = studies.iter().map(|study| self.run_study(study)).collect();
        Report {
            size: self.context.size,
            studies,
        }
    }

    fn run_study(&self, study: &Study) -> Findings {
        self.context.tell(Event::Started(study));
        let start = Instant::now();
        let mut findings = Findings {
            name: study.name.clone(),
            description: study.description.clone(),
            figures: self.figures.then(Vec::new),
            ..Findings::default()
        };
        if let Err(error) = self.conduct(study, &mut findings) {
            findings.bad_input = error.is_bad_input().then(|| error.to_string());
            findings.check(
                "the study",
                "to run to its end",
                format!("an error: {error}"),
                false,
            );
        } else if findings.checks.is_empty() && findings.skipped.is_none() {
            findings.check("the study", "at least one check", "none", false);
        }
        findings.seconds = start.elapsed().as_secs_f64();
        self.context.tell(Event::Finished(&findings));
        findings
    }

    fn conduct(&self, study: &Study, findings: &mut Findings) -> Result<(), Error> {
        findings.references = References::load(self.references.as_deref(), &study.name)?;
        (study.body)(&self.context, findings)?;
        if let Some(folder) = &self.references
            && self.bless
            && !findings.measurements.is_empty()
        {
            if findings.passed() && findings.measurements.iter().all(|m| m.value.is_finite()) {
                findings.references = findings.references.updated(&findings.measurements);
                findings.references.save(folder, &study.name)?;
            } else {
                findings.note("Not blessed: a check that does not rest on the references failed.");
            }
        }
        findings.compare_with_references();
        Ok(())
    }
}
