//! A weir's course through the mesh: the edges that it takes, and the stretch of its lines that each
//! stands for. The stretches neither overlap nor leave gaps, however the edges zigzag.

use std::collections::HashSet;

use shoal_mesh::Locator;

use crate::discretisation::line::{Crossing, Side, crossings, edge_ends};
use crate::discretisation::polyline::{Lines, Polyline, distance};
use crate::{Mesh, Weir};

/// How far from where it is cut an edge may stand for its line, in lengths of that edge.
const REACH: f64 = 2.0;

/// A line of which the edges hold less than this share is not well modelled.
const LEAST_HELD: f64 = 0.8;

pub(crate) struct Course {
    pub lines: Lines,
    pub crossings: Vec<Crossing>,
    /// For each crossing, from one station of its line to another.
    pub stretches: Vec<[f64; 2]>,
}

impl Course {
    /// Where two weirs meet, the one that has `taken` an edge keeps it.
    pub fn new(weir: &Weir, locator: &Locator, taken: &mut HashSet<Side>) -> Self {
        let (mesh, lines) = (locator.mesh(), Lines::new(weir.lines().cloned()));
        let (lost, crossings): (Vec<_>, Vec<_>) = crossings(mesh, &lines)
            .into_iter()
            .partition(|crossing| taken.contains(&crossing.sides[0]));
        taken.extend(crossings.iter().flat_map(|crossing| crossing.sides));
        let stretches = crossings.iter().map(|own| [own.station; 2]).collect();
        let mut course = Self {
            lines,
            crossings,
            stretches,
        };
        if mesh.dimension() == 2 {
            course.share_out(locator, &lost);
        }
        course
    }

    /// The station nearest to a point of a crossing's edge.
    pub fn foot(&self, mesh: &Mesh, crossing: &Crossing, point: [f64; 2]) -> f64 {
        let [a, b] = edge_ends(mesh, crossing.sides[0]);
        let near = [-REACH, REACH].map(|lengths| crossing.station + lengths * distance(a, b));
        self.lines.all[crossing.line].nearest(point, near)
    }

    /// Nothing is stretched over the crossings that were `lost` to another weir.
    fn share_out(&mut self, locator: &Locator, lost: &[Crossing]) {
        let mesh = locator.mesh();
        let ends = |crossing: &Crossing| edge_ends(mesh, crossing.sides[0]);
        let project = |own: &Crossing| ends(own).map(|end| self.foot(mesh, own, end));
        let projected: Vec<_> = self.crossings.iter().map(project).collect();
        // An edge that runs square to the line, or back, stands for none of it.
        let runs_on = |&k: &usize| {
            let [a, b] = ends(&self.crossings[k]);
            projected[k][1] - projected[k][0] > 1e-6 * distance(a, b)
        };
        let mut order: Vec<_> = (0..projected.len()).filter(runs_on).collect();
        let line_of = |k: usize| self.crossings[k].line;
        order.sort_by(|&a, &b| {
            let [first, second] = [a, b].map(|k| projected[k][0] + projected[k][1]);
            let by_station = first.total_cmp(&second);
            line_of(a).cmp(&line_of(b)).then(by_station)
        });
        for on_line in order.chunk_by(|&a, &b| line_of(a) == line_of(b)) {
            let (line, mut reached) = (&self.lines.all[line_of(on_line[0])], 0.0_f64);
            let follows = |&a: &usize, &b: &usize| {
                projected[b][0] <= projected[a][1]
                    || ends(&self.crossings[a])[1] == ends(&self.crossings[b])[0]
            };
            for run in on_line.chunk_by(follows) {
                // A run of edges goes on to where the line ends or leaves the mesh, if that is near.
                let [first, last] = [(run[0], 0), (run[run.len() - 1], 1)].map(|(k, end)| {
                    let ([a, b], guess) = (ends(&self.crossings[k]), projected[k][end]);
                    let reach = [-REACH, REACH][end] * distance(a, b);
                    let is_free = lost.iter().all(|other| !ends(other).contains(&[a, b][end]));
                    exit(line, locator, self.crossings[k].station, reach)
                        .filter(|station| is_free && (station - guess).abs() > 1e-6 * reach.abs())
                        .unwrap_or(guess)
                });
                reached = reached.max(first);
                for (place, &k) in run.iter().enumerate() {
                    // Two edges that overlap share the difference.
                    let next = run.get(place + 1);
                    let end = next
                        .map_or(last, |&next| 0.5 * (projected[k][1] + projected[next][0]))
                        .min(last);
                    self.stretches[k] = [reached, end.max(reached)];
                    reached = reached.max(end);
                }
            }
        }
    }

    /// A place in the mesh on each line that the edges do not follow for much of its length.
    pub fn lapses(&self, locator: &Locator) -> Vec<[f64; 2]> {
        const SAMPLES: usize = 200;
        let mut held = vec![Vec::new(); self.lines.all.len()];
        for (crossing, &stretch) in self.crossings.iter().zip(&self.stretches) {
            held[crossing.line].push(stretch);
        }
        let lapse = |(line, held): (&Polyline, &Vec<[f64; 2]>)| {
            let stations = (0..SAMPLES).map(|k| line.length() * (k as f64 + 0.5) / SAMPLES as f64);
            let (covered, missed): (Vec<_>, Vec<_>) = stations
                .filter(|&station| {
                    line.length() > 0.0 && locator.locate(line.at(station)).is_some()
                })
                .partition(|station| held.iter().any(|[from, to]| (from..=to).contains(&station)));
            let is_short =
                (covered.len() as f64) < LEAST_HELD * (covered.len() + missed.len()) as f64;
            is_short.then(|| line.at(missed[missed.len() / 2]))
        };
        self.lines.all.iter().zip(&held).filter_map(lapse).collect()
    }
}

/// The station at which a line first ends or leaves the mesh, within a signed `reach` of `start`.
fn exit(line: &Polyline, locator: &Locator, start: f64, reach: f64) -> Option<f64> {
    const STRIDES: u32 = 32;
    let is_in = |station: f64| {
        (0.0..=line.length()).contains(&station) && locator.locate(line.at(station)).is_some()
    };
    let stride = reach / f64::from(STRIDES);
    let mut stations = (1..=STRIDES).map(|k| start + f64::from(k) * stride);
    let mut outside = stations.find(|&station| !is_in(station))?;
    let mut inside = outside - stride;
    for _ in 0..50 {
        let middle = 0.5 * (inside + outside);
        *if is_in(middle) {
            &mut inside
        } else {
            &mut outside
        } = middle;
    }
    Some(inside)
}
