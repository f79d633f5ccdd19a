//! What these studies share.

use shoal::{Simulation, Steps};

use crate::studies::common::degrees;
use crate::{Case, Context, Error, Findings, Row, Run, Tolerance};

/// `case` at each degree with shared steps, and at degree 1 with local ones.
pub fn runs(context: &Context, case: &Case) -> Vec<Run> {
    let mut local = case.clone();
    local.name += "-local";
    local.settings.steps = Steps::Local;
    [degrees(context, case), vec![Run::new(&local).degree(1)]].concat()
}

/// The net volume that a boundary, source or structure has moved.
pub fn moved(simulation: &Simulation, name: &str) -> f64 {
    let flows = simulation.flows().into_iter();
    flows
        .filter(|flow| flow.name == name)
        .map(|flow| flow.entered - flow.left)
        .sum()
}

/// Runs to `end`, and gives the mean discharge of `name` over the last fifth of the time.
pub fn settled_discharge(simulation: &mut Simulation, end: f64, name: &str) -> Result<f64, Error> {
    simulation.advance_to(0.8 * end)?;
    let before = moved(simulation, name);
    simulation.advance_to(end)?;
    Ok((moved(simulation, name) - before) / (0.2 * end))
}

/// One quantity that is known in closed form.
pub struct Known<'a> {
    pub quantity: &'a str,
    pub exact: f64,
    pub tolerance: Tolerance,
}

impl Known<'_> {
    /// Checks what `measure(simulation, end_time)` gives in each of the [`runs`] of a case.
    pub fn check(
        &self,
        context: &Context,
        findings: &mut Findings,
        case: &Case,
        measure: impl Fn(&mut Simulation, f64) -> Result<f64, Error> + Sync,
    ) -> Result<Vec<Row>, Error> {
        let mut rows = Vec::new();
        for (outcome, measured) in context.drive_all(runs(context, case), measure)? {
            findings.physical(&outcome);
            findings.near(
                format!("{} {}", outcome.label, self.quantity),
                measured,
                self.exact,
                self.tolerance,
            );
            rows.push(
                outcome
                    .row()
                    .with("quantity", self.quantity)
                    .with("exact", self.exact)
                    .with("measured", measured),
            );
        }
        Ok(rows)
    }
}

pub fn within_percent(quantity: &str, exact: f64, percent: f64) -> Known<'_> {
    Known {
        quantity,
        exact,
        tolerance: Tolerance::Percent(percent),
    }
}

pub fn nearly_zero(quantity: &str, limit: f64) -> Known<'_> {
    Known {
        quantity,
        exact: 0.0,
        tolerance: Tolerance::Absolute(limit),
    }
}

/// Runs to the end, and then measures.
pub fn at_end(
    measure: impl Fn(&Simulation) -> f64 + Sync,
) -> impl Fn(&mut Simulation, f64) -> Result<f64, Error> + Sync {
    move |simulation, end| {
        simulation.advance_to(end)?;
        Ok(measure(simulation))
    }
}
