//! What these studies share.

use shoal::{Scheme, Simulation, Steps};

use crate::studies::common::degrees;
use crate::{Basis, Context, Error, Findings, Row, TestCase, TestRun, Tolerance};

/// `case` at each degree with shared steps, and at degree 1 with local ones. One that `is_costly` has only
/// degree 2 for the first, but at the full size.
fn runs(context: &Context, case: &TestCase, is_costly: bool) -> Vec<TestRun> {
    let mut local = case.clone();
    local.name += "-local";
    local.settings.steps = Steps::Local;
    let shared = match is_costly && context.pick(true, true, false) {
        true => vec![TestRun::new(case).degree(2)],
        false => degrees(context, case),
    };
    [shared, vec![TestRun::new(&local).degree(1)]].concat()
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
    basis: Basis,
    is_costly: bool,
    /// The tolerance of `subgrid` and its source, if that scheme is run.
    subgrid: Option<(Tolerance, Option<Basis>)>,
}

impl Known<'_> {
    /// Says where its tolerance comes from, if not from Shoal's own result.
    pub fn by(self, basis: Basis) -> Self {
        Self { basis, ..self }
    }

    /// Leaves `subgrid` out.
    pub fn without_subgrid(self) -> Self {
        Self {
            subgrid: None,
            ..self
        }
    }

    /// Gives `subgrid`, which is of first order, a tolerance that was set from its own result.
    pub fn on_subgrid(self, tolerance: Tolerance) -> Self {
        Self {
            subgrid: Some((tolerance, Some(Basis::Regression))),
            ..self
        }
    }

    /// Has it checked in fewer runs.
    pub fn costly(self) -> Self {
        Self {
            is_costly: true,
            ..self
        }
    }

    /// Checks what `measure(simulation, end_time)` gives in each of the [`runs`] of a case, and
    /// with `subgrid` on as many unknowns.
    pub fn check(
        &self,
        context: &Context,
        findings: &mut Findings,
        case: &TestCase,
        measure: impl Fn(&mut Simulation, f64) -> Result<f64, Error> + Sync,
    ) -> Result<Vec<Row>, Error> {
        let mut rows = Vec::new();
        let (mut runs, mut limits) = (runs(context, case, self.is_costly), Vec::new());
        limits.resize(runs.len(), (self.tolerance, None));
        if let Some(limit) = self.subgrid {
            let finer = case.clone().with_cells(3 * case.cells);
            runs.push(TestRun::new(&finer).scheme(Scheme::Subgrid).degree(0));
            limits.push(limit);
        }
        for ((outcome, measured), (tolerance, basis)) in
            context.drive_all(runs, measure)?.into_iter().zip(limits)
        {
            findings.physical(&outcome);
            let key = outcome.key(self.quantity);
            findings
                .by(basis.unwrap_or(self.basis))
                .near(key, measured, self.exact, tolerance);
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
        subgrid: Some((Tolerance::Percent(percent), None)),
        basis: Basis::Regression,
        is_costly: false,
    }
}

pub fn nearly_zero(quantity: &str, limit: f64) -> Known<'_> {
    Known {
        quantity,
        exact: 0.0,
        tolerance: Tolerance::Absolute(limit),
        subgrid: Some((Tolerance::Absolute(limit), None)),
        basis: Basis::Regression,
        is_costly: false,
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
