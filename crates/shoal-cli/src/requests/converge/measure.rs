//! What is compared from level to level: readings at gauges, and the whole depth.

use shoal::Simulation;
use shoal_mesh::Locator;
use shoal_output::Probe;

/// Places a gauge at any point of its mesh.
pub(super) struct Sampler<'a> {
    locator: Locator<'a>,
    /// Where each element of the mesh is stored.
    places: Vec<usize>,
}

impl<'a> Sampler<'a> {
    pub fn new(mesh: &'a shoal::Mesh, simulation: &Simulation) -> Self {
        let mut places = vec![0; mesh.element_count()];
        for (place, &element) in simulation.elements().iter().enumerate() {
            places[element as usize] = place;
        }
        Self {
            locator: Locator::new(mesh),
            places,
        }
    }

    pub fn probe(&self, simulation: &Simulation, point: [f64; 2]) -> Option<Probe> {
        let (element, reference) = self.locator.locate(point)?;
        Some(Probe::new(simulation, self.places[element], reference))
    }
}

/// The L2 norm of the difference in depth, by the finer mesh's quadrature.
pub(super) fn depth_change(coarse: &Simulation, fine: &Simulation) -> f64 {
    let sampler = Sampler::new(coarse.mesh(), coarse);
    let mut sum = 0.0;
    for (local, nodes) in fine
        .state()
        .chunks(fine.operators().node_count())
        .enumerate()
    {
        let centre = fine.mesh().centroid(fine.elements()[local] as usize);
        for (index, node) in nodes.iter().enumerate() {
            // A node on an edge belongs to the coarse element on its own side.
            let position = fine.node_position(local, index);
            let inside = [0, 1].map(|k| position[k] + 1e-7 * (centre[k] - position[k]));
            if let Some(probe) = sampler.probe(coarse, inside) {
                sum += fine.node_mass(local, index) * (node.h - probe.read(coarse).depth).powi(2);
            }
        }
    }
    sum.sqrt()
}
