//! What a study is given: its size, outside data, and a way to run cases.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::run::Variation;
use crate::{Error, Outcome, TestRun};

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

impl Size {
    pub(crate) const ALL: [Self; 3] = [Self::Quick, Self::Default, Self::Full];

    pub(crate) fn name(self) -> &'static str {
        ["quick", "default", "full"][self as usize]
    }
}

/// Hears of so many runs queued, or of `None` when one has ended.
type Listener = Box<dyn Fn(Option<usize>) + Send + Sync>;

/// What a study is given: the size to run at, the outside data, and a way to run cases.
#[derive(Default)]
pub struct Context {
    pub(crate) size: Size,
    pub(crate) data: Option<PathBuf>,
    /// Whether a study fails if that folder lacks its files.
    pub(crate) needs_data: bool,
    pub(crate) variation: Variation,
    pub(crate) listener: Option<Listener>,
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

    /// Finishes a run, or finds it among those already made of the same [`TestCase`](crate::TestCase).
    pub fn run(&self, run: TestRun) -> Result<Arc<Outcome>, Error> {
        Ok(self.run_all([run])?.remove(0))
    }

    /// Like [`run`](Self::run) for several runs in parallel. The outcomes are in the same order.
    pub fn run_all(
        &self,
        runs: impl IntoIterator<Item = TestRun>,
    ) -> Result<Vec<Arc<Outcome>>, Error> {
        let runs = self.queue(runs);
        let outcomes = || self.outcomes.lock().unwrap_or_else(PoisonError::into_inner);
        let finish = |run: &TestRun| {
            let known = outcomes().get(&run.fingerprint()).cloned();
            let outcome = known.map_or_else(|| run.finish().map(Arc::new), Ok)?;
            outcomes().insert(run.fingerprint(), outcome.clone());
            self.tell(None);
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
        runs: impl IntoIterator<Item = TestRun>,
        steer: impl Fn(&mut shoal::Simulation, f64) -> Result<T, Error> + Sync,
    ) -> Result<Vec<(Outcome, T)>, Error> {
        let runs = self.queue(runs);
        let drive = |run: &TestRun| run.drive(&steer).inspect(|_| self.tell(None));
        let results: Vec<_> = runs.par_iter().with_max_len(1).map(drive).collect();
        results.into_iter().collect()
    }

    fn queue(&self, runs: impl IntoIterator<Item = TestRun>) -> Vec<TestRun> {
        let mut runs: Vec<_> = runs.into_iter().collect();
        runs.iter_mut()
            .for_each(|run| run.variation = self.variation);
        self.tell(Some(runs.len()));
        runs
    }

    fn tell(&self, queued: Option<usize>) {
        if let Some(listener) = &self.listener {
            listener(queued);
        }
    }
}
