//! Eddy viscosity damps a shear wave at the right rate, converges, keeps momentum, only removes energy,
//! and leaves a shore alone.

use std::f64::consts::TAU;

use shoal::{
    Dual64, DualNum, Field, Manufactured, Problem, Scheme, Settings, Simulation, Viscosity,
};

use super::common::{at_end, nearly_zero, within_percent};
use crate::cases::common::{GRAVITY, doubly_periodic};
use crate::framework::meshes::irregular_rectangle;
use crate::framework::random::Random;
use crate::{Basis, Context, Error, Findings, Frame, Row, Study, TestCase, TestRun};

const SIDE: f64 = 100.0;
const DEPTH: f64 = 2.0;
const MANNING: f64 = 0.02;

fn square(cells: usize) -> Result<Problem, Error> {
    Ok(Problem::new(doubly_periodic(irregular_rectangle(
        [[0.0, SIDE]; 2],
        cells,
    )?)?)
    .depth(DEPTH))
}

fn wave(x: f64, y: f64) -> f64 {
    (TAU * (x + y) / SIDE).sin()
}

/// A slight shear wave along a diagonal, on a current of this speed in the same direction as its flow.
fn shear(name: &str, viscosity: Viscosity, current: f64) -> TestCase {
    let build = move |cells| {
        let part = |sign: f64| {
            Field::of_space(move |x, y| sign * (current + 1e-3 * wave(x, y)) / 2.0_f64.sqrt())
        };
        Ok(square(cells)?
            .velocity(part(1.0), part(-1.0))
            .manning(f64::from(current > 0.0) * MANNING)
            .viscosity(viscosity.clone()))
    };
    TestCase::new(name, "", build)
        .with_cells(14)
        .with_end_time(20.0)
}

/// The viscosity that the wave's decay shows, against the same run without any.
fn apparent_viscosity(simulation: &mut Simulation, end: f64) -> Result<f64, Error> {
    let inviscid = simulation
        .problem()
        .clone()
        .viscosity(Viscosity::new(0.0, 0.0));
    let mut plain = Simulation::new(&inviscid, simulation.settings())?;
    let amplitude = |simulation: &mut Simulation| -> Result<f64, Error> {
        simulation.advance_to(end)?;
        let frame = Frame::of(simulation);
        let along = |node: shoal::Node| node.hu - node.hv;
        let mean = frame.integral(|_, node| along(node)) / (SIDE * SIDE);
        Ok(frame.integral(|[x, y], node| (along(node) - mean) * wave(x, y)))
    };
    Ok((amplitude(&mut plain)? / amplitude(simulation)?).ln() / (2.0 * (TAU / SIDE).powi(2) * end))
}

/// The term's own share of the rates of change in a rough state with some thin water: the momentum and the
/// energy that it adds, each over the sum of its terms' sizes.
fn budgets(degree: usize) -> Result<[f64; 2], Error> {
    let rates = |viscosity: Viscosity| -> Result<_, Error> {
        let problem = square(4)?.viscosity(viscosity);
        let mut settings = Settings::new(Scheme::LowOrder, degree);
        settings.family = Some(shoal::Family::Lobatto);
        let mut simulation = Simulation::new(&problem, &settings)?;
        let (mut nodes, mut random) = (simulation.state().to_vec(), Random(degree as u64));
        for node in &mut nodes {
            let ([height, _], [u, v]) = (random.vector(), random.vector());
            node.h = 1e-3 + (height + 1.0).powi(3);
            (node.hu, node.hv) = (node.h * u, node.h * v);
        }
        simulation.restore(&nodes, simulation.progress())?;
        Ok((simulation.rate_of_change()?, Frame::of(&simulation)))
    };
    let ((with, frame), (without, _)) = (
        rates(Viscosity::new(50.0, 0.0))?,
        rates(Viscosity::new(0.0, 0.0))?,
    );
    let force =
        |k: usize, part: usize| frame.masses[k] * (with[k][1 + part] - without[k][1 + part]);
    let power = |k: usize| {
        (0..2)
            .map(|part| force(k, part) * frame.nodes[k].velocity()[part])
            .sum()
    };
    let share = |term: &dyn Fn(usize) -> f64| {
        (0..with.len()).map(term).sum::<f64>() / (0..with.len()).map(|k| term(k).abs()).sum::<f64>()
    };
    Ok([share(&|k| force(k, 0)), share(&power)])
}

/// A smooth flow with both kinds of viscosity, whose boundaries give its state.
fn manufactured() -> TestCase {
    let flow = |x: Dual64, y: Dual64, t: Dual64| {
        [
            (x * 2.0 - y - t).cos() * 0.1 + 2.0,
            (y * 3.0 + x + t).sin() * 0.2 + 0.6,
            (x * 3.0 - y * 2.0).cos() * 0.2,
        ]
    };
    let build = move |cells| {
        Ok(Problem::new(irregular_rectangle([[0.0, 1.0]; 2], cells)?)
            .manning(0.03)
            .viscosity(Viscosity::new(
                Field::of_space(|x, y| 0.01 * (1.0 + x * y)),
                0.1,
            ))
            .manufactured(Manufactured::new(flow).bed(|x, y| (x + y * 2.0).sin() * 0.1)))
    };
    TestCase::new("viscous-manufactured", "", build).with_end_time(0.01)
}

fn check_rates(context: &Context, findings: &mut Findings) -> Result<Vec<Row>, Error> {
    let mut rows = Vec::new();
    for &degree in context.pick(&[2][..], &[1, 2], &[1, 2, 3, 4]) {
        // Irregular meshes are not nested, so a rate needs a wide range of them.
        let runs =
            [3, 12].map(|cells| TestRun::new(&manufactured().with_cells(cells)).degree(degree));
        let error =
            at_end(|simulation| crate::errors(simulation).map_or(f64::NAN, |errors| errors.l2_all));
        let found = context.drive_all(runs, error)?;
        let (outcome, rate) = (&found[1].0, 0.5 * (found[0].1 / found[1].1).log2());
        let basis = Basis::Theory("a consistent and stable penalty method has at least this order");
        findings
            .by(basis)
            .at_least(outcome.key("rate"), rate, degree as f64);
        rows.push(
            outcome
                .row()
                .with("l2_all", found[1].1)
                .with("rate", crate::Value::Rate(rate)),
        );
    }
    Ok(rows)
}

/// A dam breaks onto a rough beach, with far more viscosity than any river has.
fn beach() -> TestCase {
    let build = |cells| {
        Ok(
            Problem::new(irregular_rectangle([[0.0, SIDE], [0.0, 50.0]], cells)?)
                .bed(Field::of_space(|x, y| {
                    0.015 * x + 0.2 * wave(3.0 * x, 2.0 * y)
                }))
                .surface(Field::of_space(|x, _| if x < 30.0 { 2.0 } else { -1.0 }))
                .manning(0.01)
                .viscosity(Viscosity::new(5.0, 5.0)),
        )
    };
    TestCase::new("viscous-beach", "", build)
        .with_cells(8)
        .with_end_time(30.0)
}

pub fn study() -> Study {
    let about =
        "Eddy viscosity has the right strength and order, keeps momentum and only removes energy";
    Study::new("viscosity", about, |context, findings| {
        let decay = Basis::Theory("a shear wave decays as exp(-ν k² t)");
        let known = within_percent("viscosity", 2.0, 1.0)
            .by(decay)
            .costly()
            .without_subgrid();
        let mut rows = known.check(
            context,
            findings,
            &shear("shear-wave", Viscosity::new(2.0, 0.0), 0.0),
            apparent_viscosity,
        )?;
        // Friction slows the current as 1 / (1 + a t), and the viscosity with it.
        let slowing = 20.0 * GRAVITY * MANNING * MANNING / DEPTH.powf(4.0 / 3.0);
        let exact =
            20.0 * GRAVITY.sqrt() * MANNING * DEPTH.powf(5.0 / 6.0) * slowing.ln_1p() / slowing;
        let case = shear("shear-wave-on-a-current", Viscosity::new(0.0, 20.0), 1.0);
        let known = within_percent("viscosity", exact, 1.0)
            .by(decay)
            .costly()
            .without_subgrid();
        rows.extend(known.check(context, findings, &case, apparent_viscosity)?);

        let front = Basis::Theory("no water outruns the front of a frictionless dam break");
        let known = nearly_zero("greatest speed", 2.0 * (GRAVITY * 2.2).sqrt())
            .by(front)
            .costly()
            .without_subgrid();
        rows.extend(known.check(
            context,
            findings,
            &beach(),
            at_end(|simulation| simulation.summary().max_speed),
        )?);
        findings.table("Shear waves, and a beach", rows);

        let mut rows = Vec::new();
        for degree in 1..=4 {
            let [momentum, energy] = budgets(degree)?;
            findings.by(Basis::ROUND_OFF).at_most(
                format!("N={degree} momentum added"),
                momentum.abs(),
                1e-9,
            );
            findings
                .by(Basis::Theory("the form is a sum of squares"))
                .at_most(format!("N={degree} energy added"), energy, 0.0);
            rows.push(
                Row::new()
                    .with("degree", degree)
                    .with("momentum", momentum)
                    .with("energy", energy),
            );
        }
        findings.table(
            "What the term adds to a random state, over the sizes of its parts",
            rows,
        );
        let rows = check_rates(context, findings)?;
        findings.table("A manufactured flow", rows);
        Ok(())
    })
}
