//! A weir: each pair of nodes across it exchanges what the head over its stretch of crest drives.

mod breach;
mod course;
mod crest;
mod overflow;
mod profile;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use shoal_kernels::{Physics, Point, Record, Triple, flux};
use shoal_mesh::Locator;

use self::breach::PlacedBreach;
pub(super) use self::course::Course;
use self::crest::Crest;
use self::overflow::Overflow;
use self::profile::Notch;
use super::law::Law;
use super::site::Site;
use crate::discretisation::grid::Grid;
use crate::discretisation::line::{Pairs, Side, half_normal};
use crate::discretisation::polyline::dot;
use crate::error::place;
use crate::forcing::rates::Span;
use crate::forcing::watch::Watch;
use crate::stepping::tableau::Tableau;
use crate::stepping::timing::StageContext;
use crate::{Error, Problem, Weir};

/// The places along each edge at which a crest that varies in time is watched.
const WATCHED: usize = 16;

/// The name of each weir that the mesh does not honour, and why.
pub(crate) fn doubts(problem: &Problem, locator: &Locator) -> Vec<(String, String)> {
    let (mut taken, mut doubts) = (HashSet::new(), Vec::new());
    for (name, weir) in problem
        .weirs
        .iter()
        .filter(|_| problem.mesh.dimension() == 2)
    {
        let lapses = Course::new(weir, locator, &mut taken).lapses(locator);
        if let Some(&first) = lapses.first() {
            let others = match lapses.len() - 1 {
                0 => String::new(),
                count => format!(", and on {count} more of its lines"),
            };
            doubts.push((name.clone(), format!(
                "has no edge of the mesh near {}{others}, so it is left out there; it is shorter than an element, or as near as that to another weir or to the mesh's edge",
                place(2, first)
            )));
        }
    }
    doubts
}

pub(super) struct WeirLaw {
    label: String,
    crest: Crest,
    pairs: Pairs,
    /// By crossing and point, for the present step.
    overflows: Vec<Vec<Overflow>>,
    /// The crossings whose crest may change, ascending.
    changing: Vec<usize>,
    breaches: Vec<PlacedBreach>,
    notches: Vec<Notch>,
    /// Each side's crossing, and 0 for the line's left or 1 for its right.
    sides: HashMap<Side, (usize, usize)>,
}

impl WeirLaw {
    /// A fault reads on from the `label`.
    pub fn new(
        label: &str,
        weir: &Weir,
        course: &Arc<Course>,
        grid: &Grid,
        problem: &Problem,
        watch: &mut Watch,
    ) -> Result<Self, String> {
        let broad = (8.0 / 27.0 * problem.gravity).sqrt();
        let coefficient = weir.coefficient.unwrap_or(broad);
        if !(coefficient.is_finite() && coefficient > 0.0) {
            return Err(format!("needs a coefficient above 0, not {coefficient}"));
        }
        if course.crossings.is_empty() {
            return Err("passes between no two elements of the mesh".into());
        }
        let place = |breach| PlacedBreach::new(breach, course, &grid.mesh, watch);
        let breaches = weir
            .breaches
            .iter()
            .map(place)
            .collect::<Result<Vec<_>, _>>()?;
        watch
            .events
            .watch(&weir.crest, false, WATCHED * course.crossings.len(), &|k| {
                let ([from, to], share) =
                    (course.stretches[k / WATCHED], (k % WATCHED) as f64 + 0.5);
                course.lines.all[course.crossings[k / WATCHED].line]
                    .at(from + (to - from) * share / WATCHED as f64)
            });

        let (crest, crossings) = (
            Crest::new(weir, course, grid, &problem.bed),
            &course.crossings,
        );
        let notches: Vec<_> = breaches.iter().map(|breach| breach.at(0.0)).collect();
        let points = |index: usize| {
            let lay_out = |&position| crest.lay_out(index, position, coefficient / broad);
            let mut points: Vec<_> = grid.face_points().iter().map(lay_out).collect();
            crest
                .survey(index, &notches, 0.0, &mut points)
                .map(|()| points)
        };
        let changes = |&index: &usize| {
            let is_reached = |breach: &PlacedBreach| {
                breach.reaches(crossings[index].line, course.stretches[index])
            };
            weir.crest.varies_in_time || breaches.iter().any(is_reached)
        };
        Ok(Self {
            label: label.to_owned(),
            overflows: (0..crossings.len()).map(points).collect::<Result<_, _>>()?,
            changing: (0..crossings.len()).filter(changes).collect(),
            pairs: Pairs::new(grid, &course.crossings),
            sides: crossings
                .iter()
                .enumerate()
                .flat_map(|(index, own)| [0, 1].map(|hand| (own.sides[hand], (index, hand))))
                .collect(),
            crest,
            breaches,
            notches,
        })
    }
}

impl Law for WeirLaw {
    fn couples(&self) -> bool {
        true
    }

    /// A step has the crest of its middle.
    fn begin_step(&mut self, _: &Tableau, span: Span) -> Result<(), Error> {
        let (time, mut has_changed) = (span.at(0.5), self.crest.weir.crest.varies_in_time);
        for (notch, breach) in self.notches.iter_mut().zip(&self.breaches) {
            has_changed |= std::mem::replace(notch, breach.at(time)) != *notch;
        }
        for &index in self.changing.iter().filter(|_| has_changed) {
            let surveyed =
                self.crest
                    .survey(index, &self.notches, time, &mut self.overflows[index]);
            surveyed.map_err(|fault| {
                Error::input(format!("{} {fault}, at t = {time}", self.label)).at(None, Some(time))
            })?;
        }
        Ok(())
    }

    fn prepare(&mut self, sites: &[Site], state: &[Record], context: &StageContext) {
        self.pairs.gather(state, context.communicator);
        if self.breaches.is_empty() {
            return;
        }
        // A rank that holds none of the weir does not know its level.
        let own = sites.first().map(|site| context.levels_of(site.element)[0]);
        let mut time = [own.map_or(f64::MIN, |level| context.timing.times[level])];
        context.communicator.max(&mut time);
        let count = self.crest.parts.len();
        for breach in &self.breaches {
            let pairs = breach
                .beside
                .iter()
                .flat_map(|k| &self.pairs.nodes[k * count..][..count]);
            breach.heed(pairs.flatten(), time[0], context.physics.dry_depth);
        }
    }

    fn flux(
        &mut self,
        index: usize,
        site: &Site,
        inner: &Point<f64>,
        _: f64,
        context: &StageContext,
    ) -> Result<Record, Error> {
        let (physics, place) = (context.physics, self.pairs.own[index].1);
        let [left, right] =
            self.pairs.nodes[place / 2].map(|node| Point::new(node, physics.gravity));
        let count = self.crest.parts.len();
        let overflow = &self.overflows[place / 2 / count][place / 2 % count];
        let (outer, inwards) = match self.is_booked(index) {
            true => (&left, 1.0),
            false => (&right, -1.0),
        };
        let q = inwards * overflow.discharge([&left, &right], physics);
        let [mass, x, y, d] = site.passing(q, inner, outer.u, physics.gravity);
        let share = overflow.transparency([&left, &right]);
        if share == 0.0 {
            return Ok([mass, x, y, d]);
        }
        let normal = site.normal.map(|part| part * site.scale);
        let Triple(own_mass, own_x, own_y) = flux::shoreline_face(physics, inner, outer, normal);
        let own_d = flux::viscosity(inner, outer, normal, site.scale);
        let blend = |weir: f64, own: f64| (1.0 - share) * weir + share * own;
        Ok([
            blend(mass, own_mass),
            blend(x, own_x),
            blend(y, own_y),
            blend(d, own_d),
        ])
    }

    /// The right side.
    fn is_booked(&self, index: usize) -> bool {
        self.pairs.own[index].1 % 2 == 1
    }

    fn discharge(
        &self,
        side: Side,
        nodes: &[[Record; 2]],
        time: f64,
        physics: Physics,
    ) -> Option<f64> {
        let (&(index, hand), count) = (self.sides.get(&side)?, nodes.len());
        let half = half_normal(&self.crest.mesh, side);
        let width = dot(half, half).sqrt() * self.crest.mesh.dimension() as f64;
        let notches: Vec<_> = self.breaches.iter().map(|breach| breach.at(time)).collect();
        let mut points = self.overflows[index].clone();
        if self.changing.binary_search(&index).is_ok() {
            self.crest.survey(index, &notches, time, &mut points).ok()?;
        }
        let mut total = 0.0;
        for (k, [start, end]) in self.crest.parts.iter().enumerate() {
            let (overflow, given) = (&points[k], nodes[[k, count - 1 - k][hand]]);
            let [left, right] = [hand, 1 - hand].map(|own| Point::new(given[own], physics.gravity));
            let share = overflow.transparency([&left, &right]);
            let own = 0.5 * flux::shoreline_face(physics, &left, &right, overflow.edge).0;
            let weir = overflow.discharge([&left, &right], physics);
            total += (end - start) * width * ((1.0 - share) * weir + share * own);
        }
        Some([total, -total][hand])
    }
}
