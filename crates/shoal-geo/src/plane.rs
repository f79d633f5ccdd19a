//! Plane geometry of segments and closed rings.

pub(crate) type Point = [f64; 2];

/// The lowest and the highest corner of a box.
pub(crate) type Bounds = [Point; 2];

/// Coordinates beyond this are mistakes, and their products could overflow.
pub const MAX_COORDINATE: f64 = 1e12;

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

pub(crate) fn between([a, b]: [Point; 2], fraction: f64) -> Point {
    [0, 1].map(|k| a[k] + fraction * (b[k] - a[k]))
}

pub(crate) fn distance_to_segment(point: Point, segment: [Point; 2]) -> f64 {
    distance(point, nearest_on(segment, point))
}

pub(crate) fn nearest_on(segment @ [a, b]: [Point; 2], point: Point) -> Point {
    let dot = (point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1]);
    let fraction = if a == b {
        0.0
    } else {
        dot / distance(a, b).powi(2)
    };
    between(segment, fraction.clamp(0.0, 1.0))
}

pub(crate) fn sides(ring: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    (0..ring.len()).map(|k| [ring[k], ring[(k + 1) % ring.len()]])
}

pub(crate) fn perimeter(ring: &[Point]) -> f64 {
    sides(ring).map(|[a, b]| distance(a, b)).sum()
}

pub(crate) fn area(ring: &[Point]) -> f64 {
    signed_area(ring).abs()
}

/// Positive for a ring that runs anticlockwise.
pub(crate) fn signed_area(ring: &[Point]) -> f64 {
    let relative = |point: Point| [point[0] - ring[0][0], point[1] - ring[0][1]];
    let twice: f64 = sides(ring)
        .map(|side| side.map(relative))
        .map(|[a, b]| a[0] * b[1] - a[1] * b[0])
        .sum();
    0.5 * twice
}

/// Where a side crosses the line at height `y`.
fn crossing(side @ [a, b]: [Point; 2], y: f64) -> Option<f64> {
    ((a[1] <= y) != (b[1] <= y)).then(|| between(side, (y - a[1]) / (b[1] - a[1]))[0])
}

/// The same for many, from left to right. Inside lies between odd and even.
pub(crate) fn crossings(sides: impl Iterator<Item = [Point; 2]>, y: f64) -> Vec<f64> {
    let mut xs: Vec<f64> = sides.filter_map(|side| crossing(side, y)).collect();
    xs.sort_by(f64::total_cmp);
    xs
}

pub(crate) fn encloses(sides: impl Iterator<Item = [Point; 2]>, [x, y]: Point) -> bool {
    let is_left = |&side: &[Point; 2]| crossing(side, y).is_some_and(|crossing| crossing < x);
    sides.filter(is_left).count() % 2 == 1
}

/// 0 inside.
pub(crate) fn distance_to_area(point: Point, ring: &[Point]) -> f64 {
    if encloses(sides(ring), point) {
        return 0.0;
    }
    sides(ring)
        .map(|side| distance_to_segment(point, side))
        .fold(f64::INFINITY, f64::min)
}

/// Where two segments cross, if they do so away from their ends.
pub(crate) fn intersection(first @ [a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<Point> {
    let side = |[p, q]: [Point; 2], r: Point| {
        (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])
    };
    let fraction = |line, from, to| side(line, from) / (side(line, from) - side(line, to));
    let fractions = [fraction([c, d], a, b), fraction(first, c, d)];
    let is_inner = |fraction: &f64| (1e-9..1.0 - 1e-9).contains(fraction);
    fractions
        .iter()
        .all(is_inner)
        .then(|| between(first, fractions[0]))
}

/// The lowest and the highest corner of the box around some points.
pub fn bounds(points: &[[f64; 2]]) -> [[f64; 2]; 2] {
    let corner = |pick: fn(f64, f64) -> f64| {
        [0, 1].map(|k| points.iter().map(|point| point[k]).fold(f64::NAN, pick))
    };
    [corner(f64::min), corner(f64::max)]
}
