//! Which condition gives each face its flux.

use std::collections::HashMap;

use shoal_mesh::Neighbour;

use crate::discretisation::line::{Crossing, crossings};
use crate::{Boundary, Error, Problem, Weir};

/// A patch's condition.
pub(super) enum Part<'a> {
    Outer(&'a Boundary),
    Weir(&'a Weir, Vec<Crossing>),
}

pub(crate) struct Layout<'a> {
    problem: &'a Problem,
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
        let mut weir_faces = HashMap::new();
        for (name, weir) in &problem.weirs {
            // Where two weirs meet, the first has the edge.
            let mut cut = crossings(&problem.mesh, &weir.line);
            cut.retain(|crossing| !weir_faces.contains_key(&crossing.sides[0]));
            weir_faces.extend(
                cut.iter()
                    .flat_map(|crossing| crossing.sides)
                    .map(|side| (side, parts.len())),
            );
            parts.push((Some(name.as_str()), Part::Weir(weir, cut)));
        }
        Ok(Self {
            problem,
            parts,
            named,
            default,
            weir_faces,
        })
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
