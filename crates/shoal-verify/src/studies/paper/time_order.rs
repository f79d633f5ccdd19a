//! The integrators' orders of accuracy, which the paper does not measure.

use shoal::{Boundary, Field, Integrator, Mesh, Problem, Scheme, Settings};
use shoal_plot::{Axis, Chart, Series};

use crate::{
    Basis, Context, Error, Findings, Row, Study, TestCase, TestRun, Value, cases, fitted_rate,
};

pub fn study() -> Study {
    Study::new(
        "time-order",
        "Order of accuracy of each integrator, on a fixed mesh",
        |context, findings| {
            // The penalty's `max` is not smooth, which caps the order at 2 once the error in time is
            // down to the square of the jumps. So the jumps are made small and the steps long.
            const END: f64 = 0.1;

            let base = TestRun::new(&cases::paper::vortex::case())
                .scheme(Scheme::HighOrder)
                .degree(4)
                .cells(32)
                .end_time(END)
                .frames(&[END]);
            let stepped = |integrator, count: u32| {
                base.clone().adjust(|s| {
                    (s.integrator, s.fixed_step) = (Some(integrator), Some(END / f64::from(count)))
                })
            };
            let limit = context.run(stepped(Integrator::Ssp4, 64))?;
            let (mut rows, mut lines) = (Vec::new(), Vec::new());
            for (name, integrator, order) in [
                ("heun", Integrator::Heun, 2.0),
                ("ssp3", Integrator::Ssp3, 3.0),
                ("ssp4", Integrator::Ssp4, 4.0),
            ] {
                let steps = if integrator == Integrator::Heun {
                    [16, 32, 64]
                } else {
                    [4, 6, 8]
                };
                let mut points = Vec::new();
                for (&count, outcome) in steps
                    .iter()
                    .zip(context.run_all(steps.iter().map(|&count| stepped(integrator, count)))?)
                {
                    let error = outcome.frames[0].distance(&limit.frames[0]);
                    points.push([f64::from(count), error]);
                    let rate = points
                        .last_chunk::<2>()
                        .map(|pair| Value::Rate(fitted_rate(pair)));
                    let row = Row::new()
                        .with("integrator", name)
                        .with("steps", outcome.summary.steps);
                    rows.push(row.with("l2_all", error).with_some("rate", rate));
                }
                findings
                    .by(Basis::Theory("the integrator's order"))
                    .between(
                        limit.key(format!("{name} order in time")),
                        fitted_rate(&points),
                        [order - 0.2, order + 0.5],
                    );
                lines.push(Series::marked(name, points).slope(-order));
            }
            findings.table(
                "Distance at T = 0.1 from a run of 64 fourth-order steps",
                rows,
            );
            findings.figure("The error in time against the number of steps", || {
                Chart::new("", Axis::log("steps"), Axis::log("L2 error in h, hu, hv"))
                    .all(lines)
                    .svg()
            });
            driven_boundary(context, findings)
        },
    )
}

/// A boundary that varies in time costs an order unless each stage sees it at the stage's own time.
fn driven_boundary(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let case = TestCase::new("driven-channel", "A wave enters still water", |cells| {
        let surface = Field::of_time(|t| 1.0 + 0.01 * (3.0 * t).sin().powi(4));
        let problem = Problem::new(Mesh::interval([0.0, 1.0], cells)?).gravity(1.0);
        Ok(problem
            .depth(1.0)
            .boundary("left", Boundary::Wave { surface }))
    })
    .with_settings(Settings::new(Scheme::Shoreline, 2))
    .with_cells(8)
    .with_end_time(0.5);
    let stepped = |count: u32| {
        let step = case.end_time / f64::from(count);
        let run = TestRun::new(&case).frames(&[case.end_time]);
        run.adjust(|s| (s.integrator, s.fixed_step) = (Some(Integrator::Heun), Some(step)))
    };
    let runs = context.run_all([200, 400, 800].map(stepped))?;
    let change = |k: usize| runs[k].frames[0].distance(&runs[k + 1].frames[0]);
    let order = (change(0) / change(1)).log2();
    findings.note(format!(
        "With a wave entering through a boundary, Heun's method has order {order:.2}."
    ));
    let name = format!("{} heun order in time", runs[0].label);
    findings
        .by(Basis::Theory("the integrator's order"))
        .between(name, order, [1.8, 2.5]);
    Ok(())
}
