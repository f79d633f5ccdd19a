//! Moving shorelines in Thacker's bowls, and the same flows at other sizes.

use shoal::Family;
use shoal_plot::Axis;

use super::common::{degrees, every_element, history, refined, time_chart};
use crate::cases::channel::Channel;
use crate::cases::riemann::Dam;
use crate::cases::thacker::{self, Bowl};
use crate::framework::figures::{self, Quantity};
use crate::{Basis, Context, Error, Findings, Norm, Size, Study, TestCase, TestRun, Value};

pub fn thacker() -> Study {
    let about = "Accuracy and step length with a shore that never stops moving";
    Study::new("thacker", about, |context, findings| {
        accuracy(context, findings)?;
        coarse(context, findings)?;
        other_elements(context, findings)?;
        endurance(context, findings)
    })
}

fn accuracy(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let planar = &[12, 25, 50][..context.pick(2, 3, 3)];
    let radial = &[12, 25, 50][..context.pick(2, 2, 3)];
    let mut runs = refined(vec![TestRun::new(&thacker::case())], planar);
    let legendre = TestRun::new(&thacker::case()).family(Family::Legendre);
    runs.extend(refined(vec![legendre], &planar[..context.pick(0, 0, 3)]));
    runs.extend(refined(vec![TestRun::new(&thacker::radial())], radial));
    let outcomes = context.run_all(runs)?;
    findings.store_errors(&outcomes, Norm::L2Depth)?;
    for curve in findings.convergence("Error after three periods", &outcomes, Norm::L2Depth)? {
        findings
            .by(Basis::Theory(
                "the depth has a kink at the shore, which allows order 3/2",
            ))
            .at_least(curve.key("rate"), curve.fitted_rate(), 1.0);
    }
    for outcome in &outcomes {
        let error = Norm::L2Depth.of(outcome)?;
        if outcome.case.cells == 25 {
            findings
                .by(Basis::Regression)
                .at_most(outcome.key("l2_h"), error, 2.5e-3);
            let steps = outcome.summary.steps as f64;
            findings
                .by(Basis::Regression)
                .at_most(outcome.key("steps"), steps, 3500.0);
        } else if outcome.case.cells == 50 {
            findings
                .by(Basis::Regression)
                .at_most(outcome.key("l2_h"), error, 8.5e-4);
        }
    }
    Ok(())
}

fn coarse(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let case = thacker::case().with_cells(16);
    let outcomes = context.run_all(degrees(context, &case).into_iter().take(3))?;
    findings.convergence(
        "Error after three periods on 16 cells",
        &outcomes,
        Norm::L2Depth,
    )?;
    findings.store_errors(&outcomes, Norm::L2Depth)?;
    for (outcome, limit) in outcomes.iter().zip([7e-3, 3.4e-3, 1.85e-3]) {
        findings.by(Basis::Regression).at_most(
            outcome.key("l2_h"),
            Norm::L2Depth.of(outcome)?,
            limit,
        );
    }
    Ok(())
}

/// One period on every element. The water must end much nearer to the exact solution than to rest.
fn other_elements(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    /// The L2 distance of the planar solution's depth from the lake at rest.
    const SWING: f64 = 0.1;
    let period = Bowl::STANDARD.period();
    let case = thacker::case().with_cells(context.pick(10, 10, 25));
    let outcomes = context.run_all(every_element(&case.with_end_time(period)))?;
    let mut rows = Vec::new();
    for outcome in &outcomes {
        let error = Norm::L2Depth.of(outcome)?;
        findings.physical(outcome);
        let name = outcome.key("l2_h after one period");
        findings
            .by(Basis::Regression)
            .at_most(name.clone(), error, SWING / 3.0);
        findings.store(name, error);
        let row = outcome.row().with("steps", outcome.summary.steps);
        let row = row.with("max_speed", outcome.summary.max_speed);
        rows.push(row.with("l2_h", error));
    }
    findings.table("One period on every element", rows);
    Ok(())
}

/// Films left on the slope must not speed up and shorten the step as the periods pass.
fn endurance(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let ten_periods = |case: TestCase| {
        let run = TestRun::new(&case).end_time(case.end_time * 10.0 / 3.0);
        run.cells(context.pick(8, 10, 25))
    };
    let runs = [thacker::case(), thacker::radial()].map(ten_periods);
    let results = context.drive_all(runs, |simulation, end| {
        let steps = history(simulation, end, |simulation| simulation.next_step().0)?;
        Ok((steps, crate::Frame::of(simulation)))
    })?;
    let mut rows = Vec::new();
    for (outcome, (steps, _)) in &results {
        let period = |sample: &&[f64; 2]| (10.0 * sample[0] / outcome.case.end_time).ceil();
        let count = |k: u8| steps.iter().filter(|s| period(s) == f64::from(k)).count();
        let (first, most) = (count(1), (2..=10).map(count).max().unwrap_or(0));
        findings.physical(outcome);
        let name = outcome.key("steps in a later period over the first");
        findings
            .by(Basis::Regression)
            .at_most(name, most as f64 / first as f64, 1.1);
        let row = outcome.row().with("first_period", first);
        rows.push(row.with("most_later", most).with("tenth", count(10)));
    }
    findings.table("Steps in each of ten periods", rows);
    findings.figure("The step over ten periods", || {
        let lines = results.iter();
        let lines = lines.map(|(outcome, (steps, _))| (outcome.case.name.as_str(), steps));
        time_chart(Axis::linear("step (s)"), lines)
    });
    let frame = &results[0].1.1;
    findings.figure("The planar bowl's depth after ten periods", || {
        figures::top_view(frame, Quantity::Depth, Quantity::Depth.scale(&[frame]))
    });
    Ok(())
}

/// Names, with the domain's length and the water's depth in metres.
const SIZES: [(&str, f64, f64); 4] = [
    ("tank", 4.0, 0.1),
    ("flume", 0.1, 0.002),
    ("estuary", 1e5, 2.0),
    ("sea", 1e5, 1000.0),
];

fn scaled_bowl(name: &str, length: f64, depth: f64) -> TestCase {
    let radius = length / 4.0;
    let bowl = Bowl { radius, depth };
    let case = bowl.planar_case(&format!("thacker-{name}"));
    case.with_end_time(bowl.period()).with_cells(12)
}

fn scaled_dam(name: &str, length: f64, upstream: f64) -> TestCase {
    let Dam {
        length: standard,
        upstream: depth,
        end_time,
        ..
    } = Dam::RITTER;
    let dam = Dam {
        length,
        upstream,
        end_time: end_time * length / standard * (depth / upstream).sqrt(),
        ..Dam::RITTER
    };
    dam.case(&format!("ritter-{name}"), "", Channel::Line)
}

/// The equations have no length of their own, so scaled errors and step counts should not change.
pub fn scale() -> Study {
    let about = "The same flows from a 10 cm flume to a 100 km sea, with nothing tuned";
    Study::new("scale", about, |context, findings| {
        let mut rows = Vec::new();
        let degrees = if context.size() == Size::Full {
            1..=4
        } else {
            2..=2
        };
        for degree in degrees {
            for make in [scaled_bowl, scaled_dam] {
                let run = |(name, length, depth)| TestRun::new(&make(name, length, depth));
                let outcomes = context.run_all(SIZES.map(|size| run(size).degree(degree)))?;
                let mut standard = None;
                for (outcome, (_, length, depth)) in outcomes.iter().zip(SIZES) {
                    let area = length.powi(outcome.dimension as i32);
                    let error = Norm::L1Depth.of(outcome)? / (depth * area);
                    let steps = outcome.summary.steps as f64;
                    let [tank_error, tank_steps] = *standard.get_or_insert([error, steps]);
                    findings.physical(outcome);
                    if length != SIZES[0].1 {
                        let name = |what| outcome.key(format!("{what} over the tank's"));
                        findings.by(Basis::Regression).at_most(
                            name("scaled error"),
                            error / tank_error,
                            1.25,
                        );
                        findings.by(Basis::Regression).at_most(
                            name("steps"),
                            steps / tank_steps,
                            1.25,
                        );
                    }
                    let row = outcome.row().with("length", Value::Exact(length));
                    let row = row.with("depth", Value::Exact(depth));
                    let row = row.with("steps", outcome.summary.steps);
                    rows.push(row.with("scaled_l1_h", error));
                }
            }
        }
        findings.table("Mean error over the depth", rows);
        Ok(())
    })
}
