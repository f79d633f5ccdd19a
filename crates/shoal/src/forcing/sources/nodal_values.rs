//! A source's field at an element's nodes, sampled no more often than it changes.

use super::frame_cache::FrameCache;
use crate::discretisation::sampling::{sample, sample_element};
use crate::error::{Allowed, agree};
use crate::forcing::rates::{Span, stage_rates};
use crate::forcing::sources::source::{ElementStep, MAX_NODES, SourceSetup};
use crate::stepping::tableau::{MAX_STAGES, Tableau};
use crate::stepping::timing::LEVELS;
use crate::{Error, Field};

pub(super) struct NodalValues {
    name: String,
    allowed: Allowed,
    field: Field,
    /// At every node, if it varies in space alone.
    stored: Vec<f64>,
    frame_cache: Option<FrameCache>,
    /// By level and stage, if it does not vary in space.
    uniform: [[f64; MAX_STAGES]; LEVELS],
}

impl NodalValues {
    /// Collective.
    pub fn new(
        setup: &SourceSetup,
        name: &str,
        allowed: Allowed,
        field: &Field,
    ) -> Result<Self, Error> {
        let is_fixed = field.varies_in_space && !field.varies_in_time;
        let mut stored = vec![0.0; if is_fixed { setup.grid.node_count() } else { 0 }];
        if is_fixed {
            agree(
                setup.communicator,
                sample(setup.grid, name, allowed, field, 0.0, &mut stored),
            )?;
        }
        let (name, field, uniform) = (name.to_owned(), field.clone(), [[0.0; _]; _]);
        Ok(Self {
            name,
            allowed,
            frame_cache: field
                .frames
                .clone()
                .map(|frames| FrameCache::new(frames, setup.grid)),
            field,
            stored,
            uniform,
        })
    }

    pub fn begin_step(&mut self, level: usize, tableau: &Tableau, span: Span) -> Result<(), Error> {
        if let Some(frame_cache) = &mut self.frame_cache {
            frame_cache.begin_step(level, tableau, span);
        }
        if !self.field.varies_in_space {
            self.uniform[level] =
                stage_rates(&self.name, self.allowed, &self.field, tableau, span)?;
        }
        Ok(())
    }

    /// The value, if it is the same everywhere.
    pub fn uniform(&self, level: usize, stage: usize) -> Option<f64> {
        (!self.field.varies_in_space).then(|| self.uniform[level][stage])
    }

    /// The values at the stepped element's nodes, and then anything.
    #[inline]
    pub fn at(&self, step: &ElementStep) -> Result<[f64; MAX_NODES], Error> {
        let (n, grid) = (step.old.len(), step.context.grid);
        let mut values = [self.uniform[step.level][step.context.timing.stage]; MAX_NODES];
        if !self.stored.is_empty() {
            values[..n].copy_from_slice(&self.stored[step.element * n..][..n]);
        } else if self.field.varies_in_space {
            match &self.frame_cache {
                Some(frame_cache) => frame_cache.fill(step, &mut values[..n])?,
                None => sample_element(
                    grid,
                    step.element,
                    &self.field,
                    step.time(),
                    &mut values[..n],
                ),
            }
            for (node, &value) in values[..n].iter().enumerate() {
                let spot = || grid.spot(step.element * n + node, Some(step.time()));
                self.allowed.check(&self.name, value, spot)?;
            }
        }
        Ok(values)
    }
}
