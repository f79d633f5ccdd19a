//! What the studies of the shoreline scheme share.

use shoal::Simulation;

use crate::cases::channel::Channel;
pub use crate::studies::common::{degrees, ramp};
use crate::{Basis, Context, Curve, Findings, Size, TestCase, TestRun};

/// A run of `case` on each reference element of its dimension.
pub fn every_element(case: &TestCase) -> Vec<TestRun> {
    let dimension = case.problem(1).map_or(2, |p| p.mesh().dimension());
    let run =
        |operators| TestRun::new(case).adjust(|s| crate::framework::elements::choose(s, operators));
    let fitting =
        crate::framework::elements::all().filter(|operators| operators.dimension == dimension);
    fitting.map(run).collect()
}

/// [`every_element`] from the size `from` up, and below it only the case's own.
pub fn elements(context: &Context, case: &TestCase, from: Size) -> Vec<TestRun> {
    if context.size() >= from {
        every_element(case)
    } else {
        vec![TestRun::new(case)]
    }
}

/// The size from which a channel runs on every element: lines are cheap, and strips are not.
pub fn affordable(channel: Channel) -> Size {
    match channel {
        Channel::Line => Size::Default,
        Channel::Strip => Size::Full,
    }
}

/// Checks the L1 rate at a bore or a front, fitted to three meshes or more. A rarefaction that starts
/// from a jump is caught with an error of `Δx log(1 / Δx)`, whose rate is `1 - 1 / log(cells)`.
pub fn check_front_rate(findings: &mut Findings, curve: &Curve) {
    let logarithms = curve.points.iter().map(|[cells, _]| cells.ln());
    let least = 1.0 - curve.points.len() as f64 / logarithms.sum::<f64>();
    let basis = Basis::Theory("first order, but for the logarithm of a rarefaction");
    findings
        .by(basis)
        .at_least(curve.key("rate"), curve.fitted_rate(), least);
}

/// Each run on each mesh, the meshes varying fastest.
pub fn refined(runs: Vec<TestRun>, meshes: &[usize]) -> Vec<TestRun> {
    let series = |run: TestRun| meshes.iter().map(move |&cells| run.clone().cells(cells));
    runs.into_iter().flat_map(series).collect()
}

/// Steps to `end`, and gives `[time, measure]` at the start and after every step.
pub fn history(
    simulation: &mut Simulation,
    end: f64,
    measure: impl Fn(&Simulation) -> f64,
) -> Result<Vec<[f64; 2]>, crate::Error> {
    let mut samples = vec![[simulation.time(), measure(simulation)]];
    while simulation.time() < end {
        simulation.step(end)?;
        samples.push([simulation.time(), measure(simulation)]);
    }
    Ok(samples)
}

/// Takes `count` steps of the solver's own choosing.
pub fn take_steps(simulation: &mut Simulation, count: usize) -> Result<(), crate::Error> {
    Ok((0..count).try_for_each(|_| simulation.step(f64::MAX))?)
}

/// A chart of named `[time, value]` lines.
pub fn time_chart<'a>(
    axis: shoal_plot::Axis,
    lines: impl IntoIterator<Item = (&'a str, &'a Vec<[f64; 2]>)>,
) -> String {
    let line = |(name, points): (&str, &Vec<_>)| shoal_plot::Series::line(name, points.clone());
    shoal_plot::Chart::new("", shoal_plot::Axis::linear("time (s)"), axis)
        .all(lines.into_iter().map(line))
        .svg()
}

/// The surface along a channel at the last frame, over the exact one if there is one.
pub fn draw_profile(findings: &mut Findings, outcome: &crate::Outcome) {
    let (Some(frame), Ok(problem)) = (outcome.frames.last(), outcome.case.problem(1)) else {
        return;
    };
    let exact = problem.exact_solution();
    let depth = exact.map(|exact| move |x| exact(x, 0.0, frame.time)[0]);
    findings.figure(format!("{} at T = {}", outcome.label, frame.time), || {
        let depth = depth.as_ref().map(|depth| depth as &dyn Fn(f64) -> f64);
        crate::framework::figures::profile(&[("shoreline", frame)], depth)
    });
}

/// Runs a channel's case as it stands, for its figure.
pub fn draw_case(
    context: &Context,
    findings: &mut Findings,
    case: &TestCase,
) -> Result<(), crate::Error> {
    let outcome = context.run(TestRun::new(case).frames(&[case.end_time]))?;
    findings.physical(&outcome);
    draw_profile(findings, &outcome);
    Ok(())
}
