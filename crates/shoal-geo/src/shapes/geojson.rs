//! GeoJSON (RFC 7946), with the `crs` member of its earlier form.

use std::path::Path;

use geojson::{GeoJson, GeometryValue, Position};
use serde_json::Value;
use shoal_text::InputError;

use super::feature::{Feature, Geometry};
use crate::Declaration;
use crate::plane::Point;

pub(super) fn read(text: &str, path: &Path) -> Result<(Vec<Feature>, Declaration), InputError> {
    let document: GeoJson = serde_json::from_str(text).map_err(|cause| {
        let kind = if cause.is_data() { "GeoJSON" } else { "JSON" };
        let fault = InputError::new(path, format!("is not valid {kind}: {cause}"));
        if cause.line() > 0 {
            fault.on_line(cause.line())
        } else {
            fault
        }
    })?;
    let (members, others) = match document {
        GeoJson::FeatureCollection(all) => (all.features, all.foreign_members),
        GeoJson::Feature(only) => (vec![only.clone()], only.foreign_members),
        GeoJson::Geometry(only) => (vec![only.clone().into()], only.foreign_members),
    };
    let mut features = Vec::new();
    for (number, member) in (1..).zip(members) {
        let mut parts = Vec::new();
        member
            .geometry
            .map_or(Some(()), |geometry| collect(&geometry.value, &mut parts))
            .ok_or_else(|| {
                InputError::new(
                    path,
                    format!("shape {number} has a position that is not two numbers"),
                )
            })?;
        let id = member
            .id
            .and_then(|id| Some(("id".to_owned(), serde_json::to_value(id).ok()?)));
        let properties = member
            .properties
            .into_iter()
            .flatten()
            .chain(id)
            .filter(|(_, value)| !value.is_null());
        let attributes: Vec<_> = properties
            .map(|(name, value)| (name, as_text(&value)))
            .collect();
        features.extend(parts.into_iter().map(|(geometry, heights)| Feature {
            number,
            geometry,
            heights,
            attributes: attributes.clone(),
        }));
    }
    let declared = match others
        .as_ref()
        .and_then(|others| others.get("crs"))
        .filter(|crs| !crs.is_null())
    {
        Some(crs) => {
            let properties = &crs["properties"];
            Declaration::of_system(&as_text(
                properties
                    .get("name")
                    .or(properties.get("code"))
                    .unwrap_or(crs),
            ))
        }
        // The standard says degrees, but many files are in metres all the same.
        None => Declaration {
            suggests_degrees: true,
            ..Declaration::default()
        },
    };
    Ok((features, declared))
}

fn as_text(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}

fn point(position: &Position) -> Option<Point> {
    position.as_slice().first_chunk().copied()
}

fn line(positions: &[Position]) -> Option<Vec<Point>> {
    positions.iter().map(point).collect()
}

/// Empty unless every position has one.
fn heights(positions: &[Position]) -> Vec<f64> {
    let all = positions
        .iter()
        .map(|position| position.as_slice().get(2).copied());
    all.collect::<Option<_>>().unwrap_or_default()
}

fn collect(value: &GeometryValue, parts: &mut Vec<(Geometry, Vec<f64>)>) -> Option<()> {
    let single = |position: &Position| {
        Some((
            Geometry::Point(point(position)?),
            heights(std::slice::from_ref(position)),
        ))
    };
    let open =
        |positions: &[Position]| Some((Geometry::Line(line(positions)?), heights(positions)));
    let polygon = |rings: &[Vec<Position>]| {
        let rings = rings.iter().map(|ring| line(ring)).collect::<Option<_>>()?;
        Some(Geometry::polygon(rings).map(|polygon| (polygon, Vec::new())))
    };
    match value {
        GeometryValue::Point { coordinates } => parts.push(single(coordinates)?),
        GeometryValue::MultiPoint { coordinates } => {
            for part in coordinates {
                parts.push(single(part)?);
            }
        }
        GeometryValue::LineString { coordinates } => parts.push(open(coordinates)?),
        GeometryValue::Polygon { coordinates } => parts.extend(polygon(coordinates)?),
        GeometryValue::MultiLineString { coordinates } => {
            for part in coordinates {
                parts.push(open(part)?);
            }
        }
        GeometryValue::MultiPolygon { coordinates } => {
            for part in coordinates {
                parts.extend(polygon(part)?);
            }
        }
        GeometryValue::GeometryCollection { geometries } => geometries
            .iter()
            .try_for_each(|part| collect(&part.value, parts))?,
    }
    Some(())
}
