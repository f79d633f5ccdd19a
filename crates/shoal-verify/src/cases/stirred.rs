//! A small channel whose water the algebraic studies replace with random states.

use std::f64::consts::TAU;

use shoal::{Field, Mesh, Operators, Problem, Settings, Simulation};

use crate::Error;
use crate::framework::elements;
use crate::framework::meshes::irregular_mesh;

pub const GRAVITY: f64 = 1.7;

/// A small simulation on these operators, periodic along x and with walls across y.
pub fn channel(
    operators: &Operators,
    settings: Settings,
    hill_height: f64,
) -> Result<Simulation, Error> {
    let mesh = match operators.dimension {
        1 => Mesh::interval([0.0, 1.0], 9)?,
        _ => irregular_mesh([[0.0, 1.0]; 2], 3)?,
    };
    let bed = Field::of_space(move |x, y| hill_height * ((TAU * x).sin() + y * y));
    let problem = Problem::new(mesh.periodic(shoal::Axis::X)?)
        .gravity(GRAVITY)
        .bed(bed)
        .depth(1.0);
    let mut settings = settings;
    elements::choose(&mut settings, operators);
    Ok(Simulation::new(&problem, &settings)?)
}
