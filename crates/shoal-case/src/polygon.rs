//! The `[mesh.polygon]` section.

use shoal::Field;
use shoal_geo::{Polygon, TaggedMesh};
use shoal_mesh::Mesh;

use crate::entry::Entry;
use crate::shape;

/// The least size that follows the terrain, by default, as a share of the polygon's own.
const MIN_SIZE: f64 = 0.05;

/// What the rest of a case says about its mesh.
pub(crate) struct Guides<'a> {
    /// The weirs' lines.
    pub lines: Vec<Entry<'a>>,
    /// Reads the bed's elevation over a first mesh.
    pub terrain: &'a dyn Fn(&Mesh) -> Option<Field>,
}

pub(crate) fn mesh(section: &Entry, guides: &Guides) -> Option<TaggedMesh> {
    section.allow(&[
        "outline",
        "size",
        "sides",
        "holes",
        "walls",
        "breaklines",
        "refine",
        "tolerance",
        "bed_tolerance",
        "min_size",
    ]);
    let size = section.require("size").and_then(|entry| entry.positive());
    let mut polygon = read(section, size, guides)?;
    let tolerance = section
        .get("tolerance")
        .and_then(|entry| entry.non_negative());
    let thinned = section
        .document
        .may_thin
        .then(|| polygon.thinned(tolerance))
        .flatten();
    // Lines that lie closer than the tolerance may cross once thinned, and are then kept as they are.
    let first = match thinned.and_then(|thinned| Some((thinned.mesh().ok()?, thinned))) {
        Some((mesh, thinned)) => {
            section.document.was_thinned.set(true);
            polygon = thinned;
            mesh
        }
        None => section.check(polygon.mesh())?,
    };
    let min_size = section.get("min_size");
    let Some(entry) = section.get("bed_tolerance") else {
        min_size.inspect(|entry| entry.reject("has no effect without `bed_tolerance`"));
        return Some(first);
    };
    let min_size = min_size.map_or(Some(MIN_SIZE * size?), |entry| entry.positive())?;
    let (tolerance, bed) = (entry.positive()?, (guides.terrain)(first.plain())?);
    entry.check(
        polygon
            .following(move |x, y| bed.at(x, y, 0.0), tolerance, min_size)
            .mesh(),
    )
}

/// The entries of a table of named shapes, or else the one entry that gives them all.
fn named<'a>(section: &Entry<'a>, key: &str) -> Vec<Entry<'a>> {
    match section.get(key) {
        Some(entry)
            if entry
                .get("file")
                .is_some_and(|file| file.as_text().is_some()) =>
        {
            vec![entry]
        }
        other => other.iter().flat_map(Entry::entries).collect(),
    }
}

fn read(section: &Entry, size: Option<f64>, guides: &Guides) -> Option<Polygon> {
    let entry = section.require("outline")?;
    let outline = shape::only(&entry, shape::all(&entry, Some(size?))?)?;
    let names = match section.get("sides") {
        None => Vec::new(),
        Some(sides) => match sides.as_text() {
            Some(name) => vec![
                name.to_owned();
                outline
                    .len()
                    .saturating_sub(usize::from(outline.first() == outline.last()))
            ],
            None => sides.list(|name| name.text().map(str::to_owned))?,
        },
    };
    let mut polygon = Polygon::new(outline, size?).side_names(names);
    for hole in named(section, "holes") {
        for ring in shape::all(&hole, size)? {
            polygon = polygon.hole(ring, hole.name);
        }
    }
    for wall in named(section, "walls") {
        for line in shape::lines(&wall, size)? {
            polygon = polygon.wall(line, wall.name);
        }
    }
    for entry in named(section, "breaklines").iter().chain(&guides.lines) {
        polygon = shape::lines(entry, size)?
            .into_iter()
            .fold(polygon, Polygon::breakline);
    }
    let region = |entry: &Entry| {
        let size = entry
            .allow(&["outline", "size"])
            .require("size")?
            .positive()?;
        Some((shape::all(&entry.require("outline")?, Some(size))?, size))
    };
    for (rings, size) in section
        .get("refine")
        .map_or(Some(Vec::new()), |regions| regions.list(region))?
    {
        polygon = rings
            .into_iter()
            .fold(polygon, |polygon, ring| polygon.refine(ring, size));
    }
    Some(polygon)
}
