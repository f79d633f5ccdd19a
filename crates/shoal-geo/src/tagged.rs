//! A mesh with what its source says about it.

use std::collections::HashSet;

use shoal_mesh::{Locator, Mesh, MeshError, Neighbour, Place};

use crate::{Declaration, Transform, degrees_warning};

/// Edges that a mesh's source names or tags together. Groups may overlap.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EdgeGroup {
    /// The name, or else the tag.
    pub name: String,
    /// Another way to refer to it: the tag of a named group, or its kind.
    pub alias: Option<String>,
    /// Each edge's vertices.
    pub edges: Vec<[u32; 2]>,
    /// How many of the edges lie between two triangles.
    pub interior_edges: usize,
    /// Whether the source says that a given flow crosses it.
    pub is_river: bool,
}

/// Valid triangles with groups of edges, from a file or a [`Polygon`](crate::Polygon).
#[derive(Clone, Debug)]
pub struct TaggedMesh {
    pub(crate) plain: Mesh,
    pub(crate) elevations: Vec<f64>,
    pub(crate) element_elevations: Vec<f64>,
    pub(crate) declared: Declaration,
    pub(crate) groups: Vec<EdgeGroup>,
    pub(crate) periods: Vec<[f64; 2]>,
    pub(crate) periodic_vertices: HashSet<u32>,
    pub(crate) warnings: Vec<String>,
}

impl TaggedMesh {
    /// The triangles, with no names, walls or periodic sides. Only their corners are vertices.
    pub fn plain(&self) -> &Mesh {
        &self.plain
    }

    /// The height of each vertex, positive upwards.
    pub fn elevations(&self) -> &[f64] {
        &self.elevations
    }

    /// The height of each triangle, as BASEMENT gives its bed; empty if the source has none.
    pub fn element_elevations(&self) -> &[f64] {
        &self.element_elevations
    }

    /// What the source, or a `.prj` file beside it, says of its coordinates and heights.
    pub fn declared(&self) -> &Declaration {
        &self.declared
    }

    /// The same mesh in the model's coordinates.
    pub fn transformed(mut self, transform: &Transform) -> Result<Self, String> {
        if !self.periods.is_empty() {
            return Err(
                "has periodic sides, which would not match in other coordinates".to_owned(),
            );
        }
        let vertices = transform.all_to_model(self.plain.vertices())?;
        let triangles = (0..self.plain.element_count()).map(|element| self.plain.triangle(element));
        let doubt = degrees_warning(self.plain.bounds());
        self.warnings
            .retain(|warning| Some(warning) != doubt.as_ref());
        self.plain = Mesh::from_triangles(vertices, triangles.collect(), &[])
            .map_err(|cause| format!("once transformed, {cause}"))?;
        Ok(self)
    }

    /// The named or tagged edges.
    pub fn groups(&self) -> &[EdgeGroup] {
        &self.groups
    }

    /// The translations between the sides that the source marks as periodic.
    pub fn periods(&self) -> &[[f64; 2]] {
        &self.periods
    }

    /// What was changed, left out or found suspect.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The mesh with the given groups under the given names; their interior edges become walls.
    /// Where groups overlap, the first wins.
    pub fn named(&self, groups: &[(&EdgeGroup, &str)]) -> Result<Mesh, MeshError> {
        let edges = groups
            .iter()
            .flat_map(|&(group, name)| group.edges.iter().map(move |&edge| (edge, name)));
        let triangles = (0..self.plain.element_count()).map(|element| self.plain.triangle(element));
        Mesh::from_triangles(
            self.plain.vertices().to_vec(),
            triangles.collect(),
            &edges.collect::<Vec<_>>(),
        )
    }

    /// Joins the sides that the source marks as periodic, in a mesh from [`TaggedMesh::named`].
    pub fn join_periodic_sides(&self, mesh: Mesh) -> Result<Mesh, MeshError> {
        let is_marked = |vertex| self.periodic_vertices.contains(&vertex);
        self.periods
            .iter()
            .try_fold(mesh, |mesh, &period| mesh.periodic_by(period, is_marked))
    }
}

/// A warning if triangles touch without sharing vertices: water cannot pass there.
pub(crate) fn crack_warning(mesh: &Mesh) -> Option<String> {
    let on_outline =
        |element, face| matches!(mesh.neighbour(element, face), Neighbour::Boundary(_));
    let rim: Vec<usize> = (0..mesh.element_count())
        .filter(|&e| (0..3).any(|f| on_outline(e, f)))
        .collect();
    let triangles = rim.iter().map(|&element| mesh.triangle(element)).collect();
    let locator =
        Locator::owning(Mesh::from_triangles(mesh.vertices().to_vec(), triangles, &[]).ok()?);
    let faces = rim
        .iter()
        .flat_map(|&e| (0..3).map(move |f| (e, f)))
        .filter(|&(e, f)| on_outline(e, f));
    let mut cracks = faces.filter_map(|(element, face)| {
        let (middle, centre) = (mesh.face_midpoint(element, face), mesh.centroid(element));
        let just_outside = [0, 1].map(|k| middle[k] + 1e-3 * (middle[k] - centre[k]));
        locator
            .locate(just_outside)
            .filter(|&(found, _)| rim[found] != element)
            .map(|_| middle)
    });
    let first = Place(cracks.next()?);
    Some(format!(
        "{} edge(s), the first at {first}, touch another triangle without sharing its nodes, and act as \
         boundaries; merge repeated nodes and remove hanging ones if water should pass",
        cracks.count() + 1
    ))
}
