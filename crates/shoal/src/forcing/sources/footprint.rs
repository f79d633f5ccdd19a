//! The elements under an outline, however small it is, and how water is put into and taken out of them.

use shoal_kernels::Record;

use crate::accounts::exact_sum::ExactSum;
use crate::forcing::sources::source::{ElementStep, SourceSetup};
use crate::stepping::timing::StageContext;

/// Each element's share of an outline's area within the mesh.
pub(super) struct Footprint {
    /// This rank's elements, ascending, with their shares.
    pub shares: Vec<(u32, f64)>,
    /// The greatest share on any rank.
    pub greatest: f64,
}

/// The area of `outline` within a convex, anticlockwise `window` (Sutherland and Hodgman), signed by
/// the outline's direction.
fn overlap(outline: &[[f64; 2]], window: &[[f64; 2]]) -> f64 {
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
    0.5 * sides(&clipped)
        .into_iter()
        .map(|[p, q]| cross(p, q))
        .sum::<f64>()
}

impl Footprint {
    /// Collective. `None` if the outlines miss the mesh.
    pub fn new(setup: &SourceSetup, outlines: &[Vec<[f64; 2]>]) -> Option<Self> {
        let bounds = |points: &[[f64; 2]], k: usize| {
            let along = || points.iter().map(|point| point[k]);
            [
                along().fold(f64::INFINITY, f64::min),
                along().fold(f64::NEG_INFINITY, f64::max),
            ]
        };
        let boxes: Vec<_> = outlines
            .iter()
            .map(|outline| [0, 1].map(|k| bounds(outline, k)))
            .collect();
        let (mesh, mut shares) = (&setup.grid.mesh, Vec::new());
        for (local, &element) in (0..).zip(&setup.grid.elements) {
            let corners @ [[left, _], [right, _], _] = mesh.corners(element as usize);
            // An interval counts as a thin strip.
            let strip = [[left, -1e-9], [right, -1e-9], [right, 1e-9], [left, 1e-9]];
            let window = if mesh.dimension() == 1 {
                &strip[..]
            } else {
                &corners
            };
            let own = [0, 1].map(|k| bounds(window, k));
            let meets = |other: &[[f64; 2]; 2]| {
                (0..2).all(|k| own[k][0] < other[k][1] && other[k][0] < own[k][1])
            };
            let near = outlines
                .iter()
                .zip(&boxes)
                .filter(|(_, other)| meets(other));
            let area: f64 = near
                .map(|(outline, _)| overlap(outline, window).abs())
                .sum();
            if area > 0.0 && area > 1e-12 * overlap(window, window) {
                shares.push((local, area));
            }
        }
        let total = shares
            .iter()
            .map(|share| share.1)
            .collect::<ExactSum>()
            .total(setup.communicator);
        shares.iter_mut().for_each(|share| share.1 /= total);
        let mut greatest = [shares.iter().fold(0.0, |most, share| share.1.max(most))];
        setup.communicator.max(&mut greatest);
        (total > 0.0).then_some(Self {
            shares,
            greatest: greatest[0],
        })
    }

    pub fn share_of(&self, element: usize) -> f64 {
        let found = self
            .shares
            .binary_search_by_key(&(element as u32), |share| share.0);
        found.map_or(0.0, |k| self.shares[k].1)
    }

    /// Collective: the mean over the footprint of a value for each element.
    pub fn mean(&self, context: &StageContext, value: impl Fn(usize) -> f64) -> f64 {
        let term = |&(element, share): &(u32, f64)| share * value(element as usize);
        self.shares
            .iter()
            .map(term)
            .collect::<ExactSum>()
            .total(context.communicator)
    }
}

/// Spreads a volume evenly over an element.
pub(super) fn pour(step: &ElementStep, new: &mut [Record], volume: f64) {
    let depth = volume / step.integral(|_| 1.0);
    new.iter_mut().for_each(|node| node[0] += depth);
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
        assert_eq!(overlap(&ell, &[[0.0, 0.0], [9.0, 0.0], [0.0, 9.0]]), 3.0);
        assert_eq!(overlap(&ell, &[[2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]), 1.0);
    }
}
