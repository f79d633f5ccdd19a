//! Order of accuracy on the translating vortex.

use std::sync::Arc;

use shoal::{Family, Integrator, Quadrature, Scheme};

use crate::framework::figures::{self, Quantity};
use crate::framework::norms::range;
use crate::{
    Basis, Context, Curve, Error, Findings, Norm, Outcome, Row, Size, Study, TestRun, Tolerance,
    Value, Verdict, cases, fitted_rate,
};

const CELLS: [usize; 5] = [16, 32, 64, 128, 256];

/// `l2_all` for N = 1..4 on Legendre nodes and the first four meshes, from a separate scalar
/// implementation of the paper. Blessing cannot move these.
const INDEPENDENT: [[f64; 4]; 4] = [
    [6.801e-1, 2.406e-1, 7.465e-2, 2.197e-2],
    [2.361e-1, 4.272e-2, 7.286e-3, 1.198e-3],
    [8.663e-2, 9.190e-3, 7.374e-4, 5.122e-5],
    [3.076e-2, 1.870e-3, 8.343e-5, 3.690e-6],
];

/// The same with the enriched rules and fourth-order steps, on 32, 64 and 128 cells.
const INDEPENDENT_ENRICHED: [[f64; 3]; 4] = [
    [1.155e-1, 2.903e-2, 7.105e-3],
    [2.482e-2, 3.391e-3, 4.337e-4],
    [5.668e-3, 4.317e-4, 2.719e-5],
    [1.332e-3, 5.156e-5, 1.866e-6],
];

const ORDER: Basis = Basis::Theory("order N + 1/2, less a margin for meshes short of the limit");

pub fn study() -> Study {
    Study::new(
        "vortex",
        "Order of accuracy on a smooth flow over a flat bed",
        run,
    )
}

fn run(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let meshes = &CELLS[..context.pick(3, 4, 5)];
    // Coarser meshes have yet to reach the rate.
    let (asserted, margin) = if context.size() == Size::Quick {
        (1..3, 0.25)
    } else {
        (2..4, 0.4)
    };
    let (mut rows, mut shortfalls, mut headline) = (Vec::new(), Vec::new(), Vec::new());
    for family in Family::ALL {
        let base = TestRun::new(&cases::paper::vortex::case()).family(family);
        let outcomes = context.run_all(crate::studies::common::grid(&base, 1..=4, meshes))?;
        let title = format!("Error at T = 0.5 on {} nodes", family.name());
        let curves = findings.convergence(&title, &outcomes, Norm::L2All)?;

        for (curve, series) in curves.iter().zip(outcomes.chunks(meshes.len())) {
            let (degree, rate) = (
                curve.degree as f64,
                fitted_rate(&curve.points[asserted.clone()]),
            );
            let name = format!(
                "{} rate from {} cells",
                series[asserted.end - 1].label,
                meshes[asserted.start]
            );
            findings.by(ORDER).at_least(name, rate, degree + margin);
            findings.store_errors(series, Norm::L2All)?;
            headline.push(curve.headline(family.name(), curve.degree + 1));
            if let [finest] = &series[asserted.end..] {
                let rate = match curve.degree {
                    4 => rate_in_space(context, &base)?,
                    _ => curve.last_rate(),
                };
                let key = finest.key(format!("rate in space from {} cells", CELLS[3]));
                findings.by(ORDER).at_least(key, rate, degree + margin);
            }
            shortfalls.push(degree + 1.0 - rate);
            let row = Row::new()
                .with("nodes", family.name())
                .with("degree", curve.degree);
            rows.push(
                row.with("measured_rate", Value::Rate(rate))
                    .with("paper_rate", curve.degree + 1),
            );

            if family == Family::Legendre {
                compare_with_independent(findings, series, &INDEPENDENT[curve.degree - 1])?;
            }
        }
        if context.size() == Size::Full {
            time_error(context, findings, &base, &outcomes[outcomes.len() - 1])?;
        }
    }
    let enriched = enriched(context, findings)?;
    headline.extend(
        enriched
            .iter()
            .map(|curve| curve.headline("enriched", curve.degree + 1)),
    );
    findings.headline(
        "Vortex: L2 error in h, hu and hv at T = 0.5, by cells along x",
        headline,
    );
    let enriched_rates: Vec<_> = enriched.iter().map(Curve::last_rate).collect();
    for (degree, &rate) in (1_usize..).zip(&enriched_rates) {
        let row = Row::new().with("nodes", "enriched").with("degree", degree);
        rows.push(
            row.with("measured_rate", Value::Rate(rate))
                .with("paper_rate", degree + 1),
        );
    }
    let [from, to] = [meshes[asserted.start], meshes[asserted.end - 1]];
    findings.table(
        format!("Rate from {from} to {to} cells, beside the paper's N + 1"),
        rows,
    );
    let [least, most] = range(shortfalls.iter().map(|shortfall| 1.0 - shortfall));
    findings.claim(
        "The vortex converges at order N + 1",
        format!("N + {least:.2} to N + {most:.2} from {from} to {to} cells"),
        Verdict::of(shortfalls.iter().map(|&shortfall| shortfall < 0.1)),
    );
    let gains = || {
        (1..)
            .zip(&enriched_rates)
            .map(|(degree, rate)| rate - f64::from(degree))
    };
    let [least, most] = range(gains());
    findings.claim(
        "It does so with a quadrature of degree 2N, which the paper does not use",
        format!("N + {least:.2} to N + {most:.2} from {from} to {to} cells"),
        Verdict::of(gains().map(|gain| gain > 0.9)),
    );
    idle_limiters(context, findings)
}

/// The rate at degree 4 between the two finest meshes. Heun's own error would hide it there, so this
/// is a shorter run with fourth-order steps.
fn rate_in_space(context: &Context, base: &TestRun) -> Result<f64, Error> {
    let run = base
        .clone()
        .end_time(0.1)
        .adjust(|s| s.integrator = Some(Integrator::Ssp4));
    let outcomes = context.run_all(crate::studies::common::grid(&run, [4], &CELLS[3..]))?;
    Ok((Norm::L2All.of(&outcomes[0])? / Norm::L2All.of(&outcomes[1])?).log2())
}

/// The enriched rules with fourth-order steps. The separate implementation has no limiter.
fn enriched(context: &Context, findings: &mut Findings) -> Result<Vec<Curve>, Error> {
    let meshes = &CELLS[1..context.pick(3, 4, 4)];
    let base = TestRun::new(&cases::paper::vortex::case()).quadrature(Quadrature::Enriched);
    let base = base.adjust(|s| s.integrator = Some(Integrator::Ssp4));
    let run = |(degree, cells): (usize, usize)| {
        // The paper's bound on positivity is idle here, so take the longer step that is linearly stable.
        let steps = (degree > 1).then(|| (8 * degree + 2) * cells / 32);
        let run = base
            .clone()
            .scheme(Scheme::HighOrder)
            .degree(degree)
            .cells(cells);
        run.adjust(|s| s.fixed_step = steps.map(|steps| 0.5 / steps as f64))
    };
    let series = |degree| meshes.iter().map(move |&cells| (degree, cells));
    let outcomes = context.run_all((1..=4).flat_map(series).map(run))?;
    let curves = findings.convergence(
        "Error at T = 0.5 with enriched rules",
        &outcomes,
        Norm::L2All,
    )?;
    findings.store_errors(&outcomes, Norm::L2All)?;
    for (series, expected) in outcomes.chunks(meshes.len()).zip(INDEPENDENT_ENRICHED) {
        compare_with_independent(findings, series, &expected)?;
    }
    for curve in curves.iter().filter(|_| context.size() > Size::Quick) {
        let least = (curve.degree as f64 + 0.9).min(4.7);
        findings
            .by(Basis::Theory(
                "order N + 1, less a margin for meshes short of the limit",
            ))
            .at_least(curve.key("last rate"), curve.last_rate(), least);
    }
    Ok(curves)
}

fn compare_with_independent(
    findings: &mut Findings,
    series: &[Arc<Outcome>],
    expected: &[f64],
) -> Result<(), Error> {
    for (outcome, &expected) in series.iter().zip(expected) {
        let name = outcome.key("l2_all (independent code)");
        findings
            .by(Basis::Outside("a separate implementation of the paper"))
            .near(
                name,
                Norm::L2All.of(outcome)?,
                expected,
                Tolerance::Percent(3.0),
            );
    }
    Ok(())
}

/// Where the water stays deep, both limiters must give the high-order scheme's own result.
fn idle_limiters(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let case = cases::paper::vortex::case();
    let base = TestRun::new(&case).cells(CELLS[1]).frames(&[case.end_time]);
    let unlimited = context.run(base.clone().scheme(Scheme::HighOrder))?;
    let frame = &unlimited.frames[0];
    let (mut distances, mut verdicts) = (Vec::new(), Vec::new());
    for outcome in context
        .run_all(crate::studies::common::LIMITERS.map(|scheme| base.clone().scheme(scheme)))?
    {
        let distance = outcome.frames[0].distance(frame);
        let name = outcome.key("distance from high-order");
        verdicts.push(findings.by(Basis::ROUND_OFF).at_most(name, distance, 1e-12));
        distances.push(distance);
    }
    findings.claim(
        "Away from dry areas the limited schemes are the high-order one",
        format!(
            "on the vortex they differ from it by {}",
            Value::Number(range(distances)[1])
        ),
        Verdict::of(verdicts),
    );
    let depths = range(frame.nodes.iter().map(|node| node.h));
    findings.figure(format!("Depth at T = 0.5: {}", unlimited.label), || {
        figures::top_view(frame, Quantity::Depth, depths)
    });
    findings.figure(format!("The mesh of {} cells", CELLS[1]), || {
        figures::mesh(&frame.mesh)
    });
    Ok(())
}

/// Says how much of the `finest` run's error is Heun's. That part depends on the step and hardly on
/// the mesh, so it is measured on a coarse one, against a fourth-order integrator.
fn time_error(
    context: &Context,
    findings: &mut Findings,
    base: &TestRun,
    finest: &Outcome,
) -> Result<(), Error> {
    let end = finest.case.end_time;
    let coarse = base.clone().degree(finest.case.settings.degree);
    let coarse = coarse.cells(CELLS[1]).frames(&[end]);
    let stepped = |(integrator, steps): (Integrator, u64)| {
        let step = end / steps as f64;
        let run = coarse.clone();
        run.adjust(|s| (s.integrator, s.fixed_step) = (Some(integrator), Some(step)))
    };
    let steps = finest.summary.steps;
    let runs = [(Integrator::Heun, steps), (Integrator::Ssp4, steps / 5)];
    let pair = context.run_all(runs.map(stepped))?;
    let in_time = pair[0].frames[0].distance(&pair[1].frames[0]);
    let whole = Norm::L2All.of(finest)?;
    // Errors in space and time add about in squares, so a third of the whole raises it by 6%.
    let verdict = match in_time > whole / 3.0 {
        true => "shows",
        false => "does not show",
    };
    findings.note(format!(
        "{}: Heun's own error {verdict}. It is about {in_time:.1e} in {steps} steps, and the whole error is {whole:.3e}.",
        finest.label
    ));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heuns_error_shows_only_where_it_is_a_large_part_of_the_whole() {
        let (context, mut findings) = (Context::default(), Findings::default());
        let base = TestRun::new(&cases::paper::vortex::case());
        let mut outcome = base.clone().degree(4).cells(CELLS[1]).finish().unwrap();
        time_error(&context, &mut findings, &base, &outcome).unwrap();
        outcome.errors.as_mut().unwrap().l2_all /= 100.0;
        time_error(&context, &mut findings, &base, &outcome).unwrap();
        let notes = findings.notes;
        assert!(notes[0].contains("does not show"), "{notes:?}");
        assert!(notes[1].contains("error shows"), "{notes:?}");
    }
}
