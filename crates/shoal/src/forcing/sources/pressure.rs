//! The push of the air's pressure, `-h ∇p / ρ`.

use shoal_kernels::Record;

use super::nodal_values::NodalValues;
use crate::error::Allowed;
use crate::forcing::rates::Span;
use crate::forcing::sources::source::{Books, Effect, ElementStep, Source};
use crate::stepping::tableau::Tableau;
use crate::{Boundary, Error, Field, Problem};

impl Problem {
    /// Sets the air's pressure, in pascals.
    pub fn pressure(mut self, pressure: impl Into<Field>) -> Self {
        let pressure = pressure.into();
        self.pressure = Some(pressure.clone());
        self.with_source("pressure", move |setup| {
            Ok(Box::new(Pressure {
                field: NodalValues::new(setup, "the air's pressure", Allowed::Finite, &pressure)?,
                between_nodes: pressure.clone(),
                density: setup.problem.density,
            }))
        })
    }

    /// A `Level` or `Wave` condition with the inverse barometer added: at rest, the sea stands higher by
    /// `(mean_pressure - p) / (ρ g)`. Set the pressure, the density and gravity first.
    pub fn with_inverse_barometer(
        &self,
        condition: Boundary,
        mean_pressure: f64,
    ) -> Result<Boundary, Error> {
        let pressure = (self.pressure.clone())
            .ok_or_else(|| Error::input("the inverse barometer needs the air's pressure"))?;
        let weight = self.density * self.gravity;
        let raised = |surface: Field, share: f64| {
            Field::combining([surface, pressure], move |surface, pressure| {
                surface + share * (mean_pressure - pressure) / weight
            })
        };
        match condition {
            Boundary::Level { surface } => Ok(Boundary::Level {
                surface: raised(surface, 1.0),
            }),
            // A sea at rest is a wave that comes in and an equal one that goes out.
            Boundary::Wave { surface } => Ok(Boundary::Wave {
                surface: raised(surface, 0.5),
            }),
            _ => Err(Error::input(
                "only a level or a wave can have the inverse barometer",
            )),
        }
    }
}

struct Pressure {
    field: NodalValues,
    /// The same, for the faces of cells that have one node.
    between_nodes: Field,
    density: f64,
}

impl Pressure {
    /// For a cell of one node, `A ∇p = Σ p n` over its faces.
    fn push_cell(&self, step: &ElementStep, node: &mut Record) -> Result<Effect, Error> {
        let (grid, centre) = (step.context.grid, self.field.at(step)?[0]);
        let (dimension, geometry) = (grid.operators.dimension, &grid.geometry[step.element]);
        let impulse =
            step.dt * step.old[0][0].min(2.0 * node[0]) / (self.density * step.integral(|_| 1.0));
        for face in 0..=dimension {
            let [x, y] = grid
                .mesh
                .face_midpoint(grid.elements[step.element] as usize, face);
            let excess = self.between_nodes.at(x, y, step.time()) - centre;
            // A triangle's normals are half as long as its edges.
            let normal = geometry
                .normal(dimension, face)
                .map(|part| part * dimension as f64);
            node[1] -= impulse * excess * normal[0];
            node[2] -= impulse * excess * normal[1];
        }
        Ok(Effect::Added(0.0))
    }
}

impl Source for Pressure {
    fn books(&self) -> Books {
        Books::Nothing
    }

    fn begin_step(&mut self, level: usize, tableau: &Tableau, span: Span) -> Result<(), Error> {
        self.field.begin_step(level, tableau, span)
    }

    /// The gradient is the one that the surface gets, so an inverse barometer stays at rest.
    fn apply(&self, step: &ElementStep, new: &mut [Record]) -> Result<Effect, Error> {
        let (pressures, grid) = (self.field.at(step)?, step.context.grid);
        let (operators, geometry) = (grid.operators, &grid.geometry[step.element]);
        if operators.degree == 0 {
            return self.push_cell(step, &mut new[0]);
        }
        for (i, node) in new.iter_mut().enumerate() {
            let along = |row: &[f64]| {
                row.iter()
                    .zip(&pressures)
                    .map(|(q, p)| q * (p - pressures[0]))
                    .sum()
            };
            let [x, y] = geometry.map([along(operators.q_r[i]), along(operators.q_s[i])]);
            let depth = step.old[i][0].min(2.0 * node[0]);
            let impulse =
                step.dt * depth / (self.density * geometry.jacobian() * operators.weights[i]);
            node[1] -= impulse * x;
            node[2] -= impulse * y;
        }
        Ok(Effect::Added(0.0))
    }
}
