//! Fields from a table's series: in time, or along `x`.

use std::path::Path;

use shoal::Field;
use shoal_geo::Declaration;
use shoal_text::{Origin, Table, quoted};

use super::series::{self, Series};
use super::span::{self, SLACK, check_span, long_hole};
use super::spec::{self, FileSpec};
use super::totals::{self, Totals};
use crate::clock;
use crate::understood::{Understood, extremes, rounded};
use crate::units::Measure;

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

/// A table's times, and the column of values that goes with them.
struct Timeline {
    column: usize,
    origin: Origin,
    /// Each row's seconds after the origin, and then in the run.
    times: Vec<f64>,
    basis: String,
}

impl Timeline {
    fn read(spec: &FileSpec, path: &Path, table: &Table) -> Option<Self> {
        spec.refuse(&["fill", "classes", "crs", "band", "variable"], "a series");
        let (entry, document) = (spec.entry, spec.entry.document);
        let chosen = entry.get("time_column").as_ref().and_then(spec::choice);
        let axis = document.check(series::axis(table, &TIME_NAMES, chosen.as_ref()))?;
        let values = |parts: &[usize]| {
            document.check(series::values(table, "time", parts, spec.choice.as_ref()))
        };
        if let Some(scale) = entry.get("time_scale") {
            let (scale, times) = (
                scale.positive()?,
                document.check(table.numbers_with_gaps(axis))?,
            );
            return Some(Self {
                column: values(&[axis])?,
                origin: Origin::Undated,
                times: times.iter().map(|time| scale * time).collect(),
                basis: format!("units of {scale} s"),
            });
        }
        let read = document.check(table.times(axis, &clock::calendar(entry)))?;
        let is_settled = |doubt: &&String| chosen.is_some() && doubt.contains("`time_column`");
        read.doubts
            .iter()
            .filter(|doubt| !is_settled(doubt))
            .for_each(|doubt| document.warn(path, doubt));
        let doubts = read.zone_doubts.into_iter().map(|doubt| (doubt, false));
        let doubts = doubts.chain(read.zone_ambiguity.map(|doubt| (doubt, true)));
        document
            .clock
            .borrow_mut()
            .zone_doubts
            .extend(doubts.map(|(doubt, is_fault)| (path.to_owned(), doubt, is_fault)));
        Some(Self {
            column: values(&read.columns)?,
            origin: read.origin,
            times: read.seconds,
            basis: read.basis,
        })
    }

    fn put_on_clock(&mut self, spec: &FileSpec, path: &Path) {
        let delay = clock::delay(spec.entry.document, path, self.origin) + spec.shift;
        self.times.iter_mut().for_each(|time| *time += delay);
    }

    fn add_to(&self, input: Understood) -> Understood {
        Understood {
            span: Some(extremes(self.times.iter().copied())),
            start: self.origin.instant(),
            clock: Some(self.basis.clone()),
            ..input
        }
    }
}

fn column_name(table: &Table, column: usize) -> String {
    match table.label(column) {
        "" => format!("column {}", column + 1),
        label => format!("column {}", quoted(label)),
    }
}

/// What a column declares, and the way from its values to the field's.
fn conversion(
    spec: &FileSpec,
    path: &Path,
    table: &Table,
    column: usize,
) -> Option<(Declaration, impl Fn(f64) -> f64 + use<>)> {
    let document = spec.entry.document;
    let declared = match spec.measure().declared_in(table, column) {
        Err(_) if spec.settles_unit() || !document.rules.stops_at_doubts => {
            Declaration::default().with_values(table, column)
        }
        found => document.check(found)?,
    };
    let (factor, convert) = (spec.factor(path, &declared)?, spec.conversion());
    spec.warn_of_unit(path, &declared);
    if let Some(row) = table
        .numbers_with_gaps(column)
        .ok()
        .and_then(series::suspect_spike)
    {
        document.warn(path, format!(
            "line {}: {} stands far from all other values, and may mark a missing one; if so, remove the row",
            table.line(row),
            table.numbers_with_gaps(column).ok()?[row]
        ));
    }
    Some((declared, move |value| convert(factor * value)))
}

/// A column as a series, with its [`conversion`].
fn checked(
    spec: &FileSpec,
    path: &Path,
    table: &Table,
    positions: &[f64],
    column: usize,
) -> Option<(Series, Declaration, impl Fn(f64) -> f64 + use<>)> {
    let series = spec
        .entry
        .document
        .check(Series::new(table, positions, column))?;
    let (declared, convert) = conversion(spec, path, table, column)?;
    for &[at, value] in series.points() {
        if let Some(fault) = spec.quantity.fault(convert(value)) {
            return spec.fail(path, format!("the value {fault} at {at}"));
        }
    }
    Some((series, declared, convert))
}

/// Warns of a heading that says more than the keys allow for.
fn warn_of_heading(spec: &FileSpec, path: &Path, table: &Table, column: usize) {
    let (label, name) = (
        table.label(column).to_lowercase(),
        column_name(table, column),
    );
    let says = |words: &[&str]| words.iter().any(|word| label.contains(word));
    let document = spec.entry.document;
    if spec.totals == Some(Totals::Interval) && says(&["cumul", "running"]) {
        document.warn(
            path,
            format!("{name} seems to add up; if so, set `totals = \"running\"`"),
        );
    }
    let is_from_gauge = says(&["gage height", "gauge height", "_00065"]);
    if spec.quantity.measure == Measure::Height
        && is_from_gauge
        && spec.entry.get("offset").is_none()
    {
        document.warn(path, format!("{name} counts from its gauge's datum, but is taken as an elevation; give that datum as `offset`"));
    }
}

pub(super) fn over_time(spec: &FileSpec, path: &Path, table: &Table) -> Option<Field> {
    let document = spec.entry.document;
    let mut timeline = Timeline::read(spec, path, table)?;
    timeline.put_on_clock(spec, path);
    let (column, origin, times) = (timeline.column, timeline.origin, &timeline.times);
    let (series, declared, convert) = checked(spec, path, table, times, column)?;
    warn_of_heading(spec, path, table, column);
    let sorted: Vec<f64> = series.points().iter().map(|point| point[0]).collect();
    check_span(
        spec,
        path,
        &sorted,
        origin != Origin::Undated,
        spec.totals.is_some(),
    )?;
    let (last, is_stepped) = (sorted[sorted.len() - 1], spec.is_stepped());
    if is_stepped && last < spec.end_time * (1.0 - SLACK) && series.held_at(last) != 0.0 {
        document.warn(
            path,
            format!("the last value holds from t = {last} s to the end; add a row of 0 to stop it"),
        );
    }
    if let Some((row, length)) = long_hole(times) {
        let bridge = if is_stepped || spec.totals.is_some() {
            "over which one value holds"
        } else {
            "which a straight line bridges"
        };
        if !(is_stepped && series.held_at(times[row - 1]) == 0.0) {
            document.warn(
                path,
                format!(
                    "there is a hole of {length} s before line {}, {bridge}",
                    table.line(row)
                ),
            );
        }
    }
    if let Some(line) = series.first_out_of_order {
        let advice = if matches!(origin, Origin::Unzoned(_)) {
            "; if the clocks went back there, set `timezone`"
        } else {
            ""
        };
        document.warn(
            path,
            format!("the times are out of order, first on line {line}, and were sorted{advice}"),
        );
    }
    if let Some([time, ..]) = sorted
        .array_windows()
        .find(|[first, _, third]| first == third)
    {
        document.warn(path, format!("three or more rows are at t = {time} s, and only the first and the last count; if part of the time is in another column, write dates as 2024-12-31 23:59"));
    }
    let conclude = |series: &Series, convert: &dyn Fn(f64) -> f64, is_stepped| {
        let range = extremes(series.points().iter().map(|point| convert(point[1])));
        let mut input =
            timeline.add_to(spec.understood(path, column_name(table, column), &declared, range));
        if spec.totals == Some(Totals::Interval) {
            input.span = Some([series.points()[1][0], last]);
        }
        span::conclude(
            spec,
            path,
            input,
            Some(series.integral(spec.end_time, is_stepped, convert)),
        );
    };
    if let Some(totals) = spec.totals {
        if sorted.len() < 2 || !sorted.is_sorted_by(|a, b| a < b) {
            return spec.fail(
                path,
                "totals need two or more rows, each at a time of its own".to_owned(),
            );
        }
        let depths: Vec<f64> = series
            .points()
            .iter()
            .map(|point| convert(point[1]))
            .collect();
        let rates = rates(spec, path, totals, &sorted, depths);
        conclude(&rates, &|rate| rate, true);
        let knots = rates.points().iter().map(|point| point[0]).collect();
        return Some(Field::of_time(move |t| rates.held_at(t)).with_knots(knots));
    }
    conclude(&series, &convert, is_stepped);
    Some(
        Field::of_time(move |t| {
            convert(if is_stepped {
                series.held_at(t)
            } else {
                series.at(t)
            })
        })
        .with_knots(sorted),
    )
}

/// From totals at rising times.
fn rates(spec: &FileSpec, path: &Path, totals: Totals, times: &[f64], depths: Vec<f64>) -> Series {
    let (fallen, doubtful) = match totals {
        Totals::Interval => (depths.clone(), None),
        Totals::Running => totals::of_gauge(&depths),
    };
    if let Some(row) = doubtful {
        let [before, after, counted] =
            [depths[row - 1], depths[row], fallen[row]].map(|depth| rounded(1e3 * depth));
        spec.entry.document.warn(path, format!(
            "the running total falls from {before} to {after} mm at t = {} s, which may be a dip or a new start; {counted} mm are counted there. If that is wrong, give each interval's depth, with `totals = \"interval\"`",
            times[row]
        ));
    }
    let blocks = totals.blocks(times);
    let rate = |(index, block): (usize, &totals::Block)| {
        [
            block.start,
            block.row.map_or(0.0, |row| {
                fallen[row] / (blocks[index + 1].start - block.start)
            }),
        ]
    };
    Series::of_points(blocks.iter().enumerate().map(rate).collect())
}

/// A measured record. It sets the model's clock only if nothing else does.
pub(super) fn observed(spec: &FileSpec) -> Option<Vec<[f64; 2]>> {
    spec.refuse(&["steps", "totals"], "a measured record");
    let (document, (path, table)) = (spec.entry.document, spec.entry.require("file")?.table()?);
    let mut timeline = Timeline::read(spec, &path, &table)?;
    let (start, column) = (document.clock.borrow().start, timeline.column);
    document.clock.borrow_mut().start = start.or(timeline.origin.instant());
    timeline.put_on_clock(spec, &path);
    let (declared, convert) = conversion(spec, &path, &table, column)?;
    warn_of_heading(spec, &path, &table, column);
    let rows = timeline
        .times
        .iter()
        .zip(document.check(table.numbers_with_gaps(column))?);
    let readings = rows.filter(|&(time, &value)| time.is_finite() && !series::is_no_reading(value));
    let mut points: Vec<_> = readings
        .map(|(&time, &value)| [time, convert(value)])
        .collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    if !points
        .iter()
        .any(|point| (0.0..=spec.end_time).contains(&point[0]))
    {
        document.warn(&path, "has no reading within the run");
    }
    let range = extremes(points.iter().map(|point| point[1]));
    document.understand(timeline.add_to(spec.understood(
        &path,
        column_name(&table, column),
        &declared,
        range,
    )));
    Some(points)
}

pub(super) fn along_x(
    spec: &FileSpec,
    path: &Path,
    table: &Table,
    [[left, _], [right, _]]: [[f64; 2]; 2],
) -> Option<Field> {
    spec.refuse(&["fill", "classes", "crs"], "a series");
    let document = spec.entry.document;
    let x = document.check(series::axis(table, &["x"], None))?;
    let value = document.check(series::values(table, "x", &[x], spec.choice.as_ref()))?;
    let metres = document.check(crate::units::column_factor(
        spec.entry,
        path,
        table,
        x,
        Measure::Depth,
    ))?;
    let positions: Vec<f64> = document
        .check(table.numbers_with_gaps(x))?
        .iter()
        .map(|x| metres * x)
        .collect();
    let (series, declared, convert) = checked(spec, path, table, &positions, value)?;
    let ([first, last], slack) = (series.range(), SLACK * (right - left));
    if first > left + slack || last < right - slack {
        return spec.fail(
            path,
            format!("covers x = {first} to {last}, but the mesh runs from {left} to {right}"),
        );
    }
    let range = extremes(series.points().iter().map(|point| convert(point[1])));
    document.understand(spec.understood(path, column_name(table, value), &declared, range));
    Some(Field::of_space(move |x, _| convert(series.at(x))))
}
