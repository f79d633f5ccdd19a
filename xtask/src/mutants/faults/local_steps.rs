//! Faults in local steps.

use super::{Fault, fault};

#[rustfmt::skip]
pub const FAULTS: &[Fault] = &[
    fault("local-share", "local-steps", "3% in a local step's closing share",
        "shoal/src/discretisation/galerkin/sweep.rs",
        "share * (last - *value)",
        "1.03 * share * (last - *value)"),
    fault("local-increment", "local-steps", "3% in what a slow element gains beside a fast one",
        "shoal/src/discretisation/galerkin/sweep.rs",
        "share * (last - value)",
        "1.03 * share * (last - value)"),
    fault("local-stale-sum", "local-steps", "a slow element's gains are not cleared",
        "shoal/src/discretisation/galerkin/sweep.rs",
        "sums.fill(0.0)",
        "()"),
    fault("local-frozen-time", "manufactured", "every local step sees the long step's first time",
        "shoal/src/stepping/timing.rs",
        "span.at(tableau.times[stage])",
        "spans[0].at(tableau.times[stage] / f64::from(1 << level))"),
    fault("local-account", "local-steps", "a source is booked by its element's level, not its cadence",
        "shoal/src/forcing/sources/source.rs",
        "timing.weights[cadence] / job.dt",
        "timing.weights[level] / job.dt"),
    fault("local-boundary-account", "symmetry", "a boundary is booked by its element's level",
        "shoal/src/forcing/boundary/mod.rs",
        "timing.weights[cadence]",
        "timing.weights[context.levels_of(site.element)[0]]"),
    fault("local-skipped-stage", "local-steps", "an element beside a faster one skips stages",
        "shoal/src/stepping/runge_kutta/levels.rs",
        "1..=usize::from(cadence)",
        "1..=usize::from(cadence.min(level.own))"),
];
