//! Rain, which brings no momentum.

use shoal_kernels::Record;

use super::footprint::pour;
use super::nodal_values::NodalValues;
use super::roofs::drained_areas;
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
            let mut roofs = Vec::new();
            if setup.problem.has_roofs {
                roofs.resize(setup.grid.elements.len(), 0.0);
                for (element, area) in drained_areas(&setup.grid.mesh) {
                    setup
                        .local(element)
                        .inspect(|&local| roofs[local as usize] = area);
                }
            }
            Ok(Box::new(Rain {
                rate: NodalValues::new(setup, "the rain", Allowed::NonNegative, &rate)?,
                roofs: setup.problem.has_roofs.then_some(roofs),
            }))
        })
    }

    /// Lets the rain that falls on the mesh's holes run off at their edges. Otherwise it is lost.
    pub fn roofs(mut self) -> Self {
        self.has_roofs = true;
        self
    }

    /// The area of the mesh's holes.
    pub fn roof_area(&self) -> f64 {
        drained_areas(&self.mesh).values().sum()
    }
}

struct Rain {
    rate: NodalValues,
    /// The area of roof that drains to each element.
    roofs: Option<Vec<f64>>,
}

impl Source for Rain {
    fn books(&self) -> Books {
        Books::Inflow
    }

    fn begin_step(&mut self, level: usize, tableau: &Tableau, span: Span) -> Result<(), Error> {
        self.rate.begin_step(level, tableau, span)
    }

    fn acts_on_ground(&self) -> bool {
        true
    }

    fn uniform_rain(&self, level: usize) -> Option<f64> {
        self.rate
            .uniform(level, 0)
            .filter(|&rate| self.roofs.is_none() || rate == 0.0)
    }

    fn wets(&self, level: usize, stage: usize) -> bool {
        !self.is_idle(level, stage)
    }

    fn is_idle(&self, level: usize, stage: usize) -> bool {
        self.rate.uniform(level, stage) == Some(0.0)
    }

    fn apply(&self, step: &ElementStep, new: &mut [Record]) -> Result<Effect, Error> {
        let rates = self.rate.at(step)?;
        for (node, rate) in new.iter_mut().zip(&rates) {
            node[0] += step.dt * rate;
        }
        let mut volume = step.dt * step.integral(|i| rates[i]);
        let roof = self.roofs.as_ref().map_or(0.0, |roofs| roofs[step.element]);
        if roof > 0.0 {
            let runoff = volume * roof / step.integral(|_| 1.0);
            pour(step, new, runoff);
            volume += runoff;
        }
        Ok(Effect::Added(volume))
    }
}
