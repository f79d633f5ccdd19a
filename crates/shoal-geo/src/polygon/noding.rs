//! Moves and splits lines until they meet only at shared points, and are otherwise a gap apart.

use std::collections::HashMap;

use crate::index::Boxes;
use crate::plane::{self, Point, distance};

/// Each round may bring new lines near each other. Real layers settle in three or four.
const MOST_ROUNDS: usize = 12;

/// A line through some points, each with the name of the side that leaves it. A ring repeats its first.
pub(super) type Path<'a> = Vec<(Point, &'a str)>;

pub(super) fn segments<'a>(path: &Path<'a>) -> impl Iterator<Item = ([Point; 2], &'a str)> {
    path.array_windows()
        .map(|[from, to]| ([from.0, to.0], from.1))
}

pub(super) fn key(point: Point) -> [u64; 2] {
    point.map(|x| (x + 0.0).to_bits())
}

/// Later paths give way to earlier ones.
pub(super) fn node(paths: &mut [Path], gap: f64) {
    settle_on_earlier_lines(paths, gap);
    for _ in 0..MOST_ROUNDS {
        let points = merge_points(paths, gap);
        if !(route_through_points(paths, &points, gap) || split_at_crossings(paths)) {
            return;
        }
    }
    merge_points(paths, gap);
}

/// Moves a point that lies beside an earlier path onto it, so that the earlier one stays straight.
fn settle_on_earlier_lines(paths: &mut [Path], gap: f64) {
    let of_path = |(index, path)| segments(path).map(move |(line, _)| (index, line));
    let lines: Vec<(usize, [Point; 2])> = paths.iter().enumerate().flat_map(of_path).collect();
    let boxes = Boxes::new(lines.iter().map(|line| line.1));
    for (index, path) in paths.iter_mut().enumerate() {
        for (point, _) in path {
            let near = boxes.near([*point; 2], gap).into_iter().map(|k| lines[k]);
            let feet = near
                .filter(|&(owner, _)| owner < index)
                .map(|(owner, line)| (owner, plane::nearest_on(line, *point)));
            let away = |&(owner, foot): &(usize, Point)| (owner, distance(foot, *point).to_bits());
            let foot = feet
                .filter(|(_, foot)| distance(*foot, *point) < gap)
                .min_by_key(away);
            *point = foot.map_or(*point, |(_, foot)| foot);
        }
    }
}

/// Moves each point onto the nearest earlier one within the gap. Returns those that are left.
fn merge_points(paths: &mut [Path], gap: f64) -> Vec<Point> {
    let (mut kept, mut cells) = (Vec::new(), HashMap::<[i64; 2], Vec<Point>>::new());
    for path in paths {
        for (point, _) in path.iter_mut() {
            let cell @ [i, j] = point.map(|x| (x / gap).floor() as i64);
            let around = (i - 1..=i + 1).flat_map(|i| (j - 1..=j + 1).map(move |j| [i, j]));
            let near = around.filter_map(|cell| cells.get(&cell)).flatten();
            let away = |other: &&Point| distance(**other, *point);
            match near
                .filter(|other| away(other) < gap)
                .min_by(|a, b| away(a).total_cmp(&away(b)))
            {
                Some(&other) => *point = other,
                None => {
                    cells.entry(cell).or_default().push(*point);
                    kept.push(*point);
                }
            }
        }
        // Of a run of points at one place, the last names the side that leaves it.
        path.reverse();
        path.dedup_by_key(|stop| stop.0);
        path.reverse();
    }
    kept
}

/// Adds the points that `stops` gives to each segment, and returns whether there were any.
fn insert(paths: &mut [Path], stops: impl Fn([Point; 2]) -> Vec<Point>) -> bool {
    let mut has_changed = false;
    for path in paths {
        let mut longer = Path::with_capacity(path.len());
        for (line @ [from, _], name) in segments(path) {
            let mut stops = stops(line);
            let along = |&point: &Point| distance(from, plane::nearest_on(line, point));
            stops.sort_by(|a, b| along(a).total_cmp(&along(b)));
            has_changed |= !stops.is_empty();
            longer.extend([from].into_iter().chain(stops).map(|point| (point, name)));
        }
        longer.extend(path.last());
        *path = longer;
    }
    has_changed
}

fn route_through_points(paths: &mut [Path], points: &[Point], gap: f64) -> bool {
    let boxes = Boxes::new(points.iter().map(|&point| [point; 2]));
    insert(paths, |line @ [from, to]| {
        // Each piece must be shorter than the whole, or three close points would chase each other.
        let is_between = |point: &Point| {
            distance(from, *point).max(distance(to, *point)) < distance(from, to)
                && plane::distance_to_segment(*point, line) < gap
        };
        let near = boxes.near(line, gap).into_iter().map(|k| points[k]);
        near.filter(is_between).collect()
    })
}

fn split_at_crossings(paths: &mut [Path]) -> bool {
    let lines: Vec<[Point; 2]> = paths
        .iter()
        .flat_map(segments)
        .map(|(line, _)| line)
        .collect();
    let boxes = Boxes::new(lines.iter().copied());
    insert(paths, |line| {
        let near = boxes.near(line, 0.0).into_iter();
        near.filter_map(|k| plane::intersection(line, lines[k]))
            .collect()
    })
}
