//! Rating curves: a table of discharge against the surface.

use shoal_text::{InputError, Table};

use crate::entry::Entry;
use crate::units::{self, Measure};

const SURFACE_NAMES: [&str; 4] = ["surface", "level", "elevation", "stage"];
const DISCHARGE_NAMES: [&str; 3] = ["discharge", "flow", "q"];

/// `[surface, discharge]`, rising, from the file that `entry` names.
pub(crate) fn read(entry: &Entry) -> Option<Vec<[f64; 2]>> {
    let (path, table) = entry.table()?;
    let column = |names: &[&str], measure| {
        let found = table
            .find_word(names)?
            .map_or_else(|| table.require(names), Ok)?;
        units::column(entry, &path, &table, found, measure)
    };
    let curve = column(&SURFACE_NAMES, Measure::Height).and_then(|surfaces| {
        curve(
            &table,
            &surfaces,
            &column(&DISCHARGE_NAMES, Measure::Discharge)?,
        )
    });
    entry.document.check(curve)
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
