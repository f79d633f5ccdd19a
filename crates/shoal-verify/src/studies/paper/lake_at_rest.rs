//! Well-balancedness: kept where the mesh fits the shore, lost where it does not.

use shoal::{Family, Scheme};

use crate::framework::figures;
use crate::framework::norms::largest;
use crate::studies::common::{LIMITERS, grid};
use crate::{Basis, Context, Error, Findings, Norm, Row, Study, TestRun, Value, Verdict, cases};

/// The error that the paper reports.
const PAPER_ERROR: f64 = 3.56e-15;
/// In 2D the surface `h + b` is level only to round-off, which then drives a flow of that size.
const ROUND_OFF_2D: f64 = 1e-13;
/// This many cells put the shore a quarter of the way through an element.
const UNFITTED_CELLS: usize = 100;

pub fn study() -> Study {
    Study::new("lake-at-rest", "Still water stays still", run)
}

fn run(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let lake = TestRun::new(&cases::paper::lake_at_rest::case()).frames(&[1.0]);
    let cells = context.pick(32, 128, 128);
    let fitted = context.run_all(
        LIMITERS
            .map(|s| grid(&lake.clone().scheme(s), 1..=4, &[cells]))
            .concat(),
    )?;
    let hills = TestRun::new(&cases::submerged_hills::case()).scheme(Scheme::PaperElement);
    let plane = context.run_all(
        Family::ALL
            .map(|f| grid(&hills.clone().family(f), 1..=4, &[4]))
            .concat(),
    )?;
    let unfitted =
        context.run_all(LIMITERS.map(|s| lake.clone().scheme(s).cells(UNFITTED_CELLS)))?;

    let mut tabulate =
        |title: &str, outcomes: &[std::sync::Arc<crate::Outcome>], limit: Option<f64>| {
            let (mut rows, mut errors) = (Vec::new(), Vec::new());
            for outcome in outcomes {
                let error = Norm::L2All.of(outcome)?;
                findings.physical(outcome);
                if let Some(limit) = limit {
                    findings
                        .by(Basis::Theory(
                            "round-off, which in 1D is the paper's own figure",
                        ))
                        .at_most(outcome.key("l2_all"), error, limit);
                }
                rows.push(
                    outcome
                        .row()
                        .with("steps", outcome.summary.steps)
                        .with("l2_all", error),
                );
                errors.push(error);
            }
            findings.table(format!("Distance from the initial state, {title}"), rows);
            Ok::<_, Error>(errors)
        };
    let kept = tabulate("on a mesh that fits the shore", &fitted, Some(PAPER_ERROR))?;
    tabulate(
        "wholly wet, on an irregular mesh",
        &plane,
        Some(ROUND_OFF_2D),
    )?;
    let lost = tabulate("with the shore inside an element", &unfitted, None)?;
    findings.store_errors(&unfitted, Norm::L2All)?;

    let row = |(scheme, errors): (Scheme, &[f64])| {
        let start = Row::new().with("scheme", scheme.name());
        let by_degree = (1..).zip(errors);
        let row = by_degree.fold(start, |row, (degree, &error)| {
            row.with(&format!("N={degree}"), error)
        });
        row.with("paper", PAPER_ERROR)
    };
    let title = format!("Lake at rest: L2 error in h and hu at T = 1, on {cells} cells");
    findings.headline(title, LIMITERS.into_iter().zip(kept.chunks(4)).map(row));
    findings.claim(
        "The lake stays at rest on a mesh that fits its shore, with an error of 3.56e-15",
        format!(
            "the largest error is {} for N = 1..4 and both limiters",
            Value::Number(largest(kept.clone()))
        ),
        Verdict::of(kept.iter().map(|&error| error <= PAPER_ERROR)),
    );
    findings.claim(
        "Well-balancedness is lost when the shore cuts through an element",
        format!(
            "the lake moves by {:.1e} node-wise and {:.1e} element-wise on {UNFITTED_CELLS} cells",
            lost[0], lost[1]
        ),
        Verdict::of(lost.iter().map(|&error| error > 1e6 * PAPER_ERROR)),
    );
    let shown = &fitted[6];
    findings.figure(format!("Surface and bed at T = 1: {}", shown.label), || {
        figures::profile(&[("surface", &shown.frames[0])], None)
    });
    Ok(())
}
