//! The stress of the wind, `ρ_air C |w| w` for the wind `w` over the moving water.

use shoal_kernels::Record;

use super::nodal_values::NodalValues;
use crate::error::Allowed;
use crate::forcing::rates::Span;
use crate::forcing::sources::source::{Books, Effect, ElementStep, Source};
use crate::stepping::tableau::Tableau;
use crate::{Error, Field, Problem};

/// In kg/m³.
const AIR_DENSITY: f64 = 1.225;

/// Shallower water lies among the ground's own roughness, and feels a stress that falls as `h²`.
const SHELTERED_DEPTH: f64 = 0.05;

impl Problem {
    /// Sets the wind 10 m above the water, in metres per second.
    pub fn wind(self, u: impl Into<Field>, v: impl Into<Field>) -> Self {
        let (u, v) = (u.into(), v.into());
        self.with_source("wind", move |setup| {
            Ok(Box::new(Wind {
                velocity: [
                    NodalValues::new(setup, "the wind's u", Allowed::Finite, &u)?,
                    NodalValues::new(setup, "the wind's v", Allowed::Finite, &v)?,
                ],
                density_ratio: AIR_DENSITY / setup.problem.density,
            }))
        })
    }
}

struct Wind {
    velocity: [NodalValues; 2],
    density_ratio: f64,
}

/// Garratt's (1977) coefficient, with the usual cap for hurricanes.
fn drag_coefficient(speed: f64) -> f64 {
    1e-3 * (0.75 + 0.067 * speed).min(3.5)
}

impl Source for Wind {
    fn books(&self) -> Books {
        Books::Nothing
    }

    fn begin_step(&mut self, level: usize, tableau: &Tableau, span: Span) -> Result<(), Error> {
        self.velocity
            .iter_mut()
            .try_for_each(|part| part.begin_step(level, tableau, span))
    }

    fn apply(&self, step: &ElementStep, new: &mut [Record]) -> Result<Effect, Error> {
        let (u, v) = (self.velocity[0].at(step)?, self.velocity[1].at(step)?);
        for (i, (&[h, qx, qy, _], node)) in step.old.iter().zip(new).enumerate() {
            if h > step.context.physics.dry_depth {
                let relative = [u[i] - qx / h, v[i] - qy / h];
                let speed = (relative[0] * relative[0] + relative[1] * relative[1]).sqrt();
                let wet_share = step.cover.wet_share;
                let exposure = wet_share
                    * (h.min(2.0 * node[0]) / wet_share / SHELTERED_DEPTH)
                        .min(1.0)
                        .powi(2);
                let mut impulse =
                    step.dt * exposure * self.density_ratio * drag_coefficient(speed) * speed;
                if let Some(manning) = step.manning {
                    // Friction has acted on the rest of the step, and must act on this too, at the
                    // present discharge or at that which the wind alone would reach.
                    let drag = step.dt * step.context.physics.gravity * manning[i].powi(2)
                        / (h * h * h.cbrt());
                    let from_rest = 0.5 + (0.25 + drag * impulse * speed).sqrt();
                    impulse /= from_rest.max(1.0 + drag * (qx * qx + qy * qy).sqrt());
                }
                node[1] += impulse * relative[0];
                node[2] += impulse * relative[1];
            }
        }
        Ok(Effect::Added(0.0))
    }
}
