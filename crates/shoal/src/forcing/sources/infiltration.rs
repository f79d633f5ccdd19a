//! Water that soaks into the ground, and takes its momentum with it.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use shoal_kernels::Record;

use super::nodal_values::NodalValues;
use crate::error::Allowed;
use crate::forcing::rates::Span;
use crate::forcing::sources::source::{Books, Effect, ElementStep, MAX_NODES, Source, SourceSetup};
use crate::stepping::tableau::Tableau;
use crate::{Error, Field, Problem};

/// How fast the ground takes water in, while there is any on it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Infiltration {
    /// A depth per time.
    Rate(Field),
    /// `K (1 + ψ Δθ / F)`, where `F` is the depth that has soaked in so far (Green and Ampt 1911).
    GreenAmpt {
        /// `K`, the saturated soil's, as depth per time.
        conductivity: Field,
        /// `ψ`, the head at the wetting front.
        suction: Field,
        /// `Δθ`, the share of the soil's volume that is still to be filled.
        deficit: Field,
    },
}

impl Problem {
    /// Sets the infiltration.
    pub fn infiltration(self, law: Infiltration) -> Self {
        self.with_source(Self::LAST_SOURCE, move |setup| {
            Ok(Box::new(Ground::new(setup, &law)?))
        })
    }
}

struct Ground {
    /// The rate, or Green and Ampt's three fields.
    fields: Vec<NodalValues>,
    /// `F` at each node, and the bits of what the present step adds. Both are empty for a given rate.
    soaked: Vec<f64>,
    pending: Vec<AtomicU64>,
    /// The length of the whole step.
    duration: f64,
}

impl Ground {
    fn new(setup: &SourceSetup, law: &Infiltration) -> Result<Self, Error> {
        let (named, nodes) = match law {
            Infiltration::Rate(rate) => (vec![("the infiltration", rate)], 0),
            Infiltration::GreenAmpt {
                conductivity,
                suction,
                deficit,
            } => (
                vec![
                    ("the conductivity", conductivity),
                    ("the suction", suction),
                    ("the deficit", deficit),
                ],
                setup.grid.node_count(),
            ),
        };
        let sampled = |(name, field)| NodalValues::new(setup, name, Allowed::NonNegative, field);
        Ok(Self {
            fields: named.into_iter().map(sampled).collect::<Result<_, _>>()?,
            soaked: vec![0.0; nodes],
            pending: (0..nodes).map(|_| AtomicU64::new(0)).collect(),
            duration: 0.0,
        })
    }

    /// The mean rate at which each node could take water in during the whole step.
    fn capacities(&self, step: &ElementStep) -> Result<[f64; MAX_NODES], Error> {
        let mut rates = self.fields[0].at(step)?;
        if let [_, suction, deficit] = &self.fields[..] {
            let (suction, deficit, n) = (suction.at(step)?, deficit.at(step)?, step.old.len());
            for (i, soaked) in self.soaked[step.element * n..][..n].iter().enumerate() {
                // The midpoint rule, solved for the increment, is exact as `F` starts from 0.
                let (free, head) = (rates[i] * self.duration, suction[i] * deficit[i]);
                let half = 0.5 * free - soaked;
                let increment = half + (half * half + 2.0 * free * (head + soaked)).sqrt();
                rates[i] = increment / self.duration.max(f64::MIN_POSITIVE);
            }
        }
        Ok(rates)
    }
}

impl Source for Ground {
    fn books(&self) -> Books {
        Books::Inflow
    }

    fn begin_step(&mut self, level: usize, tableau: &Tableau, span: Span) -> Result<(), Error> {
        if level == 0 {
            self.duration = span.end - span.start;
        }
        self.fields
            .iter_mut()
            .try_for_each(|field| field.begin_step(level, tableau, span))
    }

    fn acts_on_ground(&self) -> bool {
        true
    }

    fn apply(&self, step: &ElementStep, new: &mut [Record]) -> Result<Effect, Error> {
        let (mut taken, first) = (self.capacities(step)?, step.element * new.len());
        for (i, node) in new.iter_mut().enumerate() {
            // Dry elements are not computed, so their last film is left alone here too.
            let available = if node[0] > step.context.physics.dry_depth {
                node[0]
            } else {
                0.0
            };
            taken[i] = step.cover.taken(step.dt * taken[i], available);
            if taken[i] > 0.0 {
                let left = 1.0 - taken[i] / node[0];
                *node = [node[0] - taken[i], left * node[1], left * node[2], node[3]];
                // Only this element's task touches its nodes.
                if let Some(pending) = self.pending.get(first + i) {
                    let sum = f64::from_bits(pending.load(Relaxed)) + step.kept * taken[i];
                    pending.store(sum.to_bits(), Relaxed);
                }
            }
        }
        Ok(Effect::Added(-step.integral(|i| taken[i])))
    }

    fn end_step(&mut self, is_taken: bool) {
        for (soaked, pending) in self.soaked.iter_mut().zip(&mut self.pending) {
            *soaked += f64::from(is_taken) * f64::from_bits(std::mem::take(pending.get_mut()));
        }
    }

    fn memory(&self) -> Option<&[f64]> {
        (self.fields.len() > 1).then_some(&self.soaked)
    }

    fn recall(&mut self, memory: &[f64]) {
        self.soaked.copy_from_slice(memory);
    }
}
