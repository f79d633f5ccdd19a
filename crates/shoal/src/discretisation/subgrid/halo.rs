//! Copies of other ranks' cells: all that touch one of this rank's, if only at a corner.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use bytemuck::Pod;
use shoal_mesh::Neighbour;

use super::topology::ways_round;
use crate::discretisation::grid::Grid;
use crate::{Communicator, Link};

/// What is swapped with one rank.
struct CellRoute {
    sent: Vec<u32>,
    received: Range<usize>,
}

#[derive(Default)]
pub(super) struct Halo {
    routes: Vec<CellRoute>,
    links: Vec<Link>,
}

impl Halo {
    /// Also returns the mesh elements that are copied, in the order in which they follow this rank's own.
    pub fn new(grid: &Grid, order: &[u32], places: &[u32]) -> (Self, Vec<u32>) {
        let (mesh, own) = (&grid.mesh, grid.first..grid.first + grid.elements.len());
        let across = |element, face| match mesh.neighbour(element, face) {
            Neighbour::Element { element, face } => Some((element, face)),
            Neighbour::Boundary(_) => None,
        };
        // By rank: the places along the curve of what is sent, and of what is received.
        let mut borders: BTreeMap<usize, [BTreeSet<usize>; 2]> = BTreeMap::new();
        for place in own.clone().filter(|_| grid.communicator.size() > 1) {
            for corner in 0..mesh.face_count() {
                let ways = ways_round(mesh.dimension(), (order[place] as usize, corner), across);
                for (_, other) in ways.flatten() {
                    let other = places[other] as usize;
                    if !own.contains(&other) {
                        let rank = grid.cuts.partition_point(|&cut| cut <= other) - 1;
                        let [sent, received] = borders.entry(rank).or_default();
                        sent.insert(place);
                        received.insert(other);
                    }
                }
            }
        }
        let (mut halo, mut copied) = (Self::default(), Vec::new());
        for (rank, [sent, received]) in borders {
            let start = own.len() + copied.len();
            copied.extend(received.iter().map(|&place| order[place]));
            halo.links.push(Link::new(rank, 0));
            halo.routes.push(CellRoute {
                sent: sent
                    .iter()
                    .map(|place| (place - own.start) as u32)
                    .collect(),
                received: start..start + received.len(),
            });
        }
        (halo, copied)
    }

    /// Collective: fills in the copies' `values`, each of which is some `f64`s.
    pub fn share<T: Pod>(&mut self, values: &mut [T], communicator: &dyn Communicator) {
        for (route, link) in self.routes.iter().zip(&mut self.links) {
            link.send.clear();
            for &cell in &route.sent {
                link.send.extend(bytemuck::cast_slice::<T, f64>(
                    &values[cell as usize..][..1],
                ));
            }
            // A link is as long both ways.
            let length =
                route.sent.len().max(route.received.len()) * size_of::<T>() / size_of::<f64>();
            link.send.resize(length, 0.0);
            link.receive.resize(length, 0.0);
        }
        communicator.exchange(&mut self.links, &mut || {});
        for (route, link) in self.routes.iter().zip(&self.links) {
            let copies: &mut [f64] = bytemuck::cast_slice_mut(&mut values[route.received.clone()]);
            copies.copy_from_slice(&link.receive[..copies.len()]);
        }
    }
}
