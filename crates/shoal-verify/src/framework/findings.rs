//! What a study records: tables, checks, figures and verdicts on the paper's claims.

use std::fmt;

use shoal::Summary;

use super::bands::{self, Band};
use super::check::KnownIssue;
use super::references::{Measurement, References};
use crate::framework::table::four_digits;
use crate::{Basis, Check, Key, Outcome, Row, Size, Table, Tolerance};

/// The volume account must close to this fraction of what the domain held, or of what entered it.
const VOLUME_TOLERANCE: f64 = 1e-12;

/// How a published claim stands against our measurement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// The measurement bears it out.
    Holds,
    /// It holds in some of the runs, or in a weaker form.
    Partly,
    /// The measurement contradicts it.
    DoesNotHold,
}

impl Verdict {
    /// `Holds` if the claim held in every trial, `DoesNotHold` if in none.
    pub fn of(trials: impl IntoIterator<Item = bool>) -> Self {
        let trials: Vec<_> = trials.into_iter().collect();
        match (trials.contains(&true), trials.contains(&false)) {
            (true, false) => Self::Holds,
            (true, true) => Self::Partly,
            (false, _) => Self::DoesNotHold,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Holds => "holds",
            Self::Partly => "holds in part",
            Self::DoesNotHold => "does not hold",
        })
    }
}

/// An entry in the ledger. It judges the paper, not the code, so it never fails a study.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Claim {
    /// What the paper says.
    pub claim: String,
    /// What we measured.
    pub measured: String,
    /// How the two compare.
    pub verdict: Verdict,
}

/// The record of one study.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The study's name.
    pub name: String,
    /// What the study examines.
    pub description: String,
    /// Its measurements.
    pub tables: Vec<Table>,
    /// Its checks, passed and failed.
    pub checks: Vec<Check>,
    /// Its entries in the ledger.
    pub claims: Vec<Claim>,
    /// Remarks for the reader.
    pub notes: Vec<String>,
    /// Why it did not run, if it did not.
    pub skipped: Option<String>,
    /// The time it took.
    pub seconds: f64,
    /// The fault in the user's files that stopped it, if one did.
    pub(crate) bad_input: Option<String>,
    /// Captions and SVG; `None` when no report is wanted.
    pub(crate) figures: Option<Vec<(String, String)>>,
    /// The paper's own tables, for the short report.
    pub(crate) headlines: Vec<Table>,
    pub(crate) family: &'static str,
    /// Whether an error stopped it, which its last check then gives.
    pub(crate) has_stopped: bool,
    pub(crate) size: Size,
    pub(crate) bands: &'static [Band],
    /// Whether the study ran to its end, and every check that does not rest on the references held.
    pub(crate) may_be_blessed: bool,
    pub(crate) references: References,
    pub(crate) measurements: Vec<Measurement>,
    /// Where the next check's limit comes from.
    pub(crate) next_basis: Option<Basis>,
}

impl Findings {
    /// Whether no check failed.
    pub fn passed(&self) -> bool {
        self.failures().next().is_none()
    }

    /// The checks that failed, but for the expected failures.
    pub fn failures(&self) -> impl Iterator<Item = &Check> {
        self.checks.iter().filter(|check| check.is_failure())
    }

    /// The checks that are known to fall short, and do.
    pub fn expected_failures(&self) -> impl Iterator<Item = &Check> {
        self.checks.iter().filter(|check| check.expected_failure)
    }

    pub(crate) fn headline(
        &mut self,
        title: impl Into<String>,
        rows: impl IntoIterator<Item = Row>,
    ) {
        self.headlines.push(Table::new(title, rows));
    }

    /// Records a table.
    pub fn table(&mut self, title: impl Into<String>, rows: impl IntoIterator<Item = Row>) {
        self.tables.push(Table::new(title, rows));
    }

    /// Records a figure. `draw` gives SVG, and is called only if a report is wanted.
    pub fn figure(&mut self, caption: impl Into<String>, draw: impl FnOnce() -> String) {
        if let Some(figures) = &mut self.figures {
            figures.push((caption.into(), draw()));
        }
    }

    /// Records a remark.
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// Marks the study as not run.
    pub fn skip(&mut self, reason: impl Into<String>) {
        self.skipped = Some(reason.into());
    }

    /// Enters a claim in the ledger.
    pub fn claim(&mut self, claim: &str, measured: impl Into<String>, verdict: Verdict) {
        self.claims.push(Claim {
            claim: claim.to_owned(),
            measured: measured.into(),
            verdict,
        });
    }

    /// Says where the limit of the next check comes from, as in `findings.by(basis).at_most(..)`.
    pub fn by(&mut self, basis: Basis) -> &mut Self {
        self.next_basis = Some(basis);
        self
    }

    /// Records any check, and returns `passed`.
    pub fn check(
        &mut self,
        name: impl Into<Key>,
        expected: impl Into<String>,
        measured: impl Into<String>,
        passed: bool,
    ) -> bool {
        let key = name.into();
        self.checks.push(Check {
            name: key.to_string(),
            key,
            basis: self.next_basis.take(),
            expected: expected.into(),
            measured: measured.into(),
            passed,
            expected_failure: false,
            known_issue: None,
            numbers: None,
        });
        passed
    }

    fn within(
        &mut self,
        name: impl Into<Key>,
        expected: String,
        measured: f64,
        range @ [low, high]: [f64; 2],
    ) -> bool {
        let passed = (low..=high).contains(&measured);
        self.check(name, expected, four_digits(measured), passed);
        if let Some(check) = self.checks.last_mut() {
            check.numbers = Some((measured, range));
        }
        passed
    }

    /// Checks `measured ≤ limit`.
    pub fn at_most(&mut self, name: impl Into<Key>, measured: f64, limit: f64) -> bool {
        let expected = format!("at most {}", four_digits(limit));
        self.within(name, expected, measured, [f64::NEG_INFINITY, limit])
    }

    /// Checks `measured ≥ limit`.
    pub fn at_least(&mut self, name: impl Into<Key>, measured: f64, limit: f64) -> bool {
        let expected = format!("at least {}", four_digits(limit));
        self.within(name, expected, measured, [limit, f64::INFINITY])
    }

    /// Checks `low ≤ measured ≤ high`.
    pub fn between(&mut self, name: impl Into<Key>, measured: f64, [low, high]: [f64; 2]) -> bool {
        let expected = format!("between {} and {}", four_digits(low), four_digits(high));
        self.within(name, expected, measured, [low, high])
    }

    /// Checks `measured` against a value from outside the solver, which blessing cannot move.
    pub fn near(
        &mut self,
        name: impl Into<Key>,
        measured: f64,
        expected: f64,
        tolerance: Tolerance,
    ) -> bool {
        let (words, reach) = (
            format!("{} ± {tolerance}", four_digits(expected)),
            tolerance.around(expected),
        );
        self.within(name, words, measured, [expected - reach, expected + reach])
    }

    /// Checks `measured` against the value stored under `name` in this study's snapshot.
    /// A name must mean the same run at every [`Size`](crate::Size).
    pub fn reference(&mut self, name: impl Into<Key>, measured: f64, tolerance: Tolerance) {
        self.measurements
            .push(Measurement::new(name.into(), measured, tolerance, false));
    }

    /// A built-in study's [`reference`](Self::reference), whose band has been measured.
    pub(crate) fn store(&mut self, name: impl Into<Key>, measured: f64) {
        let name = name.into();
        let band = self.band(&name, false);
        self.reference(name, measured, band);
    }

    pub(crate) fn band(&self, key: &Key, is_rate: bool) -> Tolerance {
        bands::tolerance(self.bands, &self.name, key.case(), is_rate)
    }

    /// Checks what every run must keep: a volume account that closes, with no water made by raising
    /// a negative depth to zero.
    pub fn physical(&mut self, outcome: &Outcome) -> bool {
        self.accounts(outcome.key("volume drift"), &outcome.summary)
    }

    /// One check, as either is a fault of the same volume and neither may hide the other.
    pub(crate) fn accounts(&mut self, key: impl Into<Key>, summary: &Summary) -> bool {
        let (drift, clipped) = (
            summary.volume_final - summary.volume_initial - summary.volume_in,
            summary.volume_clipped,
        );
        let most = summary
            .volume_initial
            .max(summary.volume_final)
            .max(summary.volume_entered);
        let share = super::norms::largest([drift, clipped]) / most.max(f64::MIN_POSITIVE);
        self.by(Basis::ROUND_OFF)
            .at_most(key, share, VOLUME_TOLERANCE)
    }

    /// Forgets the values that only the full size measures, as their bands are not known. The paper's
    /// schemes are the exception: their values at the paper's own sizes are the ones to keep.
    pub(crate) fn drop_unbanded(&mut self) {
        if self.size == Size::Full && !["", "paper"].contains(&self.family) {
            self.measurements
                .retain(|measured| self.references.has(&measured.name));
        }
    }

    /// Closes the study's own checks, excusing those that its known `issues` account for.
    pub(crate) fn settle(&mut self, issues: &[KnownIssue]) {
        let is_due = |issue: &&KnownIssue| {
            issue.study == self.name && issue.size <= self.size && self.skipped.is_none()
        };
        for issue in issues.iter().filter(is_due).collect::<Vec<_>>() {
            let short = self
                .checks
                .iter_mut()
                .filter(|check| !check.passed && (issue.covers)(&check.key));
            if short.map(|check| check.excuse(issue)).count() == 0 {
                let expected = "a check that falls short; if it is cured, take it off the list";
                self.check(
                    format!("the known issue \"{}\"", issue.cause),
                    expected,
                    "none",
                    false,
                );
            }
        }
        let is_finite = |measured: &Measurement| measured.value.is_finite();
        self.may_be_blessed = self.passed() && self.measurements.iter().all(is_finite);
    }

    /// Turns the measurements, and the stored values that none read, into checks.
    pub(crate) fn compare_with_references(&mut self) {
        if self.skipped.is_none() {
            for (mut key, [expected, measured], passed) in
                self.references.compare(&self.measurements, self.size)
            {
                key.quantity += " (reference)";
                self.by(Basis::Stored)
                    .check(key, expected, measured, passed);
            }
        }
    }

    /// The references with the `chosen` measurements put in, unless there is nothing to store.
    pub(crate) fn blessed(&self, chosen: impl Fn(&Measurement) -> bool) -> Option<References> {
        let is_idle = self.measurements.is_empty() && self.references.is_empty();
        (self.may_be_blessed && self.skipped.is_none() && !is_idle).then(|| {
            self.references
                .updated(&self.measurements, self.size, chosen)
        })
    }

    /// The body of this study's insta snapshot: the stored one, with every value that is missing or
    /// out of tolerance replaced by what was measured. `None` if the study stores no values, or
    /// fails another check, so that reviewing snapshots cannot hide a lost order.
    pub fn snapshot(&self) -> Option<String> {
        let has_moved = |measured: &Measurement| !self.references.admits(measured);
        Some(self.blessed(has_moved)?.body())
    }
}
