//! A source's field at an element's nodes, sampled no more often than it changes.

use super::frame_cache::FrameCache;
use crate::discretisation::grid::Grid;
use crate::discretisation::polyline::between;
use crate::discretisation::sampling::{one_sided, sample, sample_element};
use crate::error::{Allowed, agree};
use crate::forcing::rates::{Span, stage_rates};
use crate::forcing::sources::source::{ElementStep, MAX_NODES, SourceSetup};
use crate::problem::field::Parts;
use crate::stepping::tableau::{MAX_STAGES, Tableau};
use crate::stepping::timing::LEVELS;
use crate::{Error, Field};

pub(super) struct NodalValues {
    name: String,
    allowed: Allowed,
    sampler: Sampler,
}

enum Sampler {
    /// It does not vary in space: its value by level and stage.
    Uniform(Field, Box<[[f64; MAX_STAGES]; LEVELS]>),
    /// It does not vary in time: its value at every node.
    Fixed(Vec<f64>),
    Frames(Box<FrameCache>),
    /// Each region has a field of its own, and some vary in time.
    Regions {
        /// At every node; 0 where it varies in time.
        fixed: Vec<f64>,
        is_otherwise_zero: bool,
        timed: Vec<Sampler>,
        /// The one of those that each node has, if any.
        owners: Vec<Option<u32>>,
    },
    Function(Field),
}

impl NodalValues {
    /// Collective.
    pub fn new(
        setup: &SourceSetup,
        name: &str,
        allowed: Allowed,
        field: &Field,
    ) -> Result<Self, Error> {
        let (grid, is_rate) = (setup.grid, allowed == Allowed::NonNegative);
        let events = &mut setup.watch.borrow_mut().events;
        events.watch(field, is_rate, grid.mesh.element_count(), &|element| {
            grid.mesh.centroid(element)
        });
        let sampler = if field.varies_in_space && !field.varies_in_time {
            let mut values = vec![0.0; grid.node_count()];
            agree(
                setup.communicator,
                sample(grid, name, allowed, field, 0.0, &mut values),
            )?;
            Sampler::Fixed(values)
        } else {
            Sampler::in_time(grid, field)
        };
        Ok(Self {
            name: name.to_owned(),
            allowed,
            sampler,
        })
    }

    pub fn begin_step(&mut self, level: usize, tableau: &Tableau, span: Span) -> Result<(), Error> {
        let rates = |field: &Field| stage_rates(&self.name, self.allowed, field, tableau, span);
        self.sampler.begin_step(level, tableau, span, &rates)
    }

    /// The value, if it is known to be the same everywhere.
    pub fn uniform(&self, level: usize, stage: usize) -> Option<f64> {
        self.sampler.uniform(level, stage)
    }

    /// The values at the stepped element's nodes, and then anything.
    #[inline]
    pub fn at(&self, step: &ElementStep) -> Result<[f64; MAX_NODES], Error> {
        let (n, grid, mut values) = (step.old.len(), step.context.grid, [0.0; MAX_NODES]);
        self.sampler.fill(step, &mut values[..n])?;
        if !matches!(self.sampler, Sampler::Uniform(..) | Sampler::Fixed(_)) {
            for (node, &value) in values[..n].iter().enumerate() {
                let spot = || grid.spot(step.element * n + node, Some(step.time()));
                self.allowed.check(&self.name, value, spot)?;
            }
        }
        Ok(values)
    }
}

type StageRates<'a> = dyn Fn(&Field) -> Result<[f64; MAX_STAGES], Error> + 'a;

impl Sampler {
    /// Collective.
    fn in_time(grid: &Grid, field: &Field) -> Self {
        if !field.varies_in_space {
            return Self::Uniform(field.clone(), Box::default());
        }
        if let Some(frames) = &field.frames {
            return Self::Frames(Box::new(FrameCache::new(frames.clone(), grid)));
        }
        match field.parts.as_deref() {
            Some(Parts {
                fields,
                pick: Some(pick),
            }) => Self::by_regions(grid, fields, &**pick),
            _ => Self::Function(field.clone()),
        }
    }

    fn by_regions(grid: &Grid, fields: &[Field], pick: &dyn Fn(f64, f64) -> usize) -> Self {
        let mut timed = Vec::new();
        let add = |field: &Field| {
            field.varies_in_time.then(|| {
                timed.push(Self::in_time(grid, field));
                timed.len() as u32 - 1
            })
        };
        let (places, n): (Vec<_>, _) = (
            fields.iter().map(add).collect(),
            grid.operators.node_count(),
        );
        let node = |index: usize| {
            let (position, centre) = (
                grid.position(index / n, index % n),
                grid.mesh.centroid(grid.elements[index / n] as usize),
            );
            // A node on a region's edge goes with its own element.
            let [x, y] = between(position, centre, 1e-6);
            let region = pick(x, y);
            match (fields.get(region), places.get(region)) {
                (Some(field), Some(None)) => (one_sided(field, position, centre, 0.0), None),
                (_, Some(&owner)) => (0.0, owner),
                _ => (f64::NAN, None),
            }
        };
        let (fixed, owners): (Vec<_>, _) = (0..grid.node_count()).map(node).unzip();
        let mut has_others = [f64::from(fixed.iter().any(|&value| value != 0.0))];
        grid.communicator.max(&mut has_others);
        Self::Regions {
            fixed,
            is_otherwise_zero: has_others[0] == 0.0,
            timed,
            owners,
        }
    }

    fn begin_step(
        &mut self,
        level: usize,
        tableau: &Tableau,
        span: Span,
        rates: &StageRates,
    ) -> Result<(), Error> {
        match self {
            Self::Uniform(field, values) => values[level] = rates(field)?,
            Self::Frames(cache) => cache.begin_step(level, tableau, span),
            Self::Regions { timed, .. } => {
                for part in timed {
                    part.begin_step(level, tableau, span, rates)?;
                }
            }
            Self::Fixed(_) | Self::Function(_) => {}
        }
        Ok(())
    }

    fn uniform(&self, level: usize, stage: usize) -> Option<f64> {
        match self {
            Self::Uniform(_, values) => Some(values[level][stage]),
            Self::Regions {
                is_otherwise_zero: true,
                timed,
                ..
            } => {
                let is_zero = |part: &Self| part.uniform(level, stage) == Some(0.0);
                timed.iter().all(is_zero).then_some(0.0)
            }
            _ => None,
        }
    }

    #[inline]
    fn fill(&self, step: &ElementStep, values: &mut [f64]) -> Result<(), Error> {
        let (n, stage) = (values.len(), step.context.timing.stage);
        match self {
            Self::Uniform(_, all) => values.fill(all[step.level][stage]),
            Self::Fixed(all) => values.copy_from_slice(&all[step.element * n..][..n]),
            Self::Frames(cache) => cache.fill(step, values)?,
            Self::Function(field) => {
                let time = field.time_within_step(step.time(), stage == 0);
                sample_element(step.context.grid, step.element, field, time, values);
            }
            Self::Regions {
                fixed,
                timed,
                owners,
                ..
            } => {
                values.copy_from_slice(&fixed[step.element * n..][..n]);
                let (mut known, mut own) = (None, [0.0; MAX_NODES]);
                for (node, &owner) in owners[step.element * n..][..n].iter().enumerate() {
                    let Some(part) = owner else { continue };
                    if known.replace(part) != owner {
                        timed[part as usize].fill(step, &mut own[..n])?;
                    }
                    values[node] = own[node];
                }
            }
        }
        Ok(())
    }
}
