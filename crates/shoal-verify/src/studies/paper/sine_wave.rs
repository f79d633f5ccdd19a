//! The paper's Appendix B: a wider low-order graph dissipates more.

use shoal::{Graph, Scheme};

use crate::framework::figures::{self, Quantity};
use crate::framework::norms::range;
use crate::studies::common::PAPER_SCHEMES;
use crate::{Basis, Context, Error, Findings, Study, TestRun, Value, Verdict, cases};

/// The paper gives T = 0.1 in its text and T = 1 in its caption.
const TIMES: [f64; 3] = [0.0, 0.1, 1.0];

pub fn study() -> Study {
    Study::new(
        "sine-wave",
        "Dissipation against the reach α of the low-order graph",
        run,
    )
}

fn run(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let base = TestRun::new(&cases::paper::sine_wave::case())
        .cells(context.pick(8, 16, 16))
        .end_time(1.0)
        .frames(&TIMES);
    let graphs = |scheme| {
        [Graph::Sparse, Graph::Wide]
            .map(|graph| base.clone().scheme(scheme).adjust(|s| s.graph = graph))
    };
    let outcomes = context.run_all(PAPER_SCHEMES.into_iter().flat_map(graphs))?;

    let (mut rows, mut ratios) = (Vec::new(), Vec::new());
    for pair in outcomes.chunks(2) {
        let is_low_order = pair[0].case.settings.scheme == Scheme::LowOrder;
        for k in 1..TIMES.len() {
            let losses = [0, 1].map(|g| pair[g].frames[0].energy - pair[g].frames[k].energy);
            for (outcome, loss) in pair.iter().zip(losses) {
                let (frame, graph) = (&outcome.frames[k], outcome.case.settings.graph);
                let row = outcome
                    .row()
                    .with("alpha", Value::Rate(frame.operators.low_order(graph).alpha));
                rows.push(
                    row.with("time", Value::Exact(frame.time))
                        .with("energy_lost", loss),
                );
                // Before the shock forms, a limited run's loss is only Heun's error.
                if is_low_order || frame.time == 1.0 {
                    findings.store(outcome.key(format!("T={} energy_lost", frame.time)), loss);
                }
                if is_low_order {
                    let scale = Quantity::Depth.scale(&[&pair[0].frames[k]]);
                    let caption = format!("T = {}: {}", frame.time, outcome.label);
                    findings.figure(caption, || figures::top_view(frame, Quantity::Depth, scale));
                }
            }
            if is_low_order {
                let name = format!(
                    "{} T={} energy lost, wide over sparse",
                    pair[0].label, TIMES[k]
                );
                findings
                    .by(Basis::Outside("the paper, Appendix B"))
                    .at_least(name, losses[1] / losses[0], 1.0);
                ratios.push(losses[1] / losses[0]);
                let lines = [
                    ("α = 1", &pair[0].frames[k]),
                    ("α = 2.25", &pair[1].frames[k]),
                ];
                findings.figure(
                    format!("Side view of the low-order scheme at T = {}", TIMES[k]),
                    || figures::side_view(&lines),
                );
            }
        }
    }
    for outcome in &outcomes {
        findings.physical(outcome);
    }
    findings.table("Energy lost since the start", rows);
    let [least, most] = range(ratios.clone());
    findings.claim(
        "A larger α makes the low-order scheme more dissipative",
        format!("α = 2.25 loses {least:.2} to {most:.2} times the energy that α = 1 does"),
        Verdict::of(ratios.iter().map(|&ratio| ratio > 1.0)),
    );
    Ok(())
}
