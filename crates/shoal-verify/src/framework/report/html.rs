//! The report as one page: verdicts first, then each study's figures and tables.

use shoal_plot::{Cell, Page, Tone, escape};

use crate::{Check, Findings, Report, Size, Table, Value, Verdict};

/// Longer tables start folded.
const OPEN_ROWS: usize = 20;

fn status(study: &Findings) -> Cell {
    let tone = match (study.passed(), &study.skipped) {
        (false, _) => Tone::Bad,
        (true, Some(_)) => Tone::Neutral,
        (true, None) => Tone::Good,
    };
    Cell::badge(study.status(), tone)
}

fn verdict(verdict: Verdict) -> Cell {
    let tone = match verdict {
        Verdict::Holds => Tone::Good,
        Verdict::Partly => Tone::Warning,
        Verdict::DoesNotHold => Tone::Bad,
    };
    Cell::badge(&verdict.to_string(), tone)
}

fn checks<'a>(page: &mut Page, checks: impl Iterator<Item = &'a Check>) {
    let row = |check: &Check| {
        let result = if check.passed {
            Cell::badge("passed", Tone::Good)
        } else if check.expected_failure {
            Cell::badge("known issue", Tone::Warning)
        } else {
            Cell::badge("FAILED", Tone::Bad)
        };
        [
            result,
            (&check.name).into(),
            (&check.expected).into(),
            (&check.measured).into(),
            check
                .basis
                .map(|basis| basis.to_string())
                .unwrap_or_default()
                .into(),
        ]
    };
    page.table(
        ["", "Check", "Expected", "Measured", "The limit's source"],
        checks.map(row),
    );
}

/// A column of one repeated name is said once, above the table.
fn table(page: &mut Page, table: &Table) {
    let grid = table.grid(Value::to_string);
    let is_repeated = |&column: &usize| {
        grid.len() > 2
            && table.is_text(&grid[0][column])
            && grid[2..].iter().all(|row| row[column] == grid[1][column])
    };
    let (repeated, varied): (Vec<_>, Vec<_>) = (0..grid[0].len()).partition(is_repeated);
    let shared: Vec<_> = repeated
        .iter()
        .map(|&column| format!("{}: {}", grid[0][column], grid[1][column]))
        .collect();
    let cells = |row: &Vec<String>| varied.iter().map(|&c| row[c].clone()).collect::<Vec<_>>();
    let fill = |page: &mut Page| {
        if !shared.is_empty() {
            page.note(&shared.join("; "));
        }
        page.table(cells(&grid[0]), grid[1..].iter().map(cells));
    };
    if table.rows.len() > OPEN_ROWS {
        page.folded(&table.title, fill);
    } else {
        fill(page.table_title(&table.title));
    }
}

/// A figure that has its caption as its own title needs no other.
fn captioned((caption, svg): &(String, String)) -> String {
    let caption = escape(caption);
    if svg.contains(&caption) {
        return svg.clone();
    }
    format!(
        r#"{svg}<figcaption class="note" style="width:0;min-width:100%">{caption}</figcaption>"#
    )
}

fn section(page: &mut Page, study: &Findings) {
    page.heading(&study.name).paragraph(&study.description);
    if let Some(reason) = &study.skipped {
        page.banner(&format!("Skipped: {reason}"), Tone::Neutral);
    }
    for note in &study.notes {
        page.note(note);
    }
    for each in &study.tables {
        table(page, each);
    }
    page.figures(study.figures.iter().flatten().map(captioned));
    if !study.checks.is_empty() {
        page.folded(&format!("All {} checks", study.checks.len()), |page| {
            checks(page, study.checks.iter())
        });
    }
}

pub fn page(report: &Report) -> String {
    let mut page = Page::new("Shoal verification");
    page.banner(
        &report.headline(),
        if report.passed() {
            Tone::Good
        } else {
            Tone::Bad
        },
    );
    let size = match report.size {
        Size::Quick => "quick",
        Size::Default => "default",
        Size::Full => "full",
    };
    page.note(&format!(
        "Shoal {}, at the {size} sizes.",
        env!("CARGO_PKG_VERSION")
    ));
    if !report.passed() {
        checks(
            page.heading("Failed checks"),
            report.studies.iter().flat_map(Findings::failures),
        );
    }

    let overview = |study: &Findings| {
        let link = Cell::link(&study.name, &study.name);
        [
            status(study),
            link,
            (&study.description).into(),
            study.checks.len().to_string().into(),
        ]
    };
    page.heading("Studies").table(
        ["", "Study", "Examines", "Checks"],
        report.studies.iter().map(overview),
    );

    if let Some(ledger) = report.ledger() {
        let entries = report
            .studies
            .iter()
            .flat_map(|study| study.claims.iter().map(move |entry| (study, entry)));
        let rows = entries.map(|(study, entry)| {
            [
                verdict(entry.verdict),
                (&entry.claim).into(),
                (&entry.measured).into(),
                Cell::link(&study.name, &study.name),
            ]
        });
        page.heading(&ledger.title)
            .note("The paper is Wu, Trask and Chan, arXiv:2112.07749. A verdict judges a claim; it does not fail a study.")
            .table(["", "Claim", "What we measured", "Study"], rows);
    }
    for study in &report.studies {
        section(&mut page, study);
    }
    page.finish()
}
