//! The discharge across a line.

use shoal_kernels::{Point, flux};

use crate::discretisation::line::{Crossing, Pairs, crossings, half_normal};
use crate::stepping::stepper::Stepper;
use crate::{Error, Mesh, Simulation};

/// Measures the discharge across a line, as the scheme's own flux over the edges nearest to it. In
/// steady flow that is exactly what passes.
pub struct Section {
    crossings: Vec<Crossing>,
    pairs: Pairs,
}

impl Section {
    /// Whether a line passes between any two elements, as a section or a weir must.
    pub fn fits(mesh: &Mesh, line: &[[f64; 2]]) -> bool {
        !crossings(mesh, line).is_empty()
    }

    /// For this simulation, as long as its ranks keep their elements.
    pub fn new(simulation: &Simulation, line: &[[f64; 2]]) -> Result<Self, Error> {
        let crossings = crossings(simulation.mesh(), line);
        if crossings.is_empty() {
            return Err(Error::input(
                "the line passes between no two elements of the mesh",
            ));
        }
        let pairs = Pairs::new(simulation.grid(), &crossings);
        Ok(Self { crossings, pairs })
    }

    /// Collective: the volume per time that crosses to the right of the line's direction.
    pub fn discharge(&mut self, simulation: &Simulation) -> f64 {
        let Stepper { solver, run, .. } = simulation.stepper();
        let (physics, weights) = (solver.physics(), simulation.grid().face_weights());
        self.pairs
            .gather(solver.nodes(), &**simulation.communicator());
        let own_flux = simulation
            .settings()
            .custom
            .as_ref()
            .and_then(|custom| custom.hooks.face.as_deref());
        let mut total = 0.0;
        for (crossing, pairs) in self
            .crossings
            .iter()
            .zip(self.pairs.nodes.chunks(weights.len()))
        {
            let normal = half_normal(simulation.mesh(), crossing.sides[0]);
            let is_weir = run.forcing.boundaries.is_weir(crossing.sides[0]);
            for (pair, weight) in pairs.iter().zip(weights) {
                let [left, right] = pair.map(|node| Point::new(node, physics.gravity));
                // A weir's two sides carry what it passes, but differ too much for the flux between them.
                total += 0.5
                    * weight
                    * match is_weir {
                        true => flux::high_order(0.0, &left, &right, normal).0,
                        false if let Some(own) = own_flux => {
                            own(physics.gravity, pair[0], pair[1], normal)[0]
                        }
                        false => flux::shoreline_face(physics, &left, &right, normal).0,
                    };
            }
        }
        total
    }
}
