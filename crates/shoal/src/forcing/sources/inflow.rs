//! A given discharge into a region of the domain, or out of it.

use shoal_kernels::Record;

use super::footprint::{Footprint, draw, pour, under};
use super::nodal_values::NodalValues;
use crate::error::Allowed;
use crate::forcing::rates::Span;
use crate::forcing::sources::source::{Books, Effect, ElementStep, Source};
use crate::stepping::tableau::Tableau;
use crate::stepping::timing::{Group, StageContext};
use crate::{Error, Field, Problem};

impl Problem {
    /// Adds `rate`, a volume per time that depends on time alone, within the `outlines`. A negative
    /// rate takes only the water that is there, and its momentum with it.
    pub fn inflow(self, name: &str, outlines: Vec<Vec<[f64; 2]>>, rate: impl Into<Field>) -> Self {
        let (rate, label) = (rate.into(), format!("the inflow `{name}`"));
        self.with_source(&format!("inflows.{name}"), move |setup| {
            if rate.varies_in_space {
                return Err(Error::input(format!(
                    "{label} is a total, so it cannot depend on x or y"
                )));
            }
            let shares = under(&setup.sides, &outlines);
            if shares.is_empty() {
                return Err(Error::input(format!("{label} lies outside the mesh")));
            }
            let footprint = Footprint::new(setup, &shares);
            Ok(Box::new(Inflow {
                group: Group {
                    elements: footprint.shares.iter().map(|share| share.0).collect(),
                    level: 0,
                },
                rate: NodalValues::new(setup, &label, Allowed::Finite, &rate)?,
                footprint,
                held: 0.0,
            }))
        })
    }
}

struct Inflow {
    footprint: Footprint,
    group: Group,
    rate: NodalValues,
    /// Its mean depth, while it takes water out.
    held: f64,
}

impl Inflow {
    fn rate(&self, stage: usize) -> f64 {
        self.rate.uniform(self.group.level, stage).unwrap_or(0.0)
    }
}

impl Source for Inflow {
    fn books(&self) -> Books {
        Books::Inflow
    }

    fn group(&self) -> Option<&Group> {
        Some(&self.group)
    }

    fn group_mut(&mut self) -> Option<&mut Group> {
        Some(&mut self.group)
    }

    fn begin_step(&mut self, level: usize, tableau: &Tableau, span: Span) -> Result<(), Error> {
        match level == self.group.level {
            true => self.rate.begin_step(level, tableau, span),
            false => Ok(()),
        }
    }

    fn prepare(&mut self, context: &StageContext, state: &[Record]) {
        if self.rate(context.timing.stage) < 0.0 {
            let grid = context.grid;
            self.held = self.footprint.mean(grid, |element| {
                grid.integral(element, |i| state[i][0]) / grid.integral(element, |_| 1.0)
            });
        }
    }

    fn apply(&self, step: &ElementStep, new: &mut [Record]) -> Result<Effect, Error> {
        let volume =
            step.dt * self.rate(step.context.timing.stage) * self.footprint.shares[step.member].1;
        if volume >= 0.0 {
            pour(step, new, volume);
            return Ok(Effect::Added(volume));
        }
        // In proportion to the water, so that a region that is partly dry still gives its rate.
        let depth = step.integral(|i| step.old[i][0]) / step.integral(|_| 1.0);
        let fullness = depth / self.held.max(f64::MIN_POSITIVE);
        Ok(Effect::Added(-draw(step, new, -volume * fullness)))
    }
}
