//! A run that Python steps.

use std::sync::Mutex;

use pyo3::exceptions::{PyKeyError, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use shoal_cli::requests::Session;

use crate::calls::{Document, document, run_request};
use crate::case::Prepared;
use crate::worker::Worker;

#[pyclass(frozen)]
pub struct Simulation {
    /// Boxed, as Python does not align its objects as strictly as a session needs.
    session: Box<Mutex<Session>>,
    worker: Worker,
}

impl Simulation {
    fn with<T>(&self, task: impl FnOnce(&mut Session) -> PyResult<T>) -> PyResult<T> {
        let session = self.session.try_lock();
        task(&mut *session.map_err(|_| {
            PyRuntimeError::new_err(
                "the simulation is being advanced, and cannot be used meanwhile",
            )
        })?)
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(py: Python, case: Prepared, flags: Bound<PyDict>) -> PyResult<Self> {
        let (request, worker) = run_request(case, flags)?;
        let session = worker.run_warned(py, |_, warnings| request.start_in_memory(warnings))?;
        Ok(Self {
            session: Box::new(session.into()),
            worker,
        })
    }

    fn advance_to(&self, py: Python, time: f64) -> PyResult<()> {
        self.with(|session| self.worker.run(py, |stop| session.advance_to(time, stop)))
    }

    /// The time reached, and the end time.
    fn times(&self) -> PyResult<(f64, f64)> {
        self.with(|session| Ok((session.simulation().time(), session.end_time())))
    }

    fn summary(&self, py: Python) -> PyResult<Document> {
        let answer = self.with(|session| self.worker.run(py, move |_| session.summary()))?;
        Ok(document(answer))
    }

    /// The nodes in an element, and a value at each node, in the mesh's order.
    fn array<'py>(&self, py: Python<'py>, name: &str) -> PyResult<(usize, Bound<'py, PyBytes>)> {
        self.with(|session| {
            let simulation = session.simulation();
            let (n, state) = (simulation.operators().node_count(), simulation.state());
            let value: &dyn Fn(usize, usize) -> f64 = match name {
                "x" => &|local, i| simulation.node_position(local, i)[0],
                "y" => &|local, i| simulation.node_position(local, i)[1],
                "weights" => &|local, i| simulation.node_mass(local, i),
                "bed" => &|local, i| state[local * n + i].bed,
                "depth" => &|local, i| state[local * n + i].h,
                "u" => &|local, i| state[local * n + i].velocity()[0],
                "v" => &|local, i| state[local * n + i].velocity()[1],
                _ => return Err(PyKeyError::new_err(name.to_owned())),
            };
            let bytes = PyBytes::new_with(py, size_of::<f64>() * state.len(), |bytes| {
                let values = bytes.as_chunks_mut().0;
                for (local, &element) in simulation.elements().iter().enumerate() {
                    (0..n).for_each(|i| {
                        values[element as usize * n + i] = value(local, i).to_ne_bytes()
                    });
                }
                Ok(())
            });
            Ok((n, bytes?))
        })
    }
}
