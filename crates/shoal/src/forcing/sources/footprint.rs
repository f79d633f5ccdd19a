//! The elements under an outline, however small it is, and how water is put into and taken out of them.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use shoal_kernels::Record;

use crate::Mesh;
use crate::accounts::exact_sum::ExactSum;
use crate::discretisation::grid::Grid;
use crate::discretisation::polyline::{between, bounds, distance, meet, right_normal};
use crate::discretisation::sides::{Sides, around, on_side_of};
use crate::forcing::sources::source::{ElementStep, MAX_NODES, SourceSetup};

/// A node takes its full share of what is poured if the water over it would be this share of the deepest.
const FULL_SHARE_DEPTH: f64 = 0.25;

/// Elements of the whole mesh, ascending, with shares that sum to 1.
pub(super) type Shares = Vec<(usize, f64)>;

/// This rank's part of some [`Shares`].
pub(super) struct Footprint {
    /// This rank's elements, ascending, with their shares.
    pub shares: Vec<(u32, f64)>,
    /// The greatest share on any rank.
    pub greatest: f64,
}

/// The area of `outline` within a convex, anticlockwise `window` (Sutherland and Hodgman), and its centre.
fn overlap(outline: &[[f64; 2]], window: &[[f64; 2]]) -> (f64, [f64; 2]) {
    let from_origin = |[x, y]: &[f64; 2]| [x - window[0][0], y - window[0][1]];
    let cross = |a: [f64; 2], b: [f64; 2]| a[0] * b[1] - a[1] * b[0];
    let sides = |points: &[[f64; 2]]| -> Vec<_> {
        (0..points.len())
            .map(|k| [points[k], points[(k + 1) % points.len()]])
            .collect()
    };
    let mut clipped: Vec<_> = outline.iter().map(from_origin).collect();
    for [a, b] in sides(&window.iter().map(from_origin).collect::<Vec<_>>()) {
        let height = |p: [f64; 2]| cross([b[0] - a[0], b[1] - a[1]], [p[0] - a[0], p[1] - a[1]]);
        let cut = |[p, q]: [[f64; 2]; 2]| {
            let (from, to) = (height(p), height(q));
            let crossing = || [0, 1].map(|k| p[k] + (q[k] - p[k]) * from / (from - to));
            [
                (from >= 0.0).then_some(p),
                ((from >= 0.0) != (to >= 0.0)).then(crossing),
            ]
        };
        clipped = sides(&clipped)
            .into_iter()
            .flat_map(cut)
            .flatten()
            .collect();
    }
    let (mut twice, mut moment) = (0.0, [0.0; 2]);
    for [p, q] in sides(&clipped) {
        twice += cross(p, q);
        moment = [0, 1].map(|k| moment[k] + (p[k] + q[k]) * cross(p, q));
    }
    (
        0.5 * twice.abs(),
        [0, 1].map(|k| window[0][k] + moment[k] / (3.0 * twice)),
    )
}

/// The same for an element, if they overlap by more than round-off.
fn within(mesh: &Mesh, element: usize, outline: &[[f64; 2]]) -> Option<(f64, [f64; 2])> {
    let corners @ [[left, _], [right, _], _] = mesh.corners(element);
    // An interval counts as a thin strip.
    let strip = [[left, -1e-9], [right, -1e-9], [right, 1e-9], [left, 1e-9]];
    let window = if mesh.dimension() == 1 {
        &strip[..]
    } else {
        &corners
    };
    Some(overlap(outline, window)).filter(|(area, _)| *area > 1e-12 * overlap(window, window).0)
}

/// From pieces of elements, each an area and its centre. A piece that a weir parts from its element goes
/// to one on its own side.
fn shares_of(sides: &Sides, pieces: impl Iterator<Item = (usize, (f64, [f64; 2]))>) -> Shares {
    let mut areas = BTreeMap::<_, f64>::new();
    for (element, (area, centre)) in pieces {
        *areas
            .entry(on_side_of(sides.mesh, &sides.weirs, centre, element))
            .or_default() += area;
    }
    let total = areas.values().copied().collect::<ExactSum>().value();
    areas
        .into_iter()
        .map(|(element, area)| (element, area / total))
        .collect()
}

/// The elements under some outlines; none if those miss the mesh.
pub(super) fn under(sides: &Sides, outlines: &[Vec<[f64; 2]>]) -> Shares {
    let boxes: Vec<_> = outlines
        .iter()
        .map(|own| bounds(own.iter().copied()))
        .collect();
    let (mesh, boxes) = (sides.mesh, &boxes);
    let pieces = (0..mesh.element_count()).flat_map(|element| {
        let own = bounds(mesh.corners(element));
        let near = outlines
            .iter()
            .zip(boxes)
            .filter(move |(_, other)| meet(own, **other));
        near.filter_map(move |(outline, _)| Some((element, within(mesh, element, outline)?)))
    });
    shares_of(sides, pieces)
}

/// The elements at a structure's `end`: those under a half disc that faces away from its `other` end, as
/// far as no wall or weir parts them from it, and the ground on the way `is_open`. `None` outside the mesh.
pub(super) fn mouth(
    sides: &Sides,
    [end, other]: [[f64; 2]; 2],
    radius: f64,
    is_open: impl Fn([f64; 2]) -> bool,
) -> Option<Shares> {
    const RIM: u32 = 16;
    const STRIDES: u32 = 8;
    let (mesh, across @ [back_y, away_x]) = (sides.mesh, right_normal(other, end));
    let away = [-away_x, back_y];
    let (holder, _) = sides.locator().locate(end)?;
    let radius = radius.max(1e-3 * distance(mesh.centroid(holder), mesh.corners(holder)[0]));
    let rim = |k: u32| {
        let (sin, cos) = (TAU * f64::from(k) / f64::from(RIM)).sin_cos();
        [0, 1].map(|axis| end[axis] + radius * (cos * across[axis] + sin * away[axis]))
    };
    let disc: Vec<_> = (0..RIM).map(rim).collect();
    // An end that lies on a wall or a weir belongs to the side that it faces.
    let inside = between(end, rim(RIM / 4), 1e-4);
    let start = sides
        .locator()
        .locate(inside)
        .map_or(holder, |found| found.0);
    let near = around(mesh, start, usize::MAX, |element| {
        within(mesh, element, &disc).is_some()
    });
    let is_seen = |centre| {
        let mut way =
            (1..=STRIDES).map(|k| between(end, centre, f64::from(k) / f64::from(STRIDES)));
        !sides.weirs.part(inside, centre) && way.all(&is_open)
    };
    let piece = |element| {
        let piece = within(mesh, element, &disc[..=RIM as usize / 2]);
        Some((element, piece.filter(|&(_, centre)| is_seen(centre))?))
    };
    let shares = shares_of(sides, near.into_iter().filter_map(piece));
    Some(match shares.is_empty() {
        true => vec![(on_side_of(sides.mesh, &sides.weirs, inside, start), 1.0)],
        false => shares,
    })
}

impl Footprint {
    pub fn new(setup: &SourceSetup, all: &Shares) -> Self {
        let own = |&(element, share): &(usize, f64)| Some((setup.local(element)?, share));
        let mut shares: Vec<_> = all.iter().filter_map(own).collect();
        shares.sort_by_key(|share| share.0);
        Self {
            shares,
            greatest: all.iter().fold(0.0, |most, share| share.1.max(most)),
        }
    }

    pub fn share_of(&self, element: usize) -> f64 {
        let found = self
            .shares
            .binary_search_by_key(&(element as u32), |share| share.0);
        found.map_or(0.0, |k| self.shares[k].1)
    }

    /// Collective: the mean over the footprint of a value for each element.
    pub fn mean(&self, grid: &Grid, value: impl Fn(usize) -> f64) -> f64 {
        let term = |&(element, share): &(u32, f64)| share * value(element as usize);
        self.shares
            .iter()
            .map(term)
            .collect::<ExactSum>()
            .total(&*grid.communicator)
    }
}

/// Spreads a volume over the nodes that an element's water would cover if it lay still, so that none is
/// put on a bank above it.
pub(super) fn pour(step: &ElementStep, new: &mut [Record], volume: f64) {
    if volume == 0.0 {
        return;
    }
    let lowest = new.iter().fold(f64::INFINITY, |low, node| node[3].min(low));
    let height = |i: usize| new[i][3] - lowest;
    let held = volume + step.integral(|i| new[i][0].max(0.0));
    // The level falls as the nodes above it are left out.
    let mut level = f64::INFINITY;
    for _ in 0..new.len() {
        let is_under = |i: usize| f64::from(height(i) < level);
        let next = (held + step.integral(|i| is_under(i) * height(i))) / step.integral(is_under);
        if next >= level {
            break;
        }
        level = next.max(f64::MIN_POSITIVE);
    }
    let mut weights = [0.0; MAX_NODES];
    for i in 0..new.len() {
        weights[i] = ((1.0 - height(i) / level) / FULL_SHARE_DEPTH).clamp(0.0, 1.0);
    }
    let depth = volume / step.integral(|i| weights[i]);
    for (node, weight) in new.iter_mut().zip(weights) {
        node[0] += weight * depth;
    }
}

/// Takes as much of a volume as there is, with its momentum, and returns what it took.
pub(super) fn draw(step: &ElementStep, new: &mut [Record], volume: f64) -> f64 {
    let held = step.integral(|i| new[i][0]);
    let taken = volume.min(held).max(0.0);
    if taken > 0.0 {
        for node in new {
            (0..3).for_each(|field| node[field] *= 1.0 - taken / held);
        }
    }
    taken
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_concave_outline_is_clipped_to_its_true_area() {
        let ell =
            [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]].map(|point| point.map(f64::from));
        assert_eq!(
            overlap(&ell, &[[0.0, 0.0], [9.0, 0.0], [0.0, 9.0]]),
            (3.0, [5.0 / 6.0; 2])
        );
        assert_eq!(overlap(&ell, &[[2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]).0, 1.0);
    }
}
