//! Lines through points: places along them, and where a path cuts them.

type Place = [f64; 2];
type Bounds = [Place; 2];

/// The most segments in a leaf of the tree.
const LEAF: usize = 4;

pub(crate) fn distance(a: Place, b: Place) -> f64 {
    (b[0] - a[0]).hypot(b[1] - a[1])
}

pub(crate) fn dot(a: Place, b: Place) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

pub(crate) fn between(a: Place, b: Place, share: f64) -> Place {
    [0, 1].map(|k| a[k] + share * (b[k] - a[k]))
}

/// The unit normal to the right of the way from `a` to `b`; 0 if they are the same.
pub(crate) fn right_normal(a: Place, b: Place) -> Place {
    let length = distance(a, b).max(f64::MIN_POSITIVE);
    [(b[1] - a[1]) / length, (a[0] - b[0]) / length]
}

pub(crate) fn bounds(points: impl IntoIterator<Item = Place>) -> Bounds {
    let widen = |[low, high]: Bounds, point: Place| {
        [
            [0, 1].map(|k| low[k].min(point[k])),
            [0, 1].map(|k| high[k].max(point[k])),
        ]
    };
    let empty = [[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]];
    points.into_iter().fold(empty, widen)
}

pub(crate) fn meet(a: Bounds, b: Bounds) -> bool {
    (0..2).all(|k| a[0][k] <= b[1][k] && b[0][k] <= a[1][k])
}

#[derive(Clone)]
pub(crate) struct Polyline {
    points: Vec<Place>,
    /// The distance along it to each point.
    stations: Vec<f64>,
}

impl Polyline {
    pub fn new(points: Vec<Place>) -> Self {
        let mut stations = vec![0.0];
        for &[a, b] in points.array_windows() {
            stations.push(stations[stations.len() - 1] + distance(a, b));
        }
        Self { points, stations }
    }

    pub fn length(&self) -> f64 {
        self.stations[self.stations.len() - 1]
    }

    /// The segment that holds a station, and how far along it that lies.
    pub fn segment_at(&self, station: f64) -> (usize, f64) {
        let after = self.stations.partition_point(|&own| own <= station);
        let k = after.clamp(1, self.stations.len() - 1) - 1;
        let length = self.stations[k + 1] - self.stations[k];
        let share = (station - self.stations[k]) / length.max(f64::MIN_POSITIVE);
        (k, share.clamp(0.0, 1.0))
    }

    pub fn at(&self, station: f64) -> Place {
        let (k, share) = self.segment_at(station);
        between(self.points[k], self.points[k + 1], share)
    }

    /// The station nearest to a point, on the segments from one station to another.
    pub fn nearest(&self, point: Place, [from, to]: [f64; 2]) -> f64 {
        let foot = |k: usize| {
            let (a, b) = (self.points[k], self.points[k + 1]);
            let [along, towards] = [b, point].map(|end| [end[0] - a[0], end[1] - a[1]]);
            let share = dot(along, towards) / dot(along, along).max(f64::MIN_POSITIVE);
            let share = share.clamp(0.0, 1.0);
            let station = self.stations[k] + share * (self.stations[k + 1] - self.stations[k]);
            (distance(point, between(a, b, share)), station)
        };
        let feet = (self.segment_at(from).0..=self.segment_at(to).0).map(foot);
        feet.min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(from, |foot| foot.1)
    }
}

/// Where a path passes one of some lines.
#[derive(Clone, Copy)]
pub(crate) struct Cut {
    pub line: usize,
    pub station: f64,
    /// How many more times it passes from the line's left to its right than back.
    pub turns: i32,
}

/// Lines, with a tree of boxes over their segments.
pub(crate) struct Lines {
    pub all: Vec<Polyline>,
    /// Each one's line and first point.
    segments: Vec<(usize, usize)>,
    /// Box `k` holds boxes `2k + 1` and `2k + 2`, which halve its segments.
    boxes: Vec<Bounds>,
}

impl Lines {
    pub fn new(lines: impl IntoIterator<Item = Vec<Place>>) -> Self {
        let all: Vec<_> = lines.into_iter().map(Polyline::new).collect();
        let of_line = |(index, line): (usize, &Polyline)| {
            (1..line.points.len()).map(move |end| (index, end - 1))
        };
        let mut segments: Vec<_> = all.iter().enumerate().flat_map(of_line).collect();
        let mut lines = Self {
            all,
            segments: Vec::new(),
            boxes: Vec::new(),
        };
        lines.sort_into(0, &mut segments);
        Self { segments, ..lines }
    }

    fn ends(&self, (line, k): (usize, usize)) -> [Place; 2] {
        [k, k + 1].map(|k| self.all[line].points[k])
    }

    fn sort_into(&mut self, index: usize, segments: &mut [(usize, usize)]) {
        let own @ [low, high] = bounds(segments.iter().flat_map(|&segment| self.ends(segment)));
        self.boxes.resize(self.boxes.len().max(index + 1), own);
        self.boxes[index] = own;
        if segments.len() > LEAF {
            let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
            segments.sort_by(|&a, &b| self.ends(a)[0][axis].total_cmp(&self.ends(b)[0][axis]));
            let (front, back) = segments.split_at_mut(segments.len() / 2);
            self.sort_into(2 * index + 1, front);
            self.sort_into(2 * index + 2, back);
        }
    }

    fn visit_near(
        &self,
        region: Bounds,
        index: usize,
        segments: &[(usize, usize)],
        visit: &mut impl FnMut((usize, usize)),
    ) {
        if !meet(region, self.boxes[index]) {
            return;
        }
        if segments.len() <= LEAF {
            return segments.iter().copied().for_each(visit);
        }
        let (front, back) = segments.split_at(segments.len() / 2);
        self.visit_near(region, 2 * index + 1, front, visit);
        self.visit_near(region, 2 * index + 2, back, visit);
    }

    /// The first of the lines that a path ends on the other side of.
    pub fn cut(&self, path: &[Place]) -> Option<Cut> {
        let height = |[a, b]: [Place; 2], p: Place| {
            (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])
        };
        let mut cuts: Vec<Cut> = Vec::new();
        let mut visit = |segment @ (line, k): (usize, usize)| {
            let ends = self.ends(segment);
            for &leg in path.array_windows() {
                let [starts_left, ends_left] = leg.map(|point| height(ends, point) > 0.0);
                let [first, last] = ends.map(|point| height(leg, point));
                if starts_left == ends_left || (first > 0.0) == (last > 0.0) {
                    continue;
                }
                let (stations, turns) =
                    (&self.all[line].stations, if starts_left { 1 } else { -1 });
                let station =
                    stations[k] + (stations[k + 1] - stations[k]) * first / (first - last);
                match cuts.iter_mut().find(|cut| cut.line == line) {
                    Some(cut) => {
                        (cut.turns, cut.station) = (cut.turns + turns, cut.station.min(station))
                    }
                    None => cuts.push(Cut {
                        line,
                        station,
                        turns,
                    }),
                }
            }
        };
        self.visit_near(bounds(path.iter().copied()), 0, &self.segments, &mut visit);
        let passed = cuts.into_iter().filter(|cut| cut.turns != 0);
        passed.min_by_key(|cut| cut.line)
    }

    /// Whether a line lies between two places.
    pub fn part(&self, a: Place, b: Place) -> bool {
        self.cut(&[a, b]).is_some()
    }
}
