//! From what the Python layer has prepared to a command's request.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use shoal_case::Given;
use shoal_cli::embedded::{Failure, Request};
use shoal_text::Table;

use crate::worker::{Worker, exception};

#[derive(FromPyObject)]
enum Field {
    /// Its shape and its values.
    Array(Vec<usize>, PyBackedBytes),
    /// Whether it uses space, whether it uses time, and a function of `(x, y, t)`.
    Function(bool, bool, Py<PyAny>),
}

/// The attributes of `_calls.Call`.
#[derive(FromPyObject)]
pub struct Call {
    arguments: Vec<String>,
    /// A case's keys, as JSON.
    case: Option<String>,
    fields: Vec<Field>,
    tables: Vec<(String, Vec<(String, PyBackedBytes)>)>,
    pub threads: Option<usize>,
}

fn numbers(bytes: &[u8]) -> Vec<f64> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| f64::from_ne_bytes(bytes))
        .collect()
}

impl Field {
    fn into_given(self, worker: &Worker) -> Given {
        match self {
            Self::Array(shape, bytes) => Given::Array {
                shape,
                values: numbers(&bytes).into(),
            },
            Self::Function(uses_space, uses_time, function) => {
                let interruption = worker.interruption.clone();
                // NaN fails the step, which leaves the state as it was.
                let function = move |x: f64, y: f64, t: f64| {
                    if interruption.is_set.load(Ordering::Relaxed) {
                        return f64::NAN;
                    }
                    let value =
                        Python::attach(|py| function.call1(py, (x, y, t))?.extract::<f64>(py));
                    value
                        .map_err(|exception| interruption.raise(exception))
                        .unwrap_or(f64::NAN)
                };
                Given::Function {
                    uses_space,
                    uses_time,
                    function: Arc::new(function),
                }
            }
        }
    }
}

fn as_toml(json: &str) -> Result<String, Failure> {
    let keys: serde_json::Value = serde_json::from_str(json).map_err(Failure::bad_input)?;
    toml::to_string(&keys).map_err(Failure::bad_input)
}

impl Call {
    pub fn into_request(self, py: Python, worker: &Worker) -> PyResult<Request> {
        let table = |(name, columns): (String, Vec<(String, PyBackedBytes)>)| {
            Ok(Table::of_columns(
                name,
                columns
                    .into_iter()
                    .map(|(label, bytes)| (label, numbers(&bytes)))
                    .collect(),
            )?)
        };
        let request = || {
            let given = self
                .fields
                .into_iter()
                .map(|field| field.into_given(worker))
                .collect();
            Ok(Request {
                arguments: self.arguments,
                inline: self
                    .case
                    .as_deref()
                    .map(as_toml)
                    .transpose()?
                    .map(|text| (text, given)),
                tables: self
                    .tables
                    .into_iter()
                    .map(table)
                    .collect::<Result<_, Failure>>()?,
            })
        };
        request().map_err(|failure| exception(py, &failure))
    }
}
