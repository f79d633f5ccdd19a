//! Tides as `Σ A cos(2π t / T - φ)`, which may be given at several places along a boundary.

use std::f64::consts::TAU;
use std::path::Path;

use shoal::Field;
use shoal_geo::Declaration;
use shoal_text::{InputError, Table, quoted};

use super::quantity::Quantity;
use crate::coordinates;
use crate::entry::Entry;
use crate::understood::{Understood, extremes, rounded};
use crate::units::{self, Measure};

struct Tide {
    periods: Vec<f64>,
    /// Each place, with `A [cos φ, sin φ]` for each period.
    stations: Vec<([f64; 2], Vec<[f64; 2]>)>,
}

pub(super) fn read(
    entry: &Entry,
    quantity: Quantity,
    constant: &dyn Fn(&Entry) -> Option<f64>,
) -> Option<Field> {
    entry.allow(&["harmonics", "offset", "ramp", "crs"]);
    let offset = entry
        .get("offset")
        .and_then(|entry| constant(&entry))
        .unwrap_or(0.0);
    let ramp = entry.get("ramp").and_then(|entry| entry.positive());
    let (path, table) = entry.get("harmonics")?.table()?;
    let places = places(entry, &path, &table)?;
    let column =
        |name: &str, measure| units::column(entry, &path, &table, table.require(&[name])?, measure);
    let tide = column("period", Measure::Duration).and_then(|periods| {
        Tide::new(
            &table,
            periods,
            &column("amplitude", quantity.measure)?,
            &places,
        )
    });
    let tide = entry.document.check(tide)?;
    let amplitudes = tide
        .stations
        .iter()
        .flat_map(|station| &station.1)
        .map(|[a, b]| a.hypot(*b));
    let [shortest, longest] =
        extremes(tide.periods.iter().copied()).map(|period| rounded(period / 3600.0));
    let what = format!(
        "the amplitudes of {} period(s), of {shortest} to {longest} h, at {} place(s)",
        tide.periods.len(),
        tide.stations.len()
    );
    let (unit, factor) = quantity.measure.customary();
    entry.document.understand(Understood {
        range: Some((
            extremes(amplitudes).map(|amplitude| factor * amplitude),
            unit,
        )),
        ..Understood::new(&entry.key, &path, what)
    });
    let is_uniform = tide.stations.len() == 1;
    let at = move |x, y, t: f64| {
        offset + ramp.map_or(1.0, |ramp| (2.0 * t / ramp).tanh()) * tide.at([x, y], t)
    };
    match (is_uniform, quantity.has_place) {
        (true, _) => Some(Field::of_time(move |t| at(0.0, 0.0, t))),
        (false, true) => Some(Field::of_space_time(at)),
        (false, false) => {
            entry.fail("is a total, so its harmonics cannot differ from place to place")
        }
    }
}

/// Each row's place in the model.
fn places(entry: &Entry, path: &Path, table: &Table) -> Option<Vec<[f64; 2]>> {
    let document = entry.document;
    let find = |names: &[&str]| document.check(table.find(names));
    let columns = [
        find(&["x", "easting", "lon", "longitude"])?,
        find(&["y", "northing", "lat", "latitude"])?,
    ];
    let mut points = vec![[0.0; 2]; table.row_count()];
    for (k, column) in [0, 1].into_iter().filter_map(|k| Some((k, columns[k]?))) {
        points
            .iter_mut()
            .zip(document.check(table.numbers(column))?)
            .for_each(|(point, x)| point[k] = *x);
    }
    let [Some(x), Some(y)] = columns else {
        return Some(points);
    };
    let declared = document.check(Declaration::of_columns(table, [x, y]))?;
    if declared.crs.is_some() && document.siting.borrow().crs.is_none() {
        return document
            .fail(|| table.error("gives its places in degrees, so the case needs a `crs`"));
    }
    coordinates::place(entry, path, &declared, &points)
}

/// In degrees.
fn phases(table: &Table) -> Result<Vec<f64>, InputError> {
    let column = table.require(&["phase"])?;
    let factor = match table.unit(column) {
        None | Some("deg" | "degrees" | "°") => 1.0,
        Some("rad" | "radians") => 360.0 / TAU,
        Some(unit) => {
            return Err(table.error(format!(
                "the unit {} of the phase is not known; give it in deg",
                quoted(unit)
            )));
        }
    };
    Ok(table
        .numbers(column)?
        .iter()
        .map(|phase| factor * phase)
        .collect())
}

impl Tide {
    fn new(
        table: &Table,
        periods: Vec<f64>,
        amplitudes: &[f64],
        places: &[[f64; 2]],
    ) -> Result<Self, InputError> {
        let phases = phases(table)?;
        let mut tide = Self {
            periods: periods.clone(),
            stations: Vec::new(),
        };
        tide.periods.sort_by(f64::total_cmp);
        tide.periods.dedup();
        let mut first_rows = Vec::new();
        for (row, &period) in periods.iter().enumerate() {
            if !(period > 0.0
                && amplitudes[row] >= 0.0
                && (period + amplitudes[row] + phases[row]).is_finite())
            {
                return Err(table.error_in_row(
                    row,
                    "a period must be above 0, an amplitude not below it, and all finite",
                ));
            }
            let place = places[row];
            let known = tide.stations.iter().position(|station| station.0 == place);
            let station = known.unwrap_or_else(|| {
                first_rows.push(row);
                tide.stations
                    .push((place, vec![[f64::NAN; 2]; tide.periods.len()]));
                tide.stations.len() - 1
            });
            let own = &mut tide.stations[station].1
                [tide.periods.partition_point(|&other| other < period)];
            if !own[0].is_nan() {
                return Err(table.error_in_row(row, "this period is given twice for one place"));
            }
            let (sin, cos) = phases[row].to_radians().sin_cos();
            *own = [amplitudes[row] * cos, amplitudes[row] * sin];
        }
        for ((_, parts), row) in tide.stations.iter().zip(first_rows) {
            if let Some(missing) = parts.iter().position(|part| part[0].is_nan()) {
                return Err(table.error_in_row(
                    row,
                    format!(
                        "this place lacks the period of {} s, which others have",
                        tide.periods[missing]
                    ),
                ));
            }
        }
        Ok(tide)
    }

    /// Linear between the nearest station, and the nearest on the point's other side.
    fn at(&self, point: [f64; 2], time: f64) -> f64 {
        let dot = |origin: [f64; 2], a: [f64; 2], b: [f64; 2]| {
            (0..2)
                .map(|k| (a[k] - origin[k]) * (b[k] - origin[k]))
                .sum::<f64>()
        };
        let nearest = |is_allowed: &dyn Fn([f64; 2]) -> bool| {
            let allowed = self.stations.iter().filter(|station| is_allowed(station.0));
            allowed.min_by(|a, b| dot(point, a.0, a.0).total_cmp(&dot(point, b.0, b.0)))
        };
        let Some(first) = nearest(&|_| true) else {
            return 0.0;
        };
        let second = nearest(&|place| dot(first.0, place, point) > 0.0);
        let share = second.map_or(0.0, |second| {
            dot(first.0, second.0, point) / dot(first.0, second.0, second.0)
        });
        let terms = self
            .periods
            .iter()
            .zip(&first.1)
            .zip(&second.unwrap_or(first).1);
        terms
            .map(|((period, a), b)| {
                let (sin, cos) = (TAU * time / period).sin_cos();
                (a[0] + share * (b[0] - a[0])) * cos + (a[1] + share * (b[1] - a[1])) * sin
            })
            .sum()
    }
}
