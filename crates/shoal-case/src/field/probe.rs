//! Tries a formula over the mesh and the run, so that it does not fail hours in.

use shoal::{Mesh, Operators};
use shoal_mesh::{Neighbour, Place};
use shoal_text::Formula;

use super::quantity::Quantity;

/// A larger mesh is sampled. The solver still checks every value that it uses.
const MOST_ELEMENTS: usize = 50_000;
/// How many of the places are tried at every time.
const PLACES_IN_TIME: usize = 50;

/// The elements' nodes, and the vertices.
pub(super) fn everywhere(mesh: &Mesh, operators: &Operators) -> Vec<[f64; 2]> {
    let elements = (0..mesh.element_count()).step_by(mesh.element_count().div_ceil(MOST_ELEMENTS));
    let nodes = |element| {
        operators
            .r
            .iter()
            .zip(operators.s)
            .map(move |(&r, &s)| mesh.position(element, [r, s]))
    };
    mesh.vertices()
        .iter()
        .copied()
        .chain(elements.flat_map(nodes))
        .collect()
}

/// The nodes on the chosen boundaries.
pub(super) fn on_boundary(
    mesh: &Mesh,
    operators: &Operators,
    applies_to: &dyn Fn(Option<&str>) -> bool,
) -> Vec<[f64; 2]> {
    let name = |index: usize| mesh.boundary_names()[index].as_str();
    let faces = boundary_faces(mesh).filter(|&(.., index)| applies_to(index.map(name)));
    let nodes = faces.flat_map(|(element, face, _)| {
        operators.faces[face]
            .iter()
            .map(move |&node| (element, node))
    });
    nodes
        .map(|(element, node)| mesh.position(element, [operators.r[node], operators.s[node]]))
        .collect()
}

/// Some hundreds or thousands of times. They are round numbers, where people put their poles.
fn times(end: f64) -> impl Iterator<Item = f64> {
    let per_second = 10_f64.powf((500.0 / end).log10().ceil());
    (1..=5000)
        .map(move |k| f64::from(k) / per_second)
        .take_while(move |&t| t > 0.0 && t < end)
}

/// Says where a formula first gives what `quantity` may not be. `span` is the first and the last time
/// at which it is needed, if it varies.
pub(super) fn check(
    formula: &Formula,
    places: &[[f64; 2]],
    span: Option<[f64; 2]>,
    quantity: Quantity,
) -> Result<(), String> {
    let try_at = |t: f64, stride: usize| {
        for &place @ [x, y] in places.iter().step_by(stride) {
            let Some(fault) = quantity.fault(formula.at(x, y, t)) else {
                continue;
            };
            let place = if formula.uses_space() {
                format!(" at {}", Place(place))
            } else {
                String::new()
            };
            let time = if span.is_some() {
                format!(" when t = {t}")
            } else {
                String::new()
            };
            return Err(format!("{fault}{place}{time}"));
        }
        Ok(())
    };
    let Some([start, end]) = span else {
        return try_at(0.0, 1);
    };
    try_at(start, 1)?;
    times(end)
        .filter(|&t| t > start)
        .try_for_each(|t| try_at(t, places.len() / PLACES_IN_TIME + 1))?;
    try_at(end, 1)
}

/// The element, the face and the index of the name, for each face on a boundary or a wall.
pub(crate) fn boundary_faces(mesh: &Mesh) -> impl Iterator<Item = (usize, usize, Option<usize>)> {
    let faces = (0..mesh.element_count())
        .flat_map(|element| (0..mesh.face_count()).map(move |face| (element, face)));
    faces.filter_map(|(element, face)| match mesh.neighbour(element, face) {
        Neighbour::Boundary(name) => Some((element, face, name)),
        Neighbour::Element { .. } => None,
    })
}
