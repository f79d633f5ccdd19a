//! Drops closely spaced points from a polygon's lines, as they would make slivers.

use std::collections::HashMap;

use super::Polygon;
use crate::index::Boxes;
use crate::plane::{self, Point, distance};

/// Points are close if they lie within this share of the triangles' size.
const CLOSE: f64 = 0.4;

/// By default a line moves by at most this share of the triangles' size, and a ring by at most
/// this share of the root of its area, so that a small hole keeps its shape.
const OF_SIZE: f64 = 0.1;
const OF_RING: f64 = 0.01;

impl Polygon {
    /// The polygon with fewer of its closely spaced points, or `None` if it has none to lose. No
    /// line moves by more than `tolerance`; by default a tenth of the triangles' size. Points stay
    /// where a side's name changes and where lines meet.
    pub fn thinned(&self, tolerance: Option<f64>) -> Option<Self> {
        let (mut thinned, sides) = (self.clone(), open(&self.outline).len());
        if sides < 3 || ![0, sides].contains(&self.side_names.len()) {
            return None;
        }
        let lines = || self.rings().chain(self.open_lines().map(|line| &line[..]));
        let mut uses = HashMap::new();
        for point in lines().flat_map(open) {
            *uses.entry(point.map(f64::to_bits)).or_insert(0) += 1;
        }
        let ends = self
            .open_lines()
            .flat_map(|line| [line.first(), line.last()]);
        let ends: Vec<Point> = ends.flatten().copied().collect();
        let (boxes, mut dropped) = (Boxes::new(ends.iter().map(|&end| [end; 2])), 0);
        let mut thin = |points: &mut Vec<Point>, is_ring: bool, names: &[String]| {
            let given = if is_ring { open(points) } else { &points[..] }.to_vec();
            if given.len() < 3 {
                return Vec::new();
            }
            let (count, ring_limit) = (
                given.len(),
                if is_ring {
                    OF_RING * plane::area(&given).sqrt()
                } else {
                    f64::INFINITY
                },
            );
            let is_pinned = |k: usize| {
                let before = (k + count - 1) % count;
                let is_met = |other: usize| {
                    let near = boxes.near([given[k], given[other]], 2e-6 * self.size);
                    near.into_iter().map(|k| ends[k]).any(|end| {
                        ![given[k], given[other]].contains(&end)
                            && plane::distance_to_segment(end, [given[k], given[other]])
                                < 1e-6 * self.size
                    })
                };
                uses[&given[k].map(f64::to_bits)] > 1
                    || names.get(k) != names.get(before)
                    || !is_ring && (k == 0 || k + 1 == count)
                    || is_met(before)
                    || is_met((k + 1) % count)
            };
            let sizes: Vec<f64> = given.iter().map(|&point| self.size_at(point)).collect();
            let limits: Vec<f64> = sizes
                .iter()
                .map(|size| tolerance.unwrap_or(ring_limit.min(OF_SIZE * size)))
                .collect();
            let kept = keep(
                &given,
                &sizes,
                &limits,
                &(0..count).map(is_pinned).collect::<Vec<_>>(),
            );
            if kept.len() < count {
                (dropped, *points) = (
                    dropped + count - kept.len(),
                    kept.iter().map(|&k| given[k]).collect(),
                );
            }
            kept
        };
        let kept = thin(&mut thinned.outline, true, &self.side_names);
        thinned.side_names = kept
            .iter()
            .filter_map(|&k| self.side_names.get(k).cloned())
            .collect();
        for ring in &mut thinned.holes {
            if ring.names.len() < 2 {
                thin(&mut ring.points, true, &[]);
            } else {
                let kept = thin(&mut ring.points, true, &ring.names);
                ring.names = kept.iter().map(|&k| ring.names[k].clone()).collect();
            }
        }
        for line in thinned
            .walls
            .iter_mut()
            .map(|(_, line)| line)
            .chain(&mut thinned.breaklines)
        {
            thin(line, false, &[]);
        }
        (dropped > 0).then_some(thinned)
    }
}

/// A ring whose points are `size` apart, wherever that moves it by less than `tolerance`.
pub(super) fn keep_apart(ring: &[Point], size: f64, tolerance: f64) -> Vec<Point> {
    let count = ring.len();
    let kept = keep(
        ring,
        &vec![size / CLOSE; count],
        &vec![tolerance; count],
        &vec![false; count],
    );
    kept.into_iter().map(|k| ring[k]).collect()
}

/// A ring without the repeat of its first point.
fn open(ring: &[Point]) -> &[Point] {
    match ring {
        [first, .., last] if first == last => &ring[..ring.len() - 1],
        _ => ring,
    }
}

/// The indices of the points that stay. Each pass drops a close point wherever the chord between its
/// neighbours stays near all that it replaces, the straightest first, and never two in a row.
fn keep(points: &[Point], sizes: &[f64], limits: &[f64], is_pinned: &[bool]) -> Vec<usize> {
    let mut kept: Vec<usize> = (0..points.len()).collect();
    loop {
        let count = kept.len();
        let departure = |k: usize| {
            let [before, own, after] = [count - 1, 0, 1].map(|step| kept[(k + step) % count]);
            let chord = [points[before], points[after]];
            let is_close = chord
                .iter()
                .any(|&end| distance(end, points[own]) < CLOSE * sizes[own]);
            let replaced = (1..(after + points.len() - before) % points.len())
                .map(|step| points[(before + step) % points.len()]);
            let most = || {
                replaced
                    .map(|point| plane::distance_to_segment(point, chord))
                    .fold(0.0, f64::max)
            };
            (is_close && !is_pinned[own])
                .then(most)
                .filter(|&most| most < limits[own])
                .map(|most| (most, k))
        };
        let mut candidates: Vec<_> = (0..count)
            .filter(|_| count > 3 || is_pinned[0])
            .filter_map(departure)
            .collect();
        if candidates.is_empty() {
            return kept;
        }
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut goes = vec![false; count];
        for (_, k) in candidates {
            goes[k] = !goes[(k + count - 1) % count] && !goes[(k + 1) % count];
        }
        kept = (0..count).filter(|&k| !goes[k]).map(|k| kept[k]).collect();
    }
}
