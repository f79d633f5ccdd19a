//! One wet, smooth stage on one thread.

use std::f64::consts::TAU;

use shoal::{Backend, Family, Field, Mesh, Problem, Simulation};
use shoal_verify::{Row, Value};

use crate::log::Log;
use crate::timing::{best_of, built_in, shoreline, stage_times, turn, vortex, vortex_cells};
use crate::{Options, Result, peak};

const ELEMENTS: usize = 10_000;

/// Additions, multiplications, divisions and roots of the high-order update, for each node.
#[allow(deprecated)]
fn operations(simulation: &Simulation) -> f64 {
    simulation.stage_flops() as f64 / simulation.state().len() as f64
}

pub fn against_oracle_and_peak(options: &Options, log: &mut Log) -> Result {
    let problem = vortex(ELEMENTS)?;
    let start = |backend, lanes| {
        let mut settings = shoreline(3);
        (settings.backend, settings.lanes) = (backend, Some(lanes));
        Simulation::new(&problem, &settings)
    };
    let mut simulations = [
        start(Backend::Generated, 4)?,
        start(Backend::Scalar, 1)?,
        start(Backend::Generated, 8)?,
    ];
    let times = best_of(options, 4, |k| match simulations.get_mut(k) {
        Some(simulation) => turn(simulation),
        None => Ok(peak::nanoseconds_per_operation()),
    })?;
    let (generated, scalar, peak) = (times[0], times[1], times[3].recip());
    let useful = operations(&simulations[0]) / generated;
    let widest = simulations[2].summary().lanes;
    let row = |code: &str| Row::new().with("code", code);
    log.table(
        format!("A stage at N = 3 on {ELEMENTS} elements"),
        [
            row("generated, four lanes")
                .with("ns_per_node", generated)
                .with("gflops", useful),
            row(&format!("generated, {} lanes", widest)).with("ns_per_node", times[2]),
            row("scalar oracle").with("ns_per_node", scalar),
            row("multiply-adds alone").with("gflops", peak),
        ],
    );
    let what = "wet stage at N = 3: times as fast as the scalar oracle";
    log.figure(what, scalar / generated);
    let what = "wet stage at N = 3: percent of the core's FMA peak";
    log.figure(what, 100.0 * useful / peak);
    let what = "wet stage at N = 3: eight lanes over four";
    match widest {
        8 => log.figure(what, generated / times[2]),
        _ => log.skip(what, "needs AVX-512"),
    }
    Ok(())
}

/// A deep sea against one with an island in every element, both with friction.
pub fn limited_over_smooth(options: &Options, log: &mut Log) -> Result {
    let (mut rows, mut worst) = (Vec::new(), 0.0_f64);
    for degree in 1..=3 {
        let sea = |relief: f64| -> Result<Simulation> {
            let bed = Field::of_space(move |x, y| relief * (TAU * x).cos() * (TAU * y).cos() - 1.0);
            let problem = Problem::new(Mesh::rectangle([0.0, 50.0], [0.0, 50.0], [50, 50])?);
            Ok(Simulation::new(
                &problem.bed(bed).surface(0.0).manning(0.03),
                &shoreline(degree),
            )?)
        };
        let times = stage_times(options, &mut [sea(0.0)?, sea(2.0)?])?;
        let row = Row::new().with("degree", degree).with("smooth", times[0]);
        rows.push(
            row.with("limited", times[1])
                .with("ratio", Value::Rate(times[1] / times[0])),
        );
        worst = worst.max(times[1] / times[0]);
    }
    log.table("Nanoseconds for a node in a stage, with friction", rows);
    log.figure(
        "a limited element over a smooth one, the worst of N = 1..3",
        worst,
    );
    Ok(())
}

/// What it takes to halve an error goes as `2^(3 / (N + 1))`: two directions, and the step.
fn at_equal_error([seconds, error]: [f64; 2], wanted: f64, degree: usize) -> f64 {
    seconds * (error / wanted).powf(3.0 / (degree + 1) as f64)
}

pub fn every_element(options: &Options, log: &mut Log) -> Result {
    let elements = options.pick(1000, ELEMENTS);
    let (problem, end_time) = (vortex(elements)?, built_in("vortex")?.end_time);
    let [low, high] = problem.mesh().bounds();
    let side = (high[0] - low[0]) / vortex_cells(elements) as f64;
    let (mut rows, mut ratios) = (Vec::new(), Vec::new());
    for degree in 1..=4 {
        let (mut simulations, mut measured) = (Vec::new(), Vec::new());
        for family in Family::ALL {
            let mut settings = shoreline(degree);
            settings.family = Some(family);
            let mut simulation = Simulation::new(&problem, &settings)?;
            let fastest = simulation.state().iter().fold(0.0, |most, node| {
                let [u, v] = node.velocity();
                f64::max(most, u.hypot(v) + (problem.gravity_value() * node.h).sqrt())
            });
            let courant = simulation.next_step().0 * fastest / side;
            simulation.advance_to(end_time)?;
            let errors = shoal_verify::errors(&simulation).ok_or("no exact solution")?;
            measured.push((family, courant, simulation.summary(), errors.l2_h));
            simulations.push(simulation);
        }
        let times = stage_times(options, &mut simulations)?;
        let mut costs = Vec::new();
        for (k, &(family, courant, summary, error)) in measured.iter().enumerate() {
            let seconds = 1e-9 * times[k] * summary.stages as f64 * summary.nodes as f64;
            let cost = at_equal_error([seconds, error], measured[0].3, degree);
            let stages = summary.stages as f64 / summary.steps as f64;
            costs.push((family, cost));
            rows.push(
                (Row::new()
                    .with("degree", degree)
                    .with("nodes", family.name()))
                .with("per_element", summary.nodes / summary.elements)
                .with("ns_per_node", times[k])
                .with("gflops", operations(&simulations[k]) / times[k])
                .with("courant_per_step", Value::Rate(courant))
                .with("courant_per_stage", courant / stages)
                .with("l2_h", error)
                .with("seconds", seconds)
                .with("at_equal_error", cost),
            );
        }
        let default = shoreline(degree).chosen_family();
        let sign = |family| if family == default { 1 } else { -1 };
        ratios.extend(costs.iter().map(|&(family, cost)| cost.powi(sign(family))));
    }
    log.table(
        format!("The vortex on {} elements", problem.mesh().element_count()),
        rows,
    );
    let what = "default family's time over the other's at equal error, mean of N = 1..4";
    log.figure(what, ratios.iter().product::<f64>().powf(0.25));
    Ok(())
}
