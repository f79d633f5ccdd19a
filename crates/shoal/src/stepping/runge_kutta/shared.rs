//! One step for all elements, redone if a stage finds it too long.

use super::stage::Stages;
use crate::discretisation::galerkin::EulerStage;
use crate::forcing::rates::Span;
use crate::stepping::control::{SAFETY, SHRINKAGE};
use crate::stepping::solver::Step;
use crate::stepping::tableau::{Operation, Tableau};
use crate::stepping::timing::StageTiming;
use crate::{Error, Scheme, Settings};

/// The paper's step comes from the state that it starts from. It is guessed from the step before,
/// and the first stage is computed again if the guess is off by more than this.
const PAPER_GUESS_TOLERANCE: f64 = 0.02;

/// The most that the shoreline scheme's step grows from one to the next.
const GROWTH: f64 = 1.25;

/// The same while steps are thrashing, so that a jump in speed is remembered when the next comes.
const CAUTIOUS_GROWTH: f64 = 1.01;

enum Attempt {
    Taken { rate: f64 },
    Redo { rate: f64, rejected: bool },
}

pub(super) fn allowed_step(settings: &Settings, tableau: &Tableau, rate: f64) -> f64 {
    settings.fixed_step.unwrap_or(SAFETY * tableau.reach / rate)
}

/// Collective.
pub(super) fn step(stages: &mut Stages, until: f64) -> Result<Step, Error> {
    let (mut rate, mut first_try) = (stages.run.progress.rate, true);
    loop {
        let allowed = allowed_step(&stages.galerkin.settings, stages.tableau, rate);
        let span = stages
            .run
            .next_span(until, allowed, stages.galerkin.settings.fixed_step);
        match attempt(stages, span, rate, first_try)? {
            Attempt::Taken { rate } => {
                return Ok(Step {
                    end: span.end,
                    rate,
                    is_local: false,
                });
            }
            Attempt::Redo {
                rate: next,
                rejected,
            } => {
                (rate, first_try) = (next, false);
                if rejected {
                    stages.run.progress.reject();
                }
            }
        }
    }
}

/// Runs the integrator over `span`, whose length came from the rate `assumed`.
fn attempt(
    stages: &mut Stages,
    span: Span,
    assumed: f64,
    first_try: bool,
) -> Result<Attempt, Error> {
    let dt = (span.end - span.start) / stages.tableau.reach;
    let adaptive = stages.galerkin.settings.fixed_step.is_none();
    let is_paper = stages.galerkin.settings.scheme != Scheme::Shoreline;
    stages.begin_shared_try(span)?;
    let growth = if stages.run.progress.is_thrashing() {
        CAUTIOUS_GROWTH
    } else {
        GROWTH
    };
    let mut next_rate = if is_paper { 0.0 } else { assumed / growth };
    let (collapsed, mut stage) = (stages.run.control.has_collapsed(assumed), 0);
    for &operation in stages.tableau.operations {
        let (from, to) = match operation {
            Operation::Euler { from, to } => (from, to),
            Operation::Mix {
                from,
                other,
                share,
                to,
            } => {
                stages.galerkin.mix(from, other, share, to);
                continue;
            }
        };
        let timing = &StageTiming::new(stages.tableau, stage, 0, &[span]);
        let bounds = stages.compute(&EulerStage::of_all(from, to, timing))?;
        stages.run.progress.stages += 1;
        if adaptive && (collapsed || dt == 0.0) {
            return Err(stages.collapse(&bounds, span));
        }
        let is_misguessed =
            bounds.is_too_long || (bounds.rate / assumed - 1.0).abs() > PAPER_GUESS_TOLERANCE;
        if adaptive && is_paper && stage == 0 && first_try && is_misguessed {
            return Ok(Attempt::Redo {
                rate: bounds.rate.max(bounds.required_rate).min(f64::MAX),
                rejected: false,
            });
        }
        if adaptive && bounds.is_too_long {
            let rate = bounds.rate.max(bounds.required_rate).min(SHRINKAGE / dt);
            return Ok(Attempt::Redo {
                rate,
                rejected: true,
            });
        }
        next_rate = next_rate.max(bounds.rate);
        stage += 1;
    }
    Ok(Attempt::Taken { rate: next_rate })
}
