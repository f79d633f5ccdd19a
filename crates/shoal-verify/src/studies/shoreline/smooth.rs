//! The limiter and the shock capturing leave smooth flow alone.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use shoal::{Axis, Family, Field, Integrator, Mesh, Problem, Quadrature, Scheme};

use crate::studies::common::grid;
use crate::{Basis, Context, Error, Findings, Norm, Size, Study, TestCase, TestRun, Value, cases};
use crate::{Row, fitted_rate};

pub fn accuracy() -> Study {
    let about = "The shoreline scheme is as accurate as the unlimited one on smooth flow";
    Study::new("smooth-flow", about, |context, findings| {
        for family in Family::ALL {
            // On the two quick meshes, degree 1 on Lobatto nodes is far from its rate under either scheme.
            let lowest =
                1 + usize::from(context.size() == Size::Quick && family == Family::Lobatto);
            let levels = context.pick(2, if family == Family::Lobatto { 3 } else { 2 }, 4);
            for (case, meshes) in flows(context, levels) {
                let base = TestRun::new(&case).family(family);
                compare(context, findings, &base, family.name(), lowest..=4, meshes)?;
            }
        }
        // The nodes that degree 1 takes by default.
        for (case, meshes) in flows(context, context.pick(2, 3, 4)) {
            let base = TestRun::new(&case).quadrature(Quadrature::Enriched);
            compare(context, findings, &base, "enriched", 1..=1, meshes)?;
        }
        Ok(())
    })
}

/// Each smooth flow and its meshes, of which the vortex has so many `levels`.
fn flows(context: &Context, levels: usize) -> [(TestCase, &'static [usize]); 2] {
    [
        (cases::paper::vortex::case(), &[16, 32, 64, 128][..levels]),
        (cases::eddies::case(), &[8, 16, 32][..context.pick(2, 2, 3)]),
    ]
}

fn compare(
    context: &Context,
    findings: &mut Findings,
    base: &TestRun,
    nodes: &str,
    degrees: RangeInclusive<usize>,
    meshes: &[usize],
) -> Result<(), Error> {
    let run = |scheme| context.run_all(grid(&base.clone().scheme(scheme), degrees.clone(), meshes));
    let (limited, unlimited) = (run(Scheme::Shoreline)?, run(Scheme::HighOrder)?);
    let title = format!("Error of {} on {nodes} nodes", limited[0].case.name);
    let curves = findings.convergence(&title, &limited, Norm::L2All)?;
    findings.store_errors(&limited, Norm::L2All)?;
    let (mut rows, levels) = (Vec::new(), meshes.len());
    for (curve, unlimited) in curves.iter().zip(unlimited.chunks(levels)) {
        let (mut points, mut worst) = (Vec::new(), 0.0);
        for (&[cells, error], outcome) in curve.points.iter().zip(unlimited) {
            let baseline = Norm::L2All.of(outcome)?;
            let name = curve.key(format!("error over high-order's at {cells}"));
            findings
                .by(Basis::Regression)
                .at_most(name, error / baseline, 1.25);
            worst = f64::max(worst, error / baseline);
            points.push([cells, baseline]);
        }
        let (rate, baseline) = (curve.last_rate(), fitted_rate(&points[levels - 2..]));
        findings
            .by(Basis::Regression)
            .at_least(curve.key("last rate"), rate, baseline - 0.1);
        rows.push(
            Row::new()
                .with("degree", curve.degree)
                .with("worst_error_ratio", Value::Rate(worst))
                .with("last_rate", Value::Rate(rate))
                .with("high_order_rate", Value::Rate(baseline)),
        );
    }
    findings.table(format!("{title}, against high-order"), rows);
    Ok(())
}

/// A smooth wave with every source acting on it.
fn forced_wave() -> TestCase {
    TestCase::new("forced-wave", "", |cells| {
        let mesh = Mesh::rectangle([0.0, 100.0], [0.0, 25.0], [cells, cells / 4 + 1])?;
        let phase = |x: f64| TAU * x / 100.0;
        Ok(Problem::new(mesh.periodic(Axis::X)?.periodic(Axis::Y)?)
            .bed(Field::of_space(move |x, _| 0.05 * phase(x).cos()))
            .surface(Field::of_space(move |x, _| 1.0 + 0.05 * phase(x).sin()))
            .velocity(1.0, 0.5)
            .manning(0.03)
            .coriolis(0.1)
            .rain(Field::of_time(|t| 1e-2 * (1.0 + t.sin()))))
    })
    .with_cells(8)
    .with_end_time(2.0)
}

pub fn integrators() -> Study {
    let about = "The SSP integrators keep their order with friction, rain and rotation";
    Study::new("ssp-order", about, |context, findings| {
        const COUNTS: [usize; 3] = [8, 16, 32];
        let case = forced_wave();
        let base = TestRun::new(&case);
        let stepped = |integrator, count: usize| {
            base.clone().frames(&[case.end_time]).adjust(|settings| {
                settings.integrator = Some(integrator);
                settings.fixed_step = Some(case.end_time / count as f64);
            })
        };
        let limit = context.run(stepped(Integrator::Ssp4, 256))?;
        let mut rows = Vec::new();
        for (name, integrator, order) in [
            ("ssp3", Integrator::Ssp3, 3.0),
            ("ssp4", Integrator::Ssp4, 4.0),
        ] {
            let mut points = Vec::new();
            for outcome in context.run_all(COUNTS.map(|count| stepped(integrator, count)))? {
                findings.physical(&outcome);
                let error = outcome.frames[0].distance(&limit.frames[0]);
                points.push([outcome.summary.steps as f64, error]);
            }
            let rate = fitted_rate(&points);
            let check = limit.key(format!("{name} order in time"));
            findings
                .by(Basis::Theory("the integrator's order"))
                .at_least(check, rate, order - 0.2);
            let row = Row::new().with("integrator", name);
            let row = row.with("l2_all", points[COUNTS.len() - 1][1]);
            rows.push(row.with("rate", Value::Rate(rate)));
        }
        findings.table("Distance of 32 steps from 256, and its rate from 8", rows);
        Ok(())
    })
}
