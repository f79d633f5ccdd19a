//! Runs studies, sharing their runs, and settles them against the references.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use super::references::References;
use super::run::Variation;
use crate::{Context, Error, Findings, Report, Size, Study};

/// Progress through a suite.
#[non_exhaustive]
pub enum Event<'a> {
    /// A study is the next to be reported. It may have begun already, beside an earlier one.
    Started(&'a Study),
    /// A study has asked for this many more runs.
    RunsQueued(usize),
    /// One of them has ended.
    RunFinished,
    /// The study has ended. Studies are reported in their own order.
    Finished(&'a Findings),
}

/// More studies at once would only take more memory.
const MOST_AT_ONCE: usize = 8;

/// The findings of the studies that have ended.
#[derive(Default)]
struct Queue {
    reported: Vec<Findings>,
    /// By their index, until all before them have ended too.
    waiting: BTreeMap<usize, Findings>,
}

type Observer = Arc<dyn Fn(Event<'_>) + Send + Sync>;

/// Runs studies on all threads, several at a time, since few have enough runs to keep them all busy.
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
        let (next, queue) = (AtomicUsize::new(0), Mutex::new(Queue::default()));
        let work = || {
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && let Some(study) = studies.get(index)
            {
                let findings = self.run_study(study);
                let mut queue = queue.lock().unwrap_or_else(PoisonError::into_inner);
                queue.waiting.insert(index, findings);
                self.report_in_order(&mut queue, studies);
            }
        };
        studies
            .first()
            .inspect(|first| self.tell(Event::Started(first)));
        rayon::scope(|scope| {
            (0..rayon::current_num_threads().min(MOST_AT_ONCE))
                .for_each(|_| scope.spawn(|_| work()))
        });
        Report {
            size: self.context.size,
            studies: queue
                .into_inner()
                .unwrap_or_else(PoisonError::into_inner)
                .reported,
        }
    }

    fn report_in_order(&self, queue: &mut Queue, studies: &[Study]) {
        while let Some(findings) = queue.waiting.remove(&queue.reported.len()) {
            self.tell(Event::Finished(&findings));
            queue.reported.push(findings);
            if let Some(study) = studies.get(queue.reported.len()) {
                self.tell(Event::Started(study));
            }
        }
    }

    fn run_study(&self, study: &Study) -> Findings {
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
