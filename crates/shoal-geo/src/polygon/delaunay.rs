//! Triangulates a polygon's seeds, and mends the thin triangles among them.

use std::collections::HashSet;

use shoal_mesh::Place;
use spade::handles::FixedVertexHandle;
use spade::{AngleLimit, RefinementParameters, Triangulation};

use super::Polygon;
use super::following::Delaunay;
use super::seeds::Seeds;
use crate::draft::{Draft, Id, Lines};
use crate::index::Bands;
use crate::plane::{self, Point};

/// In degrees. The thinnest triangle sets the time step.
const LEAST_ANGLE: f64 = 27.0;

/// The mesh, and a warning if it falls short of its terrain.
pub(super) fn triangulate(polygon: &Polygon) -> Result<(Draft, Option<String>), String> {
    let Seeds {
        mut points,
        segments,
        ..
    } = Seeds::new(polygon);
    // A frame keeps the hull, and the slivers that round-off leaves along it, away from the outline.
    let [x, y] = points[0];
    let reach = 3.0
        * points
            .iter()
            .map(|&point| plane::distance(point, [x, y]))
            .fold(0.0, f64::max);
    points.extend([
        [x - reach, y - reach],
        [x + reach, y - reach],
        [x + reach, y + reach],
        [x - reach, y + reach],
    ]);

    let vertices = points
        .iter()
        .map(|&point| spade::mitigate_underflow(point.into()))
        .collect();
    let mut delaunay =
        Delaunay::bulk_load_cdt(vertices, Vec::new()).map_err(|cause| cause.to_string())?;
    if delaunay.num_vertices() < points.len() {
        let mut seen = HashSet::new();
        let twin = points
            .iter()
            .find(|&&point| !seen.insert(super::noding::key(point)));
        return Err(format!(
            "two points of the polygon are too close to tell apart near {}",
            Place(*twin.unwrap_or(&points[0]))
        ));
    }
    let handle = FixedVertexHandle::from_index;
    for &([from, to], _) in &segments {
        if delaunay
            .try_add_constraint(handle(from), handle(to))
            .is_empty()
        {
            return Err(format!(
                "two of the polygon's lines cross near {}",
                Place(points[from])
            ));
        }
    }
    let lengths = segments
        .iter()
        .map(|&([from, to], _)| plane::distance(points[from], points[to]));
    let shortest = lengths
        .chain(polygon.regions.iter().map(|region| region.1))
        .chain(polygon.terrain.iter().map(|terrain| terrain.min_size))
        .fold(polygon.size, f64::min);
    let shore = polygon.shore();
    let mend = |delaunay: &mut Delaunay| {
        let most = 10 * delaunay.num_vertices() + 10_000;
        delaunay.refine(
            RefinementParameters::new()
                .with_angle_limit(AngleLimit::from_deg(LEAST_ANGLE))
                .with_min_required_area(1e-3 * shortest * shortest)
                .with_max_additional_vertices(most)
                // spade would take a wall for the edge of a hole.
                .exclude_outer_faces(polygon.open_lines().next().is_none()),
        );
        triangles_inside(delaunay, &shore)
    };
    let (triangles, warning) = match &polygon.terrain {
        Some(terrain) => terrain.refine(&mut delaunay, mend)?,
        None => (mend(&mut delaunay), None),
    };

    let mut draft = Draft::default();
    draft.nodes.extend(
        (0..).zip(
            delaunay
                .vertices()
                .map(|v| [v.position().x, v.position().y, 0.0]),
        ),
    );
    for (id, corners) in (1..).zip(triangles) {
        draft.add_cell(id, &corners, false);
    }
    let wall_names: HashSet<&str> = polygon
        .walls
        .iter()
        .map(|(name, _)| name.as_str())
        .collect();
    for run in segments.chunk_by(|a, b| a.1 == b.1) {
        if let Some(name) = run[0].1 {
            let paths = run
                .iter()
                .map(|&(ends, _)| trace(&delaunay, ends.map(handle)))
                .collect();
            draft.lines.push(Lines {
                name: name.to_owned(),
                paths,
                // A wall that two holes share borders on no water.
                outline_only: !wall_names.contains(name),
                ..Lines::default()
            });
        }
    }
    Ok((draft, warning))
}

/// Floods each area that the lines fence in, and keeps those inside the polygon.
fn triangles_inside(delaunay: &Delaunay, shore: &Bands) -> Vec<[Id; 3]> {
    let mut is_seen = vec![false; delaunay.num_all_faces()];
    let mut first_visit = |index: usize| !std::mem::replace(&mut is_seen[index], true);
    let mut triangles = Vec::new();
    for start in delaunay.inner_faces() {
        if !first_visit(start.index()) {
            continue;
        }
        let (mut area, mut done) = (vec![start], 0);
        while let Some(face) = area.get(done) {
            let open = face
                .adjacent_edges()
                .into_iter()
                .filter(|edge| !edge.is_constraint_edge());
            let beyond = open.filter_map(|edge| edge.rev().face().as_inner());
            area.extend(beyond.filter(|face| first_visit(face.index())));
            done += 1;
        }
        let largest = area
            .iter()
            .max_by(|a, b| a.area().total_cmp(&b.area()))
            .unwrap_or(&start);
        if shore.encloses(largest.center().into()) {
            triangles.extend(
                area.iter()
                    .map(|face| face.vertices().map(|vertex| vertex.index() as Id)),
            );
        }
    }
    triangles
}

/// The vertices along a segment, which refinement may have split.
fn trace(delaunay: &Delaunay, [from, to]: [FixedVertexHandle; 2]) -> Vec<Id> {
    let position = |vertex| Point::from(delaunay.vertex(vertex).position());
    let left = |vertex| plane::distance(position(vertex), position(to));
    let mut path = vec![from];
    while let Some(&here) = path.last().filter(|&&here| here != to) {
        let lines = delaunay
            .vertex(here)
            .out_edges()
            .filter(|edge| edge.is_constraint_edge());
        let onward = lines
            .map(|edge| edge.to().fix())
            .filter(|&next| left(next) < left(here));
        let detour = |next| plane::distance(position(here), position(next)) + left(next);
        path.push(
            onward
                .min_by(|&a, &b| detour(a).total_cmp(&detour(b)))
                .unwrap_or(to),
        );
    }
    path.iter().map(|vertex| vertex.index() as Id).collect()
}
