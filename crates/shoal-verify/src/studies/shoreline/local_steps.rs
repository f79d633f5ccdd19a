//! Local steps on meshes whose elements differ twelvefold in size.

use std::f64::consts::TAU;

use shoal::{Field, Mesh, Problem, Steps};

use super::common::degrees;
use crate::cases::channel::Channel;
use crate::cases::riemann;
use crate::framework::meshes::{regular_triangles, with_sides};
use crate::{Basis, Context, Error, Findings, Norm, Row, Study, TestCase, TestRun, Value};

/// A rectangle whose columns crowd together twice along its length.
fn graded([[_, bottom], [length, top]]: [[f64; 2]; 2], cells: [usize; 2]) -> Result<Mesh, Error> {
    let (sides, wavenumber) = ([[0.0, length], [bottom, top]], 2.0 * TAU / length);
    with_sides(regular_triangles(sides, cells)?, sides, |[x, y]| {
        [x + 0.85 * (wavenumber * x).sin() / wavenumber, y]
    })
}

fn stepping(run: TestRun, steps: Steps) -> TestRun {
    run.adjust(|settings| settings.steps = steps)
}

pub fn study() -> Study {
    let about =
        "Local steps are of second order, and bores, fronts and lakes do not feel their levels";
    Study::new("local-steps", about, |context, findings| {
        order(context, findings)?;
        crossings(context, findings)?;
        lake(context, findings)
    })
}

fn order(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    const END: f64 = 0.04;
    let case = TestCase::new("graded-wave", "", |cells| {
        let surface = Field::of_space(|x, _| 1.0 + 0.01 * (0.5 * TAU * x).cos());
        let shower = Field::of_time(|t| 0.1 * (1.0 + (50.0 * t).sin()));
        Ok(Problem::new(graded([[0.0; 2], [1.0, 0.1]], [cells, 1])?)
            .surface(surface)
            .rain(shower))
    });
    let run = stepping(
        TestRun::new(&case).cells(24).end_time(END).frames(&[END]),
        Steps::Local,
    );
    let counts = [64_u32, 128, 256];
    let runs = context.run_all(counts.map(|count| {
        run.clone()
            .adjust(|s| s.fixed_step = Some(END / f64::from(count)))
    }))?;
    let change = |k: usize| runs[k].frames[0].distance(&runs[k + 1].frames[0]);
    let (label, summary) = (&runs[0].label, runs[0].summary);
    findings.physical(&runs[0]);
    findings
        .by(Basis::Theory("two levels of three stages"))
        .at_least(
            format!("{label} stages in a step"),
            summary.stages as f64 / summary.steps as f64,
            6.0,
        );
    findings
        .by(Basis::Theory("the integrator's order"))
        .between(
            format!("{label} order in time"),
            (change(0) / change(1)).log2(),
            [1.8, 2.5],
        );
    findings.table(
        "The change when the steps are halved",
        [0, 1].map(|k| {
            Row::new()
                .with("steps", u64::from(counts[k]))
                .with("l2_all", change(k))
        }),
    );
    Ok(())
}

fn crossings(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let mut rows = Vec::new();
    for (name, dam) in [
        ("graded-bore", riemann::stoker(Channel::Strip)),
        ("graded-front", riemann::ritter(Channel::Strip)),
    ] {
        let end_time = dam.end_time;
        let case = TestCase::new(name, "", move |cells| {
            let problem = dam.problem(cells)?;
            let mesh = graded(problem.mesh().bounds(), [cells, 1])?;
            Ok(problem.with_mesh(mesh))
        });
        let runs = degrees(context, &case.with_cells(64).with_end_time(end_time)).into_iter();
        for pair in context
            .run_all(runs.flat_map(|run| {
                [Steps::Shared, Steps::Local].map(|steps| stepping(run.clone(), steps))
            }))?
            .chunks(2)
        {
            let [shared, local] = [&pair[0], &pair[1]];
            let error = Norm::L1Depth.of(local)? / Norm::L1Depth.of(shared)?;
            let work = local.summary.element_updates as f64 / shared.summary.element_updates as f64;
            findings.physical(local);
            findings.by(Basis::Regression).at_most(
                local.key("l1_h over that of shared steps"),
                error,
                1.1,
            );
            findings
                .by(Basis::Theory("local steps must save work"))
                .at_most(local.key("updates over those of shared steps"), work, 1.0);
            rows.push(
                local
                    .row()
                    .with("l1_h", Norm::L1Depth.of(local)?)
                    .with("over_shared", Value::Rate(error))
                    .with("work", Value::Rate(work)),
            );
        }
    }
    findings.table(
        "Dam breaks that cross levels, against their exact solutions",
        rows,
    );
    Ok(())
}

fn lake(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let case = TestCase::new("graded-lake", "", |cells| {
        let islands = Field::of_space(|x, y| (17.0 * x).sin() * (9.0 * y).cos());
        Ok(Problem::new(graded([[0.0; 2], [1.0, 0.25]], [cells, 3])?)
            .bed(islands)
            .surface(0.5)
            .still_water())
    });
    let runs = degrees(context, &case.with_cells(16).with_end_time(0.2)).into_iter();
    for outcome in context.run_all(runs.map(|run| stepping(run, Steps::Local)))? {
        findings.physical(&outcome);
        findings.by(Basis::ROUND_OFF).at_most(
            outcome.key("l2_all"),
            Norm::L2All.of(&outcome)?,
            1e-12,
        );
    }
    Ok(())
}
