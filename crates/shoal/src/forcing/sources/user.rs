//! A source that the user writes.

use std::sync::Arc;

use shoal_kernels::Record;

use crate::error::Range;
use crate::forcing::sources::source::{Books, Effect, MAX_NODES, Source, Visit};
use crate::{Error, Node, Problem};

type Law = dyn Fn([f64; 2], f64, Node) -> [f64; 3] + Send + Sync;

impl Problem {
    /// Adds `law([x, y], t, node)` to the rates of change of `h`, `hu` and `hv`. It is explicit, so it
    /// must be slow beside the waves, and it takes no more water than there is. Its volume is
    /// accounted for under `name`.
    pub fn source(
        self,
        name: &str,
        law: impl Fn([f64; 2], f64, Node) -> [f64; 3] + Send + Sync + 'static,
    ) -> Self {
        let custom = Custom {
            label: format!("the source `{name}`"),
            law: Arc::new(law),
        };
        self.with_source(&format!("sources.{name}"), move |_| {
            Ok(Box::new(custom.clone()))
        })
    }
}

#[derive(Clone)]
pub(super) struct Custom {
    pub label: String,
    pub law: Arc<Law>,
}

impl Source for Custom {
    fn books(&self) -> Books {
        Books::Inflow
    }

    fn wets(&self, _: usize, _: usize) -> bool {
        true
    }

    fn apply(&self, visit: &Visit, new: &mut [Record]) -> Result<Effect, Error> {
        let (grid, time, mut added) = (visit.moment.grid, visit.time(), [0.0; MAX_NODES]);
        for (i, node) in new.iter_mut().enumerate() {
            let rates = (self.law)(
                grid.position(visit.element, i),
                time,
                bytemuck::cast(visit.old[i]),
            );
            let spot = || grid.spot(visit.element * visit.old.len() + i, Some(time));
            Range::Finite.check(&self.label, rates.iter().sum(), spot)?;
            added[i] = (visit.dt * rates[0]).max(-node[0]);
            *node = [
                node[0] + added[i],
                node[1] + visit.dt * rates[1],
                node[2] + visit.dt * rates[2],
                node[3],
            ];
        }
        Ok(Effect::Added(visit.integral(|i| added[i])))
    }
}
