//! What Shoal can be asked to do, as typed requests. Not a stable interface.
//!
//! The command parses its arguments into these, and the Python module fills them from its keyword
//! arguments. Nothing here prints: an [`Answer`] is returned, and the rest goes to a [`Listener`].

mod case;
mod converge;
mod operators;
mod run;
mod score;
mod session;
pub mod values;

use indicatif::ProgressBar;

pub use crate::failure::Failure;
pub use case::CaseRequest;
pub use converge::ConvergeRequest;
pub use operators::OperatorsRequest;
pub use run::RunRequest;
pub use score::ScoreRequest;
pub use session::Session;

/// A request's result, for programs and for people.
pub struct Answer {
    /// What `--json` prints.
    pub json: serde_json::Value,
    /// What is printed without it.
    pub text: String,
}

/// Hears what a request has to say before its answer.
pub trait Listener {
    /// A doubt that does not stop the work.
    fn warn(&mut self, warning: &str);

    /// Something that was done for the user, such as a conversion of units.
    fn note(&mut self, _note: &str) {}

    /// A bar for a long task to move.
    fn progress_bar(&mut self, _length: u64) -> ProgressBar {
        ProgressBar::hidden()
    }
}

/// Keeps the warnings, and drops the rest.
impl Listener for Vec<String> {
    fn warn(&mut self, warning: &str) {
        self.push(warning.to_owned());
    }
}
