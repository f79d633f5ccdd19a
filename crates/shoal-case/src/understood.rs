//! What was understood of each input, in physical terms.

use std::fmt;
use std::path::{Path, PathBuf};

use shoal_text::format_instant;

/// What one key of a case took from one file. It prints as a line for people.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Understood {
    /// The key, with dots.
    pub key: String,
    /// From the case file's folder.
    pub path: PathBuf,
    /// Which column, variable or shapes were read.
    pub what: String,
    /// The unit that its values were taken to be in.
    pub unit: Option<String>,
    /// The unit or zone of its times.
    pub clock: Option<String>,
    /// Its first and its last time, in the run's seconds.
    pub span: Option<[f64; 2]>,
    /// The date of time 0, if it has dates.
    pub start: Option<f64>,
    /// Its least and its greatest value as the model takes them, and their unit.
    pub range: Option<([f64; 2], &'static str)>,
    /// The volume or the depth that it gives during the run, and the unit of that.
    pub total: Option<(f64, &'static str)>,
}

impl Understood {
    pub(crate) fn new(key: &str, path: &Path, what: impl fmt::Display) -> Self {
        Self {
            key: key.to_owned(),
            path: path.to_owned(),
            what: what.to_string(),
            ..Self::default()
        }
    }
}

/// To six digits.
pub(crate) fn rounded(value: f64) -> String {
    let rounded = format!("{value:.5e}").parse().unwrap_or(value) + 0.0;
    format!("{rounded:?}").trim_end_matches(".0").to_owned()
}

/// The least and the greatest, passing over `NaN`.
pub(crate) fn extremes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::NAN; 2], |[low, high], value| {
        [low.min(value), high.max(value)]
    })
}

impl fmt::Display for Understood {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.what)?;
        if let Some(unit) = &self.unit {
            write!(f, ", in {unit}")?;
        }
        if let Some(([least, greatest], unit)) = self.range {
            write!(
                f,
                "; {}",
                format!("{} to {} {unit}", rounded(least), rounded(greatest)).trim_end()
            )?;
        }
        if let Some(span) = self.span {
            let [first, last] = span.map(|time| match self.start {
                Some(start) => format!("{} (t = {time} s)", format_instant(start + time)),
                None => format!("t = {time} s"),
            });
            write!(f, "; from {first} to {last}")?;
        }
        if let Some(clock) = &self.clock {
            write!(f, ", with times in {clock}")?;
        }
        match self.total {
            Some((total, unit)) => write!(f, "; gives {} {unit} during the run", rounded(total)),
            None => Ok(()),
        }
    }
}
