//! What a check or a stored value is about, and where a check's limit comes from.

use std::fmt;

/// The run, or the series of runs, that a check is about.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Subject {
    /// The case's name.
    pub case: String,
    /// The scheme's name.
    pub scheme: String,
    /// `interval`, `legendre`, `lobatto` or `enriched`.
    pub element: &'static str,
    /// The polynomial degree.
    pub degree: usize,
    /// The cells along x; of the finest mesh, for a series.
    pub cells: usize,
    /// All of these in words.
    #[serde(skip)]
    pub(crate) label: String,
}

/// Names a check or a stored value. [`Outcome::key`](crate::Outcome::key) and
/// [`Curve::key`](crate::Curve::key) make one for a run, and any text makes one that has no run.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Key {
    /// The run, if there is one.
    #[serde(flatten)]
    pub subject: Option<Subject>,
    /// What is measured.
    pub quantity: String,
}

impl Subject {
    pub(crate) fn key(&self, quantity: impl Into<String>) -> Key {
        Key {
            subject: Some(self.clone()),
            quantity: quantity.into(),
        }
    }
}

impl Key {
    /// The case's name, or nothing.
    pub(crate) fn case(&self) -> &str {
        self.subject.as_ref().map_or("", |subject| &subject.case)
    }
}

impl<T: Into<String>> From<T> for Key {
    fn from(quantity: T) -> Self {
        Self {
            subject: None,
            quantity: quantity.into(),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.subject {
            Some(subject) => write!(f, "{} {}", subject.label, self.quantity),
            None => f.write_str(&self.quantity),
        }
    }
}

/// Where a check's limit comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// It follows from the equations or the method, for this reason.
    Theory(&'static str),
    /// It was published or measured elsewhere: here.
    Outside(&'static str),
    /// It was set from Shoal's own result, with a margin. It catches a change for the worse, and
    /// proves nothing more.
    Regression,
    /// It is a stored [reference](crate::Findings::reference).
    Stored,
}

impl Basis {
    /// The exact value is known, and the limit allows only for round-off.
    pub const ROUND_OFF: Self = Self::Theory("exact but for round-off");
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Theory(reason) => write!(f, "theory: {reason}"),
            Self::Outside(source) => write!(f, "outside value: {source}"),
            Self::Regression => f.write_str("regression value"),
            Self::Stored => f.write_str("stored value"),
        }
    }
}

impl serde::Serialize for Basis {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
