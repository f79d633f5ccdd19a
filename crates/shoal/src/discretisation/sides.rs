//! Which side of the weirs a place is on. A weir takes the mesh's nearest edges, so the element that
//! holds a place may lie on the other side.

use std::collections::HashSet;
use std::sync::OnceLock;

use shoal_mesh::{Locator, Neighbour};

use super::polyline::{Lines, distance};
use crate::Mesh;

/// The elements among which one on the right side is looked for.
const MOST_SEARCHED: usize = 100;

pub(crate) struct Sides<'a> {
    pub mesh: &'a Mesh,
    pub weirs: Lines,
    locator: OnceLock<Locator<'a>>,
}

impl<'a> Sides<'a> {
    pub fn new(mesh: &'a Mesh, weirs: Lines) -> Self {
        Self {
            mesh,
            weirs,
            locator: OnceLock::new(),
        }
    }

    pub fn locator(&self) -> &Locator<'a> {
        self.locator.get_or_init(|| Locator::new(self.mesh))
    }
}

/// `start`, and the elements that `accept` takes and that can be reached from it through such elements,
/// nearest first and about `most` at most.
pub(crate) fn around(
    mesh: &Mesh,
    start: usize,
    most: usize,
    accept: impl Fn(usize) -> bool,
) -> Vec<usize> {
    let (mut found, mut seen, mut next) = (vec![start], HashSet::from([start]), 0);
    while let Some(&from) = found.get(next).filter(|_| found.len() < most) {
        for face in 0..mesh.face_count() {
            if let Neighbour::Element { element, .. } = mesh.neighbour(from, face)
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

/// `element`, or else the nearest one that none of the `weirs` parts from `place`.
pub(crate) fn on_side_of(mesh: &Mesh, weirs: &Lines, place: [f64; 2], element: usize) -> usize {
    let is_with = |&other: &usize| !weirs.part(place, mesh.centroid(other));
    if is_with(&element) {
        return element;
    }
    let away = |&other: &usize| distance(place, mesh.centroid(other));
    let near = around(mesh, element, MOST_SEARCHED, |_| true).into_iter();
    near.filter(is_with)
        .min_by(|a, b| away(a).total_cmp(&away(b)))
        .unwrap_or(element)
}
