//! Local steps: the multirate method of Constantinescu and Sandu (2007) on SSP(3, 2).
//!
//! In each step of the finest level, every element takes a three-stage step of its own length from its
//! base state, stage by stage with its neighbours. When its own step ends, its new base is the mean
//! of those results. Both sides of a face see the same states with the same weight, so volume, depth
//! and still water are kept as by a shared step. Stages that would repeat themselves are not computed.

use super::levels::Levels;
use super::stage::Stages;
use crate::discretisation::galerkin::EulerStage;
use crate::discretisation::galerkin::register::Register;
use crate::discretisation::galerkin::register::RegisterName::{self, Outcome, Spare, Stage, Start};
use crate::error::agree;
use crate::forcing::rates::Span;
use crate::stepping::control::{SAFETY, SHRINKAGE};
use crate::stepping::solver::Step;
use crate::stepping::tableau::Tableau;
use crate::stepping::timing::{LEVELS, LOCAL_STAGES, StageTiming};
use crate::{Error, Scheme, Steps};

/// Each stage's registers; the base state lies in the outcome's.
const REGISTERS: [[RegisterName; 2]; LOCAL_STAGES] =
    [[Outcome, Stage], [Stage, Spare], [Spare, Outcome]];

/// `Auto` looks again after so many shared steps. It takes up local steps if they are so many times
/// cheaper, and keeps them while they are still so many.
const LOOK_EVERY: u64 = 16;
const GAIN_TO_START: f64 = 1.4;
const GAIN_TO_KEEP: f64 = 1.15;

/// A flow with no shoreline has its integrator's order to lose, so it must gain this much more.
const WORTH_OF_ORDER: f64 = 3.0;

/// The bound on positivity assumes that a node gets nothing back from its neighbours. Levels are planned
/// for this share of it; less while no step is redone. A node that drains or fills is held to all of it.
const POSITIVITY_SHARE: f64 = 0.8;
const CALM_POSITIVITY_SHARE: f64 = 0.6;

/// A smaller mesh has little to gain.
const FEWEST_ELEMENTS: usize = 200;

/// The least gain for which local steps are taken now, or `None` if they are not to be tried.
fn least_gain(stages: &Stages) -> Option<f64> {
    let settings = &stages.galerkin.settings;
    let is_free = settings.scheme == Scheme::Shoreline
        && settings.integrator.is_none()
        && settings.fixed_step.is_none()
        && !stages.run.progress.is_thrashing()
        && stages.galerkin.grid.mesh.element_count() >= FEWEST_ELEMENTS;
    // A sudden start gains speed too fast for a long step, so the first look waits too.
    let is_due =
        stages.run.progress.steps > 0 && stages.run.progress.steps.is_multiple_of(LOOK_EVERY);
    match settings.steps {
        Steps::Local => Some(0.0),
        Steps::Auto if is_free && stages.run.progress.is_local() => Some(GAIN_TO_KEEP),
        Steps::Auto if is_free && is_due => Some(GAIN_TO_START),
        _ => None,
    }
}

/// Collective. Returns `None` to leave the step to be shared. The levels depend on the state alone, so
/// that a checkpoint need not hold them.
pub(super) fn step(
    stages: &mut Stages,
    levels: &mut Levels,
    until: f64,
) -> Result<Option<Step>, Error> {
    let Some(least_gain) = least_gain(stages) else {
        return Ok(None);
    };
    let (tableau, fixed_step) = (Tableau::local(), stages.galerkin.settings.fixed_step);
    stages
        .galerkin
        .histories
        .iter_mut()
        .for_each(|history| history.rate = 0.0);
    let is_settled = stages.run.progress.is_local() && stages.run.progress.is_calm();
    stages.galerkin.positivity_share = if is_settled {
        CALM_POSITIVITY_SHARE
    } else {
        POSITIVITY_SHARE
    };
    let probe = stages.probe(0.0)?;
    let has_shore = stages.run.progress.min_depth <= stages.galerkin.physics.dry_depth
        && stages.galerkin.grid.mesh.dimension() == 2;
    let mut least_gain = Some(least_gain * if has_shore { 1.0 } else { WORTH_OF_ORDER });
    loop {
        let [fastest, dt] = levels.choose_step(stages.galerkin, stages.run.progress.is_calm());
        let span = stages.run.next_span(until, tableau.reach * dt, fixed_step);
        let (duration, planned) = (span.end - span.start, dt);

        let dt = if fixed_step.is_some() {
            dt
        } else {
            duration / tableau.reach
        };
        levels.assign(
            stages.galerkin,
            dt,
            &mut stages.run.forcing.groups().collect::<Vec<_>>(),
        );
        if let Some(least_gain) = least_gain.take() {
            let [local, stage] = levels.costs(stages.galerkin);
            let shared_steps = duration * probe.rate / (SAFETY * stages.tableau.reach);
            let shared_steps = if span.end == until || duration < 0.5 * tableau.reach * planned {
                shared_steps.ceil()
            } else {
                shared_steps
            };
            if shared_steps * stages.tableau.stages as f64 * stage < least_gain * local {
                return Ok(None);
            }
        }
        if fixed_step.is_none() && (stages.run.control.has_collapsed(fastest) || duration == 0.0) {
            return Err(stages.collapse(&probe, span));
        }
        levels.make_lists();
        if let Some(rate) = attempt(stages, levels, &tableau, span)? {
            return Ok(Some(Step {
                end: span.end,
                rate,
                is_local: true,
            }));
        }
        // The histories now hold what the stages found, so the next plan is finer where it must be.
        stages.run.progress.reject();
        let most = (SHRINKAGE * fastest) as f32;
        for history in &mut stages.galerkin.histories {
            (history.rate, history.has_increment) = (history.rate.min(most), false);
        }
    }
}

/// Returns the greatest rate of the last stages, or `None` if a stage found its step too long.
fn attempt(
    stages: &mut Stages,
    levels: &Levels,
    tableau: &Tableau,
    span: Span,
) -> Result<Option<f64>, Error> {
    stages.galerkin.reserve(tableau.registers)?;
    if stages.galerkin.increments.records().is_empty() {
        let increments = Register::sparse(stages.galerkin.grid.node_count());
        stages.galerkin.increments = agree(&*stages.galerkin.grid.communicator, increments)?;
    }
    stages.run.begin_try();
    stages.galerkin.copy(Start, Outcome);
    let (finest, mut spans, mut rate) = (levels.finest, [span; LEVELS], 0.0_f64);
    for substep in 0..1 << finest {
        let due = StageTiming {
            substep,
            finest,
            ..StageTiming::default()
        }
        .due();
        for level in due..=finest {
            let (step, count) = (substep >> (finest - level), 1 << level);
            let at = |step: usize| {
                if step == count {
                    span.end
                } else {
                    span.at(step as f64 / count as f64)
                }
            };
            spans[level] = Span {
                start: at(step),
                end: at(step + 1),
            };
            stages
                .run
                .forcing
                .begin_step(level, tableau, spans[level])?;
        }
        for (stage, [from, to]) in REGISTERS.into_iter().enumerate() {
            let bounds = stages.compute(&EulerStage {
                from,
                to,
                is_closing: stage + 1 == LOCAL_STAGES,
                list: levels.list(stage, due),
                timing: &StageTiming::new(tableau, stage, substep, &spans[..=finest]),
                levels: &levels.of,
            })?;
            stages.run.progress.stages += 1;
            if bounds.is_too_long && stages.galerkin.settings.fixed_step.is_none() {
                return Ok(None);
            }
            rate = rate.max(bounds.rate);
        }
    }
    Ok(Some(rate))
}
