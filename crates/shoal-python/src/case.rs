//! A case as Python holds it: a name, or a dict with its arrays and functions.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use serde::{Serialize, Serializer};
use shoal_case::Given;
use shoal_cli::requests::{CaseRequest, values};

use crate::keywords::Keywords;
use crate::worker::{Worker, bad_input};

/// A value in a dict, of the kinds that a case file can hold.
#[derive(FromPyObject, Serialize)]
#[serde(untagged)]
enum Plain {
    Flag(bool),
    Whole(i64),
    Real(f64),
    Text(String),
    Table(Keys),
    List(Vec<Plain>),
}

/// A dict's entries in their own order, on which constants and boundaries depend.
struct Keys(Vec<(String, Plain)>);

impl FromPyObject<'_, '_> for Keys {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        object.cast::<PyDict>()?.items().extract().map(Self)
    }
}

impl Serialize for Keys {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

#[derive(FromPyObject)]
enum Field {
    /// Its shape and its values.
    Array(Vec<usize>, PyBackedBytes),
    /// Whether it uses space, whether it uses time, and a function of `(x, y, t)`.
    Function(bool, bool, Py<PyAny>),
}

/// The attributes of `_inputs.Prepared`.
#[derive(FromPyObject)]
pub struct Prepared {
    name: String,
    keys: Option<Keys>,
    fields: Vec<Field>,
}

pub fn numbers(bytes: &[u8]) -> Vec<f64> {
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

impl Prepared {
    /// The case as it stands. A dict becomes a case file's text, which the report then shows.
    pub fn into_request(self, py: Python, worker: &Worker) -> PyResult<CaseRequest> {
        let text = self.keys.as_ref().map(toml::to_string).transpose();
        let given = self.fields.into_iter().map(|own| own.into_given(worker));
        Ok(CaseRequest {
            case: self.name,
            inline: text
                .map_err(|cause| bad_input(py, cause))?
                .map(|text| (text, given.collect())),
            ..CaseRequest::default()
        })
    }

    /// The case with the settings that `keywords` replace.
    pub fn adjusted(self, keywords: &mut Keywords, worker: &Worker) -> PyResult<CaseRequest> {
        let CaseRequest { case, inline, .. } = self.into_request(keywords.py(), worker)?;
        Ok(CaseRequest {
            case,
            inline,
            degree: keywords.value("degree", values::degree)?,
            cells: keywords.value("cells", values::cells)?,
            nodes: keywords.value("nodes", values::family)?,
            quadrature: keywords.value("quadrature", values::quadrature)?,
            scheme: keywords.value("scheme", str::parse)?,
            steps: keywords.value("steps", values::steps)?,
            lanes: keywords.value("lanes", values::lanes)?,
            end_time: keywords.value("end_time", values::time)?,
        })
    }
}
