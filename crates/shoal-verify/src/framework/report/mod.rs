//! The outcome of a suite, for people and for machines.

mod html;
mod junit;
mod tables;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;

use serde_json::json;

use crate::framework::error::write_file;
use crate::{Check, Error, Findings, Row, Size, Table};

/// The short report lists this many failures.
const BRIEF_FAILURES: usize = 20;

/// The findings of every study that was run. It displays as the ledger and a summary.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// The size at which they ran.
    pub size: Size,
    /// In the order of running.
    pub studies: Vec<Findings>,
}

impl Report {
    /// Whether no check failed.
    pub fn passed(&self) -> bool {
        self.studies.iter().all(Findings::passed)
    }

    /// The first fault in a data file or snapshot that stopped a study.
    pub fn bad_input(&self) -> Option<&str> {
        self.studies
            .iter()
            .find_map(|study| study.bad_input.as_deref())
    }

    /// `passed`, and `studies`, each with its `rows` from all tables, `checks` and `claims`.
    pub fn json(&self) -> serde_json::Value {
        let study = |study: &Findings| {
            let titled = |table: &Table| {
                let rows = table
                    .rows
                    .iter()
                    .map(|row| row.clone().with("table", table.title.as_str()));
                rows.collect::<Vec<_>>()
            };
            json!({
                "name": study.name,
                "family": study.family,
                "passed": study.passed(),
                "skipped": study.skipped,
                "seconds": study.seconds,
                "rows": study.tables.iter().flat_map(titled).collect::<Vec<_>>(),
                "checks": study.checks,
                "claims": study.claims,
                "notes": study.notes,
            })
        };
        json!({ "passed": self.passed(), "studies": self.studies.iter().map(study).collect::<Vec<_>>() })
    }

    /// JUnit XML, with a suite for each study and a case for each check.
    pub fn junit(&self) -> String {
        junit::document(self)
    }

    /// Writes `index.html`, which needs no other file, and every table as CSV, Markdown and LaTeX
    /// under `tables/`.
    pub fn write(&self, folder: &Path) -> Result<(), Error> {
        write_file(&folder.join("index.html"), &html::page(self))?;
        let write = |stem: &str, table: &Table| {
            let stem = stem.replace(|c: char| !c.is_alphanumeric(), "-");
            let forms = [
                ("csv", tables::csv(table)),
                ("md", tables::markdown(table)),
                ("tex", tables::latex(table)),
            ];
            forms.iter().try_for_each(|(extension, text)| {
                write_file(&folder.join(format!("tables/{stem}.{extension}")), text)
            })
        };
        for study in &self.studies {
            for (number, table) in (1..).zip(&study.tables) {
                write(&format!("{}-{number}", study.name), table)?;
            }
        }
        self.ledger()
            .map_or(Ok(()), |ledger| write("ledger", &ledger))
    }

    /// The claims of all studies, if there are any.
    fn ledger(&self) -> Option<Table> {
        let claims = self.studies.iter().flat_map(|study| &study.claims);
        let rows = claims.map(|entry| {
            let row = Row::new()
                .with("claim", entry.claim.as_str())
                .with("measured", entry.measured.as_str());
            row.with("verdict", entry.verdict.to_string())
        });
        let is_of_a_scheme = self
            .studies
            .iter()
            .all(|study| study.name.starts_with("scheme-"));
        Some(Table::new(
            if is_of_a_scheme {
                "The scheme's properties"
            } else {
                "The paper's claims"
            },
            rows,
        ))
        .filter(|ledger| !ledger.rows.is_empty())
    }

    /// One sentence on the whole run.
    fn headline(&self) -> String {
        let count = |status| {
            self.studies
                .iter()
                .filter(|study| study.status() == status)
                .count()
        };
        let checks: usize = self.studies.iter().map(|study| study.checks.len()).sum();
        let failures = self.studies.iter().flat_map(Findings::failures).count();
        let known = self
            .studies
            .iter()
            .flat_map(Findings::expected_failures)
            .count();
        let rest = match known {
            0 => String::new(),
            _ => format!(
                ", and {known} fall short for {} known issue(s)",
                self.known_issues().len()
            ),
        };
        format!(
            "Studies: {} passed, {} failed, {} skipped. Checks: {} of {checks} hold{rest}.",
            count("passed"),
            count("FAILED"),
            count("skipped"),
            checks - failures - known
        )
    }

    /// A line for each family of studies, the paper's tables, then the failures and the verdict.
    pub fn brief(&self) -> String {
        let families = self
            .studies
            .chunk_by(|a, b| !a.family.is_empty() && a.family == b.family);
        let tables = self.studies.iter().flat_map(|study| &study.headlines);
        families
            .map(|family| family_line(family) + "\n")
            .collect::<String>()
            + &tables.map(|table| format!("\n{table}")).collect::<String>()
            + "\n"
            + &self.verdict(BRIEF_FAILURES)
    }

    /// A line for each known issue, at most `most` failures, and the headline.
    fn verdict(&self, most: usize) -> String {
        let mut text = String::new();
        for (cause, (studies, checks)) in self.known_issues() {
            let (count, first) = (checks.len(), checks[0]);
            let study = Vec::from_iter(studies).join(" and ");
            text += &format!(
                "known issue in {study}: {cause}\n  {count} check(s), the first being {first}\n"
            );
        }
        let mut lines = self.studies.iter().flat_map(|study| {
            study
                .failures()
                .map(move |check| format!("FAILED {}: {check}\n", study.name))
        });
        text.extend(lines.by_ref().take(most));
        if let more @ 1.. = lines.count() {
            text += &format!("and {more} more, which --verbose lists\n");
        }
        text + &self.headline()
    }

    /// For each cause, the studies and the checks that fall short for it.
    fn known_issues(&self) -> BTreeMap<&str, (BTreeSet<&str>, Vec<&Check>)> {
        let mut issues = BTreeMap::<_, (BTreeSet<_>, Vec<_>)>::new();
        for study in &self.studies {
            for check in study.expected_failures() {
                let (studies, checks) = issues
                    .entry(check.known_issue.unwrap_or_default())
                    .or_default();
                studies.insert(study.name.as_str());
                checks.push(check);
            }
        }
        issues
    }
}

/// The outcome of a family's studies on one line, which names those that failed.
fn family_line(studies: &[Findings]) -> String {
    let first = &studies[0];
    if first.family.is_empty() {
        return first.line();
    }
    let named = |status| {
        let chosen = studies.iter().filter(|study| study.status() == status);
        chosen.map(|study| study.name.as_str()).collect::<Vec<_>>()
    };
    let (failed, skipped) = (named("FAILED"), named("skipped"));
    let checks: usize = studies.iter().map(|study| study.checks.len()).sum();
    let seconds: f64 = studies.iter().map(|study| study.seconds).sum();
    let ran = studies.len() - skipped.len();
    let work = format!("{ran:>2} studies, {checks:>4} checks, {seconds:>4.1} s");
    let outcome = match &first.skipped {
        Some(reason) if ran == 0 => format!("skipped  {reason}"),
        _ if !failed.is_empty() => format!("FAILED   {work}: {}", failed.join(", ")),
        _ if !skipped.is_empty() => format!("passed   {work}; skipped {}", skipped.join(", ")),
        _ => format!("passed   {work}"),
    };
    format!("{:12}{outcome}", first.family)
}

impl Findings {
    /// The study's outcome on one line.
    pub fn line(&self) -> String {
        let detail = match (&self.skipped, self.expected_failures().count()) {
            (Some(reason), _) => reason.clone(),
            (None, 0) => format!("({} checks, {:.1} s)", self.checks.len(), self.seconds),
            (None, known) => format!(
                "({} checks, {known} with a known issue, {:.1} s)",
                self.checks.len(),
                self.seconds
            ),
        };
        format!("{} {} {detail}", self.name, self.status())
    }

    fn status(&self) -> &'static str {
        match (self.passed(), &self.skipped) {
            (false, _) => "FAILED",
            (true, Some(_)) => "skipped",
            (true, None) => "passed",
        }
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "== {}: {}\n", self.name, self.description)?;
        for table in &self.tables {
            writeln!(f, "{table}")?;
        }
        for note in &self.notes {
            writeln!(f, "Note: {note}")?;
        }
        writeln!(f, "{}", self.line())
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(ledger) = self.ledger() {
            writeln!(f, "== {}\n", ledger.title)?;
            for entry in self.studies.iter().flat_map(|study| &study.claims) {
                writeln!(
                    f,
                    "{:>13}  {}\n{:15}({})",
                    entry.verdict.to_string(),
                    entry.claim,
                    "",
                    entry.measured
                )?;
            }
            writeln!(f)?;
        }
        writeln!(f, "{}", self.verdict(usize::MAX))
    }
}
