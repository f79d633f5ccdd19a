//! A named piece of verification.

use std::sync::Arc;

use super::bands::Band;
use super::check::KnownIssue;
use crate::{Context, Error, Findings};

type Body = dyn Fn(&Context, &mut Findings) -> Result<(), Error> + Send + Sync;

/// A named piece of verification.
#[derive(Clone)]
#[non_exhaustive]
pub struct Study {
    /// Its name on the command line, and that of its snapshot.
    pub name: String,
    /// One line about what it examines.
    pub description: String,
    pub(crate) body: Arc<Body>,
    /// The built-in studies that it shares a line of the short report with, or nothing.
    pub(crate) family: &'static str,
    /// Lists in which those of its name apply.
    pub(crate) bands: &'static [Band],
    pub(crate) known_issues: &'static [KnownIssue],
}

impl Study {
    /// A study whose `body` runs cases through the context and records what it finds.
    pub fn new(
        name: &str,
        description: &str,
        body: impl Fn(&Context, &mut Findings) -> Result<(), Error> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.to_owned(),
            description: description.to_owned(),
            body: Arc::new(body),
            family: "",
            bands: &[],
            known_issues: &[],
        }
    }
}
