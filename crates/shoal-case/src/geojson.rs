//! The polygons and lines of a GeoJSON file (RFC 7946), in the mesh's own coordinates.

use std::path::Path;

use serde_json::Value;
use shoal_text::InputError;

type Points = Vec<[f64; 2]>;

pub(crate) fn is_json(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

pub(crate) fn shapes(text: &str, path: &Path) -> Result<Vec<Points>, InputError> {
    let document: Value = serde_json::from_str(text).map_err(|cause| {
        InputError::new(path, format!("is not valid JSON: {cause}")).on_line(cause.line())
    })?;
    let mut shapes = Vec::new();
    collect(&document, &mut shapes)
        .map_err(|cause| InputError::new(path, format!("shape {} {cause}", shapes.len() + 1)))?;
    if shapes.is_empty() {
        return Err(InputError::new(path, "holds no polygon or line"));
    }
    Ok(shapes)
}

fn list(value: &Value) -> Result<&Vec<Value>, &'static str> {
    value
        .as_array()
        .ok_or("lacks a list of coordinates or of members")
}

fn points(positions: &Value) -> Result<Points, &'static str> {
    let point = |position: &Value| Some([position[0].as_f64()?, position[1].as_f64()?]);
    list(positions)?
        .iter()
        .map(|position| point(position).ok_or("has a position that is not two numbers"))
        .collect()
}

fn outer_ring(polygon: &Value) -> Result<Points, &'static str> {
    match &list(polygon)?[..] {
        [ring] => points(ring),
        _ => Err(
            "is not a single ring; give a polygon's inner rings in a file of their own, as `holes` or a later region",
        ),
    }
}

fn collect(object: &Value, shapes: &mut Vec<Points>) -> Result<(), &'static str> {
    let coordinates = &object["coordinates"];
    match object["type"].as_str() {
        Some("FeatureCollection") => list(&object["features"])?
            .iter()
            .try_for_each(|member| collect(member, shapes))?,
        Some("GeometryCollection") => list(&object["geometries"])?
            .iter()
            .try_for_each(|member| collect(member, shapes))?,
        Some("Feature") if object["geometry"].is_null() => {}
        Some("Feature") => collect(&object["geometry"], shapes)?,
        Some("Polygon") => shapes.push(outer_ring(coordinates)?),
        Some("LineString") => shapes.push(points(coordinates)?),
        Some(kind @ ("MultiPolygon" | "MultiLineString")) => {
            for part in list(coordinates)? {
                shapes.push(if kind == "MultiPolygon" {
                    outer_ring(part)?
                } else {
                    points(part)?
                });
            }
        }
        _ => return Err("is not a GeoJSON polygon or line"),
    }
    Ok(())
}
