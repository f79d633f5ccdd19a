//! `shoal._native`, which the Python package wraps. Arrays cross as bytes, and documents as JSON.

#![cfg(feature = "extension")]

mod request;
mod simulation;
mod worker;

#[pyo3::pymodule(name = "_native")]
mod native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    use crate::request::Call;
    #[pymodule_export]
    use crate::simulation::Simulation;
    use crate::worker::Worker;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `shoal` command, and returns its exit status.
    #[pyfunction]
    fn command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| shoal_cli::status_of(arguments))
    }

    /// A command's JSON, and its text.
    #[pyfunction]
    fn answer(py: Python, call: Call) -> PyResult<(String, String)> {
        let worker = Worker::new(call.threads)?;
        let request = call.into_request(py, &worker)?;
        let answer = worker.run_warned(py, |stop| request.answer(stop))?;
        Ok((answer.json.to_string(), answer.text))
    }
}
