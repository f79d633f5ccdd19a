//! Outlines and lines: a list of points, `{ file }`, or `{ centre, radius }`.

use std::f64::consts::TAU;

use shoal::Section;
use shoal_mesh::Mesh;
use shoal_text::{InputError, Table, decode};

use crate::entry::Entry;
use crate::geojson;

pub(crate) type Points = Vec<[f64; 2]>;

/// The sides of a circle's polygon: enough to look round, and not absurdly many.
const CIRCLE_SIDES: [f64; 2] = [12.0, 10_000.0];

/// The sides of a circle that no mesh has to follow.
const SMOOTH_SIDES: f64 = 128.0;

/// Every shape that an entry gives. A circle has sides about `size` long, if that is given.
pub(crate) fn all(entry: &Entry, size: Option<f64>) -> Option<Vec<Points>> {
    if !entry.is_table() {
        return Some(vec![entry.list(Entry::point)?]);
    }
    if let Some(file) = entry.get("file") {
        entry.allow(&["file"]);
        let document = entry.document;
        let read = |(path, bytes): &(std::path::PathBuf, Vec<u8>)| {
            let text = document.check(decode(bytes, path))?;
            document.check(match geojson::is_json(&text) {
                true => geojson::shapes(&text, path),
                false => Table::parse(&text, path).and_then(|table| Ok(vec![points_in(&table)?])),
            })
        };
        return Some(
            file.files()?
                .iter()
                .map(read)
                .collect::<Option<Vec<_>>>()?
                .concat(),
        );
    }
    entry.allow(&["centre", "center", "radius", "file"]);
    let ([x, y], radius) = (
        entry.one_of(&["centre", "center"])?.point()?,
        entry.require("radius")?.positive()?,
    );
    let sides = size.map_or(SMOOTH_SIDES, |size| {
        (TAU * radius / size)
            .round()
            .clamp(CIRCLE_SIDES[0], CIRCLE_SIDES[1])
    });
    let angles = (0..sides as usize).map(|side| TAU * side as f64 / sides);
    Some(vec![
        angles
            .map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()])
            .collect(),
    ])
}

/// The same as lines, of which a circle returns to its start.
pub(crate) fn lines(entry: &Entry, size: Option<f64>) -> Option<Vec<Points>> {
    let mut lines = all(entry, size)?;
    if entry.get("radius").is_some() {
        lines.iter_mut().for_each(|line| line.push(line[0]));
    }
    Some(lines)
}

pub(crate) fn only(entry: &Entry, mut shapes: Vec<Points>) -> Option<Points> {
    match shapes.len() {
        1 => shapes.pop(),
        count => entry.fail(format!("needs one shape, but gives {count}")),
    }
}

/// The rings around a region. On an interval, two numbers will do.
pub(crate) fn region(entry: &Entry) -> Option<Vec<Points>> {
    if let Some([from, to]) = entry.as_list().as_deref()
        && let (Some(_), Some(_)) = (from.as_number(), to.as_number())
    {
        let [from, to] = entry.point()?;
        return Some(vec![vec![[from, -1e9], [to, -1e9], [to, 1e9], [from, 1e9]]]);
    }
    let rings = all(entry, None)?;
    if rings.iter().any(|ring| ring.len() < 3) {
        return entry.fail("an outline needs at least 3 points");
    }
    Some(rings)
}

/// A line that parts the water on its two sides. On an interval, a number will do.
pub(crate) fn cut(entry: &Entry, mesh: Option<&Mesh>) -> Option<Points> {
    let line = match (entry.as_number(), mesh.map(Mesh::dimension)) {
        (Some(_), None | Some(1)) => entry.number().map(|x| vec![[x, -1.0], [x, 1.0]])?,
        _ => only(entry, lines(entry, None)?)?,
    };
    if mesh.is_some_and(|mesh| !Section::fits(mesh, &line)) {
        return entry.fail("passes between no two elements: it is outside the mesh, along its edge, or shorter than an element");
    }
    Some(line)
}

fn points_in(table: &Table) -> Result<Points, InputError> {
    let (x, y) = match table.has_header() || table.width() < 2 {
        true => (
            table.require(&["x", "easting"])?,
            table.require(&["y", "northing"])?,
        ),
        false => (0, 1),
    };
    Ok(table
        .numbers(x)?
        .iter()
        .zip(table.numbers(y)?)
        .map(|(&x, &y)| [x, y])
        .collect())
}
