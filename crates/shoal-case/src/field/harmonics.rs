//! Tides as `Σ A cos(2π t / T - φ)`, which may be given at several places along a boundary.

use std::f64::consts::TAU;

use shoal::Field;
use shoal_text::{InputError, Table, quoted};

use crate::entry::Entry;

const PERIOD_UNITS: [(&[&str], f64); 4] = [
    (&["s", "sec", "seconds"], 1.0),
    (&["min", "minutes"], 60.0),
    (&["h", "hr", "hrs", "hour", "hours"], 3600.0),
    (&["d", "day", "days"], 86_400.0),
];
const AMPLITUDE_UNITS: [(&[&str], f64); 4] = [
    (&["m", "metres", "meters", "m/s", "m3/s"], 1.0),
    (&["cm"], 0.01),
    (&["mm"], 0.001),
    (&["ft", "feet"], 0.3048),
];
const PHASE_UNITS: [(&[&str], f64); 2] = [
    (&["deg", "degrees", "°"], 1.0),
    (&["rad", "radians"], 360.0 / TAU),
];

struct Tide {
    periods: Vec<f64>,
    /// Each place, with `A [cos φ, sin φ]` for each period.
    stations: Vec<([f64; 2], Vec<[f64; 2]>)>,
}

pub(super) fn read(
    entry: &Entry,
    has_place: bool,
    constant: &dyn Fn(&Entry) -> Option<f64>,
) -> Option<Field> {
    entry.allow(&["harmonics", "offset", "ramp"]);
    let offset = entry
        .get("offset")
        .and_then(|entry| constant(&entry))
        .unwrap_or(0.0);
    let ramp = entry.get("ramp").and_then(|entry| entry.positive());
    let tide = entry
        .document
        .check(Tide::new(&entry.get("harmonics")?.table()?))?;
    let is_uniform = tide.stations.len() == 1;
    let at = move |x, y, t: f64| {
        offset + ramp.map_or(1.0, |ramp| (2.0 * t / ramp).tanh()) * tide.at([x, y], t)
    };
    match (is_uniform, has_place) {
        (true, _) => Some(Field::of_time(move |t| at(0.0, 0.0, t))),
        (false, true) => Some(Field::of_space_time(at)),
        (false, false) => {
            entry.fail("is a total, so its harmonics cannot differ from place to place")
        }
    }
}

/// A column, converted from the unit in its heading.
fn column(table: &Table, name: &str, units: &[(&[&str], f64)]) -> Result<Vec<f64>, InputError> {
    let column = table.require(&[name])?;
    let factor = table.unit(column).map_or(Ok(1.0), |unit| {
        let known = units
            .iter()
            .find(|known| known.0.contains(&unit.to_lowercase().as_str()));
        known.map(|known| known.1).ok_or_else(|| {
            table.error(format!(
                "the unit {} of the {name} is not known; give it in {}",
                quoted(unit),
                units[0].0[0]
            ))
        })
    })?;
    Ok(table
        .numbers(column)?
        .iter()
        .map(|value| factor * value)
        .collect())
}

impl Tide {
    fn new(table: &Table) -> Result<Self, InputError> {
        let periods = column(table, "period", &PERIOD_UNITS)?;
        let (amplitudes, phases) = (
            column(table, "amplitude", &AMPLITUDE_UNITS)?,
            column(table, "phase", &PHASE_UNITS)?,
        );
        let coordinate = |names: &[&str]| {
            table
                .find(names)?
                .map(|column| table.numbers(column))
                .transpose()
        };
        let coordinates = [
            coordinate(&["x", "easting"])?,
            coordinate(&["y", "northing"])?,
        ];
        if table.find(&["lon", "longitude"])?.is_some() && coordinates[0].is_none() {
            return Err(table
                .error("gives its places in degrees; give `x` and `y` in the mesh's coordinates"));
        }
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
            let place = coordinates.map(|values| values.map_or(0.0, |values| values[row]));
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
