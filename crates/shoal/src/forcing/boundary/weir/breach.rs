//! A breach, placed on its weir's course.

use shoal_kernels::Record;

use super::course::Course;
use super::profile::Notch;
use crate::discretisation::line::edge_ends;
use crate::discretisation::polyline::distance;
use crate::error::place;
use crate::forcing::switch::Switch;
use crate::forcing::watch::Watch;
use crate::{Breach, Mesh};

pub(super) struct PlacedBreach {
    breach: Breach,
    line: usize,
    middle: f64,
    /// The crossings that stand for its middle: two, where that is a vertex.
    pub beside: Vec<usize>,
    /// When it opens, as far as is known.
    opens: Switch,
}

impl PlacedBreach {
    /// A fault reads on from the weir's name.
    pub fn new(
        breach: &Breach,
        course: &Course,
        mesh: &Mesh,
        watch: &mut Watch,
    ) -> Result<Self, String> {
        let mut times = [breach.start, breach.surface].into_iter().flatten();
        let mut numbers = [breach.width, breach.floor, breach.duration]
            .into_iter()
            .chain(breach.at);
        if !(numbers.all(f64::is_finite) && breach.width > 0.0 && breach.duration >= 0.0) {
            return Err("has a breach that needs a width above 0, a floor, and a duration that is not negative".into());
        }
        if breach.start.or(breach.surface).is_none() || !times.all(f64::is_finite) {
            return Err("has a breach that never opens; give its `start` or its `surface`".into());
        }
        let nearest = |k: usize| {
            let (line, [from, to]) = (course.crossings[k].line, course.stretches[k]);
            let polyline = &course.lines.all[line];
            let station = polyline.nearest(breach.at, [from, to]).clamp(from, to);
            (distance(breach.at, polyline.at(station)), k, line, station)
        };
        let all = 0..course.crossings.len();
        let (away, k, line, middle) = (all.clone().map(nearest))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("a weir has an edge");
        let [a, b] = edge_ends(mesh, course.crossings[k].sides[0]);
        let size = breach.width.max(distance(a, b));
        if away > size {
            return Err(format!(
                "has a breach at {}, which is {away:.1} m from where its line crosses the mesh",
                place(mesh.dimension(), breach.at)
            ));
        }
        let start = breach.start.iter();
        watch
            .events
            .land_on(start.flat_map(|start| [*start, start + breach.duration]));
        let holds = |&k: &usize| {
            let [from, to] = course.stretches[k];
            course.crossings[k].line == line && (from - middle).max(middle - to) <= 1e-6 * size
        };
        Ok(Self {
            breach: breach.clone(),
            line,
            middle,
            beside: all.filter(holds).collect(),
            opens: watch.switches.add(breach.start.unwrap_or(f64::INFINITY)),
        })
    }

    /// Whether it will ever cut into a stretch of a line.
    pub fn reaches(&self, line: usize, [from, to]: [f64; 2]) -> bool {
        line == self.line && (from - self.middle).max(self.middle - to) <= 0.5 * self.breach.width
    }

    pub fn at(&self, time: f64) -> Notch {
        let growth = self.breach.growth(time - self.opens.get());
        Notch {
            line: self.line,
            stations: [-0.5, 0.5].map(|side| self.middle + side * growth * self.breach.width),
            floor: self.breach.floor,
            growth,
        }
    }

    /// Opens it if any of the `nodes` beside it has reached its surface.
    pub fn heed<'a>(&self, mut nodes: impl Iterator<Item = &'a Record>, time: f64, dry_depth: f64) {
        if let Some(surface) = self.breach.surface
            && time < self.opens.get()
            && nodes.any(|&[h, _, _, bed]| h > dry_depth && h + bed >= surface)
        {
            self.opens.set(time);
        }
    }
}
