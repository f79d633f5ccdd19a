//! Where the nodes misrepresent the terrain: crests and channels that they pass over, and pits that it lacks.

use shoal_mesh::{Locator, Neighbour};

use super::grid::Grid;
use super::sampling::within_element;
use super::spill::spill_levels;
use crate::forcing::boundary::Layout;
use crate::{Field, Node, Problem};

/// The points tried on the way from one node to the next.
const SAMPLES: u32 = 8;

/// The cells of the lattice on which the terrain's own pits are found.
const CELLS: f64 = 5e5;

/// How well a mesh's nodes stand for the terrain. Each place is the worst of its kind.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct TerrainFit {
    /// The most that dry terrain rises above both of two neighbouring nodes, and their water.
    pub missed_crest: f64,
    /// Where it does.
    pub crest_at: [f64; 2],
    /// The most that terrain dips below both of two neighbouring nodes, less the depth of their water.
    pub missed_channel: f64,
    /// Where it does.
    pub channel_at: [f64; 2],
    /// The water that the nodes would hold back, though it drains from the terrain.
    pub trapped_volume: f64,
    /// Its greatest depth.
    pub trapped_depth: f64,
    /// Where that is.
    pub pit_at: [f64; 2],
}

/// Compares the nodes' bed with the terrain between them, around those nodes for which `matters` holds.
pub(crate) fn terrain_fit(
    problem: &Problem,
    grid: &Grid,
    nodes: &[Node],
    matters: &dyn Fn(usize) -> bool,
) -> Option<TerrainFit> {
    if grid.mesh.dimension() == 1 || grid.operators.degree == 0 || grid.communicator.size() > 1 {
        return None;
    }
    let (mut fit, bed) = (TerrainFit::default(), &problem.bed);
    if bed.varies_in_space {
        let comparison = Comparison {
            bed,
            grid,
            nodes,
            matters,
        };
        comparison.find_crests_and_channels(&mut fit);
        comparison.find_pits(&mut fit, &Layout::new(problem).ok()?);
    }
    Some(fit)
}

struct Comparison<'a> {
    bed: &'a Field,
    grid: &'a Grid,
    nodes: &'a [Node],
    matters: &'a dyn Fn(usize) -> bool,
}

impl Comparison<'_> {
    fn find_crests_and_channels(&self, fit: &mut TerrainFit) {
        let operators = self.grid.operators;
        for (element, nodes) in self.nodes.chunks(operators.node_count()).enumerate() {
            let matters = |node: &usize| (self.matters)(element * nodes.len() + node);
            for &[i, j] in operators
                .symmetric
                .edges
                .iter()
                .filter(|edge| edge.iter().any(matters))
            {
                let [from, to] = [i, j].map(|node| [operators.r[node], operators.s[node]]);
                for share in (1..SAMPLES).map(|k| f64::from(k) / f64::from(SAMPLES)) {
                    let point = [0, 1].map(|k| from[k] + share * (to[k] - from[k]));
                    let element = self.grid.elements[element] as usize;
                    let ground = within_element(self.bed, &self.grid.mesh, element, point);
                    let rise = ground - nodes[i].surface().max(nodes[j].surface());
                    if rise > fit.missed_crest {
                        (fit.missed_crest, fit.crest_at) =
                            (rise, self.grid.mesh.position(element, point));
                    }
                    let dip = nodes[i].bed.min(nodes[j].bed) - ground - nodes[i].h.max(nodes[j].h);
                    if dip > fit.missed_channel {
                        (fit.missed_channel, fit.channel_at) =
                            (dip, self.grid.mesh.position(element, point));
                    }
                }
            }
        }
    }

    fn find_pits(&self, fit: &mut TerrainFit, layout: &Layout) {
        let (mesh, operators) = (&*self.grid.mesh, self.grid.operators);
        let mut places = vec![0; mesh.element_count()];
        (0..)
            .zip(&self.grid.elements)
            .for_each(|(local, &element)| places[element as usize] = local);
        let (n, faces) = (operators.node_count(), operators.faces);
        let beds: Vec<f64> = self.nodes.iter().map(|node| node.bed).collect();
        let position = |node: usize| self.grid.position(node / n, node % n);
        let is_outlet = |&(local, face): &(usize, usize)| {
            let element = self.grid.elements[local] as usize;
            matches!(mesh.neighbour(element, face), Neighbour::Boundary(_))
                && layout.patch_of(element, face).is_some()
        };
        let open: Vec<_> = (0..self.grid.elements.len())
            .flat_map(|local| (0..3).map(move |face| (local, face)))
            .filter(is_outlet)
            .collect();
        let mut outlets: Vec<_> = open
            .iter()
            .flat_map(|&(local, face)| faces[face].iter().map(move |i| local * n + i))
            .collect();
        // Between walls, all drains to the lowest point.
        let lowest = |heights: &[f64]| {
            (0..heights.len())
                .filter(|&k| !heights[k].is_nan())
                .min_by(|&a, &b| heights[a].total_cmp(&heights[b]))
        };
        outlets.extend(lowest(&beds).filter(|_| open.is_empty()));
        let on_nodes = spill_levels(&beds, outlets, |node, found| {
            let (local, own) = (node / n, node % n);
            let joined = operators
                .symmetric
                .edges
                .iter()
                .filter(|edge| edge.contains(&own));
            found.extend(joined.map(|[i, j]| local * n + i + j - own));
            // Water passes a weir as it would the ground.
            for (face, k) in
                (0..3).filter_map(|face| Some((face, faces[face].iter().position(|&i| i == own)?)))
            {
                if let Neighbour::Element { element, face } =
                    mesh.neighbour(self.grid.elements[local] as usize, face)
                {
                    found.push(places[element] * n + faces[face][faces[face].len() - 1 - k]);
                }
            }
        });

        if !on_nodes
            .iter()
            .zip(self.nodes)
            .any(|(&level, node)| level > node.surface())
        {
            return;
        }
        let [low, high] = mesh.bounds();
        let side = ((high[0] - low[0]) * (high[1] - low[1]) / CELLS).sqrt();
        let [columns, rows] =
            [0, 1].map(|k| ((high[k] - low[k]) / side).ceil().min(CELLS) as usize);
        let cell = |[x, y]: [f64; 2]| {
            (((y - low[1]) / side) as usize).min(rows - 1) * columns
                + (((x - low[0]) / side) as usize).min(columns - 1)
        };
        let (locator, mut last) = (Locator::new(mesh), 0);
        let height = |index: usize| {
            let [x, y] = [
                low[0] + side * ((index % columns) as f64 + 0.5),
                low[1] + side * ((index / columns) as f64 + 0.5),
            ];
            locator
                .locate_after([x, y], &mut last)
                .map_or(f64::NAN, |_| self.bed.at(x, y, 0.0))
        };
        let heights: Vec<f64> = (0..columns * rows).map(height).collect();
        let around = |index: usize, found: &mut Vec<usize>| {
            let span = |k: usize, count: usize| k.saturating_sub(1)..(k + 2).min(count);
            found.extend(
                span(index / columns, rows)
                    .flat_map(|j| span(index % columns, columns).map(move |i| j * columns + i)),
            );
        };
        let mut outlets = Vec::from_iter(lowest(&heights).filter(|_| open.is_empty()));
        for &(local, face) in &open {
            let corners = mesh.corners(self.grid.elements[local] as usize);
            let (from, to) = (corners[face], corners[(face + 1) % 3]);
            let count = ((to[0] - from[0]).hypot(to[1] - from[1]) / side).ceil();
            for share in (0..=count as u32).map(|k| f64::from(k) / count) {
                around(
                    cell([0, 1].map(|k| from[k] + share * (to[k] - from[k]))),
                    &mut outlets,
                );
            }
        }
        let on_terrain = spill_levels(&heights, outlets, around);

        for (node, level) in on_nodes.iter().enumerate() {
            let own = cell(position(node));
            let depth = level - self.nodes[node].surface();
            if depth > 0.0 && on_terrain[own] == heights[own] && (self.matters)(node) {
                fit.trapped_volume += depth * self.grid.node_mass(node / n, node % n);
                if depth > fit.trapped_depth {
                    (fit.trapped_depth, fit.pit_at) = (depth, position(node));
                }
            }
        }
    }
}
