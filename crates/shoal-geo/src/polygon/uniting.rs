//! Unites holes that overlap, repeat, nest or share a wall, and closes narrow gaps.

use std::collections::{HashMap, HashSet};
use std::f64::consts::TAU;

use super::noding::{self, Path, key, segments};
use super::{Polygon, Ring};
use crate::Area;
use crate::plane::{self, Point, between, distance};

/// A corner of the water that is sharper than this, in radians, is cut off where it is a gap wide.
const SHARP: f64 = 0.35;

type Side<'a> = ([Point; 2], &'a str);

fn closed<'a>(ring: &[Point], name: impl Fn(usize) -> &'a str) -> Path<'a> {
    let points = ring.iter().chain(ring.first()).enumerate();
    points.map(|(k, &point)| (point, name(k))).collect()
}

fn points_of(path: &Path) -> Vec<Point> {
    path.iter().map(|stop| stop.0).collect()
}

impl Polygon {
    /// The same water, with rings and lines that meet only at their points, and are otherwise `gap`
    /// apart. A hole that is thinner than that becomes a wall. `None` if no water is left.
    pub(super) fn united(&self, gap: f64) -> Option<Self> {
        let named = |points: &[Point], name| points.iter().map(|&point| (point, name)).collect();
        let side_name = |k: usize| self.side_names.get(k).map_or("", String::as_str);
        let mut paths = vec![closed(&self.outline, side_name)];
        paths.extend(
            self.holes
                .iter()
                .map(|ring| closed(&ring.points, |k| ring.name(k))),
        );
        paths.extend(
            self.walls
                .iter()
                .map(|(name, points)| named(points, name.as_str())),
        );
        paths.extend(self.breaklines.iter().map(|points| named(points, "")));
        noding::node(&mut paths, gap);

        let (rings, lines) = paths.split_at(1 + self.holes.len());
        let area = Area::new(rings.iter().map(points_of).collect());
        let is_water = |point: Point| {
            let mut count = 0;
            area.visit_rings_around(point, |k| {
                count += if k == 0 || self.holes[k - 1].holds_water {
                    1
                } else {
                    -1
                };
            });
            count > 0
        };
        // Whether there is water on the left and on the right of a segment that was not met before.
        let mut seen = HashSet::new();
        let mut banks = |line @ [a, b]: [Point; 2]| {
            let ([x, y], share) = (between(line, 0.5), 0.01 * gap / distance(a, b));
            let beside = |sign: f64| {
                [
                    x - sign * share * (b[1] - a[1]),
                    y + sign * share * (b[0] - a[0]),
                ]
            };
            let is_new = seen.insert([key(a).min(key(b)), key(a).max(key(b))]);
            [1.0, -1.0].map(|sign| is_new && is_water(beside(sign)))
        };
        let (mut shore, mut walls, mut breaklines) = (Vec::new(), Vec::new(), Vec::new());
        for (index, path) in paths.iter().enumerate() {
            let mut afloat = Vec::new();
            for ([a, b], name) in segments(path) {
                match banks([a, b]) {
                    [true, false] => shore.push(([a, b], name)),
                    [false, true] => shore.push(([b, a], name)),
                    [true, true] => afloat.push(([a, b], name)),
                    [false, false] => {}
                }
            }
            for run in afloat.chunk_by(|a, b| a.0[1] == b.0[0] && a.1 == b.1) {
                let ends = run.iter().map(|(line, _)| line[1]);
                let points = [run[0].0[0]].into_iter().chain(ends).collect();
                match index < rings.len() + lines.len() - self.breaklines.len() {
                    true => walls.push((run[0].1.to_owned(), points)),
                    false => breaklines.push(points),
                }
            }
        }

        let on_lines = walls.iter().map(|(_, points)| points).chain(&breaklines);
        let on_lines: HashSet<_> = on_lines.flatten().copied().map(key).collect();
        let ring = |path: Path| {
            let path = blunted(&path, gap, |point| on_lines.contains(&key(point)));
            let points = points_of(&path);
            Ring {
                holds_water: plane::signed_area(&points) > 0.0,
                names: path.iter().map(|stop| stop.1.to_owned()).collect(),
                points,
            }
        };
        let mut holes: Vec<Ring> = link(&shore).into_iter().map(ring).collect();
        let size = |&k: &usize| plane::signed_area(&holes[k].points);
        let outline = holes.remove((0..holes.len()).max_by(|a, b| size(a).total_cmp(&size(b)))?);
        Some(Self {
            outline: outline.points,
            side_names: outline.names,
            holes,
            walls,
            breaklines,
            size: self.size,
            regions: self.regions.clone(),
            terrain: self.terrain.clone(),
            clears_edges: true,
        })
    }
}

/// Joins sides that have the water on their left into rings.
fn link<'a>(sides: &[Side<'a>]) -> Vec<Path<'a>> {
    let mut leaving: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, ([from, _], _)) in sides.iter().enumerate() {
        leaving.entry(key(*from)).or_default().push(index);
    }
    let (mut is_used, mut rings) = (vec![false; sides.len()], Vec::new());
    for start in 0..sides.len() {
        let (mut ring, mut next) = (Path::new(), Some(start));
        while let Some(index) = next.filter(|&index| !is_used[index]) {
            let ([from, to], name) = sides[index];
            is_used[index] = true;
            ring.push((from, name));
            // Where rings touch, the narrowest corner keeps to the same water.
            let opening = |k: &usize| corner(from, to, sides[*k].0[1]);
            let choices = leaving.get(&key(to)).into_iter().flatten().copied();
            next = choices.min_by(|a, b| opening(a).total_cmp(&opening(b)));
        }
        rings.extend((ring.len() > 2).then_some(ring));
    }
    rings
}

/// The angle on the left of a path through three points.
fn corner(before: Point, at: Point, after: Point) -> f64 {
    let bearing = |to: Point| (to[1] - at[1]).atan2(to[0] - at[0]);
    (bearing(before) - bearing(after)).rem_euclid(TAU)
}

/// A ring without the tips of its sharp corners, which no triangle could fill well.
fn blunted<'a>(ring: &Path<'a>, gap: f64, is_pinned: impl Fn(Point) -> bool) -> Path<'a> {
    let (count, mut blunt) = (ring.len(), Path::new());
    for (k, &(at, name)) in ring.iter().enumerate() {
        let ends = [count - 1, 1].map(|step| ring[(k + step) % count].0);
        let angle = corner(ends[0], at, ends[1]);
        if angle >= SHARP || is_pinned(at) {
            blunt.push((at, name));
            continue;
        }
        let length = gap / (2.0 * (0.5 * angle).sin());
        let cut = |end: Point| match distance(at, end) {
            whole if whole < length + gap => end,
            whole => between([at, end], length / whole),
        };
        blunt.extend(ends.map(|end| (cut(end), name)));
    }
    blunt.dedup_by_key(|stop| stop.0);
    if blunt.len() > 1 && blunt[0].0 == blunt[blunt.len() - 1].0 {
        blunt.pop();
    }
    // A ring that is sharp all round must not turn inside out.
    let [before, after] = [ring, &blunt].map(|path| plane::signed_area(&points_of(path)));
    if blunt.len() > 2 && before * after > 0.0 {
        blunt
    } else {
        ring.clone()
    }
}
