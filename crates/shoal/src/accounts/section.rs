//! The discharge across a line.

use std::borrow::Cow;

use shoal_kernels::{Point, flux};

use super::exact_sum::ExactSum;
use crate::discretisation::line::{Crossing, Pairs, crossings, half_normal, own_faces};
use crate::discretisation::polyline::Lines;
use crate::forcing::sources::source::Snapshot;
use crate::stepping::control::SAFETY;
use crate::stepping::stepper::Stepper;
use crate::{Error, Mesh, Simulation};

/// Measures the discharge across a line, as the scheme's own flux over the edges nearest to it. In
/// steady flow that is exactly what passes. Weirs, culverts and pumps that it crosses count too.
pub struct Section {
    crossings: Vec<Crossing>,
    pairs: Pairs,
    line: Lines,
    /// The sources that take water across it.
    conduits: Vec<usize>,
    /// This rank's elements and faces on the line's left.
    left_faces: Vec<(usize, usize)>,
}

impl Section {
    /// Whether a line passes between any two elements, as a section or a weir must.
    pub fn fits(mesh: &Mesh, line: &[[f64; 2]]) -> bool {
        !crossings(mesh, &Lines::new([line.to_vec()])).is_empty()
    }

    /// For this simulation, as long as its ranks keep their elements.
    pub fn new(simulation: &Simulation, line: &[[f64; 2]]) -> Result<Self, Error> {
        let line = Lines::new([line.to_vec()]);
        let crossings = crossings(simulation.mesh(), &line);
        if crossings.is_empty() {
            return Err(Error::input(
                "the line passes between no two elements of the mesh",
            ));
        }
        let pairs = Pairs::new(simulation.grid(), &crossings);
        let left_faces = own_faces(
            simulation.grid(),
            crossings.iter().map(|crossing| crossing.sides[0]),
        );
        let sources = &simulation.stepper().run.forcing.sources.0;
        let conduits = (0..sources.len())
            .filter(|&k| sources[k].0.passes(&line))
            .collect();
        Ok(Self {
            crossings,
            pairs,
            line,
            conduits,
            left_faces,
        })
    }

    /// Collective: the volume per time that crosses to the right of the line's direction.
    pub fn discharge(&mut self, simulation: &Simulation) -> f64 {
        let Stepper { solver, run, .. } = simulation.stepper();

        let (physics, weights) = (solver.physics(), simulation.grid().face_weights());

        let own_flux = simulation
            .settings()
            .custom
            .as_ref()
            .and_then(|custom| custom.hooks.face.as_deref());
        let mut state = Cow::Borrowed(solver.nodes());
        if let Some(subgrid) = solver.subgrid().filter(|_| !self.conduits.is_empty()) {
            for &cell in &subgrid.mouths {
                state.to_mut()[cell as usize] = subgrid.as_structures_see(cell as usize);
            }
        }
        let now = Snapshot {
            grid: simulation.grid(),
            physics,
            state: &state,
            time: simulation.time(),
            dt: SAFETY / run.progress.rate,
        };
        let mut total = 0.0;
        for &source in &self.conduits {
            total += run.forcing.sources.0[source]
                .0
                .discharge_across(&self.line, &now);
        }
        if let Some(subgrid) = solver.subgrid() {
            let outflows = self
                .left_faces
                .iter()
                .map(|&(cell, face)| subgrid.outflow(cell, face));
            return total
                + outflows
                    .collect::<ExactSum>()
                    .total(&**simulation.communicator());
        }
        self.pairs
            .gather(solver.nodes(), &**simulation.communicator());
        for (crossing, pairs) in self
            .crossings
            .iter()
            .zip(self.pairs.nodes.chunks(weights.len()))
        {
            let normal = half_normal(simulation.mesh(), crossing.sides[0]);
            if let Some(passed) =
                run.forcing
                    .boundaries
                    .over_weir(crossing.sides[0], pairs, now.time, physics)
            {
                total += passed;
                continue;
            }
            for (pair, weight) in pairs.iter().zip(weights) {
                let [left, right] = pair.map(|node| Point::new(node, physics.gravity));
                total += 0.5
                    * weight
                    * match own_flux {
                        Some(own) => own(physics.gravity, pair[0], pair[1], normal)[0],
                        None => flux::shoreline_face(physics, &left, &right, normal).0,
                    };
            }
        }
        total
    }
}
