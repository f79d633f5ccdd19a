//! The part of the Earth's rotation that changes with latitude, `(f - f₀) (hv, -hu)`. The kernels apply `f₀`.

use shoal_kernels::Record;

use super::nodal_values::NodalValues;
use crate::error::Allowed;
use crate::forcing::sources::source::{Books, Effect, ElementStep, Source};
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
        let mut problem = self.coriolis(middle);
        problem.coriolis_rest = rest.clone();
        problem.with_source(Self::ROTATION, move |setup| {
            Ok(Box::new(Rotation(NodalValues::new(
                setup,
                "the Coriolis parameter",
                Allowed::Finite,
                &rest,
            )?)))
        })
    }
}

struct Rotation(NodalValues);

impl Source for Rotation {
    fn books(&self) -> Books {
        Books::Nothing
    }

    fn apply(&self, step: &ElementStep, new: &mut [Record]) -> Result<Effect, Error> {
        for ((node, &[_, qx, qy, _]), f) in new.iter_mut().zip(step.old).zip(self.0.at(step)?) {
            node[1] += step.dt * f * qy;
            node[2] -= step.dt * f * qx;
        }
        Ok(Effect::Added(0.0))
    }
}
