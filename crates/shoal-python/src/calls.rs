//! Each of the package's functions, as a request.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use shoal_cli::requests::{
    Answer, ConvergeRequest, OperatorsRequest, RunRequest, ScoreRequest, values,
};
use shoal_text::Table;

use crate::case::{Prepared, numbers};
use crate::keywords::Keywords;
use crate::worker::{Worker, bad_input};

/// An answer's JSON, and its text.
pub type Document = (String, String);

/// Columns by name.
type Columns = Vec<(String, PyBackedBytes)>;

pub fn document(answer: Answer) -> Document {
    (answer.json.to_string(), answer.text)
}

pub fn run_request(case: Prepared, flags: Bound<PyDict>) -> PyResult<(RunRequest, Worker)> {
    let mut keywords = Keywords::new(flags);
    let worker = keywords.worker()?;
    let request = RunRequest {
        case: case.adjusted(&mut keywords, &worker)?,
        out: keywords.typed("out", "a path")?,
        resume: keywords.switch("resume")?,
        overwrite: keywords.switch("overwrite")?,
    };
    keywords.finish()?;
    Ok((request, worker))
}

#[pyfunction]
pub fn run(py: Python, case: Prepared, flags: Bound<PyDict>) -> PyResult<Document> {
    let (request, worker) = run_request(case, flags)?;
    let answer = worker.run_warned(py, |stop, warnings| request.answer(stop, warnings));
    answer.map(document)
}

#[pyfunction]
pub fn converge(py: Python, case: Prepared, flags: Bound<PyDict>) -> PyResult<Document> {
    let mut keywords = Keywords::new(flags);
    let worker = keywords.worker()?;
    let levels = keywords.value("levels", values::levels)?;
    let request = ConvergeRequest {
        case: case.adjusted(&mut keywords, &worker)?,
        levels: levels.unwrap_or(ConvergeRequest::USUAL_LEVELS),
    };
    keywords.finish()?;
    let answer = worker.run_warned(py, |stop, warnings| request.answer(stop, warnings));
    answer.map(document)
}

/// Each of `tables` is a file, or a name and the columns that stand in for one.
#[pyfunction]
pub fn score(
    py: Python,
    case: Prepared,
    tables: Vec<(PathBuf, Option<Columns>)>,
    flags: Bound<PyDict>,
) -> PyResult<Document> {
    let mut keywords = Keywords::new(flags);
    let worker = keywords.worker()?;
    let case = case.into_request(py, &worker)?;
    let mut request = ScoreRequest {
        case: case.case,
        inline: case.inline,
        end_time: keywords.value("end_time", values::time)?,
        files: tables.iter().map(|(name, _)| name.clone()).collect(),
        tables: Vec::new(),
    };
    keywords.finish()?;
    for (name, columns) in tables {
        let Some(columns) = columns else { continue };
        let columns = columns
            .into_iter()
            .map(|(label, bytes)| (label, numbers(&bytes)));
        let table = Table::of_columns(name, columns.collect());
        request
            .tables
            .push(table.map_err(|cause| bad_input(py, cause))?);
    }
    let answer = worker.run_warned(py, |_, warnings| request.answer(warnings));
    answer.map(document)
}

#[pyfunction]
pub fn operators(py: Python, flags: Bound<PyDict>) -> PyResult<Document> {
    let mut keywords = Keywords::new(flags);
    let worker = keywords.worker()?;
    let degree = keywords.value("degree", values::degree)?;
    let request = OperatorsRequest {
        degree: degree.ok_or_else(|| bad_input(py, "`degree` is needed"))?,
        nodes: keywords.value("nodes", values::family)?,
        quadrature: keywords.value("quadrature", values::quadrature)?,
        interval: keywords.switch("interval")?,
        wide: keywords.switch("wide")?,
        shoreline: keywords.switch("shoreline")?,
    };
    keywords.finish()?;
    worker.run(py, |_| request.answer()).map(document)
}
