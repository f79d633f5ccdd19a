//! A weir's crest on the mesh: what each point of its edges stands for, at any time.

use std::sync::Arc;

use super::course::Course;
use super::overflow::Overflow;
use super::profile::{Notch, Profile};
use crate::discretisation::grid::Grid;
use crate::discretisation::line::{edge_ends, half_normal};
use crate::discretisation::polyline::{between, distance, dot, right_normal};
use crate::error::place;
use crate::{Field, Mesh, Weir};

/// How far to each side of a line the terrain is read, in lengths of an edge, in case it jumps there.
const ASIDE: f64 = 1e-7;

/// The ground along an edge is even if it rises above the crest's lowest level by less than this share of
/// the crest's range.
const EVEN: f64 = 0.1;

/// Every rank has all of it.
pub(super) struct Crest {
    pub weir: Weir,
    pub course: Arc<Course>,
    pub mesh: Arc<Mesh>,
    bed: Field,
    /// Where each point's part of an edge starts and ends, from 0 to 1.
    pub parts: Vec<[f64; 2]>,
}

impl Crest {
    pub fn new(weir: &Weir, course: &Arc<Course>, grid: &Grid, bed: &Field) -> Self {
        let weights = grid.face_weights();
        let before = |k: usize| weights[..k].iter().sum::<f64>() / weights.iter().sum::<f64>();
        Self {
            weir: weir.clone(),
            course: course.clone(),
            mesh: grid.mesh.clone(),
            bed: bed.clone(),
            parts: (0..weights.len())
                .map(|k| [before(k), before(k + 1)])
                .collect(),
        }
    }

    /// The terrain beside a place near a crossing: the lower side's.
    fn ground(&self, crossing: usize, normal: [f64; 2], [x, y]: [f64; 2]) -> f64 {
        let element = self.course.crossings[crossing].sides[0].0;
        let aside = ASIDE * distance(self.mesh.centroid(element), self.mesh.corners(element)[0]);
        let at = |aside: f64| {
            self.bed
                .at(x + aside * normal[0], y + aside * normal[1], 0.0)
        };
        at(aside).min(at(-aside))
    }

    /// The geometry of a crossing's point that lies at `position`, from -1 to 1, along its edge.
    pub fn lay_out(&self, index: usize, position: f64, efficiency: f64) -> Overflow {
        let (crossing, [from, to]) = (&self.course.crossings[index], self.course.stretches[index]);
        let line = &self.course.lines.all[crossing.line];
        let [a, b] = edge_ends(&self.mesh, crossing.sides[0]);
        let half = half_normal(&self.mesh, crossing.sides[0]);
        let edge = half.map(|part| part / dot(half, half).sqrt());
        let (normal, ratio) = match self.mesh.dimension() {
            1 => (edge, 1.0),
            _ if from == to => (edge, 0.0),
            _ => (
                right_normal(line.at(from), line.at(to)),
                (to - from) / distance(a, b),
            ),
        };
        // The point, the line beside it, and as far again beyond the line.
        let point = between(a, b, 0.5 + 0.5 * position);
        let foot = line.at(self.course.foot(&self.mesh, crossing, point));
        let [near, on_line, far] =
            [0.0, 1.0, 2.0].map(|share| self.ground(index, normal, between(point, foot, share)));
        Overflow {
            line: normal,
            edge,
            ratio,
            efficiency,
            ground: near,
            ridge: (on_line - 0.5 * (near + if far.is_finite() { far } else { near })).max(0.0),
            ..Overflow::default()
        }
    }

    /// Gives the `points` of a crossing the levels of their stretches at a time. A fault reads on from
    /// the weir's name.
    pub fn survey(
        &self,
        index: usize,
        notches: &[Notch],
        time: f64,
        points: &mut [Overflow],
    ) -> Result<(), String> {
        let (line, [from, to]) = (
            self.course.crossings[index].line,
            self.course.stretches[index],
        );
        let profile = Profile {
            weir: &self.weir,
            index: line,
            line: &self.course.lines.all[line],
            notches,
            time,
        };
        let mut has_gap = false;
        for (own, &[start, end]) in points.iter_mut().zip(&self.parts) {
            let (stretch, normal) = (
                [start, end].map(|share| from + share * (to - from)),
                own.line,
            );
            let ground = |point| self.ground(index, normal, point);
            let found = profile.survey(stretch, end - start, &ground, &mut own.pieces);
            (own.rise, has_gap) = (found.rise, has_gap || found.has_jump);
            if own.pieces.is_empty() {
                let place = place(self.mesh.dimension(), profile.line.at(stretch[0]));
                return Err(format!("has a crest that is not finite at {place}"));
            }
        }
        if has_gap {
            self.share_gap(points);
        }
        Ok(())
    }

    /// An element cannot resolve the flow towards a gap in its edge, and one node that drew all of it
    /// would lose head. So over even ground, every point has the whole edge's crest.
    fn share_gap(&self, points: &mut [Overflow]) {
        let most = |of: fn(&Overflow) -> f64| points.iter().map(of).fold(f64::MIN, f64::max);
        let lowest = -most(|own| -own.pieces[0].level);
        let highest = most(|own| own.pieces[own.pieces.len() - 1].level);
        if most(|own| own.ground) - lowest > EVEN * (highest - lowest) {
            return;
        }
        let (rise, mut all) = (most(|own| own.rise), std::mem::take(&mut points[0].pieces));
        all.iter_mut()
            .for_each(|piece| piece.share *= self.parts[0][1]);
        for (own, [start, end]) in points.iter_mut().zip(&self.parts).skip(1) {
            own.pieces
                .iter_mut()
                .for_each(|piece| piece.share *= end - start);
            all.append(&mut own.pieces);
        }
        super::profile::merge(&mut all);
        for own in &mut points[1..] {
            own.pieces.clone_from(&all);
        }
        points[0].pieces = all;
        points.iter_mut().for_each(|own| own.rise = rise);
    }
}
