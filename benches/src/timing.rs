//! The time of a stage. Other work on the machine only ever adds time, so each figure is the best
//! of several turns, and the things compared take their turns alternately.

use shoal::{Problem, Scheme, Settings, Simulation, Steps};
use shoal_verify::{TestCase, cases};

use crate::{Options, Result};

/// A case file's default.
pub const DEFAULT_DEGREE: usize = 2;

/// With shared steps, in which every stage is one of every element.
pub fn shoreline(degree: usize) -> Settings {
    let mut settings = Settings::new(Scheme::Shoreline, degree);
    settings.steps = Steps::Shared;
    settings
}

pub fn built_in(name: &str) -> Result<TestCase> {
    Ok(cases::find(name).ok_or_else(|| format!("no built-in case `{name}`"))?)
}

/// The vortex's cells along x for at least this many elements.
pub fn vortex_cells(elements: usize) -> usize {
    ((elements as f64).sqrt().ceil() as usize).next_multiple_of(2)
}

/// Wet, smooth flow on at least this many elements.
pub fn vortex(elements: usize) -> Result<Problem> {
    Ok(built_in("vortex")?.problem(vortex_cells(elements))?)
}

/// Steps for one turn, and gives the nanoseconds for each node and stage. This includes all else
/// that a step does: the integrator's sums, and the survey of the result.
pub fn turn(simulation: &mut Simulation) -> Result<f64> {
    const SECONDS: f64 = 0.1;
    let (before, clock) = (simulation.summary(), std::time::Instant::now());
    while clock.elapsed().as_secs_f64() < SECONDS {
        simulation.step(f64::MAX)?;
    }
    let after = simulation.summary();
    let work = (after.stages - before.stages) as f64 * after.nodes as f64;
    Ok(1e9 * (after.stepping_seconds - before.stepping_seconds) / work)
}

/// The least of several results of `measure(k)`, for each `k` below `count`.
pub fn best_of(
    options: &Options,
    count: usize,
    mut measure: impl FnMut(usize) -> Result<f64>,
) -> Result<Vec<f64>> {
    let mut best = vec![f64::INFINITY; count];
    for _ in 0..options.pick(2, 7) {
        for (k, best) in best.iter_mut().enumerate() {
            *best = best.min(measure(k)?);
        }
    }
    Ok(best)
}

/// The best [`turn`] of each simulation.
pub fn stage_times(options: &Options, simulations: &mut [Simulation]) -> Result<Vec<f64>> {
    best_of(options, simulations.len(), |k| turn(&mut simulations[k]))
}
