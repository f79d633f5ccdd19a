//! `shoal._native`, which the Python package wraps. Arrays cross as bytes, and documents as JSON.

#![cfg(feature = "extension")]

mod calls;
mod case;
mod keywords;
mod simulation;
mod worker;

#[pyo3::pymodule(name = "_native")]
mod native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::calls::{converge, operators, run, score};
    #[pymodule_export]
    use crate::simulation::Simulation;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `shoal` command, and returns its exit status.
    #[pyfunction]
    fn command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| shoal_cli::status_of(arguments))
    }

    /// Whether a case takes a field under this dotted key.
    #[pyfunction]
    fn takes_field(key: &str) -> bool {
        shoal_case::Given::fits(key)
    }
}
