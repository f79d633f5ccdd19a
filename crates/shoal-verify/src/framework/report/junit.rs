//! JUnit XML, as CI services read it.

use shoal_plot::escape;

use crate::{Basis, Check, Findings, Report};

fn case(study: &Findings, name: &str, body: &str) -> String {
    format!(
        "    <testcase classname=\"{}\" name=\"{}\">{body}</testcase>\n",
        escape(&study.name),
        escape(name)
    )
}

fn suite(study: &Findings) -> String {
    let checked = |(index, check): (usize, &Check)| {
        let (tag, words) = match check.basis {
            _ if check.expected_failure => ("skipped", "expected failure: "),
            _ if study.has_stopped && index + 1 == study.checks.len() => {
                (r#"failure type="stopped""#, "")
            }
            Some(Basis::Stored) => (r#"failure type="reference""#, ""),
            _ => (r#"failure type="limit""#, ""),
        };
        let failure = format!("<{tag} message=\"{words}{}\"/>", escape(&check.to_string()));
        case(study, &check.name, if check.passed { "" } else { &failure })
    };
    let skipped = |reason: &String| {
        case(
            study,
            &study.name,
            &format!("<skipped message=\"{}\"/>", escape(reason)),
        )
    };
    let cases: Vec<_> = study
        .checks
        .iter()
        .enumerate()
        .map(checked)
        .chain(study.skipped.iter().map(skipped))
        .collect();
    format!(
        "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\" skipped=\"{}\" time=\"{:.3}\">\n{}  </testsuite>\n",
        escape(&study.name),
        cases.len(),
        study.failures().count(),
        study.skipped.iter().count() + study.expected_failures().count(),
        study.seconds,
        cases.concat()
    )
}

pub fn document(report: &Report) -> String {
    let suites: String = report.studies.iter().map(suite).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"shoal verify\">\n{suites}</testsuites>\n"
    )
}
