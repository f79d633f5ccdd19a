//! A source that the user writes.

use std::sync::Arc;

use shoal_kernels::Record;

use crate::error::Allowed;
use crate::forcing::sources::source::{Books, Effect, ElementStep, MAX_NODES, Source};
use crate::{Error, Node, Problem};

type Rates = dyn Fn([f64; 2], f64, Node) -> [f64; 3] + Send + Sync;

impl Problem {
    /// Adds `law([x, y], t, node)` to the rates of change of `h`, `hu` and `hv`. It is explicit, so it
    /// must be slow beside the waves, and it takes no more water than there is. Its volume is
    /// accounted for under `name`.
    pub fn source(
        self,
        name: &str,
        law: impl Fn([f64; 2], f64, Node) -> [f64; 3] + Send + Sync + 'static,
    ) -> Self {
        let custom = UserSource {
            label: format!("the source `{name}`"),
            law: Arc::new(law),
        };
        self.with_source(&format!("sources.{name}"), move |setup| {
            setup.watch.borrow_mut().events.expect_anything();
            Ok(Box::new(custom.clone()))
        })
    }
}

#[derive(Clone)]
pub(super) struct UserSource {
    pub label: String,
    pub law: Arc<Rates>,
}

impl Source for UserSource {
    fn books(&self) -> Books {
        Books::Inflow
    }

    fn wets(&self, _: usize, _: usize) -> bool {
        true
    }

    fn apply(&self, step: &ElementStep, new: &mut [Record]) -> Result<Effect, Error> {
        let (grid, time, mut added) = (step.context.grid, step.time(), [0.0; MAX_NODES]);
        for (i, node) in new.iter_mut().enumerate() {
            let rates = (self.law)(
                grid.position(step.element, i),
                time,
                bytemuck::cast(step.old[i]),
            );
            let spot = || grid.spot(step.element * step.old.len() + i, Some(time));
            Allowed::Finite.check(&self.label, rates.iter().sum(), spot)?;
            added[i] = (step.dt * rates[0]).max(-node[0]);
            *node = [
                node[0] + added[i],
                node[1] + step.dt * rates[1],
                node[2] + step.dt * rates[2],
                node[3],
            ];
        }
        Ok(Effect::Added(step.integral(|i| added[i])))
    }
}
