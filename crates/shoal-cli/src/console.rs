//! Results go to standard output; progress, warnings and errors to standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use indicatif::{ProgressBar, ProgressStyle};

use crate::requests::{Answer, Listener};
pub(crate) use crate::text::columns;
use crate::{Failure, Result};

/// Shows the user what a request says.
pub(crate) struct Terminal;

impl Listener for Terminal {
    fn warn(&mut self, warning: &str) {
        warn(warning);
    }

    fn note(&mut self, text: &str) {
        note(text);
    }

    fn progress_bar(&mut self, length: u64) -> ProgressBar {
        progress_bar(length)
    }
}

impl Failure {
    /// Prints the message. An indented line continues the one before it.
    pub fn report(&self) {
        for line in self.message().lines() {
            let label = if line.starts_with(' ') { "" } else { "error: " };
            note(format_args!("{label}{line}"));
        }
    }
}

pub(crate) fn print_answer(answer: &Answer, as_json: bool) -> Result {
    if as_json {
        print_json(&answer.json)
    } else {
        print(answer.text.trim_end())
    }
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
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Prints a warning on standard error.
pub(crate) fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

/// A bar with its message and the time remaining. It shows on a terminal only, and clears itself when dropped.
pub(crate) fn progress_bar(length: u64) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{bar:30.cyan/blue} {percent:>3}%, {eta} left  {wide_msg}");
    ProgressBar::new(length).with_style(style.expect("the template is valid"))
}
