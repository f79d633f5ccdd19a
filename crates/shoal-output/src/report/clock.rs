//! Times as the report writes them.

use shoal_plot::significant;
use shoal_text::format_instant;

use crate::Job;

/// The unit that suits the run's length, and the seconds in it.
pub(super) fn unit(job: &Job) -> (&'static str, f64) {
    match job.end_time {
        ..=1800.0 => ("s", 1.0),
        ..=14_400.0 => ("min", 60.0),
        _ => ("h", 3600.0),
    }
}

/// A time in that unit, with its date if there is one.
pub(super) fn label(job: &Job, time: f64) -> String {
    let (name, seconds) = unit(job);
    let date = job
        .start
        .map(|start| format!(" ({})", date((start + time).round())))
        .unwrap_or_default();
    format!("{} {name}{date}", significant(time / seconds, 4))
}

/// The same for a table: the date alone if there is one, on one line.
pub(super) fn cell(job: &Job, time: f64) -> String {
    let finest = if job.end_time > 14_400.0 { 60.0 } else { 1.0 };
    let text = match job.start {
        Some(start) => format_instant(finest * ((start + time) / finest).round())
            .replace(['T', 'Z'], " ")
            .replace('-', "\u{2011}"),
        None => label(job, time),
    };
    text.trim().replace(' ', "\u{a0}")
}

pub(super) fn date(instant: f64) -> String {
    format_instant(instant)
        .replace('T', " ")
        .replace(":00Z", "Z")
        .replace('Z', " UTC")
}
