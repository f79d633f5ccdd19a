//! Every kind of boundary against an exact wave that enters or leaves through it.

use shoal::{Boundary, Field, Problem};

use super::common::{affordable, check_front_rate, draw_case, elements, ramp, refined};
use crate::cases::channel::{Channel, root};
use crate::cases::common::GRAVITY;
use crate::cases::riemann::rarefaction;
use crate::framework::norms::largest;
use crate::{Basis, Context, Curve, Error, Findings, Norm, Size, Study, TestCase, Value};

const LENGTH: f64 = 100.0;

/// `[h, u, v]` at a place and time.
type Flow = fn(f64, f64) -> [f64; 3];

/// Four cases that each impose `flow` at `x = 0` in their own way, on still water of `depth`.
fn driven(name: &str, flow: Flow, depth: f64, channel: Channel) -> [TestCase; 4] {
    let edge =
        |part: fn([f64; 3]) -> f64, scale: f64| Field::of_time(move |t| scale * part(flow(0.0, t)));
    let h = || edge(|[h, ..]| h, 1.0);
    let (u, v) = (edge(|[_, u, _]| u, 1.0), 0.0.into());
    let rate = edge(|[h, u, _]| h * u, channel.width(LENGTH));
    [
        ("wave", Boundary::Wave { surface: h() }),
        ("level", Boundary::Level { surface: h() }),
        ("discharge", Boundary::Discharge { rate }),
        ("state", Boundary::State { depth: h(), u, v }),
    ]
    .map(|(kind, condition)| {
        let pose = move |mesh| {
            let problem = Problem::new(mesh)
                .depth(depth)
                .exact(move |x, _, t| flow(x, t));
            let problem = problem.boundary("left", condition.clone());
            Ok(problem.boundary("right", Boundary::Open))
        };
        channel.case(&format!("{name}-{kind}"), "", LENGTH, pose)
    })
}

/// Runs each of the [`driven`] cases, and checks the rate of its error.
fn converge(
    context: &Context,
    findings: &mut Findings,
    cases: impl Fn(Channel) -> [TestCase; 4],
    strips: &[usize],
    check_rate: fn(&mut Findings, &Curve),
) -> Result<(), Error> {
    for (channel, meshes, title) in [
        (Channel::Line, &[32, 64, 128][..], "Error on a line"),
        (Channel::Strip, strips, "Error on a strip"),
    ] {
        let runs = cases(channel).map(|case| elements(context, &case, Size::Full));
        let outcomes = context.run_all(refined(runs.concat(), meshes))?;
        findings.store_errors(&outcomes, Norm::L1Depth)?;
        for curve in findings.convergence(title, &outcomes, Norm::L1Depth)? {
            check_rate(findings, &curve);
        }
    }
    draw_case(context, findings, &cases(Channel::Line)[0])
}

/// A simple wave: the depth at `x = 0` rises from 1 m by 5 cm, and each value travels on at its own
/// speed `3c - 2c₀`. It does not break within the channel.
fn swell(x: f64, t: f64) -> [f64; 3] {
    let still = GRAVITY.sqrt();
    let speed = |left: f64| (GRAVITY * (1.0 + 0.05 * ramp(left / 20.0))).sqrt();
    let reach = |left: f64| (3.0 * speed(left) - 2.0 * still) * (t - left) - x;
    let c = speed(root([-LENGTH, t], reach));
    [c * c / GRAVITY, 2.0 * (c - still), 0.0]
}

pub fn waves() -> Study {
    let about = "A wave enters through each kind of boundary, and leaves through the open ones";
    Study::new("boundary-waves", about, |context, findings| {
        let cases = |channel| driven("swell", swell, 1.0, channel).map(|c| c.with_end_time(18.0));
        converge(context, findings, cases, &[32, 64], |findings, curve| {
            let basis = Basis::Theory("order N + 1/2, less a margin, up to the integrator's third");
            let least = (curve.degree as f64 + 0.25).min(3.0);
            findings
                .by(basis)
                .at_least(curve.key("rate"), curve.fitted_rate(), least);
        })?;
        reflection(context, findings)
    })
}

/// A hump a hundredth of the depth high travels right, and what stays behind is its reflection.
fn reflection(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    const HEIGHT: f64 = 0.01;
    let depth = |x: f64| 1.0 + HEIGHT * (-((x - 50.0) / 10.0).powi(2)).exp();
    let surface = 1.0.into();
    let mut rows = Vec::new();
    for (name, condition) in [
        ("open", Boundary::Open),
        ("wave", Boundary::Wave { surface }),
    ] {
        for channel in Channel::BOTH {
            let condition = condition.clone();
            let pose = move |mesh| {
                let u = Field::of_space(move |x, _| 2.0 * GRAVITY.sqrt() * (depth(x).sqrt() - 1.0));
                let problem = Problem::new(mesh).depth(Field::of_space(move |x, _| depth(x)));
                Ok(problem
                    .velocity(u, 0.0)
                    .boundary("right", condition.clone()))
            };
            let case = channel.case(&format!("hump-{name}"), "", LENGTH, pose);
            // By now a reflection would be back in the middle.
            let end = LENGTH / GRAVITY.sqrt();
            let runs = elements(
                context,
                &case.with_cells(32).with_end_time(end),
                affordable(channel),
            );
            for outcome in context.run_all(runs.into_iter().map(|run| run.frames(&[end])))? {
                let share = largest(outcome.frames[0].nodes.iter().map(|n| n.h - 1.0)) / HEIGHT;
                findings.physical(&outcome);
                findings
                    .by(Basis::Regression)
                    .at_most(outcome.key("share reflected"), share, 0.02);
                rows.push(outcome.row().with("reflected", Value::Number(share)));
            }
        }
    }
    findings.table("The share of a small wave that is reflected head-on", rows);
    Ok(())
}

/// Ritter's solution below the dam, where the flow is critical.
fn spill(x: f64, t: f64) -> [f64; 3] {
    rarefaction(1.0, if x > 0.0 { x / t } else { 0.0 })
}

pub fn dry_edges() -> Study {
    let about = "Water enters a dry channel through each kind of boundary, and leaves it";
    Study::new("boundary-floods", about, |context, findings| {
        let cases = |channel| driven("spill", spill, 0.0, channel).map(|c| c.with_end_time(25.0));
        converge(context, findings, cases, &[16, 32, 64], check_front_rate)
    })
}
