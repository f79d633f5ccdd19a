//! One rank's cells and the edges between them.

use shoal_kernels::subgrid::EdgeJob;
use shoal_mesh::Neighbour;

use super::halo::Halo;
use crate::discretisation::grid::Grid;
use crate::forcing::boundary::Layout;

const ELSEWHERE: u32 = u32::MAX;

/// What gives an edge its flux.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum EdgeKind {
    /// The kernel: between two cells, or at a wall.
    Closed,
    /// A boundary's or a weir's law. Each side of a weir has an edge of its own, whose left it is.
    Open,
    /// Another rank. It is kept for the maps, which ask whether two copied cells are joined.
    Copied,
}

pub(crate) struct Topology {
    /// The mesh's index of each cell: this rank's own, and then the copies.
    pub elements: Vec<u32>,
    pub own: usize,
    /// By cell and face: the cell across, or its own index.
    pub neighbours: Vec<[u32; 3]>,
    /// By cell and face: twice the edge, and one more on its right side. A face that has none, like an
    /// interval's third, points just past the last edge.
    pub sides: Vec<[u32; 3]>,
    pub edges: Vec<EdgeJob>,
    pub kinds: Vec<EdgeKind>,
}

impl Topology {
    pub(super) fn new(grid: &Grid, layout: &Layout) -> (Self, Halo) {
        let (mesh, own) = (&grid.mesh, grid.elements.len());
        let order = if own == mesh.element_count() {
            grid.elements.clone()
        } else {
            mesh.curve_order()
        };
        let index_in = |elements: &[u32]| {
            let mut indices = vec![ELSEWHERE; order.len()];
            (0..)
                .zip(elements)
                .for_each(|(index, &element)| indices[element as usize] = index);
            indices
        };
        let places = index_in(&order);
        let (halo, copied) = Halo::new(grid, &order, &places);
        let elements = [&grid.elements[..], &copied].concat();
        let (cells, count) = (index_in(&elements), elements.len());

        let mut neighbours: Vec<_> = (0..count as u32).map(|cell| [cell; 3]).collect();
        let (mut sides, mut edges, mut kinds) =
            (vec![[ELSEWHERE; 3]; count], Vec::new(), Vec::new());
        for (cell, &element) in elements.iter().enumerate() {
            for face in 0..mesh.face_count() {
                let is_open = layout.patch_of(element as usize, face).is_some();
                let mut pair = [(cell, face); 2];
                if let Neighbour::Element { element, face } = mesh.neighbour(element as usize, face)
                {
                    pair[1] = (cells[element] as usize, face);
                }
                let is_whole = pair[1].0 != ELSEWHERE as usize;
                if sides[cell][face] != ELSEWHERE || !is_whole || (is_open && cell >= own) {
                    continue;
                }
                let number = edges.len() as u32;
                if !is_open {
                    // The same left and right on any ranks.
                    pair.sort_by_key(|&(cell, face)| (places[elements[cell] as usize], face));
                    let [(left, _), (right, right_face)] = pair;
                    sides[right][right_face] = 2 * number + 1;
                    neighbours[right][right_face] = left as u32;
                    neighbours[left][pair[0].1] = right as u32;
                }
                sides[pair[0].0][pair[0].1] = 2 * number;
                edges.push(EdgeJob {
                    edge: number,
                    cells: pair.map(|side| side.0 as u32),
                    faces: pair.map(|side| side.1 as u8),
                    levels: [0; 2],
                });
                kinds.push(match is_open {
                    true => EdgeKind::Open,
                    false if cell < own => EdgeKind::Closed,
                    false => EdgeKind::Copied,
                });
            }
        }
        for side in sides
            .as_flattened_mut()
            .iter_mut()
            .filter(|side| **side == ELSEWHERE)
        {
            *side = 2 * edges.len() as u32;
        }
        edges.shrink_to_fit();
        (
            Self {
                elements,
                own,
                neighbours,
                sides,
                edges,
                kinds,
            },
            halo,
        )
    }

    /// The edge at a face, and the cell and face beyond it, unless that is a wall, a boundary or a weir.
    pub fn across(&self, cell: usize, face: usize) -> Option<(usize, (usize, usize))> {
        let side = self.sides[cell][face] as usize;
        let (edge, other) = (self.edges.get(side / 2)?, 1 - side % 2);
        let beyond = (edge.cells[other] as usize, usize::from(edge.faces[other]));
        (self.kinds[side / 2] != EdgeKind::Open && beyond != (cell, face))
            .then_some((side / 2, beyond))
    }
}

/// Each way round a cell's corner, as far as `across(cell, face)` leads: the face that is left, and the cell
/// that is entered. Both ways pass every other cell of a closed ring. An interval has one way, of one step.
pub(super) fn ways_round(
    dimension: usize,
    (cell, corner): (usize, usize),
    across: impl Fn(usize, usize) -> Option<(usize, usize)> + Copy,
) -> impl Iterator<Item = impl Iterator<Item = ((usize, usize), usize)>> {
    // A corner starts its own face and ends the one before, and a neighbour meets a face in reverse.
    let starts = [(corner, 1), ((corner + 2) % 3, 2)];
    starts
        .into_iter()
        .take(dimension)
        .map(move |(first, turn)| {
            let mut side = (cell, first);
            let step = move || {
                let (left, (other, face)) = (side, across(side.0, side.1)?);
                side = (other, (face + turn) % 3);
                (side != (cell, first)).then_some((left, other))
            };
            std::iter::from_fn(step).take(if dimension == 1 { 1 } else { usize::MAX })
        })
}
