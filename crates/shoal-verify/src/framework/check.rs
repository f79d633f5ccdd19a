//! One comparison, and what it means if it is known to fall short.

use std::fmt;

use super::table::four_digits;
use crate::{Basis, Key, Size};

/// A known issue has got worse once it is this share of its value further from its limit.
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
    /// The cause, if it is known to fall short.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub known_issue: Option<&'static str>,
    /// The measured value, and the least and greatest that pass.
    #[serde(skip)]
    pub(crate) numbers: Option<(f64, [f64; 2])>,
}

/// One cause for which some of a study's checks fall short.
pub struct KnownIssue {
    pub study: &'static str,
    pub cause: &'static str,
    /// The checks that it may affect.
    pub covers: fn(&Key) -> bool,
    /// The least size at which it shows.
    pub size: Size,
    /// What the worst of them measures.
    pub worst: f64,
}

impl Check {
    pub(crate) fn is_failure(&self) -> bool {
        !self.passed && !self.expected_failure
    }

    /// Excuses this check's failure, if it is no worse than the `issue`'s worst.
    pub(crate) fn excuse(&mut self, issue: &KnownIssue) {
        let (value, [low, high]) = self.numbers.unwrap_or((f64::NAN, [0.0; 2]));
        let slack = WORSENING * issue.worst.abs();
        if (low.min(issue.worst - slack)..=high.max(issue.worst + slack)).contains(&value) {
            (self.expected_failure, self.known_issue) = (true, Some(issue.cause));
        } else {
            self.expected += &format!(
                ", or no worse than its known issue's {}",
                four_digits(issue.worst)
            );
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
    fn a_known_issue_passes_only_while_it_stays_as_it_is() {
        let run = |name: &'static str, rate: f64| {
            let mut study = Study::new("trial", "", move |_, findings| {
                findings.at_least(name, rate, 0.9);
                findings.at_least(name, 0.85, 0.85 + 0.1 * f64::from(rate < 0.9));
                Ok(())
            });
            study.known_issues = &[KnownIssue {
                study: "trial",
                cause: "a kink",
                covers: |key| key.quantity == "rate",
                size: Size::Quick,
                worst: 0.8,
            }];
            Suite::new().size(Size::Quick).run(&[study])
        };
        let passes = |name, rate| run(name, rate).passed();
        assert!(passes("rate", 0.8) && passes("rate", 0.79) && passes("rate", 0.89));
        assert!(!passes("rate", 0.77) && !passes("rate", 0.9) && !passes("rate", f64::NAN));
        assert!(!passes("another", 0.8));
        assert_eq!(run("rate", 0.8).brief().matches("a kink").count(), 1);
    }
}
