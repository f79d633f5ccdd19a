//! Results go to standard output; progress, warnings and errors to standard error.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use indicatif::{ProgressBar, ProgressStyle};

use crate::{Failure, Result};

thread_local! {
    /// The warnings so far, while a program that calls a command collects them.
    static COLLECTED: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

/// A command's result, for programs and for people.
pub struct Answer {
    /// What `--json` prints.
    pub json: serde_json::Value,
    /// What is printed without it.
    pub text: String,
}

impl Answer {
    pub(crate) fn print(&self, as_json: bool) -> Result {
        if as_json {
            print_json(&self.json)
        } else {
            print(self.text.trim_end())
        }
    }
}

/// Does a task in silence, and returns its warnings too.
pub(crate) fn collect<T>(task: impl FnOnce() -> T) -> (T, Vec<String>) {
    let outer = COLLECTED.replace(Some(Vec::new()));
    (task(), COLLECTED.replace(outer).unwrap_or_default())
}

fn is_silent() -> bool {
    COLLECTED.with_borrow(Option::is_some)
}

/// Prints a result and a newline. A reader that has gone away, such as `head`, is no fault.
pub(crate) fn print(text: impl Display) -> Result {
    let mut output = io::stdout().lock();
    match writeln!(output, "{text}").and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::failed(format!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

/// Prints one JSON document.
pub(crate) fn print_json(document: &impl serde::Serialize) -> Result {
    print(serde_json::to_string_pretty(document).map_err(Failure::failed)?)
}

/// Prints a line on standard error, in one write so that ranks do not mix their lines.
pub(crate) fn note(text: impl Display) {
    if !is_silent() {
        // There is nowhere left to report a failure.
        let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
    }
}

/// Prints a warning on standard error.
pub(crate) fn warn(text: impl Display) {
    COLLECTED.with_borrow_mut(|collected| {
        collected
            .iter_mut()
            .for_each(|list| list.push(text.to_string()))
    });
    note(format_args!("warning: {text}"));
}

/// A bar with its message and the time remaining. It shows on a terminal only, and clears itself when dropped.
pub(crate) fn progress_bar(length: u64) -> ProgressBar {
    if is_silent() {
        return ProgressBar::hidden();
    }
    let style =
        ProgressStyle::with_template("{bar:30.cyan/blue} {percent:>3}%, {eta} left  {wide_msg}");
    ProgressBar::new(length).with_style(style.expect("the template is valid"))
}

/// Rows of cells in columns, set to the left.
pub(crate) fn columns<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        let cells = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell:width$}  "));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
