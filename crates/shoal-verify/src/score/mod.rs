//! Grades any solver's output against an exact solution.
//!
//! A file is a table with a row for each cell or point: columns `x`, `y` (in 2D) and `h`, and
//! optionally `area`, `hu`, `hv` and `t`. Values are compared with the exact solution at the points.
//! Clawpack's ASCII frames of one patch are read too.

mod clawpack;
mod shares;

use std::path::Path;

use shoal::Problem;
use shoal_text::{InputError, Table as Input, read_text};

use crate::framework::norms::ErrorSums;
use crate::framework::norms::range;
use crate::{Error, Row, Table, Value, fitted_rate};

/// Errors for each file, and rates between them.
#[derive(Debug)]
#[non_exhaustive]
pub struct Score {
    /// A row for each file, in the order given.
    pub table: Table,
    /// What had to be assumed.
    pub warnings: Vec<String>,
}

/// The time at which the files are compared with the exact solution.
#[derive(Clone, Copy, Debug)]
pub enum Time {
    /// The time in a file's `t` column, or this if it has none.
    ByDefault(f64),
    /// This time. A file that says otherwise is refused.
    Exactly(f64),
}

/// Times written with few digits still count as equal.
const TIME_TOLERANCE: f64 = 1e-5;

/// Scores one file for each resolution against the exact solution of `problem`.
pub fn score(problem: &Problem, time: Time, files: &[impl AsRef<Path>]) -> Result<Score, Error> {
    score_tables(problem, time, files.iter().map(|file| read(file.as_ref())))
}

/// A file as a table.
pub fn read(path: &Path) -> Result<Input, Error> {
    Ok(Input::parse(
        &clawpack::as_table(read_text(path)?, path)?,
        path,
    )?)
}

/// As [`score`], for tables from anywhere.
pub fn score_tables(
    problem: &Problem,
    time: Time,
    tables: impl IntoIterator<Item = Result<Input, Error>>,
) -> Result<Score, Error> {
    let exact = problem.exact_solution();
    let exact = exact.ok_or_else(|| {
        Error::Input("the case has no exact solution to score against".to_owned())
    })?;
    let (mut rows, mut warnings, mut previous) = (Vec::new(), Vec::new(), None::<[f64; 2]>);
    for input in tables {
        let input = input?;
        let mut warn = |warning: &str| warnings.push(input.error(warning).to_string());
        let points = shares::Points::read(&input, problem.mesh(), &mut warn)?;
        let time = file_time(&input, time)?;
        let depth = lengths(&input, &["h", "depth"])?;
        let momenta = momenta(&input, problem.mesh().dimension(), &mut warn)?;

        let errors = ErrorSums::total(points.places.iter().zip(&points.shares).enumerate().map(
            |(row, (&[x, y], &share))| {
                let [h, u, v] = exact(x, y, time);
                let error =
                    |k: usize, exact: f64| momenta.get(k).map_or(0.0, |column| column[row] - exact);
                ErrorSums::of_point(share, [depth[row] - h, error(0, h * u), error(1, h * v)])
            },
        ))
        .norms();
        if !errors.l2_all.is_finite() {
            return Err(input.error("its error is not finite: a value is too large, or the exact solution is not defined at a point").into());
        }

        let here = [points.resolution, errors.l2_h];
        let before = previous.replace(here);
        let rate = before
            .map(|before| fitted_rate(&[before, here]))
            .filter(|rate| rate.is_finite());
        if before.is_some() && rate.is_none() {
            warn(
                "no rate: that needs non-zero errors and a resolution other than the previous file's",
            );
        }
        rows.push(
            Row::new()
                .with("file", input.path().display().to_string())
                .with("points", input.row_count())
                .with("time", Value::Exact(time))
                .with("l1_h", errors.l1_h)
                .with("linf_h", errors.linf_h)
                .with_some("l2_all", (!momenta.is_empty()).then_some(errors.l2_all))
                .with("l2_h", errors.l2_h)
                .with_some("rate", rate.map(Value::Rate)),
        );
    }
    Ok(Score {
        table: Table::new("Errors at the files' points, and the rate of l2_h", rows),
        warnings,
    })
}

/// A column of lengths or areas, which must not be labelled with a unit other than metres.
fn lengths<'a>(input: &'a Input, names: &[&str]) -> Result<&'a [f64], InputError> {
    let column = input.require(names)?;
    let unit = input.unit(column).unwrap_or_default();
    if ["mm", "cm", "dm", "km", "ft", "feet", "in", "ha"]
        .iter()
        .any(|other| unit.starts_with(other))
    {
        return Err(input.error(format!(
            "column {} is in {unit}; convert it to metres",
            names[0]
        )));
    }
    input.numbers(column)
}

/// The momentum columns: one for each dimension, or none.
fn momenta<'a>(
    input: &'a Input,
    dimension: usize,
    warn: &mut dyn FnMut(&str),
) -> Result<Vec<&'a [f64]>, InputError> {
    let mut columns = Vec::new();
    for names in &[["hu", "xmomentum", "qx"], ["hv", "ymomentum", "qy"]][..dimension] {
        if input.find(names)?.is_some() {
            columns.push(lengths(input, names)?);
        }
    }
    if columns.len() == 1 && dimension == 2 {
        warn("l2_all is left out: it needs both hu and hv");
        columns.clear();
    }
    Ok(columns)
}

fn file_time(input: &Input, wanted: Time) -> Result<f64, InputError> {
    let (Time::ByDefault(time) | Time::Exactly(time)) = wanted;
    let Some(column) = input.find(&["t", "time"])? else {
        return Ok(time);
    };
    // A time that is a date or a clock's reading says nothing about the solution's own.
    if input.numbers(column).is_err() {
        return Ok(time);
    }
    let [first, last] = range(input.seconds(column)?);
    let is_same = |a: f64, b: f64| (a - b).abs() <= TIME_TOLERANCE * a.abs().max(b.abs());
    match wanted {
        _ if !is_same(first, last) => Err(input.error(format!(
            "holds times from {first} to {last}; keep the rows of one time"
        ))),
        _ if is_same(first, time) => Ok(time),
        Time::ByDefault(_) => Ok(first),
        Time::Exactly(_) => Err(input.error(format!("is for time {first}, not {time}"))),
    }
}
