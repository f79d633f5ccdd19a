//! Rating curves: a table of discharge against the surface.

use shoal_text::{InputError, Table, quoted};

use crate::entry::Entry;
use crate::understood::{Understood, extremes, rounded};
use crate::units::{self, Measure};

const SURFACE_NAMES: [&str; 5] = ["surface", "level", "elevation", "stage", "height"];
const DISCHARGE_NAMES: [&str; 3] = ["discharge", "flow", "q"];

/// `[surface, discharge]`, rising, from a boundary's `file` and `offset`.
pub(crate) fn read(boundary: &Entry) -> Option<Vec<[f64; 2]>> {
    let (entry, document) = (boundary.require("file")?, boundary.document);
    let (path, table) = entry.table()?;
    let find = |names: &[&str]| {
        document.check(
            table
                .find_word(names)
                .and_then(|found| found.map_or_else(|| table.require(names), Ok)),
        )
    };
    let columns = [find(&SURFACE_NAMES)?, find(&DISCHARGE_NAMES)?];
    let read = |k: usize, measure| {
        document.check(units::column(&entry, &path, &table, columns[k], measure))
    };
    let (mut surfaces, discharges) = (read(0, Measure::Height)?, read(1, Measure::Discharge)?);
    let [surface, discharge] = columns.map(|column| quoted(table.label(column)));
    match boundary.get("offset") {
        Some(offset) => {
            let offset = offset.number()?;
            surfaces.iter_mut().for_each(|surface| *surface += offset);
        }
        None if ["stage", "height"].iter().any(|word| surface.to_lowercase().contains(word)) => document.warn(
            &path,
            format!("column {surface} is taken as an elevation; if it counts from a gauge's datum, give that as `offset`, in metres, and otherwise `offset = 0`"),
        ),
        None => {}
    }
    let curve = document.check(curve(&table, &surfaces, &discharges))?;
    let [low, high] = extremes(surfaces.into_iter()).map(rounded);
    document.understand(Understood {
        range: Some((extremes(discharges.into_iter()), "m³/s")),
        ..Understood::new(
            &boundary.key,
            &path,
            format!("column {discharge} against {surface}, for surfaces of {low} to {high} m"),
        )
    });
    Some(curve)
}

fn curve(table: &Table, surfaces: &[f64], discharges: &[f64]) -> Result<Vec<[f64; 2]>, InputError> {
    if surfaces.len() < 2 {
        return Err(table.error("a rating needs at least two rows"));
    }
    let mut rows: Vec<usize> = (0..surfaces.len()).collect();
    rows.sort_by(|&a, &b| surfaces[a].total_cmp(&surfaces[b]));
    if discharges[rows[0]] < 0.0 {
        return Err(table.error_in_row(rows[0], "an outlet's discharge cannot be negative"));
    }
    for pair in rows.windows(2) {
        let [below, above] = [pair[0], pair[1]];
        let fault = match () {
            _ if surfaces[above] == surfaces[below] => "this surface is given twice, also",
            _ if discharges[above] < discharges[below] => {
                "the rating falls: the discharge is greater at the lower surface"
            }
            _ => continue,
        };
        return Err(table.error_in_row(above, format!("{fault} on line {}", table.line(below))));
    }
    Ok(rows
        .iter()
        .map(|&row| [surfaces[row], discharges[row]])
        .collect())
}
