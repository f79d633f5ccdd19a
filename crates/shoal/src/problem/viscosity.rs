//! Eddy viscosity: the mixing of momentum that a model's mesh does not resolve.

use crate::{Error, Field, Problem};

/// The eddy viscosity `ν = constant + friction u* h`, where `u* = sqrt(g) n |u| / h^(1/6)` is the friction
/// velocity of Manning's law. It adds `∇·(ν h ∇u)` to the momentum.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Viscosity {
    /// An area per time, which may vary in space.
    pub constant: Field,
    /// About 0.15 in a straight channel, and 0.6 in a natural one.
    pub friction: f64,
}

impl Viscosity {
    /// With both parts, of which either may be 0.
    pub fn new(constant: impl Into<Field>, friction: f64) -> Self {
        Self {
            constant: constant.into(),
            friction,
        }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if self.constant.varies_in_time {
            return Err(Error::input("the viscosity cannot depend on time"));
        }
        match self.friction.is_finite() && self.friction >= 0.0 {
            true => Ok(()),
            false => Err(Error::input(format!(
                "the viscosity's share of `u* h` must be 0 or more, not {}",
                self.friction
            ))),
        }
    }

    /// `ν` for Manning's `n`, a speed and a depth.
    pub(crate) fn at(
        &self,
        [x, y]: [f64; 2],
        gravity: f64,
        manning: f64,
        speed: f64,
        depth: f64,
    ) -> f64 {
        let friction_velocity = gravity.sqrt() * manning * speed / depth.powf(1.0 / 6.0);
        self.constant.at(x, y, 0.0) + self.friction * friction_velocity * depth
    }
}

impl Problem {
    /// Sets the eddy viscosity; by default there is none.
    pub fn viscosity(mut self, viscosity: Viscosity) -> Self {
        let is_none = viscosity.constant.is_zero() && viscosity.friction == 0.0;
        self.viscosity = (!is_none).then_some(viscosity);
        self
    }
}
