//! Each branch of each formula against its closed form, mostly in one short step. A run to a steady
//! state passes through few branches, and hides small errors in the rest.

mod boundaries;
mod sources;
mod structures;

use shoal::{Problem, Scheme, Settings, Simulation};

use crate::{Basis, Error, Row, Study, Tolerance};

/// So short that the state does not change.
const INSTANT: f64 = 1e-7;

/// A branch, what it gives, and what it should.
struct Branch {
    name: &'static str,
    measured: f64,
    exact: f64,
    percent: f64,
    basis: Basis,
}

impl Branch {
    fn new(name: &'static str, measured: f64, exact: f64) -> Self {
        Self {
            name,
            measured,
            exact,
            percent: 0.01,
            basis: Basis::Theory("its closed form, but for what one short step changes"),
        }
    }

    /// For a run that is long enough to have an error of its own.
    fn within(self, percent: f64) -> Self {
        Self {
            percent,
            basis: Basis::Regression,
            ..self
        }
    }
}

fn start(problem: &Problem) -> Result<Simulation, Error> {
    Ok(Simulation::new(
        problem,
        &Settings::new(Scheme::Shoreline, 2),
    )?)
}

fn after(problem: &Problem, time: f64) -> Result<Simulation, Error> {
    let mut simulation = start(problem)?;
    simulation.advance_to(time)?;
    Ok(simulation)
}

/// What a boundary or a structure passes at the start.
fn discharge(problem: &Problem, name: &str) -> Result<f64, Error> {
    let flows = after(problem, INSTANT)?.flows().into_iter();
    let own = flows.filter(|flow| flow.name == name);
    Ok(own.map(|flow| flow.entered - flow.left).sum::<f64>() / INSTANT)
}

/// The integral of `weight(position)` times the rate of change of `h`, `hu` or `hv`.
fn change(problem: &Problem, field: usize, weight: impl Fn([f64; 2]) -> f64) -> Result<f64, Error> {
    let mut simulation = start(problem)?;
    let (rates, n) = (
        simulation.rate_of_change()?,
        simulation.operators().node_count(),
    );
    let term = |(k, rate): (usize, &[f64; 3])| {
        rate[field]
            * simulation.node_mass(k / n, k % n)
            * weight(simulation.node_position(k / n, k % n))
    };
    Ok(rates.iter().enumerate().map(term).sum())
}

pub fn study() -> Study {
    let about = "Each branch of each boundary, source and structure, against its closed form";
    Study::new("formulas", about, |_, findings| {
        let mut rows = Vec::new();
        for branch in [boundaries::all()?, sources::all()?, structures::all()?]
            .iter()
            .flatten()
        {
            let Branch {
                name,
                measured,
                exact,
                percent,
                basis,
            } = *branch;
            findings
                .by(basis)
                .near(name, measured, exact, Tolerance::Percent(percent));
            rows.push(
                Row::new()
                    .with("branch", name)
                    .with("exact", exact)
                    .with("measured", measured),
            );
        }
        findings.table("Closed forms", rows);
        Ok(())
    })
}
