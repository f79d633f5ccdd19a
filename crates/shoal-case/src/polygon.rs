//! The `[mesh.polygon]` section.

use shoal::Field;
use shoal_geo::{Area, Footprint, Geometry, Polygon, TaggedMesh};
use shoal_mesh::{Mesh, Place};

use crate::entry::Entry;
use crate::shape::{self, Points};

/// The least size that follows the terrain, by default, as a share of the polygon's own.
const MIN_SIZE: f64 = 0.05;

/// What the rest of a case says about its mesh.
pub(crate) struct Guides<'a> {
    /// The weirs' lines.
    pub lines: Vec<Entry<'a>>,
    /// Reads the bed's elevation over a first mesh.
    pub terrain: &'a dyn Fn(&Mesh) -> Option<Field>,
    /// Finds where the terrain has data, for the outline's entry and the triangles' size.
    pub footprint: &'a dyn Fn(&Entry, f64) -> Option<Footprint>,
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
        "gap",
        "bed_tolerance",
        "min_size",
    ]);
    let size = section.require("size").and_then(|entry| entry.positive());
    let polygon = read(section, size, guides)?;
    let tolerance = match section.document.rules.thins {
        true => section
            .get("tolerance")
            .and_then(|entry| entry.non_negative()),
        false => Some(0.0),
    };
    let gap = section
        .get("gap")
        .and_then(|entry| entry.non_negative())
        .filter(|&gap| gap > 0.0);
    let (polygon, first) = section.check(polygon.tidied(tolerance, gap))?;
    let min_size = section.get("min_size");
    let Some(entry) = section.get("bed_tolerance") else {
        min_size.inspect(|entry| entry.reject("has no effect without `bed_tolerance`"));
        return Some(first);
    };
    let min_size = min_size.map_or(Some(MIN_SIZE * size?), |entry| entry.positive())?;
    let (tolerance, bed) = (entry.positive()?, (guides.terrain)(first.plain())?);
    first
        .warnings()
        .iter()
        .for_each(|warning| section.document.warn(section.document.path, warning));
    entry.check(
        polygon
            .following(move |x, y| bed.at(x, y, 0.0), tolerance, min_size)
            .mesh(),
    )
}

/// The entries of a table of named shapes, or else the one entry that gives them all.
fn named<'a>(section: &Entry<'a>, key: &str) -> Vec<Entry<'a>> {
    match section.get(key) {
        Some(entry) if entry.names_file() => {
            vec![entry]
        }
        other => other.iter().flat_map(Entry::entries).collect(),
    }
}

/// The outer rings. A layer of polygons from a GIS may reach beyond the model.
fn holes_within(area: &Area, entry: &Entry, size: Option<f64>, cuts: bool) -> Option<Vec<Points>> {
    let (mut rings, mut across) = (Vec::new(), Vec::new());
    let shapes = shape::all(entry, size)?;
    for shape in &shapes {
        let (ring, [low, high]) = (&shape.paths()[0], shoal_geo::bounds(&shape.paths()[0]));
        // A hole may meet the outline.
        let is_inside = |point: &&[f64; 2]| {
            area.contains([0, 1].map(|k| point[k] + 1e-6 * (0.5 * (low[k] + high[k]) - point[k])))
        };
        match ring.iter().filter(is_inside).count() {
            inside if inside == ring.len() || !matches!(shape, Geometry::Polygon(_)) => {
                rings.push(ring.clone())
            }
            0 => {}
            _ if cuts => rings.push(ring.clone()),
            _ => across.push(Place(ring[0])),
        }
    }
    match across.first() {
        Some(first) => entry.warn(format!("{} polygon(s), the first at {first}, cross the outline and are left out; with `gap`, they are cut at the outline", across.len())),
        None if rings.is_empty() => return entry.fail("none of its polygons lies within the outline"),
        None => {}
    }
    Some(rings)
}

fn along_terrain(section: &Entry, footprint: Footprint) -> Geometry {
    let moves =
        ["tolerance", "gap"].map(|key| section.get(key).and_then(|entry| entry.as_number()));
    let overhang = footprint.reach + moves.iter().flatten().sum::<f64>();
    section.document.siting.borrow_mut().overhang = Some(overhang);
    let closed = |ring: Points| [&ring[..], &ring[..1]].concat();
    Geometry::Polygon(
        [footprint.outline]
            .into_iter()
            .chain(footprint.voids)
            .map(closed)
            .collect(),
    )
}

fn read(section: &Entry, size: Option<f64>, guides: &Guides) -> Option<Polygon> {
    let entry = section.require("outline")?;
    let (polygon, whole) = match entry.as_text() {
        Some("terrain") => {
            let footprint = (guides.footprint)(&entry, size?)?;
            (footprint.polygon(size?), along_terrain(section, footprint))
        }
        Some(_) => return entry.expected("\"terrain\", a list of points or { file = ... }"),
        None => {
            let whole = shape::only(&entry, shape::all(&entry, Some(size?))?)?;
            (Polygon::new(whole.paths()[0].clone(), size?), whole)
        }
    };
    let outline = whole.paths()[0].clone();
    section.document.siting.borrow_mut().extent = Some(shoal_geo::bounds(&outline));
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
    let mut polygon = polygon.side_names(names);
    for ring in &whole.paths()[1..] {
        polygon = polygon.hole(ring.clone(), "holes");
    }
    let area = Area::new(vec![whole.as_one_ring()]);
    for hole in named(section, "holes") {
        for ring in holes_within(&area, &hole, size, section.get("gap").is_some())? {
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
        polygon = rings.into_iter().fold(polygon, |polygon, ring| {
            polygon.refine(ring.paths()[0].clone(), size)
        });
    }
    Some(polygon)
}
