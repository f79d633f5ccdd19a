//! Why a run could not start, go on or be written.

use std::fmt::{self, Display};
use std::path::Path;

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

/// Bad input, or a failure along the way.
#[derive(Clone, Debug, serde::Deserialize, serde::Serialize)]
pub struct Error {
    bad_input: bool,
    message: String,
    /// Ranks do not send it to each other, as the solver gives each the same.
    #[serde(skip)]
    cause: Option<shoal::Error>,
}

impl Error {
    /// A fault in what the user gave.
    pub fn input(message: impl Display) -> Self {
        Self {
            bad_input: true,
            cause: None,
            message: message.to_string(),
        }
    }

    /// A failure that is no fault of the input.
    pub fn failed(message: impl Display) -> Self {
        Self {
            bad_input: false,
            cause: None,
            message: message.to_string(),
        }
    }

    /// Whether the fault lies in what the user gave.
    pub fn is_bad_input(&self) -> bool {
        self.bad_input
    }

    /// The solver's own error, with its kind, place and time, if that is what this is.
    pub fn of_solver(&self) -> Option<&shoal::Error> {
        self.cause.as_ref()
    }

    /// For a run that has reached its end time, and has its last checkpoint.
    pub(crate) fn stopped() -> Self {
        Self::failed(
            "stopped at the end time, before the rasters and the report were written; add --resume to write them",
        )
    }

    pub(crate) fn writing(path: &Path, cause: impl Display) -> Self {
        Self::failed(format!("cannot write {}: {cause}", path.display()))
    }

    pub(crate) fn adding(mut self, advice: impl Display) -> Self {
        self.message += &format!("; {advice}");
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<shoal::Error> for Error {
    fn from(error: shoal::Error) -> Self {
        Self {
            bad_input: error.is_bad_input(),
            message: error.to_string(),
            cause: Some(error),
        }
    }
}
