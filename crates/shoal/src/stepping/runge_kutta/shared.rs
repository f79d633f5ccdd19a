//! One step for all elements, redone if a stage finds it too long.

use crate::discretisation::galerkin::EulerStage;
use crate::forcing::rates::Span;
use crate::stepping::control::{SAFETY, SHRINKAGE, next_span};
use crate::stepping::tableau::Operation;
use crate::stepping::timing::StageTiming;
use crate::{Error, Scheme, Simulation};

/// The paper's step comes from the state that it starts from. It is guessed from the step before,
/// and the first stage is computed again if the guess is off by more than this.
const PAPER_GUESS_TOLERANCE: f64 = 0.02;

/// The most that the shoreline scheme's step grows from one to the next.
const GROWTH: f64 = 1.25;

enum Attempt {
    Taken { rate: f64 },
    Redo { rate: f64, rejected: bool },
}

impl Simulation {
    pub(crate) fn allowed_step(&self, rate: f64) -> f64 {
        self.settings()
            .fixed_step
            .unwrap_or(SAFETY * self.tableau.reach / rate)
    }

    /// Collective. Returns the time reached, and the rate that the next step should expect.
    pub(crate) fn shared_step(&mut self, until: f64) -> Result<(f64, f64), Error> {
        let (mut rate, mut first_try) = (self.progress.rate, true);
        loop {
            let span = next_span(self.time(), until, self.allowed_step(rate));
            match self.attempt(span, rate, first_try)? {
                Attempt::Taken { rate } => return Ok((span.end, rate)),
                Attempt::Redo {
                    rate: next,
                    rejected,
                } => {
                    (rate, first_try) = (next, false);
                    if rejected {
                        self.progress.reject();
                    }
                }
            }
        }
    }

    /// Runs the integrator over `span`, whose length came from the rate `assumed`.
    fn attempt(&mut self, span: Span, assumed: f64, first_try: bool) -> Result<Attempt, Error> {
        let dt = (span.end - span.start) / self.tableau.reach;
        let adaptive = self.settings().fixed_step.is_none();
        let is_paper = self.settings().scheme != Scheme::Shoreline;
        self.begin_shared_try(span)?;
        let mut next_rate = if is_paper { 0.0 } else { assumed / GROWTH };
        let (collapsed, mut stage) = (self.control.has_collapsed(assumed), 0);
        for &operation in self.tableau.operations {
            let (from, to) = match operation {
                Operation::Euler { from, to } => (from, to),
                Operation::Mix {
                    from,
                    other,
                    share,
                    to,
                } => {
                    self.galerkin.mix(from, other, share, to);
                    continue;
                }
            };
            let timing = &StageTiming::new(&self.tableau, stage, 0, &[span]);
            let found = self.stage(&EulerStage {
                from,
                to,
                is_closing: false,
                list: None,
                timing,
                levels: &[],
            })?;
            self.progress.stages += 1;
            if adaptive && (collapsed || dt == 0.0) {
                return Err(self.collapse(&found.report, span));
            }
            let is_misguessed =
                found.is_too_long || (found.rate / assumed - 1.0).abs() > PAPER_GUESS_TOLERANCE;
            if adaptive && is_paper && stage == 0 && first_try && is_misguessed {
                return Ok(Attempt::Redo {
                    rate: found.rate.max(found.demand).min(f64::MAX),
                    rejected: false,
                });
            }
            if adaptive && found.is_too_long {
                let rate = found.rate.max(found.demand).min(SHRINKAGE / dt);
                return Ok(Attempt::Redo {
                    rate,
                    rejected: true,
                });
            }
            next_rate = next_rate.max(found.rate);
            stage += 1;
        }
        Ok(Attempt::Taken { rate: next_rate })
    }
}
