//! Work without the GIL, that heeds Ctrl-C and turns failures into exceptions.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use shoal_cli::requests::Failure;

/// How often Python is asked whether a signal has come.
const POLL: Duration = Duration::from_millis(30);

/// The first exception of a user's function or a signal's handler, and whether there is one.
#[derive(Default)]
pub struct Interruption {
    exception: Mutex<Option<PyErr>>,
    pub is_set: AtomicBool,
}

impl Interruption {
    pub fn raise(&self, exception: PyErr) {
        self.exception
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .get_or_insert(exception);
        self.is_set.store(true, Ordering::Relaxed);
    }

    fn take(&self) -> Option<PyErr> {
        self.is_set.store(false, Ordering::Relaxed);
        self.exception
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take()
    }
}

/// Each has threads of its own, since a global pool would not survive a fork.
pub struct Worker {
    pool: ThreadPool,
    pub interruption: Arc<Interruption>,
}

pub fn bad_input(py: Python, message: impl std::fmt::Display) -> PyErr {
    exception(py, &Failure::bad_input(message))
}

fn exception(py: Python, failure: &Failure) -> PyErr {
    let cause = failure.of_solver();
    let arguments = (
        failure.status() == 2,
        failure.message(),
        cause.map(|cause| format!("{:?}", cause.kind()).to_lowercase()),
        cause.and_then(shoal::Error::place).map(|[x, y]| (x, y)),
        cause.and_then(shoal::Error::time),
    );
    let made = py
        .import("shoal._errors")
        .and_then(|module| module.call_method1("exception", arguments));
    made.map_or_else(|error| error, PyErr::from_value)
}

impl Worker {
    pub fn new(threads: Option<usize>) -> PyResult<Self> {
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads.unwrap_or(0))
            .build();
        let pool = pool.map_err(|cause| {
            pyo3::exceptions::PyOSError::new_err(format!("cannot start the threads: {cause}"))
        })?;
        Ok(Self {
            pool,
            interruption: Arc::default(),
        })
    }

    /// Does a task on the pool, which should end soon after its flag is set.
    fn wait_for<T: Send>(
        &self,
        py: Python,
        task: impl FnOnce(&AtomicBool) -> T + Send,
    ) -> PyResult<T> {
        let (mut outcome, interruption) = (None, &*self.interruption);
        py.detach(|| {
            let (busy, ended) = channel::<()>();
            self.pool.in_place_scope(|scope| {
                scope.spawn(|_| {
                    let _busy = busy;
                    outcome = Some(task(&interruption.is_set));
                });
                while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                    if let Err(exception) = Python::attach(|py| py.check_signals()) {
                        interruption.raise(exception);
                    }
                }
            });
        });
        interruption
            .take()
            .map_or_else(|| Ok(outcome.expect("the task has ended")), Err)
    }

    pub fn run<T: Send>(
        &self,
        py: Python,
        task: impl FnOnce(&AtomicBool) -> Result<T, Failure> + Send,
    ) -> PyResult<T> {
        self.wait_for(py, task)?
            .map_err(|failure| exception(py, &failure))
    }

    /// The same for a task with warnings, which become Python's.
    pub fn run_warned<T: Send>(
        &self,
        py: Python,
        task: impl FnOnce(&AtomicBool, &mut Vec<String>) -> Result<T, Failure> + Send,
    ) -> PyResult<T> {
        let mut warnings = Vec::new();
        let outcome = self.wait_for(py, |stop| task(stop, &mut warnings))?;
        py.import("shoal._errors")?
            .call_method1("warn", (warnings,))?;
        outcome.map_err(|failure| exception(py, &failure))
    }
}
