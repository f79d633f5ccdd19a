//! The `[output]` section.

use shoal::Section;
use shoal_geo::Crs;
use shoal_mesh::{Locator, Mesh};
use shoal_text::quoted;

use crate::entry::Entry;
use crate::gauges::{self, Gauge};
use crate::shape::{self, Points};

/// The most times that fields or checkpoints may be written.
const MAX_FILES: f64 = 1e5;
/// The most times that gauges may be read.
const MAX_READINGS: f64 = 1e7;
/// The most cells in a raster.
const MAX_RASTER_CELLS: f64 = 1e8;

/// What a case asks to have written. `None` leaves the choice to the writer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct OutputPlan {
    /// The time between fields.
    pub every: Option<f64>,
    /// The time between gauge readings.
    pub gauge_every: Option<f64>,
    /// The simulated time between checkpoints.
    pub checkpoint_every: Option<f64>,
    /// The side of the rasters' cells.
    pub raster_cell: Option<f64>,
    /// The depth that counts as the water's arrival.
    pub arrival_depth: Option<f64>,
    /// The gauges, in the order written.
    pub gauges: Vec<Gauge>,
}

/// The plan, and the EPSG code if one is given.
pub(crate) fn read(
    root: &Entry,
    locator: Option<&Locator>,
    end_time: f64,
) -> (OutputPlan, Option<u16>) {
    let keys = [
        "every",
        "gauge_every",
        "checkpoint_every",
        "gauges",
        "sections",
        "raster_cell",
        "arrival_depth",
        "epsg",
        "observed",
        "netcdf",
    ];
    let Some(section) = root.section("output", &keys) else {
        return Default::default();
    };
    let interval = |name, most: f64| {
        let entry = section.get(name)?;
        let interval = entry.positive()?;
        let times = end_time / interval;
        if times > most {
            entry.fail(format!(
                "asks for {times:.1e} outputs; the limit is {most:e}"
            ))
        } else {
            Some(interval)
        }
    };
    let plan = OutputPlan {
        every: interval("every", MAX_FILES),
        gauge_every: interval("gauge_every", MAX_READINGS),
        checkpoint_every: interval("checkpoint_every", MAX_FILES),
        raster_cell: section
            .get("raster_cell")
            .and_then(|entry| raster_cell(&entry, locator)),
        arrival_depth: section
            .get("arrival_depth")
            .and_then(|entry| entry.positive()),
        gauges: section
            .get("gauges")
            .zip(locator)
            .map(|(table, locator)| gauges::read(&table, locator))
            .unwrap_or_default(),
    };
    (
        plan,
        section.get("epsg").and_then(|entry| epsg(&entry, root)),
    )
}

fn epsg(entry: &Entry, root: &Entry) -> Option<u16> {
    let code = entry.count(32_766)? as u16;
    let model = root
        .get("crs")
        .and(entry.document.siting.borrow().crs.clone());
    match (Crs::from_epsg(code), model.as_ref().and_then(Crs::epsg)) {
        (Ok(crs), _) if crs.unit().is_none() => entry.fail("is a system in degrees, but the rasters are in the mesh's metres; give the mesh's own system"),
        (_, Some(own)) if own != code => entry.fail(format!("differs from the model's `crs`, EPSG:{own}, which the rasters are in; remove it")),
        (Ok(crs), _) if crs.unit() != Some(1.0) => {
            entry.warn("is not a system in metres, but the mesh's coordinates are taken as metres");
            Some(code)
        }
        _ => Some(code),
    }
}

/// Whether `fields.nc` is wanted.
pub(crate) fn netcdf(root: &Entry, mesh: &Mesh) -> Option<bool> {
    let entry = root.get("output")?.get("netcdf")?;
    match entry.flag()? {
        true if mesh.dimension() == 1 => entry.fail("needs a mesh of triangles"),
        flag => Some(flag),
    }
}

pub(crate) fn sections(root: &Entry, locator: Option<&Locator>) -> Vec<(String, Points)> {
    let table = root.get("output").and_then(|output| output.get("sections"));
    if let Some(entry) = table.as_ref().filter(|entry| entry.names_file()) {
        let lines = shape::named_features(entry, false)
            .into_iter()
            .flatten()
            .map(|(name, shape)| (name, shape.paths()[0].clone()));
        let (lines, strays): (Vec<_>, Vec<_>) = lines.partition(|(_, line)| {
            locator.is_none_or(|locator| Section::fits(locator.mesh(), line))
        });
        if let Some((name, _)) = strays.first() {
            entry.warn(format!(
                "{} line(s), the first {}, pass between no two elements and are left out",
                strays.len(),
                quoted(name)
            ));
        }
        return lines;
    }
    let section = |entry: Entry| {
        Some((
            entry.name.to_owned(),
            shape::cut(&entry, locator.map(Locator::mesh))?,
        ))
    };
    table
        .iter()
        .flat_map(Entry::entries)
        .filter_map(section)
        .collect()
}

fn raster_cell(entry: &Entry, locator: Option<&Locator>) -> Option<f64> {
    let (side, [low, high]) = (entry.positive()?, locator?.mesh().bounds());
    let cells: f64 = (0..2)
        .map(|k| ((high[k] - low[k]) / side).ceil().max(1.0))
        .product();
    if cells > MAX_RASTER_CELLS {
        return entry.fail(format!(
            "asks for {cells:.1e} cells; the limit is {MAX_RASTER_CELLS:e}"
        ));
    }
    Some(side)
}
