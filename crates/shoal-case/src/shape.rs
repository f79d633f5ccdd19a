//! Outlines and lines: a list of points, `{ points, crs }`, `{ file }`, or `{ centre, radius }`.

use std::f64::consts::TAU;

use shoal::Section;
use shoal_geo::{Feature, Geometry, Shapes};
use shoal_mesh::Mesh;
use shoal_text::{InputError, quoted, suggestion};

use crate::coordinates;
use crate::entry::Entry;
use crate::understood::Understood;
use crate::units::{self, Measure};

pub(crate) type Points = Vec<[f64; 2]>;

/// The sides of a circle's polygon: enough to look round, and not absurdly many.
const CIRCLE_SIDES: [f64; 2] = [12.0, 10_000.0];

/// The sides of a circle that no mesh has to follow.
const SMOOTH_SIDES: f64 = 128.0;

/// The keys of a file of lines. Only a weir's has a `unit`, for its heights.
const FILE_KEYS: [&str; 4] = ["file", "crs", "where", "unit"];

pub(crate) const CUTS_NOTHING: &str = "passes between no two elements: it is outside the mesh, along its edge, or shorter than an element";

/// The attributes that usually hold a name.
const NAME_KEYS: [&str; 8] = [
    "name",
    "gauge",
    "station",
    "label",
    "site",
    "site_no",
    "station_id",
    "id",
];

/// The shapes that `{ file, crs, where }` gives, in the model's coordinates.
pub(crate) fn features(entry: &Entry, as_points: bool) -> Option<Vec<Feature>> {
    read_features(entry, as_points, false)
}

/// Their heights are brought into metres only `with_heights`.
fn read_features(entry: &Entry, as_points: bool, with_heights: bool) -> Option<Vec<Feature>> {
    let (document, file) = (entry.document, entry.require("file")?);
    let conditions = entry
        .get("where")
        .map(|table| table.entries())
        .unwrap_or_default();
    let (mut features, mut attributes) = (Vec::new(), Vec::new());
    for path in file.paths()? {
        let Shapes {
            features: mut own,
            declared,
            warnings,
            ..
        } = document.check(Shapes::parse(&file.read(&path)?, &path, as_points))?;
        // They are of names and other attributes, which a plain outline does not use.
        let uses_attributes =
            as_points || !conditions.is_empty() || entry.key.starts_with("output");
        warnings
            .iter()
            .filter(|_| uses_attributes)
            .for_each(|warning| document.warn(&path, warning));
        attributes.clone_from(&own[0].attributes);
        own.retain(|feature| {
            conditions
                .iter()
                .all(|condition| has_value(feature, condition))
        });
        let points: Points = own
            .iter()
            .flat_map(|feature| feature.geometry.points())
            .collect();
        if let Some(transform) =
            coordinates::transform(entry, &path, &declared, shoal_geo::bounds(&points))
                .filter(|_| !points.is_empty())
                .flatten()
        {
            for feature in &mut own {
                feature.geometry = file.check(
                    feature
                        .geometry
                        .try_map(|points| transform.all_to_model(points))
                        .map_err(|cause| InputError::new(&path, cause)),
                )?;
            }
        }
        if let Some(odd) = own
            .iter()
            .find(|feature| matches!(feature.geometry, Geometry::Point(_)) != as_points)
        {
            let (found, wanted) = if as_points {
                ("a line or a polygon", "points")
            } else {
                ("a point", "lines or polygons")
            };
            return file.fail(InputError::new(&path, format!("shape {} is {found}, but {wanted} are needed; `where` picks shapes by their attributes", odd.number)));
        }
        let placed: Points = own
            .iter()
            .flat_map(|feature| feature.geometry.points())
            .collect();
        if !placed.is_empty() {
            let [low, high] = shoal_geo::bounds(&placed).map(shoal_mesh::Place);
            document.understand(Understood::new(
                &entry.key,
                &path,
                format!("{} shape(s), within {low} to {high}", own.len()),
            ));
        }
        if with_heights {
            let factor = units::factor(entry, &path, &declared, Measure::Height, None)?;
            let heights = own.iter_mut().flat_map(|feature| &mut feature.heights);
            heights.for_each(|height| *height *= factor);
        }
        features.append(&mut own);
    }
    if features.is_empty() {
        let example: Vec<_> = attributes
            .iter()
            .take(10)
            .map(|(name, value)| quoted(&format!("{name} = {value}")))
            .collect();
        return entry.fail(format!(
            "no shape has the values in `where`; the first has {}",
            if example.is_empty() {
                "none".to_owned()
            } else {
                example.join(", ")
            }
        ));
    }
    Some(features)
}

/// Whether a shape's attribute has this value, or one in this list.
fn has_value(feature: &Feature, condition: &Entry) -> bool {
    let is_it = |own: &str, value: &Entry| {
        own == value.as_written()
            || value
                .as_number()
                .is_some_and(|number| own.parse() == Ok(number))
    };
    let values = condition
        .as_list()
        .unwrap_or_else(|| vec![condition.clone()]);
    feature
        .attribute(condition.name)
        .is_some_and(|own| values.iter().any(|value| is_it(own, value)))
}

/// The same, each under a name of its own: the attribute that `name` says, or a usual one, or its number.
pub(crate) fn named_features(entry: &Entry, as_points: bool) -> Option<Vec<(String, Geometry)>> {
    let features = features(entry.allow(&["file", "crs", "where", "name"]), as_points)?;
    let exists = |key: &&str| {
        features
            .iter()
            .any(|feature| feature.attribute(key).is_some())
    };
    let key = match entry.get("name") {
        Some(given) => Some(Some(given.text()?).filter(exists).or_else(|| {
            given.fail(format!(
                "the file has no such attribute; {}",
                suggestion(
                    given.text()?,
                    features[0].attributes.iter().map(|own| &own.0)
                )
            ))
        })?),
        None => NAME_KEYS.into_iter().find(exists),
    };
    let mut named: Vec<(String, Geometry)> = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for feature in &features {
        let own = key
            .and_then(|key| feature.attribute(key))
            .filter(|name| !name.is_empty())
            .map_or(feature.number.to_string(), str::to_owned);
        let name = (1..)
            .map(|count| {
                if count == 1 {
                    own.clone()
                } else {
                    format!("{own} ({count})")
                }
            })
            .find(|name| seen.insert(name.clone()))?;
        named.push((name, feature.geometry.clone()));
    }
    Some(named)
}

/// One place: `[x, y]`, `{ at, crs }`, or a file that holds one point.
pub(crate) fn point(entry: &Entry) -> Option<[f64; 2]> {
    if entry.names_file() {
        return only(
            entry,
            features(entry.allow(&["file", "crs", "where"]), true)?,
        )?
        .geometry
        .points()
        .next();
    }
    let written = if entry.is_table() {
        entry.allow(&["at", "crs", "file"]).require("at")?.point()
    } else {
        entry.point()
    };
    coordinates::place_written(entry, &[written?])?.pop()
}

/// `[x, y]`, or on a structure's line `[x, y, height]` too.
fn vertex(entry: &Entry) -> Option<([f64; 2], Option<f64>)> {
    match entry.as_list().as_deref() {
        Some([x, y, z])
            if entry.key.starts_with("structures.") && !entry.key.contains(".crest") =>
        {
            Some(([x.number()?, y.number()?], Some(z.number()?)))
        }
        _ => Some((entry.point()?, None)),
    }
}

/// Lines of `[x, y, height]`.
pub(crate) fn surveyed_lines(entry: &Entry) -> Option<Vec<Vec<[f64; 3]>>> {
    let with = |points: &Points, heights: &[f64]| {
        let is_whole = heights.len() == points.len() && heights.iter().all(|z| z.is_finite());
        let points = points.iter().zip(heights);
        is_whole.then(|| points.map(|(&[x, y], &z)| [x, y, z]).collect())
    };
    if entry.get("file").is_none() {
        let written = entry.get("points").unwrap_or(entry.clone()).list(vertex)?;
        let heights: Vec<_> = written.iter().filter_map(|point| point.1).collect();
        let line = with(&lines(entry, None)?[0], &heights);
        return Some(vec![line.or_else(|| {
            entry.fail("needs each point as `[x, y, height]`, since the crest is \"line\"")
        })?]);
    }
    let line = |feature: &Feature| {
        with(&feature.geometry.paths()[0], &feature.heights).or_else(|| {
            entry.fail(format!(
                "shape {} is not a line with a height at each point; give it those, or give the `crest` as a number or a field",
                feature.number
            ))
        })
    };
    let features = read_features(entry.allow(&FILE_KEYS), false, true)?;
    if features
        .iter()
        .flat_map(|feature| &feature.heights)
        .all(|&z| z == 0.0)
        && features.iter().all(|feature| !feature.heights.is_empty())
    {
        entry.warn("all its heights are 0, as a GIS writes them for lines that have none");
    }
    features.iter().map(line).collect()
}

/// Every line or polygon that an entry gives. A circle has sides about `size` long, if that is given.
pub(crate) fn all(entry: &Entry, size: Option<f64>) -> Option<Vec<Geometry>> {
    let listed = |list: &Entry| {
        Some(vec![Geometry::Line(coordinates::place_written(
            entry,
            &list.list(|point| vertex(point).map(|(place, _)| place))?,
        )?)])
    };
    if !entry.is_table() {
        return listed(entry);
    }
    if let Some(points) = entry.get("points") {
        entry.allow(&["points", "crs"]);
        return listed(&points);
    }
    if entry.get("file").is_some() {
        let keys = &FILE_KEYS[..if entry.name == "line" { 4 } else { 3 }];
        let features = features(entry.allow(keys), false)?;
        return Some(
            features
                .into_iter()
                .map(|feature| feature.geometry)
                .collect(),
        );
    }
    entry.allow(&["centre", "center", "radius", "file", "points", "crs"]);
    let (centre, radius) = (
        entry.one_of(&["centre", "center"])?.point()?,
        entry.require("radius")?.positive()?,
    );
    let [x, y] = coordinates::place_written(entry, &[centre])?[0];
    let sides = size.map_or(SMOOTH_SIDES, |size| {
        (TAU * radius / size)
            .round()
            .clamp(CIRCLE_SIDES[0], CIRCLE_SIDES[1])
    });
    let angles = (0..sides as usize).map(|side| TAU * side as f64 / sides);
    Some(vec![Geometry::Line(
        angles
            .map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()])
            .collect(),
    )])
}

/// The same as lines, of which a circle returns to its start.
pub(crate) fn lines(entry: &Entry, size: Option<f64>) -> Option<Vec<Points>> {
    let mut lines: Vec<_> = all(entry, size)?
        .iter()
        .flat_map(Geometry::paths)
        .cloned()
        .collect();
    if entry.get("radius").is_some() {
        lines.iter_mut().for_each(|line| line.push(line[0]));
    }
    Some(lines)
}

pub(crate) fn only<T>(entry: &Entry, mut shapes: Vec<T>) -> Option<T> {
    match shapes.len() {
        1 => shapes.pop(),
        count => entry.fail(format!(
            "needs one shape, but gives {count}; `where` picks one by its attributes"
        )),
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
    let rings: Vec<_> = all(entry, None)?
        .iter()
        .map(Geometry::as_one_ring)
        .collect();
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
        return entry.fail(CUTS_NOTHING);
    }
    Some(line)
}
