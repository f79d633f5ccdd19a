//! One rank's part of the mesh, laid out for the kernels.

use std::collections::BTreeMap;
use std::sync::Arc;

use shoal_kernels::{Across, Geometry, MAX_FACE_NODES, Record};
use shoal_mesh::Neighbour;

use crate::accounts::exact_sum::ExactSum;
use crate::error::{Spot, place};
use crate::{Communicator, Link, Mesh, Operators};

/// An element of degree 0 has no nodes on its edges. Boundaries and weirs see each as so many equal strips.
const STRIPS: usize = 16;
const STRIP_WEIGHTS: [f64; STRIPS] = [2.0 / STRIPS as f64; STRIPS];
const STRIP_POINTS: [f64; STRIPS] = {
    let (mut points, mut k) = ([0.0; STRIPS], 0);
    while k < STRIPS {
        points[k] = (2 * k + 1) as f64 / STRIPS as f64 - 1.0;
        k += 1;
    }
    points
};

/// A face whose flux comes from a boundary condition.
pub(crate) struct OuterFace {
    pub element: usize,
    pub face: usize,
    /// The condition that applies.
    pub patch: usize,
}

/// What one [`Link`] carries.
struct FaceRoute {
    /// The local records to send.
    sources: Vec<u32>,
    /// Where the received ones go.
    start: usize,
    /// The local element behind each face, and the first face's index among the neighbours.
    elements: Vec<u32>,
    first_neighbour: usize,
}

pub(crate) struct Grid {
    pub mesh: Arc<Mesh>,
    pub communicator: Arc<dyn Communicator>,
    pub operators: &'static Operators,
    /// The mesh's index of each local element: a contiguous part of the space-filling curve.
    pub elements: Vec<u32>,
    /// Where that part starts.
    pub first: usize,
    pub geometry: Vec<Geometry>,
    pub outer_faces: Vec<OuterFace>,
    /// Where each rank's part starts, and the last one ends.
    pub cuts: Vec<usize>,
    /// The element across each face: its own index where there is none, and one past the local
    /// elements where it is another rank's.
    pub neighbours: Vec<[u32; 3]>,
    /// How many faces have another rank's element across them.
    pub halo_faces: usize,
    /// The length of a state: nodes, then boundary fluxes, then the halo, and a margin.
    pub records: usize,
    routes: Vec<(usize, FaceRoute)>,
}

impl Grid {
    /// Equal parts of a mesh's curve.
    pub fn even_cuts(mesh: &Mesh, ranks: usize) -> Vec<usize> {
        (0..=ranks)
            .map(|rank| rank * mesh.element_count() / ranks)
            .collect()
    }

    /// `patch_of(element, face)` says which condition, if any, gives a face its flux.
    pub fn new(
        mesh: &Arc<Mesh>,
        operators: &'static Operators,
        communicator: Arc<dyn Communicator>,
        cuts: &[usize],
        patch_of: impl Fn(usize, usize) -> Option<usize>,
    ) -> Self {
        let order = mesh.curve_order();
        let mut positions = vec![0; order.len()];
        order
            .iter()
            .enumerate()
            .for_each(|(position, &e)| positions[e as usize] = position as u32);
        let own = cuts[communicator.rank()]..cuts[communicator.rank() + 1];
        let (n, face_nodes) = (operators.node_count(), operators.face_weights.len());
        let mut grid = Self {
            mesh: mesh.clone(),
            communicator,
            operators,
            elements: order[own.clone()].to_vec(),
            first: own.start,
            geometry: Vec::with_capacity(own.len()),
            outer_faces: Vec::new(),
            cuts: cuts.to_vec(),
            neighbours: (0..own.len() as u32).map(|local| [local; 3]).collect(),
            halo_faces: 0,
            records: own.len() * n,
            routes: Vec::new(),
        };

        // By rank: a key on which both sides agree, and the local element and face.
        let mut shared: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for (local, &element) in order[own.clone()].iter().enumerate() {
            let (element, j) = (element as usize, mesh.jacobian(element as usize));
            let metric = [j.m22, -j.m12, -j.m21, j.m11];
            let mut geometry = Geometry {
                metric,
                starts: [0; 3],
                lasts: [face_nodes as i8 - 1; 3],
                across: [Across::Wall; 3],
            };
            for face in 0..mesh.face_count() {
                match (patch_of(element, face), mesh.neighbour(element, face)) {
                    (
                        None,
                        Neighbour::Element {
                            element: other,
                            face: other_face,
                        },
                    ) => {
                        let position = positions[other] as usize;
                        if own.contains(&position) {
                            let nodes = operators.faces[other_face];
                            geometry.starts[face] = ((position - own.start) * n + nodes[0]) as u32;
                            geometry.lasts[face] = nodes[face_nodes - 1] as i8 - nodes[0] as i8;
                            geometry.across[face] = Across::Face;
                            grid.neighbours[local][face] = (position - own.start) as u32;
                        } else {
                            let rank = cuts.partition_point(|&cut| cut <= position) - 1;
                            let key = (own.start + local, face).min((position, other_face));
                            shared.entry(rank).or_default().push((key, local, face));
                        }
                    }
                    (None, Neighbour::Boundary(_)) => {}
                    (Some(patch), _) => {
                        (geometry.starts[face], geometry.across[face]) =
                            (grid.records as u32, Across::Flux);
                        let count = grid.face_weights().len();
                        geometry.lasts[face] = count as i8 - 1;
                        // Degree 0 has its strips behind their fluxes.
                        grid.records += if operators.degree == 0 {
                            2 * count
                        } else {
                            count
                        };
                        grid.outer_faces.push(OuterFace {
                            element: local,
                            face,
                            patch,
                        });
                    }
                }
            }
            grid.geometry.push(geometry);
        }
        for (rank, mut faces) in shared {
            faces.sort_unstable();
            grid.add_route(
                rank,
                faces.into_iter().map(|(_, local, face)| (local, face)),
            );
        }
        grid.records += MAX_FACE_NODES;
        grid
    }

    fn add_route(&mut self, rank: usize, faces: impl Iterator<Item = (usize, usize)>) {
        let mut route = FaceRoute {
            sources: Vec::new(),
            start: self.records,
            elements: Vec::new(),
            first_neighbour: self.elements.len() + self.halo_faces,
        };
        for (local, face) in faces {
            let (nodes, first) = (
                self.operators.faces[face],
                local * self.operators.node_count(),
            );
            route
                .sources
                .extend(nodes.iter().map(|&node| (first + node) as u32));
            let geometry = &mut self.geometry[local];
            (geometry.starts[face], geometry.across[face]) = (self.records as u32, Across::Halo);
            self.records += nodes.len();
            route.elements.push(local as u32);
            self.neighbours[local][face] = (self.elements.len() + self.halo_faces) as u32;
            self.halo_faces += 1;
        }
        self.routes.push((rank, route));
    }

    /// Links that carry so many numbers for each shared face.
    pub fn links(&self, per_face: usize) -> Vec<Link> {
        let link =
            |(rank, route): &(usize, FaceRoute)| Link::new(*rank, per_face * route.elements.len());
        self.routes.iter().map(link).collect()
    }

    /// Collective: fills in the `values` of other ranks' neighbours, past the local elements'.
    pub fn share(&self, values: &mut [f32], links: &mut [Link]) {
        for ((_, route), link) in self.routes.iter().zip(&mut *links) {
            for (slot, &element) in link.send.iter_mut().zip(&route.elements) {
                *slot = values[element as usize].into();
            }
        }
        self.communicator.exchange(links, &mut || {});
        for ((_, route), link) in self.routes.iter().zip(links) {
            for (value, &received) in values[route.first_neighbour..]
                .iter_mut()
                .zip(&link.receive)
            {
                *value = received as f32;
            }
        }
    }

    pub fn pack(&self, state: &[Record], links: &mut [Link]) {
        for ((_, route), link) in self.routes.iter().zip(links) {
            for (slot, &source) in link.send.as_chunks_mut().0.iter_mut().zip(&route.sources) {
                *slot = state[source as usize];
            }
        }
    }

    pub fn unpack(&self, links: &[Link], state: &mut [Record]) {
        for ((_, route), link) in self.routes.iter().zip(links) {
            state[route.start..][..route.sources.len()].copy_from_slice(link.receive.as_chunks().0);
        }
    }

    pub fn node_count(&self) -> usize {
        self.elements.len() * self.operators.node_count()
    }

    /// The weights of the points at which boundaries, weirs and sections see a face. They sum to 2,
    /// or to 1 on an interval. A neighbour meets the points in reverse.
    pub fn face_weights(&self) -> &'static [f64] {
        if self.has_strips() {
            &STRIP_WEIGHTS
        } else {
            self.operators.face_weights
        }
    }

    /// Where those points lie along the face, in `[-1, 1]`.
    pub fn face_points(&self) -> &'static [f64] {
        if self.has_strips() {
            &STRIP_POINTS
        } else {
            self.operators.face_points
        }
    }

    fn has_strips(&self) -> bool {
        self.operators.degree == 0 && self.operators.dimension == 2
    }

    /// The record that holds the water at point `k` of a face.
    pub fn face_record(&self, local: usize, face: usize, k: usize) -> usize {
        let geometry = &self.geometry[local];
        match (self.operators.degree, geometry.across[face]) {
            (0, Across::Flux) => geometry.starts[face] as usize + self.face_weights().len() + k,
            (0, _) => local,
            _ => local * self.operators.node_count() + self.operators.faces[face][k],
        }
    }

    /// Where that point lies. Both sides get the same bits, so a continuous bed has no jump.
    pub fn face_position(&self, local: usize, face: usize, k: usize) -> [f64; 2] {
        let corners = self.mesh.corners(self.elements[local] as usize);
        let (a, b) = (corners[face], corners[(face + 1) % 3]);
        match self.face_points()[k] {
            t if self.operators.dimension == 1 || t == -1.0 => a,
            1.0 => b,
            t => [0, 1].map(|axis| 0.5 * (a[axis] + b[axis]) + 0.5 * t * (b[axis] - a[axis])),
        }
    }

    pub fn position(&self, local: usize, node: usize) -> [f64; 2] {
        let operators = self.operators;
        for (face, nodes) in operators
            .faces
            .iter()
            .enumerate()
            .filter(|_| operators.degree > 0)
        {
            if let Some(k) = nodes.iter().position(|&on_face| on_face == node) {
                return self.face_position(local, face, k);
            }
        }
        self.mesh.position(
            self.elements[local] as usize,
            [operators.r[node], operators.s[node]],
        )
    }

    /// The area, or length, that a node stands for.
    pub fn node_mass(&self, local: usize, node: usize) -> f64 {
        self.geometry[local].jacobian() * self.operators.weights[node]
    }

    /// Where the record at `index` lies: a node's, or a strip's.
    fn record_position(&self, index: usize) -> [f64; 2] {
        let (n, count) = (self.operators.node_count(), self.face_weights().len());
        match index.checked_sub(self.node_count()) {
            None => self.position(index / n, index % n),
            Some(past) => {
                let outer = &self.outer_faces[past / (2 * count)];
                self.face_position(outer.element, outer.face, past % count)
            }
        }
    }

    /// The same, for messages.
    pub fn place(&self, index: usize) -> String {
        place(self.operators.dimension, self.record_position(index))
    }

    pub fn spot(&self, index: usize, time: Option<f64>) -> Spot {
        Spot {
            dimension: self.operators.dimension,
            point: Some(self.record_position(index)),
            time,
        }
    }

    /// Collective: the integral over the whole mesh of a function of the record's index.
    pub fn total(&self, value: impl Fn(usize) -> f64) -> f64 {
        let parts = (0..self.elements.len()).map(|local| self.integral(local, &value));
        parts.collect::<ExactSum>().total(&*self.communicator)
    }

    /// Collective: the mesh element with the highest of the ranks' rates, given this rank's and its own.
    pub fn limiting_element(&self, rate: f64, local: u32) -> usize {
        let mut highest = [rate];
        self.communicator.max(&mut highest);
        let own = self
            .elements
            .get(local as usize)
            .filter(|_| rate == highest[0]);
        let candidates = self
            .communicator
            .all_gather(own.map_or(&[], bytemuck::bytes_of))
            .concat();
        candidates.get(..4).map_or(0, |bytes| {
            bytemuck::pod_read_unaligned::<u32>(bytes) as usize
        })
    }

    /// The integral over one element of a function of the record's index.
    pub fn integral(&self, local: usize, value: impl Fn(usize) -> f64) -> f64 {
        let (weights, first) = (self.operators.weights, local * self.operators.node_count());
        self.geometry[local].jacobian()
            * weights
                .iter()
                .enumerate()
                .map(|(i, w)| w * value(first + i))
                .sum::<f64>()
    }
}
