//! Points, lines and polygons from GeoJSON, shapefiles and tables.

mod code_page;
mod feature;
mod geojson;
mod shapefile;
mod table;

use std::path::Path;

use shoal_text::{InputError, Table, decode};

use crate::{Declaration, MAX_COORDINATE};
pub use feature::{Feature, Geometry};

/// What a file of shapes holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shapes {
    /// At least one. Each part of a multiple shape is one.
    pub features: Vec<Feature>,
    /// What it says of its coordinates and heights.
    pub declared: Declaration,
    /// What is unsure about its attributes.
    pub warnings: Vec<String>,
}

impl Shapes {
    /// Reads a file's content, whose format it tells; `path` is for messages, and for the files beside it.
    ///
    /// A table gives a point for each row if `as_points`, and otherwise one line through them all.
    pub fn parse(bytes: &[u8], path: &Path, as_points: bool) -> Result<Self, InputError> {
        let mut warnings = Vec::new();
        let (features, mut declared) = if shapefile::is_shapefile(bytes) {
            (
                shapefile::read(bytes, path, &mut warnings)?,
                Declaration::default(),
            )
        } else {
            let text = decode(bytes, path)?;
            if str::from_utf8(bytes).is_err() && !bytes.contains(&0) {
                warnings.push("it is not in UTF-8, and is read as Windows-1252; if names look wrong, save it as UTF-8".to_owned());
            }
            match text.trim_start().chars().next() {
                Some('{') => geojson::read(&text, path)?,
                Some('<') => {
                    return Err(InputError::new(
                        path,
                        "is XML, such as KML or GML; convert it with `ogr2ogr -f GeoJSON`",
                    ));
                }
                _ => table::read(&Table::parse(&text, path)?, as_points)?,
            }
        };
        if declared.crs.is_none()
            && let Some(beside) = Declaration::in_prj_beside(path)?
        {
            (declared.crs, declared.unit) = (beside.crs, declared.unit.or(beside.unit));
        }
        let is_wild = |feature: &&Feature| {
            !feature
                .geometry
                .points()
                .flatten()
                .all(|x| x.abs() <= MAX_COORDINATE)
        };
        match features.iter().find(is_wild) {
            Some(feature) => Err(InputError::new(
                path,
                format!(
                    "shape {} has a coordinate that is not finite, or beyond {MAX_COORDINATE:e}",
                    feature.number
                ),
            )),
            None if features.is_empty() => {
                Err(InputError::new(path, "holds no polygon, line or point"))
            }
            None => Ok(Self {
                features,
                declared,
                warnings,
            }),
        }
    }
}
