//! A run that has been set up: stepping it, and its summary.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use serde_json::{Map, Value, json};
use shoal_output::Run;
use shoal_plot::significant;

use super::{Answer, Listener};
use crate::text::columns;
use crate::{Failure, Result};

/// The progress bar's resolution.
const TICKS: u64 = 1_000_000;

/// A run that its caller steps.
pub struct Session {
    run: Run,
    /// The time at which the first of the case's series runs out, and its file.
    data_end: Option<(f64, PathBuf)>,
}

impl Session {
    pub(super) fn new(run: Run, data_end: Option<(f64, PathBuf)>) -> Self {
        Self { run, data_end }
    }

    /// The simulation.
    pub fn simulation(&self) -> &shoal::Simulation {
        self.run.simulation()
    }

    /// The case's end time, or the latest that it has been advanced to.
    pub fn end_time(&self) -> f64 {
        self.run.job().end_time()
    }

    pub(crate) fn has_folder(&self) -> bool {
        self.run.folder().is_some()
    }

    /// Takes the steps that the command would, as far as `time`.
    pub fn advance_to(&mut self, time: f64, stop: &AtomicBool) -> Result {
        match &self.data_end {
            _ if time < self.simulation().time() => Err(Failure::bad_input(format!(
                "cannot go back to t = {time} from {}",
                self.simulation().time()
            ))),
            Some((end, path)) if time > *end => Err(Failure::bad_input(format!(
                "{}: the series ends at t = {end} s, before the end time of {time} s",
                path.display()
            ))),
            _ => Ok(self.run.advance_to(time, stop, drop)?),
        }
    }

    /// Collective: steps to the end under a progress bar.
    pub(crate) fn advance(&mut self, stop: &AtomicBool, listener: &mut dyn Listener) -> Result {
        let (start, end) = (self.simulation().time(), self.end_time());
        if start > 0.0 {
            listener.note(&format!("resuming from t = {}", significant(start, 6)));
        }
        let bar = listener.progress_bar(TICKS);
        let is_shown = !bar.is_hidden();
        let outcome = self.run.advance(stop, |time| {
            if is_shown {
                bar.set_message(format!(
                    "t = {} of {} s",
                    significant(time, 4),
                    significant(end, 6)
                ));
                bar.set_position(((time - start) / (end - start) * TICKS as f64) as u64);
            }
        });
        bar.finish_and_clear();
        Ok(outcome?)
    }

    /// The summary so far.
    pub fn summary(&self) -> Result<Answer> {
        self.finish(&AtomicBool::new(false), Map::new())
    }

    /// Collective: writes the last files, and gives the summary with `extras` in it.
    pub(crate) fn finish(
        &self,
        stop: &AtomicBool,
        mut extras: Map<String, Value>,
    ) -> Result<Answer> {
        let errors = shoal_verify::errors(self.simulation());
        extras.extend(errors.map(|errors| ("errors".to_owned(), json!(errors))));
        let json = self.run.finish_unless(stop, extras)?;
        Ok(Answer {
            text: describe(&self.run, &json),
            json,
        })
    }
}

/// The summary, for people.
fn describe(run: &Run, summary: &Value) -> String {
    let rounded = |value: &Value, digits| significant(value.as_f64().unwrap_or(f64::NAN), digits);
    let figure = |name: &str, digits| rounded(&summary[name], digits);
    let [elements, nodes, steps, redone] =
        ["elements", "nodes", "steps", "rejected_steps"].map(|name| &summary[name]);
    let [initial, inflow, last] =
        ["volume_initial", "volume_in", "volume_final"].map(|name| figure(name, 6));
    let (time, seconds) = (figure("time", 6), figure("stepping_seconds", 3));
    let mut rows = vec![
        (
            "case",
            summary["case"].as_str().unwrap_or_default().to_owned(),
        ),
        ("scheme", run.job().method()),
        ("size", format!("{elements} elements, {nodes} nodes")),
        (
            "steps",
            format!("{steps} to t = {time}, {redone} redone, in {seconds} s"),
        ),
        ("least depth", figure("min_depth", 4)),
        ("greatest speed", figure("max_speed", 4)),
        (
            "volume",
            format!("{initial} at the start, {inflow} in, {last} at the end"),
        ),
        ("volume error", figure("volume_error", 2)),
    ];
    if let Some(errors) = summary["errors"].as_object() {
        let errors: Vec<_> = errors
            .iter()
            .map(|(name, error)| format!("{name} {}", rounded(error, 4)))
            .collect();
        rows.push(("errors", errors.join(", ")));
    }
    for (gauge, fit) in summary["observed"].as_object().into_iter().flatten() {
        rows.push((
            "observed",
            format!(
                "{} differs by {} m RMS over {} readings",
                shoal_text::quoted(gauge),
                rounded(&fit["rms"], 3),
                fit["count"]
            ),
        ));
    }
    rows.push((
        "state hash",
        summary["state_hash"]
            .as_str()
            .unwrap_or_default()
            .to_owned(),
    ));
    rows.extend(
        run.folder()
            .map(|folder| ("results", folder.join("report.html").display().to_string())),
    );
    columns(
        &rows
            .into_iter()
            .map(|(name, value)| [name.to_owned(), value])
            .collect::<Vec<_>>(),
    )
}
