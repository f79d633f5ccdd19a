//! Which side of the weirs a place is on. A weir takes the mesh's nearest edges, so the element that
//! holds a place may lie on the other side.

use std::sync::OnceLock;

use shoal_mesh::{Locator, Neighbour};

use super::polyline::{Lines, distance};
use crate::{Mesh, Problem};

/// The elements among which one on the right side is looked for.
const MOST_SEARCHED: usize = 100;

pub(crate) struct Sides<'a> {
    pub mesh: &'a Mesh,
    pub weirs: Lines,
    locator: OnceLock<Locator<'a>>,
}

impl<'a> Sides<'a> {
    /// For a problem's weirs on any mesh.
    pub fn new(mesh: &'a Mesh, problem: &Problem) -> Self {
        let lines = problem.weirs.values().flat_map(|weir| weir.lines());
        Self {
            mesh,
            weirs: Lines::new(lines.cloned()),
            locator: OnceLock::new(),
        }
    }

    pub fn locator(&self) -> &Locator<'a> {
        self.locator.get_or_init(|| Locator::new(self.mesh))
    }

    /// `start`, and the elements that `accept` takes and that can be reached from it through such
    /// elements, nearest first and at most `most`.
    pub fn around(&self, start: usize, most: usize, accept: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut found, mut seen) = (vec![start], std::collections::HashSet::from([start]));
        let mut next = 0;
        while let Some(&from) = found.get(next).filter(|_| found.len() < most) {
            for face in 0..self.mesh.face_count() {
                if let Neighbour::Element { element, .. } = self.mesh.neighbour(from, face)
                    && seen.insert(element)
                    && accept(element)
                {
                    found.push(element);
                }
            }
            next += 1;
        }
        found
    }

    /// `element`, or else the nearest one that no weir parts from `place`.
    pub fn on_side_of(&self, place: [f64; 2], element: usize) -> usize {
        let is_with = |&other: &usize| !self.weirs.part(place, self.mesh.centroid(other));
        if is_with(&element) {
            return element;
        }
        let away = |&other: &usize| distance(place, self.mesh.centroid(other));
        let near = self.around(element, MOST_SEARCHED, |_| true).into_iter();
        near.filter(is_with)
            .min_by(|a, b| away(a).total_cmp(&away(b)))
            .unwrap_or(element)
    }
}
