//! A mesh as its source numbers it, and its conversion to a [`TaggedMesh`].

use std::collections::{HashMap, HashSet};

use shoal_mesh::{Mesh, MeshError, Neighbour};
use shoal_text::quoted;

use crate::tagged::crack_warning;
use crate::{Declaration, EdgeGroup, MAX_COORDINATE, TaggedMesh, degrees_warning};

/// A node's or an element's number in the source.
pub(crate) type Id = u64;

/// A triangle, or a quadrilateral; a triangle repeats its last corner.
pub(crate) struct Cell {
    pub id: Id,
    pub corners: [Id; 4],
    is_curved: bool,
}

/// Lines through nodes, under one name.
#[derive(Default)]
pub(crate) struct Lines {
    pub name: String,
    pub alias: Option<String>,
    pub paths: Vec<Vec<Id>>,
    /// Interior edges are passed over, rather than made walls.
    pub outline_only: bool,
    pub is_river: bool,
}

#[derive(Default)]
pub(crate) struct Draft {
    pub nodes: Vec<(Id, [f64; 3])>,
    pub cells: Vec<Cell>,
    pub lines: Vec<Lines>,
    /// For each periodic side, nodes and their images.
    pub periodic_sides: Vec<Vec<[Id; 2]>>,
    /// Ends of periodic sides, which may be listed apart from them.
    pub periodic_corners: Vec<Id>,
    /// A height for each cell, if the source gives them.
    pub cell_heights: Vec<f64>,
    pub declared: Declaration,
    pub warnings: Vec<String>,
}

impl Draft {
    /// Adds a cell from its three or four corners.
    pub(crate) fn add_cell(&mut self, id: Id, corners: &[Id], is_curved: bool) {
        let corners = [0, 1, 2, corners.len() - 1].map(|k| corners[k]);
        self.cells.push(Cell {
            id,
            corners,
            is_curved,
        });
    }

    pub(crate) fn finish(mut self) -> Result<TaggedMesh, String> {
        let mut nodes = Nodes::new(&self.nodes)?;
        let (mut triangles, mut ids, mut element_elevations) = (Vec::new(), Vec::new(), Vec::new());
        for (index, cell) in self.cells.iter().enumerate() {
            let mut corners = [0; 4];
            for (corner, &id) in corners.iter_mut().zip(&cell.corners) {
                *corner = nodes
                    .use_as_vertex(id)
                    .map_err(|cause| format!("element {} {cause}", cell.id))?;
            }
            split(corners, &nodes.vertices, &mut triangles).ok_or_else(|| {
                format!(
                    "element {}: the quadrilateral is twisted or degenerate",
                    cell.id
                )
            })?;
            ids.resize(triangles.len(), cell.id);
            if let Some(&height) = self.cell_heights.get(index) {
                element_elevations.resize(triangles.len(), height);
            }
        }
        let plain =
            Mesh::from_triangles(nodes.vertices.clone(), triangles, &[]).map_err(|error| {
                match error {
                    MeshError::Degenerate { element, .. }
                    | MeshError::NonManifold { element, .. }
                    | MeshError::Overlap { element, .. } => {
                        format!("element {}: {error}", ids[element])
                    }
                    MeshError::Empty => "has no triangles or quadrilaterals".to_owned(),
                    _ => error.to_string(),
                }
            })?;
        if let count @ 1.. = self.cells.iter().filter(|cell| cell.is_curved).count() {
            self.warnings.push(format!(
                "{count} second-order or higher elements were straightened"
            ));
        }
        let groups = edge_groups(&self.lines, &nodes, &plain, &mut self.warnings)?;
        let periods = periods(&self.periodic_sides, &nodes, &plain)?;
        let periodic = self
            .periodic_sides
            .iter()
            .flatten()
            .flatten()
            .chain(&self.periodic_corners);
        let periodic_vertices = periodic.filter_map(|&id| nodes.vertex(id)).collect();
        self.warnings.extend(crack_warning(&plain));
        self.warnings.extend(degrees_warning(plain.bounds()));
        let (elevations, warnings) = (nodes.elevations, self.warnings);
        Ok(TaggedMesh {
            plain,
            elevations,
            element_elevations,
            declared: self.declared,
            groups,
            periods,
            periodic_vertices,
            warnings,
        })
    }
}

/// Finds nodes by number, and makes vertices of those that are corners.
struct Nodes<'a> {
    given: &'a [(Id, [f64; 3])],
    /// Empty if the numbers count up without gaps.
    places: HashMap<Id, usize>,
    vertex_of: Vec<Option<u32>>,
    vertices: Vec<[f64; 2]>,
    elevations: Vec<f64>,
}

impl<'a> Nodes<'a> {
    fn new(given: &'a [(Id, [f64; 3])]) -> Result<Self, String> {
        let mut places = HashMap::new();
        if !given
            .windows(2)
            .all(|pair| pair[0].0.checked_add(1) == Some(pair[1].0))
        {
            for (place, &(id, _)) in given.iter().enumerate() {
                if places.insert(id, place).is_some() {
                    return Err(format!("node {id} is given twice"));
                }
            }
        }
        let vertex_of = vec![None; given.len()];
        Ok(Self {
            given,
            places,
            vertex_of,
            vertices: Vec::new(),
            elevations: Vec::new(),
        })
    }

    fn place(&self, id: Id) -> Option<usize> {
        if !self.places.is_empty() {
            return self.places.get(&id).copied();
        }
        let place = usize::try_from(id.checked_sub(self.given.first()?.0)?).ok()?;
        (place < self.given.len()).then_some(place)
    }

    fn require(&self, id: Id) -> Result<usize, String> {
        self.place(id)
            .ok_or_else(|| format!("uses node {id}, which is not in the file"))
    }

    fn vertex(&self, id: Id) -> Option<u32> {
        self.vertex_of[self.place(id)?]
    }

    fn use_as_vertex(&mut self, id: Id) -> Result<u32, String> {
        let place = self.require(id)?;
        let position @ [x, y, z] = self.given[place].1;
        if !position.iter().all(|value| value.abs() <= MAX_COORDINATE) {
            return Err(format!(
                "uses node {id}, whose position {position:?} is not finite or beyond {MAX_COORDINATE:e}"
            ));
        }
        Ok(*self.vertex_of[place].get_or_insert_with(|| {
            self.vertices.push([x, y]);
            self.elevations.push(z);
            self.vertices.len() as u32 - 1
        }))
    }
}

/// Adds a cell's triangles. A quadrilateral is cut along the diagonal that leaves the larger
/// smaller half, which for a concave one is the diagonal inside it.
fn split(corners: [u32; 4], vertices: &[[f64; 2]], triangles: &mut Vec<[u32; 3]>) -> Option<()> {
    let turned = |k: usize| [0, 1, 2, 3].map(|step| corners[(k + step) % 4]);
    if let Some([a, b, c, _]) = (0..4).map(turned).find(|[_, _, c, d]| c == d) {
        triangles.push([a, b, c]);
        return Some(());
    }
    let area = |triangle: [u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| vertices[vertex as usize]);
        (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    };
    let halves = [0, 1]
        .map(turned)
        .map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    let [first, second] = halves.map(|halves| area(halves[0]) * area(halves[1]));
    // The margin keeps round-off from choosing between the equal cuts of a parallelogram.
    triangles.extend(halves[usize::from(second > 1.001 * first)]);
    (first.max(second) > 0.0).then_some(())
}

fn edge_groups(
    lines: &[Lines],
    nodes: &Nodes,
    mesh: &Mesh,
    warnings: &mut Vec<String>,
) -> Result<Vec<EdgeGroup>, String> {
    let mut is_on_line = vec![false; mesh.vertices().len()];
    for lines in lines {
        for &id in lines.paths.iter().flatten() {
            let place = nodes
                .require(id)
                .map_err(|cause| format!("{} {cause}", quoted(&lines.name)))?;
            if let Some(vertex) = nodes.vertex_of[place] {
                is_on_line[vertex as usize] = true;
            }
        }
    }
    let sorted = |a: u32, b: u32| [a.min(b), a.max(b)];
    let mut is_interior = HashMap::new();
    for element in 0..mesh.element_count() {
        let triangle = mesh.triangle(element);
        for face in 0..3 {
            let edge = sorted(triangle[face], triangle[(face + 1) % 3]);
            if edge.iter().all(|&vertex| is_on_line[vertex as usize]) {
                is_interior.insert(
                    edge,
                    matches!(mesh.neighbour(element, face), Neighbour::Element { .. }),
                );
            }
        }
    }

    let mut groups: Vec<EdgeGroup> = Vec::new();
    let (mut by_name, mut seen) = (HashMap::new(), HashSet::new());
    for Lines {
        name,
        alias,
        paths,
        outline_only,
        is_river,
    } in lines
    {
        let index = *by_name.entry(name).or_insert_with(|| {
            groups.push(EdgeGroup {
                name: name.clone(),
                alias: alias.clone(),
                edges: Vec::new(),
                interior_edges: 0,
                is_river: *is_river,
            });
            groups.len() - 1
        });
        let mut strays = 0;
        for path in paths {
            // Nodes that are not corners lie in the middle of curved edges.
            let corners: Vec<u32> = path.iter().filter_map(|&id| nodes.vertex(id)).collect();
            strays += usize::from(corners.len() < 2 && path.len() > 1);
            for edge in corners.windows(2).map(|pair| sorted(pair[0], pair[1])) {
                match is_interior.get(&edge) {
                    None => strays += 1,
                    Some(true) if *outline_only => {}
                    Some(&inside) if seen.insert((index, edge)) => {
                        groups[index].edges.push(edge);
                        groups[index].interior_edges += usize::from(inside);
                    }
                    Some(_) => {}
                }
            }
        }
        if strays > 0 && !outline_only {
            warnings.push(format!(
                "{strays} segment(s) of {} are not sides of any element, and are left out",
                quoted(name)
            ));
        }
    }
    groups.retain(|group| !group.edges.is_empty());
    Ok(groups)
}

/// The distinct translations between periodic sides.
fn periods(sides: &[Vec<[Id; 2]>], nodes: &Nodes, mesh: &Mesh) -> Result<Vec<[f64; 2]>, String> {
    const MOST: usize = 16;
    let shift = |&[node, image]: &[Id; 2]| {
        let [from, to] =
            [nodes.vertex(node)?, nodes.vertex(image)?].map(|v| mesh.vertices()[v as usize]);
        Some([to[0] - from[0], to[1] - from[1]])
    };
    let alike =
        |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]) <= 1e-5 * a[0].hypot(a[1]);
    let mut periods: Vec<[f64; 2]> = Vec::new();
    for side in sides {
        let mut shifts = side.iter().filter_map(shift);
        let Some(period) = shifts.next() else {
            continue;
        };
        if !shifts.all(|other| alike(period, other)) {
            let node = side[0][0];
            return Err(format!(
                "the periodic side through node {node} is turned or mirrored; only translations are supported"
            ));
        }
        if !periods
            .iter()
            .any(|&known| alike(known, period) || alike(known, period.map(|x| -x)))
        {
            periods.push(period);
        }
        if periods.len() > MOST {
            return Err(format!(
                "has more than the limit of {MOST} different periods"
            ));
        }
    }
    Ok(periods)
}
