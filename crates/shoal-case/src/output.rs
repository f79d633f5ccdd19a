//! The `[output]` section.

use shoal_mesh::{Locator, Place};

use crate::entry::Entry;
use crate::shape::{self, Points};

/// The most times that fields or checkpoints may be written.
const MAX_FILES: f64 = 1e5;
/// The most times that gauges may be read.
const MAX_READINGS: f64 = 1e7;
/// The most cells in a raster.
const MAX_RASTER_CELLS: f64 = 1e8;

/// A point at which the solution is recorded.
#[derive(Clone, Debug, PartialEq)]
pub struct Gauge {
    /// Its name.
    pub name: String,
    /// Its place, inside the mesh; `y` is 0 in 1D.
    pub position: [f64; 2],
}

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
    let gauges = section
        .get("gauges")
        .map(|gauges| gauges.entries())
        .unwrap_or_default();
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
        gauges: gauges
            .iter()
            .filter_map(|entry| gauge(entry, locator?))
            .collect(),
    };
    let epsg = section
        .get("epsg")
        .and_then(|entry| match entry.count(32_766)? {
            // WGS 84, and the usual systems of North America, Europe, Britain, Australia and New Zealand.
            4326 | 4979 | 4267 | 4269 | 6318 | 4230 | 4258 | 4277 | 4283 | 7844 | 4167 => {
                entry.fail("is a system in degrees, but the rasters are in the mesh's metres")
            }
            code => Some(code),
        });
    (plan, epsg.map(|code| code as u16))
}

pub(crate) fn sections(root: &Entry, locator: Option<&Locator>) -> Vec<(String, Points)> {
    let table = root.get("output").and_then(|output| output.get("sections"));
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

fn gauge(entry: &Entry, locator: &Locator) -> Option<Gauge> {
    let position = match (locator.mesh().dimension(), entry.as_list().as_deref()) {
        (1, None) => [entry.number()?, 0.0],
        (1, Some([x] | [x, _])) => [x.number()?, 0.0],
        _ => entry.point()?,
    };
    if locator.locate(position).is_none() {
        let (place, [low, high]) = (Place(position), locator.mesh().bounds().map(Place));
        return entry.fail(format!(
            "{place} is outside the mesh, which lies within {low} to {high}"
        ));
    }
    Some(Gauge {
        name: entry.name.to_owned(),
        position,
    })
}
