//! Rivers keep their steady profiles, or settle to them from rest or from a dry bed.

use shoal::{Boundary, Family, Field, Mesh, Problem};

use super::common::{draw_case, elements, every_element, refined};
use crate::cases::channel::Channel;
use crate::cases::{macdonald, steady_bump};
use crate::framework::norms::{largest, range};
use crate::studies::common::grid;
use crate::{Basis, Context, Error, Findings, Norm, Size, Study, TestCase, TestRun};

/// A flow, the time for which its strip runs, and the rate that it must reach at a degree.
type River = (fn(Channel) -> TestCase, f64, fn(f64) -> (f64, Basis));

fn full_order(degree: f64) -> (f64, Basis) {
    (degree, Basis::Theory("degree N gives at least order N"))
}

const RIVERS: [River; 4] = [
    (steady_bump::subcritical, 30.0, full_order),
    (steady_bump::transcritical, 30.0, |_| {
        (
            1.0,
            Basis::Theory("a wave stands still at the crest, and carries no error away"),
        )
    }),
    (macdonald::friction, 4000.0, full_order),
    (macdonald::rain, 4000.0, full_order),
];

pub fn study() -> Study {
    let about = "Flow over a bump, and MacDonald's channels with friction and rain";
    Study::new("steady-flow", about, |context, findings| {
        for river in RIVERS {
            converge(context, findings, river, Channel::Line)?;
            if context.size() > Size::Quick {
                converge(context, findings, river, Channel::Strip)?;
            }
            draw_case(context, findings, &river.0(Channel::Line).with_cells(50))?;
        }
        critical_crest(context, findings)?;
        growing_mode(context, findings)
    })
}

fn converge(
    context: &Context,
    findings: &mut Findings,
    (case, time, least_rate): River,
    channel: Channel,
) -> Result<(), Error> {
    let (case, meshes) = match channel {
        Channel::Line => (case(channel), &[25, 50, 100, 200][..context.pick(3, 3, 4)]),
        Channel::Strip => (case(channel).with_end_time(time), &[25, 50][..]),
    };
    let mut runs = elements(context, &case, Size::Full);
    if let (Channel::Line, [_, _, _, quartic]) = (channel, &mut runs[..]) {
        // Its errors reach 1e-10, so it waits longer for the waves of the start to die out.
        *quartic = quartic.clone().end_time(1.5 * case.end_time);
    }
    let outcomes = context.run_all(refined(runs, meshes))?;
    findings.store_errors(&outcomes, Norm::L1Depth)?;
    for curve in
        findings.convergence(&format!("Error of {}", case.name), &outcomes, Norm::L1Depth)?
    {
        let (least, basis) = least_rate(curve.degree as f64);
        findings
            .by(basis)
            .at_least(curve.key("rate"), curve.fitted_rate(), least);
    }
    for finest in outcomes.chunks(meshes.len()).filter_map(<[_]>::last) {
        let share = Norm::L1Depth.of(finest)? / finest.summary.volume_final;
        findings
            .by(Basis::Regression)
            .at_most(finest.key("l1_h over the volume"), share, 0.02);
    }
    Ok(())
}

/// The start sends a bore over the crest. Once it has gone, the limiter must let go of the critical flow
/// there. These meshes all have edges at the bump's kinks, so that the rest of the error is tiny.
fn critical_crest(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let meshes = &[25, 50, 75, 100, 125, 150][..context.pick(3, 4, 6)];
    let base = TestRun::new(&steady_bump::transcritical(Channel::Line));
    let mut rows = Vec::new();
    for series in context
        .run_all(grid(&base, 3..=4, meshes))?
        .chunks(meshes.len())
    {
        let coarsest = Norm::L1Depth.of(&series[0])?;
        for outcome in &series[1..] {
            let error = Norm::L1Depth.of(outcome)?;
            findings.physical(outcome);
            findings
                .by(Basis::Theory("a finer mesh is no worse than 25 cells"))
                .at_most(outcome.key("l1_h at a critical crest"), error, coarsest);
            rows.push(outcome.row().with("l1_h", error));
        }
    }
    findings.table("Critical flow over a crest, from rest", rows);
    Ok(())
}

/// A fast river over a smooth bump, on one row of squares. Unless the modes beyond the polynomials are
/// damped, some grow here for minutes.
fn growing_mode(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    const WIDTH: f64 = 0.78125;
    const DISCHARGE: f64 = 4.42;
    let bed = |x: f64| 0.2 * (-0.5 * (x - 10.0).powi(2)).exp();
    let case = TestCase::new("smooth-bump", "", move |cells| {
        let (rate, surface) = ((DISCHARGE * WIDTH).into(), 2.0.into());
        Ok(
            Problem::new(Mesh::rectangle([0.0, 25.0], [0.0, WIDTH], [cells, 1])?)
                .bed(Field::of_space(move |x, _| bed(x)))
                .surface(2.0)
                .velocity(Field::of_space(move |x, _| DISCHARGE / (2.0 - bed(x))), 0.0)
                .boundary("left", Boundary::Discharge { rate })
                .boundary("right", Boundary::Level { surface }),
        )
    });
    let case = case
        .with_cells(25)
        .with_end_time(context.pick(100.0, 100.0, 400.0));
    let runs = match context.size() {
        Size::Full => every_element(&case)
            .into_iter()
            .skip(2)
            .step_by(4)
            .collect(),
        _ => vec![TestRun::new(&case).degree(3).family(Family::Legendre)],
    };
    let mut rows = Vec::new();
    for outcome in context.run_all(
        runs.into_iter()
            .map(|run: TestRun| run.frames(&[case.end_time])),
    )? {
        let frame = &outcome.frames[0];
        let behind = frame
            .positions
            .iter()
            .zip(&frame.nodes)
            .filter(|([x, _], _)| (20.0..21.0).contains(x));
        let [slowest, fastest] = range(behind.map(|(_, node)| node.velocity()[0]));
        findings.physical(&outcome);
        findings.by(Basis::Regression).at_most(
            outcome.key("spread of u behind the bump"),
            fastest - slowest,
            1e-3,
        );
        let across = largest(frame.nodes.iter().map(|node| node.velocity()[1]));
        rows.push(
            outcome
                .row()
                .with("spread_of_u", fastest - slowest)
                .with("greatest_v", across),
        );
    }
    findings.table(format!("A smooth river after {} s", case.end_time), rows);
    Ok(())
}
