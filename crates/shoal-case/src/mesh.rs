//! The `[mesh]` section.

use shoal_geo::{Area, EdgeGroup, MAX_COORDINATE, TaggedMesh, degrees_warning};
use shoal_mesh::{Axis, MAX_ELEMENTS, Mesh, Place};
use shoal_text::{InputError, quoted, require_memory, suggestion};

use crate::boundary::{DEFAULT, removes_wall};
use crate::coordinates;
use crate::entry::Entry;
use crate::field::boundary_faces;
use crate::polygon::{self, Guides};
use crate::shape;
use crate::units::{self, Measure};

/// What an element takes while a mesh is connected.
const MESH_BYTES: f64 = 100.0;

/// What a mesh's source says of the bed; empty if nothing.
pub(crate) enum Heights {
    OfVertices(Vec<f64>),
    OfElements(Vec<f64>),
}

pub(crate) struct Domain {
    pub mesh: Mesh,
    pub heights: Heights,
}

/// `boundaries` are the entries of `[boundary]`, whose keys the mesh must know.
pub(crate) fn read(
    section: &Entry,
    boundaries: &[Entry],
    guides: &Guides,
    cells: Option<usize>,
) -> Option<Domain> {
    section.allow(&[
        "rectangle",
        "interval",
        "polygon",
        "file",
        "periodic",
        "boundaries",
        "crs",
        "unit",
        "heights",
    ]);
    let source = section.one_of(&["rectangle", "interval", "polygon", "file"])?;
    for entry in ["crs", "unit", "heights"]
        .iter()
        .filter_map(|key| section.get(key))
        .filter(|_| source.name != "file")
    {
        entry.reject("applies only to a mesh from a file; the model's `crs` belongs at the top of the case, and an outline's beside its points");
    }
    let periodic = section.get("periodic");
    let axes = periodic
        .as_ref()
        .map(|list| list.list(|axis| axis.choice(&[("x", Axis::X), ("y", Axis::Y)])));
    let mut named: Vec<&Entry> = boundaries
        .iter()
        .filter(|entry| entry.name != DEFAULT)
        .collect();

    let drawn = section
        .get("boundaries")
        .map(|table| table.entries())
        .unwrap_or_default();
    let drawn_names: Vec<String> = drawn.iter().map(|entry| entry.name.to_owned()).collect();

    let (mut mesh, heights) = match source.name {
        "rectangle" | "interval" => {
            let mesh = structured(&source, cells)?;
            named.retain(|entry| is_known(entry, mesh.boundary_names().iter().chain(&drawn_names)));
            if let Some(warning) = degrees_warning(mesh.bounds()) {
                section.document.warn(section.document.path, warning);
            }
            (mesh, Heights::OfVertices(Vec::new()))
        }
        _ if cells.is_some() => {
            return source
                .fail("the number of cells can be set only for a rectangle or an interval");
        }
        _ => {
            let (tagged, heights) = tagged(section, &source, boundaries, guides)?;
            named.retain(|entry| {
                is_known(
                    entry,
                    tagged
                        .groups()
                        .iter()
                        .flat_map(names_of)
                        .chain(&drawn_names),
                )
            });
            let mut mesh = source.check(tagged.named(&labels(&tagged, &named)))?;
            // `periodic` replaces what the file says.
            if periodic.is_none() {
                mesh = source.check(tagged.join_periodic_sides(mesh))?;
            }
            (mesh, heights)
        }
    };
    if let (Some(entry), Some(axes)) = (&periodic, axes) {
        for axis in [Axis::X, Axis::Y]
            .into_iter()
            .filter(|axis| axes.iter().flatten().any(|given| given == axis))
        {
            mesh = entry.check(mesh.periodic(axis))?;
        }
    }
    section.document.siting.borrow_mut().extent = Some(mesh.bounds());
    for entry in &drawn {
        mesh = name_boundary(mesh, entry)?;
    }
    for entry in named
        .iter()
        .filter(|entry| !removes_wall(entry) && !has_faces(&mesh, entry.name))
    {
        entry.reject(match mesh.boundary_names().iter().any(|name| name == entry.name) {
            true => "all its edges belong to smaller boundaries that have conditions too",
            false => "this side is periodic, so it takes no condition; `periodic = []` in [mesh] parts the sides",
        });
    }
    Some(Domain { mesh, heights })
}

/// Gives an entry's name to the outer edges whose middles lie within its outline.
fn name_boundary(mesh: Mesh, entry: &Entry) -> Option<Mesh> {
    if entry.name == DEFAULT {
        return entry
            .fail("this name is taken: it stands for all the edges that have no condition");
    }
    let rings = shape::region(entry)?;
    let ([low, high], area) = (shoal_geo::bounds(&rings.concat()), Area::new(rings));
    // An outline that is drawn along the mesh's edge holds that edge.
    let hair = 1e-9
        * mesh
            .bounds()
            .as_flattened()
            .iter()
            .fold(0.0, |most, x| x.abs().max(most));
    let holds = |[x, y]: [f64; 2]| {
        [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]]
            .iter()
            .any(|[dx, dy]| area.contains([x + hair * dx, y + hair * dy]))
    };
    let outer =
        boundary_faces(&mesh).filter(|&(element, face, _)| !mesh.is_interior_wall(element, face));
    let middles: Vec<_> = outer
        .map(|(element, face, _)| mesh.face_midpoint(element, face))
        .collect();
    if middles.iter().copied().any(holds) {
        return Some(mesh.with_boundary(entry.name, holds));
    }
    let away = |point: &[f64; 2]| {
        (point[0] - 0.5 * (low[0] + high[0])).hypot(point[1] - 0.5 * (low[1] + high[1]))
    };
    let nearest = middles
        .into_iter()
        .min_by(|a, b| away(a).total_cmp(&away(b)));
    let advice = nearest.map(|point| format!("; the nearest is at {}", Place(point)));
    entry.fail(format!(
        "holds the middle of no outer edge{}",
        advice.unwrap_or_default()
    ))
}

fn structured(source: &Entry, cells: Option<usize>) -> Option<Mesh> {
    let range = |name| {
        let entry = source.require(name)?;
        match entry.point()? {
            [from, to] if from.abs().max(to.abs()) > MAX_COORDINATE => {
                entry.fail(format!("is beyond the limit of {MAX_COORDINATE:e}"))
            }
            range => Some(range),
        }
    };
    let count = |entry: &Entry| entry.count(MAX_ELEMENTS);
    if source.name == "interval" {
        source.allow(&["x", "cells"]);
        let (x, written) = (range("x"), source.require("cells")?);
        let own = match written.as_list().as_deref() {
            Some([only]) => count(only),
            _ => count(&written),
        };
        return source.check(Mesh::interval(x?, cells.unwrap_or(own?)));
    }
    source.allow(&["x", "y", "cells"]);
    let (x, y, [nx, ny]) = (
        range("x"),
        range("y"),
        source.require("cells")?.pair(count)?,
    );
    let in_proportion = |cells: usize| {
        [
            cells,
            ((cells as f64 * ny as f64 / nx as f64).round() as usize).max(1),
        ]
    };
    let cells = cells.map_or([nx, ny], in_proportion);
    let elements = cells[0].saturating_mul(cells[1]).saturating_mul(2);
    if elements <= MAX_ELEMENTS {
        source.check(
            require_memory(MESH_BYTES * elements as f64)
                .map_err(|cause| format!("the mesh alone {cause}")),
        )?;
    }
    source.check(Mesh::rectangle(x?, y?, cells))
}

/// From a polygon or a file.
fn tagged(
    section: &Entry,
    source: &Entry,
    boundaries: &[Entry],
    guides: &Guides,
) -> Option<(TaggedMesh, Heights)> {
    let document = source.document;
    if source.name == "polygon" {
        let tagged = polygon::mesh(source, guides)?;
        tagged
            .warnings()
            .iter()
            .for_each(|warning| document.warn(document.path, warning));
        return Some((tagged, Heights::OfVertices(Vec::new())));
    }
    let (path, bytes) = source.file()?;
    let mut tagged = document.check(TaggedMesh::parse(&bytes, &path))?;
    if let Some(transform) =
        coordinates::transform(section, &path, tagged.declared(), tagged.plain().bounds())?
    {
        tagged = document.check(
            tagged
                .transformed(&transform)
                .map_err(|cause| InputError::new(&path, cause)),
        )?;
    }
    tagged
        .warnings()
        .iter()
        .for_each(|warning| document.warn(&path, warning));
    let is_given = |name: &str| boundaries.iter().any(|entry| entry.name == name);
    for group in tagged
        .groups()
        .iter()
        .filter(|group| !names_of(group).any(|name| is_given(name)))
    {
        let name = quoted(&group.name);
        if group.interior_edges > 0 {
            let advice = "in [boundary], \"wall\" confirms this and \"none\" lets water pass";
            document.warn(
                &path,
                format!("{name} lies inside the mesh and acts as a wall; {advice}"),
            );
        } else if group.is_river {
            document.warn(&path, format!("{name} is marked as a river, but has no condition and acts as a wall; in [boundary], give it {{ type = \"discharge\", rate = ... }}"));
        } else if group.alias.as_deref() == Some("open") && !is_given(DEFAULT) {
            document.warn(
                &path,
                format!("{name} is marked as open, but has no condition and acts as a wall"),
            );
        }
    }
    let heights = heights(section, &path, &tagged)?;
    Some((tagged, heights))
}

/// A file's heights in metres. A column after the material counts if it plainly is not another material.
fn heights(section: &Entry, path: &std::path::Path, tagged: &TaggedMesh) -> Option<Heights> {
    let (of_vertices, of_elements) = (tagged.elevations(), tagged.element_elevations());
    let is_blank = |values: &[f64]| values.iter().all(|&value| value == 0.0);
    let takes_elements = match section.get("heights") {
        Some(entry) => entry
            .choice(&[("nodes", false), ("elements", true)])
            .filter(|&takes| !takes || !of_elements.is_empty())
            .or_else(|| entry.fail("the file has no heights on its elements"))?,
        None if is_blank(of_elements) || !section.document.rules.converts => false,
        None => {
            let are_heights = of_elements.iter().any(|value| value.fract() != 0.0);
            if are_heights && is_blank(of_vertices) {
                section.document.converted(
                    path,
                    "the values on its elements are the bed, as in BASEMENT",
                    &[1.0],
                );
            } else if are_heights || is_blank(of_vertices) {
                section.document.warn(path, "the bed is taken from its nodes, though its elements have values too; in [mesh], set `heights` to \"nodes\" or \"elements\"");
            }
            are_heights && is_blank(of_vertices)
        }
    };
    let values = if takes_elements {
        of_elements
    } else {
        of_vertices
    };
    // Each format fixes which way is up.
    let mut declared = tagged.declared().clone();
    declared.is_downward = false;
    let factor = if is_blank(values) {
        1.0
    } else {
        units::factor(section, path, &declared, Measure::Height, None)?
    };
    let values = values.iter().map(|value| factor * value).collect();
    Some(if takes_elements {
        Heights::OfElements(values)
    } else {
        Heights::OfVertices(values)
    })
}

fn names_of(group: &EdgeGroup) -> impl Iterator<Item = &String> {
    [&group.name].into_iter().chain(&group.alias)
}

fn is_known<'a>(entry: &Entry, names: impl Iterator<Item = &'a String>) -> bool {
    let mut names: Vec<&String> = names.collect();
    if names.iter().any(|&name| name == entry.name) {
        return true;
    }
    names.sort();
    names.dedup();
    entry.reject(format!(
        "the mesh has no such boundary; {}",
        suggestion(entry.name, names)
    ));
    false
}

/// Each group under the key that gives its condition. Where groups overlap, one with a condition
/// wins, and then the smaller: an inlet is often part of a group for the whole outline.
fn labels<'a>(tagged: &'a TaggedMesh, named: &[&Entry<'a>]) -> Vec<(&'a EdgeGroup, &'a str)> {
    let is_a_name = |key: &str| tagged.groups().iter().any(|group| group.name == key);
    let mut labels = Vec::new();
    for group in tagged.groups() {
        let by_name = named.iter().find(|entry| entry.name == group.name);
        let by_alias = || {
            named
                .iter()
                .find(|entry| Some(entry.name) == group.alias.as_deref() && !is_a_name(entry.name))
        };
        match by_name.or_else(by_alias) {
            Some(entry) if removes_wall(entry) => {}
            Some(entry) => labels.push((0, group, entry.name)),
            None => labels.push((1, group, group.name.as_str())),
        }
    }
    labels.sort_by_key(|&(rank, group, _)| (rank, group.edges.len()));
    labels
        .into_iter()
        .map(|(_, group, name)| (group, name))
        .collect()
}

fn has_faces(mesh: &Mesh, name: &str) -> bool {
    let index = mesh.boundary_names().iter().position(|known| known == name);
    index.is_some() && boundary_faces(mesh).any(|(.., own)| own == index)
}
