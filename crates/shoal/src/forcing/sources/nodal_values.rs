//! A source's field at an element's nodes, sampled no more often than it changes.

use super::frame_cache::Framed;
use crate::discretisation::sampling::{sample, sample_element};
use crate::error::{Range, agree};
use crate::forcing::rates::{Span, stage_rates};
use crate::forcing::sources::source::{MAX_NODES, Setup, Visit};
use crate::stepping::tableau::{MAX_STAGES, Plan};
use crate::stepping::timing::LEVELS;
use crate::{Error, Field};

pub(super) struct Sampled {
    name: String,
    range: Range,
    field: Field,
    /// At every node, if it varies in space alone.
    stored: Vec<f64>,
    framed: Option<Framed>,
    /// By level and stage, if it does not vary in space.
    uniform: [[f64; MAX_STAGES]; LEVELS],
}

impl Sampled {
    /// Collective.
    pub fn new(setup: &Setup, name: &str, range: Range, field: &Field) -> Result<Self, Error> {
        let is_fixed = field.varies_in_space && !field.varies_in_time;
        let mut stored = vec![0.0; if is_fixed { setup.grid.node_count() } else { 0 }];
        if is_fixed {
            agree(
                setup.communicator,
                sample(setup.grid, name, range, field, 0.0, &mut stored),
            )?;
        }
        let (name, field, uniform) = (name.to_owned(), field.clone(), [[0.0; _]; _]);
        Ok(Self {
            name,
            range,
            framed: field
                .frames
                .clone()
                .map(|frames| Framed::new(frames, setup.grid)),
            field,
            stored,
            uniform,
        })
    }

    pub fn begin_step(&mut self, level: usize, plan: &Plan, span: Span) -> Result<(), Error> {
        if let Some(framed) = &mut self.framed {
            framed.begin_step(level, plan, span);
        }
        if !self.field.varies_in_space {
            self.uniform[level] = stage_rates(&self.name, self.range, &self.field, plan, span)?;
        }
        Ok(())
    }

    /// The value, if it is the same everywhere.
    pub fn uniform(&self, level: usize, stage: usize) -> Option<f64> {
        (!self.field.varies_in_space).then(|| self.uniform[level][stage])
    }

    /// The values at the visited element's nodes, and then anything.
    #[inline]
    pub fn at(&self, visit: &Visit) -> Result<[f64; MAX_NODES], Error> {
        let (n, grid) = (visit.old.len(), visit.moment.grid);
        let mut values = [self.uniform[visit.level][visit.moment.timing.stage]; MAX_NODES];
        if !self.stored.is_empty() {
            values[..n].copy_from_slice(&self.stored[visit.element * n..][..n]);
        } else if self.field.varies_in_space {
            match &self.framed {
                Some(framed) => framed.fill(visit, &mut values[..n])?,
                None => sample_element(
                    grid,
                    visit.element,
                    &self.field,
                    visit.time(),
                    &mut values[..n],
                ),
            }
            for (node, &value) in values[..n].iter().enumerate() {
                let spot = || grid.spot(visit.element * n + node, Some(visit.time()));
                self.range.check(&self.name, value, spot)?;
            }
        }
        Ok(values)
    }
}
