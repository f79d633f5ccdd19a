//! The part of the Earth's rotation that changes with latitude, `(f - f₀) (hv, -hu)`. The kernels apply `f₀`.

use shoal_kernels::Record;

use super::nodal_values::Sampled;
use crate::error::Range;
use crate::forcing::sources::source::{Books, Effect, Source, Visit};
use crate::{Error, Field, Problem};

impl Problem {
    /// Sets a Coriolis parameter that varies with `(x, y)`.
    pub fn varying_coriolis(
        self,
        coriolis: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let [low, high] = self.mesh.bounds();
        let middle = coriolis(0.5 * (low[0] + high[0]), 0.5 * (low[1] + high[1]));
        let rest = Field::of_space(move |x, y| coriolis(x, y) - middle);
        self.coriolis(middle)
            .with_source(Self::ROTATION, move |setup| {
                Ok(Box::new(Rotation(Sampled::new(
                    setup,
                    "the Coriolis parameter",
                    Range::Finite,
                    &rest,
                )?)))
            })
    }
}

struct Rotation(Sampled);

impl Source for Rotation {
    fn books(&self) -> Books {
        Books::Nothing
    }

    fn apply(&self, visit: &Visit, new: &mut [Record]) -> Result<Effect, Error> {
        for ((node, &[_, qx, qy, _]), f) in new.iter_mut().zip(visit.old).zip(self.0.at(visit)?) {
            node[1] += visit.dt * f * qy;
            node[2] -= visit.dt * f * qx;
        }
        Ok(Effect::Added(0.0))
    }
}
