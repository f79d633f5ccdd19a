//! One comparison, and what it means if it is known to fall short.

use std::fmt;

use super::table::four_digits;
use crate::{Basis, Key, Size};

/// An expected failure has got worse once it is this share of its value further from its limit.
const WORSENING: f64 = 0.02;

/// One comparison of a measured value with what was expected. NaN fails every comparison.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The case, degree, mesh and quantity.
    pub name: String,
    /// The same, in parts.
    pub key: Key,
    /// Where its limit comes from, if the study says.
    pub basis: Option<Basis>,
    /// The requirement, in words.
    pub expected: String,
    /// The measured value, as shown.
    pub measured: String,
    /// Whether the requirement is met.
    pub passed: bool,
    /// Whether it is not met, but is known to fall this short. That fails no study.
    pub expected_failure: bool,
    /// The measured value, and the least and greatest that pass.
    #[serde(skip)]
    pub(crate) numbers: Option<(f64, [f64; 2])>,
}

/// A check that is known to fall short.
pub struct Shortfall {
    pub study: &'static str,
    /// The least size that makes it.
    pub size: Size,
    pub check: &'static str,
    pub measured: f64,
}

impl Check {
    pub(crate) fn is_failure(&self) -> bool {
        !self.passed && !self.expected_failure
    }

    /// Holds this check to its listed value in place of its limit.
    pub(crate) fn hold_to(&mut self, listed: f64) {
        let (value, [low, high]) = self.numbers.unwrap_or((f64::NAN, [0.0; 2]));
        let (slack, shown) = (WORSENING * listed.abs(), four_digits(listed));
        if self.passed {
            self.passed = false;
            self.expected =
                format!("{shown}, an expected failure; it now passes, so take it off the list");
        } else if (low.min(listed - slack)..=high.max(listed + slack)).contains(&value) {
            self.expected_failure = true;
        } else {
            self.expected += &format!(", or no worse than its expected failure at {shown}");
        }
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}: expected {}, measured {}",
            self.name, self.expected, self.measured
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Study, Suite};

    #[test]
    fn an_expected_failure_passes_only_while_it_stays_as_it_is() {
        let passes = |name: &'static str, rate: f64| {
            let mut study = Study::new("trial", "", move |_, findings| {
                findings.at_least(name, rate, 0.9);
                Ok(())
            });
            study.shortfalls = &[Shortfall {
                study: "trial",
                size: Size::Quick,
                check: "rate",
                measured: 0.8,
            }];
            Suite::new().size(Size::Quick).run(&[study]).passed()
        };
        assert!(passes("rate", 0.8) && passes("rate", 0.79) && passes("rate", 0.89));
        assert!(!passes("rate", 0.77) && !passes("rate", 0.9) && !passes("rate", f64::NAN));
        assert!(!passes("another", 1.0));
    }
}
