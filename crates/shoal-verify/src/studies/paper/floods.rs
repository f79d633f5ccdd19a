//! The paper's two experiments without an exact solution: the dam break and the wave over a bump.

use std::sync::Arc;

use shoal::Node;

use crate::framework::figures::{self, Quantity};
use crate::framework::norms::range;
use crate::studies::common::{PAPER_SCHEMES, tally};
use crate::{
    Basis, Context, Error, Findings, Frame, Outcome, Size, Study, TestRun, Tolerance, Value,
    Verdict, cases,
};

const TIMES: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

/// The volume that passes the dam by T = 1 with `paper-element`, N = 3, on 48 cells, in a separate
/// scalar implementation of the paper.
const INDEPENDENT_VOLUME: f64 = 1.13;

pub fn dam_break() -> Study {
    Study::new(
        "dam-break",
        "Positivity and conservation as water floods dry ground",
        |context, findings| {
            let cells = context.pick(12, 24, 48);
            let base = TestRun::new(&cases::paper::dam_break::case()).cells(cells);
            let outcomes = compare_schemes(
                context,
                findings,
                &base,
                &[1, 2, 3],
                ("volume_passed", volume_passed),
            )?;
            if context.size() == Size::Full {
                let outcome = &outcomes[7];
                findings.by(Basis::Regression).at_most(
                    outcome.key("steps"),
                    outcome.summary.steps as f64,
                    5000.0,
                );
                let name = outcome.key("volume passed (independent code)");
                findings
                    .by(Basis::Outside("a separate implementation of the paper"))
                    .near(
                        name,
                        volume_passed(&outcome.frames[4]),
                        INDEPENDENT_VOLUME,
                        Tolerance::Percent(5.0),
                    );
            }
            judge_claims(findings, "dam break", &outcomes);
            judge_oscillations(findings, &outcomes);
            draw(findings, &outcomes[6..], Quantity::Depth);
            Ok(())
        },
    )
}

pub fn bump() -> Study {
    Study::new(
        "bump",
        "Positivity and conservation round a lasting dry area",
        |context, findings| {
            let base =
                TestRun::new(&cases::paper::collapsing_bump::case()).cells(context.pick(8, 16, 64));
            let outcomes =
                compare_schemes(context, findings, &base, &[3], ("x_momentum", x_momentum))?;
            if context.size() == Size::Full {
                let outcome = context.run(base.cells(32))?;
                findings.physical(&outcome);
                findings.by(Basis::Regression).at_most(
                    outcome.key("steps"),
                    outcome.summary.steps as f64,
                    3500.0,
                );
                findings.note(format!(
                    "{} takes {} steps.",
                    outcome.label, outcome.summary.steps
                ));
            }
            judge_claims(findings, "bump", &outcomes);
            draw(findings, &outcomes, Quantity::Surface);
            Ok(())
        },
    )
}

fn volume_passed(frame: &Frame) -> f64 {
    let is_beyond = |&node: &usize| frame.centroid(node)[0] > 0.0;
    (0..frame.nodes.len())
        .filter(is_beyond)
        .map(|k| frame.masses[k] * frame.nodes[k].h)
        .sum()
}

fn x_momentum(frame: &Frame) -> f64 {
    frame.integral(|_, node| node.hu)
}

fn energy_lost(outcome: &Outcome, frame: usize) -> f64 {
    outcome.frames[0].energy - outcome.frames[frame].energy
}

/// Runs each of [`PAPER_SCHEMES`] at each degree, and follows one named integral in time.
fn compare_schemes(
    context: &Context,
    findings: &mut Findings,
    base: &TestRun,
    degrees: &[usize],
    (name, integral): (&str, fn(&Frame) -> f64),
) -> Result<Vec<Arc<Outcome>>, Error> {
    let schemes = |&degree| {
        PAPER_SCHEMES.map(|scheme| base.clone().frames(&TIMES).degree(degree).scheme(scheme))
    };
    let outcomes = context.run_all(degrees.iter().flat_map(schemes))?;
    let (mut totals, mut history) = (Vec::new(), Vec::new());
    for outcome in &outcomes {
        findings.physical(outcome);
        let summary = &outcome.summary;
        let row = outcome
            .row()
            .with("steps", summary.steps)
            .with("rejected_steps", summary.rejected_steps);
        let row = row
            .with("min_depth", summary.min_depth)
            .with("max_speed", summary.max_speed);
        totals.push(row.with("volume_drift", outcome.volume_drift()));

        for (k, frame) in outcome.frames.iter().enumerate().skip(1) {
            findings.store(
                outcome.key(format!("T={} {name}", frame.time)),
                integral(frame),
            );
            let row = outcome
                .row()
                .with("time", Value::Exact(frame.time))
                .with(name, integral(frame));
            history.push(row.with("energy_lost", energy_lost(outcome, k)));
        }
        findings.store(outcome.key("T=1 energy_lost"), energy_lost(outcome, 4));
    }
    findings.table("The whole run, to T = 1", totals);
    findings.table("At the paper's four times", history);
    Ok(outcomes)
}

/// Each trial is one degree's runs of [`PAPER_SCHEMES`].
fn judge_claims(findings: &mut Findings, experiment: &str, outcomes: &[Arc<Outcome>]) {
    type Trial = fn(&[Arc<Outcome>; 3]) -> (bool, String);
    let claims: [(&str, Trial); 5] = [
        ("the depth stays non-negative and the runs stable", |runs| {
            let [least, _] = range(runs.iter().map(|outcome| outcome.summary.min_depth));
            let [_, fastest] = range(runs.iter().map(|outcome| outcome.summary.max_speed));
            (
                least >= 0.0,
                format!("least depth {least}, but thin films reach speed {fastest:.0}"),
            )
        }),
        ("the low-order scheme is the most dissipative", |runs| {
            let [node, element, low] = runs.each_ref().map(|outcome| energy_lost(outcome, 4));
            let ratio = low / node.max(element);
            (ratio > 1.0, format!("it loses {ratio:.1} times the energy"))
        }),
        ("the two limiters give similar results", |runs| {
            let [node, element, low] = runs.each_ref().map(|outcome| &outcome.frames[4]);
            let ratio = node.distance(element) / node.distance(low).min(element.distance(low));
            (
                ratio < 1.0,
                format!("{ratio:.2} as far apart as from low order"),
            )
        }),
        (
            "element-wise limiting allows larger steps (by 5% or more)",
            |runs| {
                let [node, element, _] = runs.each_ref().map(|outcome| outcome.summary.steps);
                (
                    (element as f64) < 0.95 * node as f64,
                    format!("{element} steps against {node}"),
                )
            },
        ),
        ("the element-wise scheme loses energy", |[_, element, _]| {
            let falls: Vec<_> = element
                .frames
                .windows(2)
                .map(|pair| pair[1].energy < pair[0].energy)
                .collect();
            (
                !falls.contains(&false),
                format!("in {} intervals", tally(&falls)),
            )
        }),
    ];
    for (claim, trial) in claims {
        let (verdicts, evidence): (Vec<_>, Vec<_>) = outcomes
            .as_chunks()
            .0
            .iter()
            .map(|runs| {
                let (holds, evidence) = trial(runs);
                (
                    holds,
                    format!("N = {}: {evidence}", runs[0].case.settings.degree),
                )
            })
            .unzip();
        findings.claim(
            &format!("In the {experiment}, {claim}"),
            evidence.join("; "),
            Verdict::of(verdicts),
        );
    }
}

/// The L2 norm of what is left of the depth when each element's best plane is taken away.
fn oscillation(frame: &Frame) -> f64 {
    let (weights, n) = (frame.operators.weights, frame.operators.node_count());
    let element = |(nodes, masses): (&[Node], &[f64])| {
        let mut rest: Vec<_> = nodes.iter().map(|node| node.h).collect();
        for mode in &frame.operators.modes[..3] {
            let amount: f64 = (0..n).map(|i| weights[i] * mode[i] * rest[i]).sum();
            (0..n).for_each(|i| rest[i] -= amount * mode[i]);
        }
        (0..n).map(|i| masses[i] * rest[i] * rest[i]).sum::<f64>()
    };
    let elements = frame.nodes.chunks(n).zip(frame.masses.chunks(n));
    elements.map(element).sum::<f64>().sqrt()
}

/// The paper compares them at N = 3, which is the last degree.
fn judge_oscillations(findings: &mut Findings, outcomes: &[Arc<Outcome>]) {
    let Some([node, element, _]) = outcomes.last_chunk() else {
        return;
    };
    let ratio = |k: usize| oscillation(&node.frames[k]) / oscillation(&element.frames[k]);
    let ratios: Vec<_> = (1..TIMES.len()).map(ratio).collect();
    let [least, most] = range(ratios.clone());
    findings.claim(
        "In the dam break, node-wise limiting oscillates more than element-wise",
        format!("at N = 3 and the four times, the depth departs {least:.2} to {most:.2} times as far from a plane in each element"),
        Verdict::of(ratios.iter().map(|&ratio| ratio > 1.0)),
    );
}

/// Top views of the three schemes at each time, on one colour scale, then side views and the start.
fn draw(findings: &mut Findings, outcomes: &[Arc<Outcome>], quantity: Quantity) {
    let frames: Vec<_> = outcomes
        .iter()
        .flat_map(|outcome| &outcome.frames)
        .collect();
    let scale = quantity.scale(&frames);

    for k in 1..TIMES.len() {
        for outcome in outcomes {
            let caption = format!("T = {}, {}", TIMES[k], outcome.case.settings.scheme);
            findings.figure(caption, || {
                figures::top_view(&outcome.frames[k], quantity, scale)
            });
        }
    }
    for k in 1..TIMES.len() {
        let lines: Vec<_> = outcomes
            .iter()
            .map(|o| (o.case.settings.scheme.name(), &o.frames[k]))
            .collect();
        findings.figure(format!("Side view along y = 0 at T = {}", TIMES[k]), || {
            figures::side_view(&lines)
        });
    }
    let start = &outcomes[0].frames[0];
    findings.figure("Side view at the start", || {
        figures::side_view(&[("surface", start)])
    });
    findings.figure("The start", || figures::top_view(start, quantity, scale));
    let relief @ [low, high] = range(start.nodes.iter().map(|node| node.bed));
    if low < high {
        findings.figure("The bed", || {
            figures::top_view(start, Quantity::Bed, relief)
        });
    }
}
