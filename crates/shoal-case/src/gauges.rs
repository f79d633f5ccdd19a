//! `gauges` and `observed` in the `[output]` section.

use shoal_mesh::{Locator, Place};
use shoal_text::{quoted, suggestion};

use crate::entry::Entry;
use crate::field::Fields;
use crate::shape;

/// A point at which the solution is recorded.
#[derive(Clone, Debug, PartialEq)]
pub struct Gauge {
    /// Its name.
    pub name: String,
    /// Its place, inside the mesh; `y` is 0 in 1D.
    pub position: [f64; 2],
}

pub(crate) fn read(table: &Entry, locator: &Locator) -> Vec<Gauge> {
    if table.names_file() {
        return from_file(table, locator).unwrap_or_default();
    }
    table
        .entries()
        .iter()
        .filter_map(|entry| written(entry, locator))
        .collect()
}

fn outside(position: [f64; 2], locator: &Locator) -> String {
    let [low, high] = locator.mesh().bounds().map(Place);
    format!(
        "{} is outside the mesh, which lies within {low} to {high}",
        Place(position)
    )
}

fn written(entry: &Entry, locator: &Locator) -> Option<Gauge> {
    let position = match (locator.mesh().dimension(), entry.as_list().as_deref()) {
        (1, None) => [entry.number()?, 0.0],
        (1, Some([x] | [x, _])) => [x.number()?, 0.0],
        _ => shape::point(entry)?,
    };
    if locator.locate(position).is_none() {
        return entry.fail(outside(position, locator));
    }
    Some(Gauge {
        name: entry.name.to_owned(),
        position,
    })
}

/// An agency's list of stations may reach beyond the model.
fn from_file(entry: &Entry, locator: &Locator) -> Option<Vec<Gauge>> {
    let all = shape::named_features(entry, true)?
        .into_iter()
        .filter_map(|(name, shape)| {
            Some(Gauge {
                name,
                position: shape.points().next()?,
            })
        });
    let (inside, beyond): (Vec<_>, Vec<_>) =
        all.partition(|gauge| locator.locate(gauge.position).is_some());
    if let Some(first) = beyond.first() {
        let message = format!(
            "{} at {}",
            quoted(&first.name),
            outside(first.position, locator)
        );
        if inside.is_empty() {
            return entry.fail(format!("none of its points is in the mesh: {message}"));
        }
        entry.warn(format!("{} gauge(s) are left out: {message}", beyond.len()));
    }
    Some(inside)
}

/// The measured records, each under its gauge's name.
pub(crate) fn observed(
    root: &Entry,
    fields: &Fields,
    gauges: &[Gauge],
) -> Vec<(String, Vec<[f64; 2]>)> {
    let record = |entry: Entry| {
        let names = || gauges.iter().map(|gauge| &gauge.name);
        if fields.locator.is_some() && !names().any(|name| name == entry.name) {
            entry.reject(format!(
                "there is no such gauge; {}",
                suggestion(entry.name, names())
            ));
        }
        Some((entry.name.to_owned(), fields.observed(&entry)?))
    };
    let table = root.get("output").and_then(|output| output.get("observed"));
    // They change no result, so a finished run may be resumed to compare it with new ones.
    root.document.aside(|| {
        table
            .iter()
            .flat_map(Entry::entries)
            .filter_map(record)
            .collect()
    })
}
