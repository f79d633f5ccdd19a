//! What a flux and a scheme do to the entropy, which is the total energy. Its variables are
//! `v = (g (h + b) - |u|²/2, u)`.

use shoal::{Node, Simulation};

use super::common::imbalance;
use crate::Error;
use crate::cases::stirred::GRAVITY;
use crate::framework::random::Random;

/// The three terms of `v · change`.
pub fn entropy_terms(node: Node, change: [f64; 3]) -> [f64; 3] {
    let [u, v] = node.velocity();
    [
        (GRAVITY * node.surface() - (u * u + v * v) / 2.0) * change[0],
        u * change[1],
        v * change[2],
    ]
}

/// Tadmor's condition with the bed term included: `v_i · F_ij + v_j · F_ji = 0`.
pub fn pair_imbalance(
    random: &mut Random,
    flux: impl Fn(f64, Node, Node, [f64; 2]) -> [f64; 3],
) -> f64 {
    let [a, b] = random.vector().map(|bed| random.wet_node(bed));
    let s = random.vector();
    let there = entropy_terms(a, flux(GRAVITY, a, b, s));
    let back = entropy_terms(b, flux(GRAVITY, b, a, s.map(|s| -s)));
    imbalance([there, back].concat())
}

/// The terms of `dS/dt = Σ m_i v_i · dU_i/dt`.
pub fn production_terms(simulation: &mut Simulation) -> Result<Vec<f64>, Error> {
    let rates = simulation.rate_of_change()?;
    let n = simulation.operators().node_count();
    let nodes = simulation.state().iter().zip(rates).enumerate();
    let terms = nodes.flat_map(|(k, (&node, rate))| {
        entropy_terms(node, rate.map(|r| r * simulation.node_mass(k / n, k % n)))
    });
    Ok(terms.collect())
}
