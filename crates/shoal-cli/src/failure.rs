//! Why a command did not succeed, and the exit status that says so.

use std::fmt::Display;

use shoal::Communicator;

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

/// A message for standard error, one fault a line, and an exit status.
#[derive(Clone, Debug)]
pub struct Failure {
    status: u8,
    message: String,
    cause: Option<shoal::Error>,
}

impl Failure {
    /// A failed check or run: status 1.
    pub fn failed(message: impl Display) -> Self {
        Self::new(false, message)
    }

    /// A fault in the arguments or files: status 2.
    pub fn bad_input(message: impl Display) -> Self {
        Self::new(true, message)
    }

    fn new(is_bad_input: bool, message: impl Display) -> Self {
        Self {
            status: 1 + u8::from(is_bad_input),
            message: message.to_string(),
            cause: None,
        }
    }

    /// In the form that ranks send each other.
    pub fn into_shared(self) -> shoal_output::Error {
        match self.status {
            1 => shoal_output::Error::failed(self.message),
            _ => shoal_output::Error::input(self.message),
        }
    }

    /// The faults, one to a line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The solver's own error, if that is what this is.
    pub fn of_solver(&self) -> Option<&shoal::Error> {
        self.cause.as_ref()
    }

    /// The exit status.
    pub fn status(&self) -> u8 {
        self.status
    }
}

/// Collective: fails on every rank if it does on any.
pub(crate) fn agree<T>(ranks: &dyn Communicator, result: Result<T>) -> Result<T> {
    if ranks.size() == 1 {
        return result;
    }
    let shared = result.map_err(Failure::into_shared);
    Ok(shoal_output::agree(ranks, shared)?)
}

/// Keeps the cause and the tip, on one line, and leaves out the usage.
impl From<clap::Error> for Failure {
    fn from(error: clap::Error) -> Self {
        let text = error.to_string();
        let is_cause = |part: &&str| !part.starts_with("Usage:") && !part.starts_with("For more");
        let parts = text
            .trim_start_matches("error: ")
            .split("\n\n")
            .filter(is_cause);
        let on_one_line = |part: &str| part.split_whitespace().collect::<Vec<_>>().join(" ");
        Self::bad_input(parts.map(on_one_line).collect::<Vec<_>>().join("; "))
    }
}

impl From<shoal::Error> for Failure {
    fn from(error: shoal::Error) -> Self {
        shoal_output::Error::from(error).into()
    }
}

impl From<shoal_output::Error> for Failure {
    fn from(error: shoal_output::Error) -> Self {
        Self {
            cause: error.of_solver().cloned(),
            ..Self::new(error.is_bad_input(), error)
        }
    }
}

impl From<shoal_verify::Error> for Failure {
    fn from(error: shoal_verify::Error) -> Self {
        Self::new(error.is_bad_input(), error)
    }
}

impl From<shoal_text::InputError> for Failure {
    fn from(error: shoal_text::InputError) -> Self {
        Self::bad_input(error)
    }
}
