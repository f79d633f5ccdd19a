//! Rain, which brings no momentum.

use shoal_kernels::Record;

use super::nodal_values::NodalValues;
use crate::error::Allowed;
use crate::forcing::rates::Span;
use crate::forcing::sources::source::{Books, Effect, ElementStep, Source};
use crate::stepping::tableau::Tableau;
use crate::{Error, Field, Problem};

impl Problem {
    /// Sets the rain, as depth per time. It must not be negative.
    pub fn rain(mut self, rate: impl Into<Field>) -> Self {
        let rate = rate.into();
        self.rain = rate.clone();
        if rate.is_zero() {
            return self.without_source("rain");
        }
        self.with_source("rain", move |setup| {
            Ok(Box::new(Rain(NodalValues::new(
                setup,
                "the rain",
                Allowed::NonNegative,
                &rate,
            )?)))
        })
    }
}

struct Rain(NodalValues);

impl Source for Rain {
    fn books(&self) -> Books {
        Books::Inflow
    }

    fn begin_step(&mut self, level: usize, tableau: &Tableau, span: Span) -> Result<(), Error> {
        self.0.begin_step(level, tableau, span)
    }

    fn acts_on_ground(&self) -> bool {
        true
    }

    fn uniform_rain(&self, level: usize) -> Option<f64> {
        self.0.uniform(level, 0)
    }

    fn wets(&self, level: usize, stage: usize) -> bool {
        !self.is_idle(level, stage)
    }

    fn is_idle(&self, level: usize, stage: usize) -> bool {
        self.0.uniform(level, stage) == Some(0.0)
    }

    fn apply(&self, step: &ElementStep, new: &mut [Record]) -> Result<Effect, Error> {
        let rates = self.0.at(step)?;
        for (node, rate) in new.iter_mut().zip(&rates) {
            node[0] += step.dt * rate;
        }
        Ok(Effect::Added(step.dt * step.integral(|i| rates[i])))
    }
}
