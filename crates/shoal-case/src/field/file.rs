//! Fields given as `{ file = ... }`: terrain, maps in time, a series in time, or a profile along `x`.

use std::path::Path;

use shoal::Field;
use shoal_geo::{Terrain, TerrainFile, Transform};
use shoal_mesh::Locator;
use shoal_text::Table;

use super::movie::Movie;
use super::quantity::Time;
use super::spec::FileSpec;
use super::{map, tabular};
use crate::input::Content;
use crate::units::Measure;

pub(super) enum Reading {
    Field(Field),
    /// With the way from its axes to the model's, if they differ.
    Map(Field, Option<Transform>),
    Movie(Movie),
}

impl Reading {
    pub fn into_field(self) -> Field {
        match self {
            Self::Field(field) | Self::Map(field, _) => field,
            Self::Movie(movie) => movie.into_field(),
        }
    }
}

/// Whether a table has columns of places.
fn is_map(table: &Table) -> bool {
    let has = |names: &[&str]| table.find(names).is_ok_and(|column| column.is_some());
    let is_dated = (0..table.width()).any(|column| table.has_stamps(column));
    let has_places = has(&["x"]) && has(&["y"])
        || !is_dated
            && !has(&["time", "t"])
            && has(&["lon", "longitude", "easting"])
            && has(&["lat", "latitude", "northing"]);
    has_places && table.width() > 2
}

pub(super) fn read(spec: &FileSpec, locator: Option<&Locator>) -> Option<Reading> {
    let (entry, quantity, document) = (spec.entry, spec.quantity, spec.entry.document);
    let named = entry.require("file")?;
    let (paths, mut files, mut is_sampled) = (named.paths()?, Vec::new(), false);
    for path in &paths {
        let file = match named.content(path)? {
            Content::Raster(start, sampled) => {
                is_sampled |= sampled;
                TerrainFile::on_disk(&start, path, &spec.wanted())
            }
            Content::Bytes(bytes) if Terrain::is_raster(&bytes) => {
                TerrainFile::from_bytes(bytes, path, &spec.wanted())
            }
            Content::Bytes(bytes) => {
                let table = document.table(path, &bytes)?;
                let is_map = quantity.has_place && is_map(&table);
                let is_series = quantity.time == Time::Freely && !is_map;
                if is_series && paths.len() > 1 {
                    return named.fail("a series in time must be in one file");
                } else if is_series {
                    return tabular::over_time(spec, path, &table).map(Reading::Field);
                }
                warn_of_depths(spec, path, &table);
                if locator?.mesh().dimension() == 1 && !is_map && paths.len() == 1 {
                    return tabular::along_x(spec, path, &table, locator?.mesh().bounds())
                        .map(Reading::Field);
                }
                TerrainFile::from_table(&table, path, spec.choice.as_ref())
            }
        };
        if !quantity.has_place {
            return entry.fail("needs a series in time, not a raster");
        }
        let file = document.check(file)?;
        let locator = locator?;
        // Tiles that the mesh does not touch are closed at once, as there may be thousands.
        let tile = map::Tile::new(spec, file, locator, files.last())?;
        files.push(tile);
        if files.len() > 1 && !files[files.len() - 1].is_needed() {
            files.pop();
        }
    }
    if files.len() > 1 && !files[0].is_needed() {
        files.remove(0);
    }
    let several_times = files.iter().find(|tile| tile.file.frame_count() > 1);
    match several_times {
        Some(tile) if quantity.time != Time::Freely => spec.fail(
            tile.file.path(),
            format!(
                "has {} times, but this cannot vary in time; take one with `ncks -d time,0`",
                tile.file.frame_count()
            ),
        ),
        None if quantity.time != Time::Freely
            || are_of_one_time(&files) && spec.totals.is_none()
            || files.iter().any(|tile| tile.file.times().is_none()) =>
        {
            let axes = files[0]
                .axes(document)
                .filter(|_| quantity.measure == Measure::Speed);
            map::read(spec, files, locator?, is_sampled).map(|field| Reading::Map(field, axes))
        }
        _ => Movie::new(spec, files, locator?).map(Reading::Movie),
    }
}

fn are_of_one_time(tiles: &[map::Tile]) -> bool {
    let time = |tile: &map::Tile| {
        let (origin, times) = tile.file.times()?.ok()?;
        Some(origin.instant().unwrap_or(0.0) + times.first()?)
    };
    let is_at_first = |tile| time(tile).is_some() && time(tile) == time(&tiles[0]);
    tiles.len() == 1 || tiles.iter().all(is_at_first)
}

fn warn_of_depths(spec: &FileSpec, path: &Path, table: &Table) {
    let has_depths = table.find(&["depth"]).is_ok_and(|column| column.is_some());
    if spec.entry.name == "elevation" && has_depths && spec.scale.is_none() && spec.choice.is_none()
    {
        spec.entry.document.warn(
            path,
            "has a column `depth`; if its values are positive downwards, set `scale = -1`",
        );
    }
}
