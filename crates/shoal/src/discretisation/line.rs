//! The edges that a line cuts between the elements' centres. They part the water on its left from
//! that on its right, whether or not the mesh follows it.

use std::collections::BTreeSet;

use shoal_kernels::Record;
use shoal_mesh::Neighbour;

use crate::discretisation::grid::Grid;
use crate::discretisation::polyline::Lines;
use crate::ranks::communicator::publish;
use crate::{Communicator, Mesh};

/// An element and one of its faces.
pub(crate) type Side = (usize, usize);

#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    /// The line's left and its right.
    pub sides: [Side; 2],
    /// Which line it is, and how far along it.
    pub line: usize,
    pub station: f64,
}

/// Every edge whose two elements one of the `lines` parts.
pub(crate) fn crossings(mesh: &Mesh, lines: &Lines) -> Vec<Crossing> {
    let mut found = Vec::new();
    for own in
        (0..mesh.element_count()).flat_map(|e| (0..mesh.face_count()).map(move |face| (e, face)))
    {
        let Neighbour::Element { element, face } = mesh.neighbour(own.0, own.1) else {
            continue;
        };
        // The two sides of a periodic edge lie apart.
        let middle = mesh.face_midpoint(own.0, own.1);
        if (element, face) < own || middle != mesh.face_midpoint(element, face) {
            continue;
        }
        // By way of the edge's middle, so that a line may end where the mesh does.
        let path = [mesh.centroid(own.0), middle, mesh.centroid(element)];
        found.extend(lines.cut(&path).map(|cut| Crossing {
            sides: match cut.turns > 0 {
                true => [own, (element, face)],
                false => [(element, face), own],
            },
            line: cut.line,
            station: cut.station,
        }));
    }
    found
}

/// A side's ends, anticlockwise around its element; the same point twice in 1D.
pub(crate) fn edge_ends(mesh: &Mesh, (element, face): Side) -> [[f64; 2]; 2] {
    let corners = mesh.corners(element);
    [corners[face], corners[(face + mesh.dimension() - 1) % 3]]
}

/// The outward normal of a side, as long as half its edge; a unit vector in 1D.
pub(crate) fn half_normal(mesh: &Mesh, (element, face): Side) -> [f64; 2] {
    let corners = mesh.corners(element);
    let (a, b) = (corners[face], corners[(face + 1) % 3]);
    match mesh.dimension() {
        1 => [2.0 * face as f64 - 1.0, 0.0],
        _ => [0.5 * (b[1] - a[1]), 0.5 * (a[0] - b[0])],
    }
}

/// Those of some sides that are this rank's, with the local index of each one's element.
pub(crate) fn own_faces(grid: &Grid, sides: impl Iterator<Item = Side>) -> Vec<Side> {
    let sides: BTreeSet<_> = sides.collect();
    let of_element = |(local, &element): (usize, &u32)| {
        sides
            .range((element as usize, 0)..(element as usize + 1, 0))
            .map(move |side| (local, side.1))
    };
    grid.elements
        .iter()
        .enumerate()
        .flat_map(of_element)
        .collect()
}

/// Brings the nodes on both sides of some crossings to every rank.
pub(crate) struct Pairs {
    /// This rank's nodes: each one's record, and its place in `nodes`.
    pub own: Vec<(usize, usize)>,
    /// The left and the right node, crossing by crossing, in the order of the left face.
    pub nodes: Vec<[Record; 2]>,
}

impl Pairs {
    pub fn new(grid: &Grid, crossings: &[Crossing]) -> Self {
        let count = grid.face_weights().len();
        let mut sides: Vec<_> = (crossings.iter().enumerate())
            .flat_map(|(index, crossing)| [0, 1].map(|hand| (crossing.sides[hand], index, hand)))
            .collect();
        sides.sort_unstable();
        let mut own = Vec::new();
        for (local, &element) in grid.elements.iter().enumerate() {
            let rest = &sides[sides.partition_point(|side| side.0.0 < element as usize)..];
            for &((_, face), index, hand) in
                rest.iter().take_while(|side| side.0.0 == element as usize)
            {
                for k in 0..count {
                    let pair = index * count + if hand == 0 { k } else { count - 1 - k };
                    own.push((grid.face_record(local, face, k), 2 * pair + hand));
                }
            }
        }
        Self {
            own,
            nodes: vec![[[0.0; 4]; 2]; crossings.len() * count],
        }
    }

    /// Collective.
    pub fn gather(&mut self, state: &[Record], communicator: &dyn Communicator) {
        let nodes = self.nodes.as_flattened_mut();
        nodes.fill([0.0; 4]);
        self.own
            .iter()
            .for_each(|&(record, place)| nodes[place] = state[record]);
        publish(communicator, nodes.as_flattened_mut());
    }
}
