//! Places a polygon's vertices: evenly along its lines, and in equilateral lattices inside.

use std::collections::HashMap;

use super::Polygon;
use crate::index::{Bands, Boxes};
use crate::plane::{self, Point, between, distance};

/// A lattice point keeps this many sizes away from earlier points.
const CLEARANCE: f64 = 0.7;

#[derive(Default)]
pub(super) struct Seeds<'a> {
    pub points: Vec<Point>,
    /// Pairs of points that must be joined.
    pub segments: Vec<([usize; 2], Option<&'a str>)>,
    /// Places that the lattice keeps away from, though they are no vertices.
    guards: Vec<Point>,
    on_lines: HashMap<[u64; 2], usize>,
}

/// Where breaklines cross each other and the other lines.
fn crossings(polygon: &Polygon) -> Vec<Point> {
    let fixed: Vec<[Point; 2]> = polygon.lines().map(|(line, _)| line).collect();
    let (first_break, lines) = (fixed.len(), [fixed, polygon.breaks().collect()].concat());
    let (boxes, mut found) = (Boxes::new(lines.iter().copied()), Vec::new());
    for (index, &line) in lines.iter().enumerate().skip(first_break) {
        let earlier = boxes.near(line, 0.0).into_iter().filter(|&k| k < index);
        found.extend(earlier.filter_map(|k| plane::intersection(lines[k], line)));
    }
    let (boxes, same) = (
        Boxes::new(found.iter().map(|&point| [point; 2])),
        1e-6 * polygon.size,
    );
    let is_first = |&index: &usize| {
        let near = boxes.near([found[index]; 2], same);
        near.iter()
            .all(|&k| k >= index || distance(found[k], found[index]) > same)
    };
    (0..found.len())
        .filter(is_first)
        .map(|index| found[index])
        .collect()
}

impl<'a> Seeds<'a> {
    pub(super) fn new(polygon: &'a Polygon) -> Self {
        let mut seeds = Self::default();
        let mut junctions: Vec<Point> = polygon.open_lines().flatten().copied().collect();
        junctions.extend(crossings(polygon));
        let (boxes, shore) = (
            Boxes::new(junctions.iter().map(|&point| [point; 2])),
            polygon.shore(),
        );
        let fixed = polygon.lines().map(|(line, name)| (line, name, true));
        for (line @ [from, to], name, is_fixed) in
            fixed.chain(polygon.breaks().map(|line| (line, None, false)))
        {
            // A wall may start part of the way along another line.
            let touches =
                |&point: &Point| plane::distance_to_segment(point, line) < 1e-6 * polygon.size;
            let mut stops: Vec<Point> = boxes
                .near(line, 2e-6 * polygon.size)
                .into_iter()
                .map(|k| junctions[k])
                .filter(touches)
                .chain([from, to])
                .collect();
            stops.sort_by(|&a, &b| distance(from, a).total_cmp(&distance(from, b)));
            for pair in stops.windows(2).filter(|pair| pair[0] != pair[1]) {
                // A breakline may run on beyond the outline, or through a hole.
                let middle = between([pair[0], pair[1]], 0.5);
                if is_fixed || shore.encloses(middle) {
                    seeds.divide(polygon, [pair[0], pair[1]], name);
                }
            }
        }
        let middle = |(ends, _): &([usize; 2], _)| between(ends.map(|k| seeds.points[k]), 0.5);
        seeds.guards = seeds
            .segments
            .iter()
            .filter(|_| polygon.clears_edges)
            .map(middle)
            .collect();
        let mut regions: Vec<(&[Point], f64)> = polygon
            .regions
            .iter()
            .map(|(ring, size)| (&ring[..], *size))
            .collect();
        // Holes may have cut parts off the outline.
        let yards = polygon.holes.iter().filter(|ring| ring.holds_water);
        let corners: Vec<Point> = yards
            .flat_map(|ring| &ring.points)
            .chain(&polygon.outline)
            .copied()
            .collect();
        let [low, high] = plane::bounds(&corners);
        let frame = [low, [high[0], low[1]], high, [low[0], high[1]]];
        let is_whole = corners.len() == polygon.outline.len();
        regions.push((
            if is_whole { &polygon.outline } else { &frame },
            polygon.size,
        ));
        regions.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (ring, size) in regions {
            seeds.fill(&shore, ring, size);
        }
        seeds
    }

    fn divide(&mut self, polygon: &Polygon, line @ [from, to]: [Point; 2], name: Option<&'a str>) {
        let length = distance(from, to);
        let finest = || polygon.size_at(between(line, 0.5));
        let parts = match (length / polygon.size).round() as usize {
            0 | 1 if length > 1.5 * finest() => 2,
            0 | 1 => {
                let ends = line.map(|point| self.index(point));
                return self.segments.push((ends, name));
            }
            parts => parts,
        };
        let stop = |k| {
            if k == parts {
                to
            } else {
                between(line, k as f64 / parts as f64)
            }
        };
        for k in 0..parts {
            self.divide(polygon, [stop(k), stop(k + 1)], name);
        }
    }

    fn index(&mut self, point: Point) -> usize {
        *self
            .on_lines
            .entry(point.map(|x| (x + 0.0).to_bits()))
            .or_insert_with(|| {
                self.points.push(point);
                self.points.len() - 1
            })
    }

    /// Adds a lattice where a ring and the polygon overlap.
    fn fill(&mut self, shore: &Bands, ring: &[Point], size: f64) {
        let cell = |point: Point| point.map(|x| (x / size).floor() as i64);
        let mut earlier: HashMap<[i64; 2], Vec<Point>> = HashMap::new();
        for &point in self.points.iter().chain(&self.guards) {
            earlier.entry(cell(point)).or_default().push(point);
        }
        let is_clear = |point: Point| {
            let [i, j] = cell(point);
            let around = (i - 1..=i + 1).flat_map(|i| (j - 1..=j + 1).map(move |j| [i, j]));
            let mut near = around.filter_map(|cell| earlier.get(&cell)).flatten();
            near.all(|&other| distance(point, other) >= CLEARANCE * size)
        };
        let spacing = size * 0.75_f64.sqrt();
        let heights = || ring.iter().map(|point| point[1]);
        let (low, high) = (
            heights().fold(f64::INFINITY, f64::min),
            heights().fold(f64::NEG_INFINITY, f64::max),
        );
        for row in 1..=((high - low) / spacing) as usize {
            let y = low + row as f64 * spacing;
            let origin = ring[0][0] + 0.5 * size * (row % 2) as f64;
            let in_ring = plane::crossings(plane::sides(ring), y);
            for water in plane::crossings(shore.at(y), y).chunks_exact(2) {
                for span in in_ring.chunks_exact(2) {
                    let [first, last] =
                        [water[0].max(span[0]), water[1].min(span[1])].map(|x| (x - origin) / size);
                    let lattice = (first.ceil() as i64..=last.floor() as i64)
                        .map(|k| [origin + k as f64 * size, y]);
                    self.points.extend(lattice.filter(|&point| is_clear(point)));
                }
            }
        }
    }
}
