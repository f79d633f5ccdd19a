//! Thin water finds its way down a valley.

use shoal_output::Reading;

use crate::cases::valley::{self, FLOOR, Side};
use crate::framework::trace::Gauges;
use crate::studies::common::few_degrees;
use crate::{Basis, Context, Error, Findings, Study};

pub fn study() -> Study {
    let about = "Water finds its way down a valley along any side of the triangles";
    Study::new("valleys", about, |context, findings| {
        drainage(context, findings)?;
        arrival(context, findings)
    })
}

fn drainage(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let runs = Side::ALL.map(|side| few_degrees(context, &valley::rain(side)));
    let mut rows = Vec::new();
    for outcome in context.run_all(runs.concat())? {
        let left = outcome.summary.volume_final;
        findings.physical(&outcome);
        findings
            .by(Basis::Regression)
            .at_most(outcome.key("m³ left"), left, 15.0);
        rows.push(
            outcome
                .row()
                .with("steps", outcome.summary.steps)
                .with("left", left),
        );
    }
    findings.table("What is left of 2,000 m³ of rain", rows);
    Ok(())
}

/// By Manning's formula the stream takes 273 s. It is 3 m wide, and the nodes are 10 m apart or more.
fn arrival(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let runs = Side::ALL.map(|side| few_degrees(context, &valley::stream(side)));
    let results = context.drive_all(runs.concat(), |simulation, end| {
        let depth = |reading: &Reading| reading.depth;
        let mut gauges = Gauges::new(simulation, &[[380.0, FLOOR]], depth)?;
        gauges.follow(simulation, end, |_| {})?;
        Ok(gauges.records[0].first_above(0.01))
    })?;
    let mut rows = Vec::new();
    for (outcome, time) in results {
        findings.physical(&outcome);
        findings
            .by(Basis::Regression)
            .between(outcome.key("arrival (s)"), time, [200.0, 500.0]);
        rows.push(outcome.row().with("arrival", time));
    }
    findings.table(
        "When a stream has run 380 m; by Manning's formula, 273 s",
        rows,
    );
    Ok(())
}
