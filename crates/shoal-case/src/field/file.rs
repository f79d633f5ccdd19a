//! Fields given as `{ file = ... }`: terrain, a series in time, or a profile along `x`.

use std::cell::Cell;
use std::path::PathBuf;

use shoal::Field;
use shoal_geo::{ColumnChoice, Terrain};
use shoal_mesh::{Locator, Place};
use shoal_text::{InputError, Table, quoted, si_factor};

use super::series::{self, Series};
use super::{Fields, Quantity, Time};
use crate::entry::Entry;

const TIME_NAMES: [&str; 8] = [
    "time",
    "t",
    "seconds",
    "minutes",
    "hours",
    "datetime",
    "timestamp",
    "date",
];
/// A hole in a series is reported if it is this many times the usual interval, in a regular record.
const LONG_HOLE: f64 = 10.0;
/// Ends may be this fraction of the range short, for round-off in the file.
const SLACK: f64 = 1e-9;

struct Source<'a> {
    entry: &'a Entry<'a>,
    quantity: Quantity,
    path: PathBuf,
    column: Option<ColumnChoice>,
    scale: Option<f64>,
    offset: f64,
    /// From the unit that the file declares to SI.
    factor: Cell<f64>,
}

pub(super) fn read<'a>(fields: &Fields, entry: &'a Entry<'a>, quantity: Quantity) -> Option<Field> {
    let keys = [
        "file",
        "column",
        "scale",
        "offset",
        "fill",
        "classes",
        "time_column",
        "time_scale",
        "steps",
    ];
    entry.allow(if quantity.time == Time::Freely {
        &keys
    } else {
        &keys[..6]
    });
    let number = |name| fields.constant(&entry.get(name)?);
    let (scale, offset) = (number("scale"), number("offset").unwrap_or(0.0));
    let (path, bytes) = entry.require("file")?.file()?;
    let source = Source {
        entry,
        quantity,
        path,
        column: column(entry, "column"),
        scale,
        offset,
        factor: Cell::new(1.0),
    };
    let (document, path, column) = (entry.document, &source.path, source.column.as_ref());

    if Terrain::is_raster(&bytes) {
        if !quantity.has_place {
            return entry.fail("needs a series in time, not a raster");
        }
        let locator = fields.locator?;
        // A void is filled from the data around it, which may lie beyond the mesh.
        let ([low, high], reach) = (locator.mesh().bounds(), source.reach().unwrap_or(0.0));
        let needed = [low.map(|x| x - reach), high.map(|x| x + reach)];
        let terrain = document.check(Terrain::parse(&bytes, path, column, needed))?;
        fields.epsg.set(fields.epsg().or(terrain.epsg()));
        return source.over_plane(terrain, locator);
    }
    let table = document.table(path, &bytes)?;
    let has = |name| table.find(&[name]).is_ok_and(|column| column.is_some());
    let is_map = quantity.has_place && has("x") && has("y") && table.width() > 2;
    if quantity.time == Time::Freely && !is_map {
        return source.over_time(&table, fields.end_time);
    }
    if entry.name == "elevation" && has("depth") && scale.is_none() && column.is_none() {
        document.warn(
            path,
            "has a column `depth`; if its values are positive downwards, set `scale = -1`",
        );
    }
    let locator = fields.locator?;
    if locator.mesh().dimension() == 1 && !is_map {
        return source.along_x(&table, locator.mesh().bounds());
    }
    source.over_plane(
        document.check(Terrain::from_table(&table, column))?,
        locator,
    )
}

fn column(entry: &Entry, key: &str) -> Option<ColumnChoice> {
    let entry = entry.get(key)?;
    match entry.as_text() {
        Some(name) => Some(ColumnChoice::Name(name.to_owned())),
        None => entry.count(1000).map(ColumnChoice::Number),
    }
}

/// The row after the first long hole in a record of ten rows or more, and the hole's length.
fn long_hole(times: &[f64]) -> Option<(usize, f64)> {
    let gaps = || times.windows(2).map(|pair| pair[1] - pair[0]);
    let mut sorted: Vec<f64> = gaps().collect();
    sorted.sort_by(f64::total_cmp);
    let usual = *sorted.get(sorted.len() / 2).filter(|_| sorted.len() >= 9)?;
    let is_regular = 10
        * gaps()
            .filter(|gap| (gap - usual).abs() <= 1e-6 * usual)
            .count()
        >= 8 * sorted.len();
    (1..)
        .zip(gaps())
        .find(|&(_, gap)| is_regular && usual > 0.0 && gap > LONG_HOLE * usual)
}

impl Source<'_> {
    fn fail<T>(&self, message: String) -> Option<T> {
        self.entry.fail(InputError::new(&self.path, message))
    }

    fn warn(&self, message: String) {
        self.entry.document.warn(&self.path, message);
    }

    /// Converts from the file's own unit, unless the case does so itself with more than a sign.
    fn adopt_unit(&self, unit: Option<&str>) {
        let is_free =
            self.scale.is_none_or(|scale| scale == -1.0) && self.entry.get("classes").is_none();
        let Some(unit) = unit.filter(|_| is_free && self.entry.name != "manning") else {
            return;
        };
        match si_factor(unit) {
            Some(1.0) => {}
            Some(factor) => {
                self.factor.set(factor);
                self.warn(format!("the values are in {}, and were multiplied by {factor:.6e}; a `scale` replaces this", quoted(unit)));
            }
            None => self.warn(format!("the unit {} is not known, so the values are not converted; set `scale`, to 1 if they are in metres and seconds", quoted(unit))),
        }
    }

    /// From the file's values to the field's.
    fn conversion(&self) -> impl Fn(f64) -> f64 + use<> {
        let (scale, offset, quantity) = (
            self.factor.get() * self.scale.unwrap_or(1.0),
            self.offset,
            self.quantity,
        );
        move |value| quantity.rounded(scale * value + offset)
    }

    fn reach(&self) -> Option<f64> {
        self.entry.get("fill")?.positive()
    }

    /// Notes a fault for each of these keys that is given.
    fn refuse(&self, keys: &[&str], kind: &str) {
        for entry in keys.iter().filter_map(|key| self.entry.get(key)) {
            entry.reject(format!("does not apply to {kind}"));
        }
    }

    fn over_plane(&self, mut terrain: Terrain, locator: &Locator) -> Option<Field> {
        self.refuse(&["steps"], "a map");
        self.adopt_unit(terrain.unit());
        if let Some(classes) = self.entry.get("classes") {
            let class = |entry: &Entry| {
                let code = entry
                    .name
                    .parse()
                    .ok()
                    .or_else(|| entry.fail("a class is a whole number"));
                code.zip(entry.number())
            };
            let table = classes.entries().iter().map(class).collect::<Option<_>>()?;
            terrain = classes.check(
                terrain
                    .classified(&table, locator)
                    .map_err(|cause| InputError::new(&self.path, cause)),
            )?;
        }
        if let Some(reach) = self.reach() {
            let filled = terrain.filled(reach, locator.mesh().bounds());
            terrain = filled.or_else(|| {
                self.fail("holds scattered points, but `fill` needs a grid".to_owned())
            })?;
        }
        if let Some(gap) = terrain.find_gap(locator) {
            let notes: String = terrain
                .warnings()
                .iter()
                .map(|warning| format!("; {warning}"))
                .collect();
            return self
                .fail(gap + &notes + "; for a small gap in a grid, `fill = 5` bridges up to 5 m");
        }
        terrain
            .warnings()
            .iter()
            .for_each(|warning| self.warn(warning.clone()));
        let convert = self.conversion();
        // Where the data themselves are not negative, the slope of their rim must not make them so.
        let stays_positive = !self.quantity.may_be_negative
            && terrain.range().iter().all(|&end| convert(end) >= 0.0);
        let value = move |x, y| match convert(terrain.at(x, y)) {
            value if value < 0.0 && stays_positive => 0.0,
            value => value,
        };
        for &place @ [x, y] in locator.mesh().vertices() {
            if let Some(fault) = self.quantity.fault(value(x, y)) {
                return self.fail(format!("the value {fault} at {}", Place(place)));
            }
        }
        Some(Field::of_space(value))
    }

    fn series(&self, table: &Table, positions: &[f64], column: usize) -> Option<Series> {
        self.refuse(&["fill", "classes"], "a series");
        let series = self
            .entry
            .document
            .check(Series::new(table, positions, column))?;
        self.adopt_unit(table.implied_unit(column).as_deref());
        let convert = self.conversion();
        for &[at, value] in series.points() {
            if let Some(fault) = self.quantity.fault(convert(value)) {
                return self.fail(format!("the value {fault} at {at}"));
            }
        }
        Some(series)
    }

    fn over_time(&self, table: &Table, end_time: f64) -> Option<Field> {
        let document = self.entry.document;
        let chosen = column(self.entry, "time_column");
        let [time, value] = document.check(series::columns(
            table,
            &TIME_NAMES,
            chosen.as_ref(),
            self.column.as_ref(),
        ))?;
        let date = table
            .has_stamps(time)
            .then(|| table.earliest_date(time))
            .flatten();
        let times = match self.entry.get("time_scale") {
            None => {
                let delay = date.map_or(0.0, |date| document.delay_of(date));
                document
                    .check(table.seconds(time))?
                    .iter()
                    .map(|time| time + delay)
                    .collect::<Vec<_>>()
            }
            Some(scale) => {
                let scale = scale.positive()?;
                document
                    .check(table.numbers_with_gaps(time))?
                    .iter()
                    .map(|time| scale * time)
                    .collect()
            }
        };
        let series = self.series(table, &times, value)?;
        let [first, last] = series.range();
        let in_steps = self.entry.get("steps").and_then(|entry| entry.flag()) == Some(true);
        let ends_early = last < end_time * (1.0 - SLACK);
        if in_steps && ends_early && series.held_at(last) != 0.0 {
            self.warn(format!(
                "the last value holds from t = {last} s to the end; add a row of 0 to stop it"
            ));
        }
        if ends_early && !in_steps {
            return self.fail(format!(
                "the series ends at t = {last} s, before the end time of {end_time} s"
            ));
        }
        if first > end_time && end_time > 0.0 && date.is_none() {
            return self.fail(format!(
                "the series starts at t = {first} s, after the run ends; runs start at 0"
            ));
        }
        if first > 0.0 {
            self.warn(format!(
                "the series starts at t = {first} s; its first value is used until then"
            ));
        }
        if let Some((row, length)) = long_hole(&times).filter(|_| !in_steps) {
            self.warn(format!(
                "there is a hole of {length} s before line {}, which a straight line bridges",
                table.line(row)
            ));
        }
        if let Some(line) = series.first_out_of_order {
            self.warn(format!(
                "the times are out of order, first on line {line}, and were sorted"
            ));
        }
        let convert = self.conversion();
        Some(Field::of_time(move |t| {
            convert(if in_steps {
                series.held_at(t)
            } else {
                series.at(t)
            })
        }))
    }

    fn along_x(&self, table: &Table, [[left, _], [right, _]]: [[f64; 2]; 2]) -> Option<Field> {
        let document = self.entry.document;
        let [x, value] =
            document.check(series::columns(table, &["x"], None, self.column.as_ref()))?;
        let series = self.series(table, document.check(table.numbers_with_gaps(x))?, value)?;
        let ([first, last], slack) = (series.range(), SLACK * (right - left));
        if first > left + slack || last < right - slack {
            return self.fail(format!(
                "covers x = {first} to {last}, but the mesh runs from {left} to {right}"
            ));
        }
        let convert = self.conversion();
        Some(Field::of_space(move |x, _| convert(series.at(x))))
    }
}
