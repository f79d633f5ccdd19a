//! Seeded random numbers and states: the same on every machine and in every version.

use std::f64::consts::TAU;

use shoal::{Node, Simulation};

use crate::Error;

/// A way to draw a node on a given bed.
pub type Draw = fn(&mut Random, f64) -> Node;

/// The SplitMix64 generator.
pub struct Random(pub u64);

impl Random {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        low + (high - low) * ((z ^ (z >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    /// `0..count` in a random order.
    pub fn order(&mut self, count: usize) -> Vec<usize> {
        let mut order: Vec<_> = (0..count).collect();
        for last in 1..count {
            order.swap(last, self.between(0.0, last as f64 + 1.0) as usize);
        }
        order
    }

    pub fn vector(&mut self) -> [f64; 2] {
        [self.between(-1.0, 1.0), self.between(-1.0, 1.0)]
    }

    /// Water of ordinary depth, below or above critical speed, on this bed.
    pub fn wet_node(&mut self, bed: f64) -> Node {
        let (h, [u, v]) = (self.between(0.1, 2.0), self.vector());
        Node {
            h,
            hu: 3.0 * h * u,
            hv: 3.0 * h * v,
            bed,
        }
    }

    /// Dry ground, a film or deep water, with equal odds.
    pub fn any_node(&mut self, bed: f64) -> Node {
        self.scaled_node(&[0.0, 1e-3, 1.0], bed)
    }

    /// A film or deep water: the limiters act, but no node is so dry that its momentum is reset.
    pub fn film_or_deep(&mut self, bed: f64) -> Node {
        self.scaled_node(&[1e-3, 1.0], bed)
    }

    /// Dry ground, or a film near the depth at which a node counts as dry.
    pub fn dry_or_film(&mut self, bed: f64) -> Node {
        self.scaled_node(&[0.0, 0.0, 1e-6, 1e-4], bed)
    }

    fn scaled_node(&mut self, scales: &[f64], bed: f64) -> Node {
        let scale = scales[self.between(0.0, scales.len() as f64) as usize];
        let Node { h, hu, hv, .. } = self.wet_node(bed);
        Node {
            h: scale * h,
            hu: scale * hu,
            hv: scale * hv,
            bed,
        }
    }

    /// Replaces the water at every node with one drawn by `draw`.
    pub fn stir(&mut self, simulation: &mut Simulation, draw: Draw) -> Result<(), Error> {
        let is_plane = simulation.mesh().dimension() == 2;
        let redraw = |old: &Node| {
            let node = draw(self, old.bed);
            Node {
                hv: if is_plane { node.hv } else { 0.0 },
                ..node
            }
        };
        let nodes: Vec<_> = simulation.state().iter().map(redraw).collect();
        Ok(simulation.restore(&nodes, simulation.progress())?)
    }

    /// Replaces the water in the unit square with a continuous wave, which is periodic along x and
    /// runs along the walls.
    pub fn raise_waves(&mut self, simulation: &mut Simulation) -> Result<(), Error> {
        let (n, phases) = (
            simulation.operators().node_count(),
            [(); 3].map(|()| self.between(0.0, TAU)),
        );
        let redraw = |(k, old): (usize, &Node)| {
            let [x, y] = simulation.node_position(k / n, k % n);
            let [a, b, c] = phases.map(|phase| (TAU * x + phase * (1.0 + y)).sin());
            let h = 1.0 + 0.3 * a;
            Node {
                h,
                hu: h * b,
                hv: h * c * y * (1.0 - y),
                bed: old.bed,
            }
        };
        let nodes: Vec<_> = simulation.state().iter().enumerate().map(redraw).collect();
        Ok(simulation.restore(&nodes, simulation.progress())?)
    }
}
