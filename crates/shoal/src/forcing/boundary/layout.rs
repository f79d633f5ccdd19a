//! Which condition gives each face its flux.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use shoal_mesh::{Locator, Neighbour};

use super::weir::Course;
use crate::forcing::events::Events;
use crate::{Boundary, Error, Problem, Weir};

/// A patch's condition.
pub(super) enum Part<'a> {
    Outer(&'a Boundary),
    Weir(&'a Weir, Arc<Course>),
}

pub(crate) struct Layout<'a> {
    pub(super) problem: &'a Problem,
    /// Each patch's name, or `None` for the default boundary, and its condition.
    pub(super) parts: Vec<(Option<&'a str>, Part<'a>)>,
    /// The patch of each of the mesh's boundaries that has a condition, then the default one's.
    named: Vec<Option<Option<usize>>>,
    default: Option<usize>,
    pub(super) weir_faces: HashMap<(usize, usize), usize>,
}

impl<'a> Layout<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self, Error> {
        let names = problem.mesh.boundary_names();
        if let Some(unknown) = problem.boundaries.keys().find(|name| !names.contains(name)) {
            return Err(Error::input(format!(
                "the mesh has no boundary `{unknown}`; it has: {}",
                names.join(", ")
            )));
        }
        let mut parts = Vec::new();
        let mut add = |name, condition: &'a Boundary| {
            (!matches!(condition, Boundary::Wall)).then(|| {
                parts.push((name, Part::Outer(condition)));
                parts.len() - 1
            })
        };
        let own = |name: &'a String| Some(add(Some(name.as_str()), problem.boundaries.get(name)?));
        let named = names.iter().map(own).collect();
        let default = add(None, &problem.default_boundary);
        let (mut weir_faces, mut taken, mut locator) = (HashMap::new(), HashSet::new(), None);
        for (name, weir) in &problem.weirs {
            let locator = locator.get_or_insert_with(|| Locator::new(&problem.mesh));
            let course = Course::new(weir, locator, &mut taken);
            let sides = course.crossings.iter().flat_map(|crossing| crossing.sides);
            weir_faces.extend(sides.map(|side| (side, parts.len())));
            parts.push((Some(name.as_str()), Part::Weir(weir, Arc::new(course))));
        }
        Ok(Self {
            problem,
            parts,
            named,
            default,
            weir_faces,
        })
    }

    /// Has the steps heed what the outer boundaries are given in time.
    pub(super) fn watch_boundaries(&self, events: &mut Events) {
        let mesh = &self.problem.mesh;
        let mut places = vec![Vec::new(); self.parts.len()];
        for element in (0..mesh.element_count()).filter(|_| !self.parts.is_empty()) {
            for face in 0..mesh.face_count() {
                if let Neighbour::Boundary(_) = mesh.neighbour(element, face)
                    && let Some(patch) = self.patch_of(element, face)
                {
                    places[patch].push(mesh.face_midpoint(element, face));
                }
            }
        }
        for ((_, part), places) in self.parts.iter().zip(places) {
            if let Part::Outer(condition) = part {
                for field in condition.fields() {
                    events.watch(field, false, places.len(), &|k| places[k]);
                }
            }
        }
    }

    /// `None` for a wall, and between two elements.
    pub fn patch_of(&self, element: usize, face: usize) -> Option<usize> {
        let mesh = &self.problem.mesh;
        match mesh.neighbour(element, face) {
            Neighbour::Element { .. } => self.weir_faces.get(&(element, face)).copied(),
            Neighbour::Boundary(name) => match name.and_then(|k| self.named[k]) {
                Some(patch) => patch,
                None => self
                    .default
                    .filter(|_| !mesh.is_interior_wall(element, face)),
            },
        }
    }
}
