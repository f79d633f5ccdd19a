//! Runs studies, sharing their runs, and settles them against the references.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use super::references::References;
use super::run::Variation;
use crate::{Context, Error, Findings, Report, Size, Study};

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

type Observer = Arc<dyn Fn(Event<'_>) + Send + Sync>;

/// Runs studies one after another, each on all threads.
#[derive(Default)]
pub struct Suite {
    context: Context,
    references: Option<PathBuf>,
    bless: bool,
    figures: bool,
    observer: Option<Observer>,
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

    /// Makes it an error, and not a reason to skip a study, if that folder lacks its files.
    pub fn require_data(mut self) -> Self {
        self.context.needs_data = true;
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
        let observer: Observer = Arc::new(observer);
        self.observer = Some(observer.clone());
        let tell = move |queued: Option<usize>| {
            observer(queued.map_or(Event::RunFinished, Event::RunsQueued))
        };
        self.context.listener = Some(Box::new(tell));
        self
    }

    pub(crate) fn varied(mut self, variation: Variation) -> Self {
        self.context.variation = variation;
        self
    }

    fn tell(&self, event: Event<'_>) {
        if let Some(observer) = &self.observer {
            observer(event);
        }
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
        self.tell(Event::Started(study));
        let start = Instant::now();
        let mut findings = Findings {
            name: study.name.clone(),
            description: study.description.clone(),
            figures: self.figures.then(Vec::new),
            size: self.context.size,
            family: study.family,
            bands: study.bands,
            ..Findings::default()
        };
        if let Err(error) = self.conduct(study, &mut findings) {
            (findings.has_stopped, findings.next_basis) = (true, None);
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
        self.tell(Event::Finished(&findings));
        findings
    }

    fn conduct(&self, study: &Study, findings: &mut Findings) -> Result<(), Error> {
        findings.references = References::load(self.references.as_deref(), &study.name)?;
        (study.body)(&self.context, findings)?;
        findings.drop_unbanded();
        findings.settle(study.known_issues);
        if let Some(folder) = self.references.as_ref().filter(|_| self.bless) {
            if !findings.may_be_blessed {
                findings.note("Not blessed: a check that does not rest on the references failed.");
            } else if let Some(blessed) = findings.blessed(|_| true) {
                blessed.save(folder, &study.name)?;
                findings.references = blessed;
            }
        }
        findings.compare_with_references();
        Ok(())
    }
}
