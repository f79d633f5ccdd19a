//! Fields from a table's series: in time, or along `x`.

use std::path::Path;

use shoal::Field;
use shoal_geo::Declaration;
use shoal_text::{Origin, Table, format_instant};

use super::series::{self, Series};
use super::spec::{self, FileSpec};
use super::totals::Totals;
use crate::clock;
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
/// A hole in a series is reported if it is this many times the usual interval, in a regular record.
const LONG_HOLE: f64 = 10.0;
/// Ends may be this fraction of the range short, for round-off in the file.
const SLACK: f64 = 1e-9;

/// The row after the first long hole in a record of ten rows or more, and the hole's length.
pub(super) fn long_hole(times: &[f64]) -> Option<(usize, f64)> {
    let gaps = || times.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let mut sorted: Vec<f64> = gaps().collect();
    sorted.sort_by(f64::total_cmp);
    let usual = *sorted.get(sorted.len() / 2).filter(|_| sorted.len() >= 9)?;
    // A logger's clock may waver.
    let is_regular = 10
        * gaps()
            .filter(|gap| (gap - usual).abs() <= 0.05 * usual)
            .count()
        >= 8 * sorted.len();
    (1..)
        .zip(gaps())
        .find(|&(_, gap)| is_regular && usual > 0.0 && gap > LONG_HOLE * usual)
}

/// Fails unless rising `times` span the run, or holding their ends makes sense.
pub(super) fn check_span(
    spec: &FileSpec,
    path: &Path,
    times: &[f64],
    is_dated: bool,
) -> Option<()> {
    let (document, end_time, first, last) = (
        spec.entry.document,
        spec.end_time,
        times[0],
        times[times.len() - 1],
    );
    let when = |time: f64| match document.clock.borrow().start.filter(|_| is_dated) {
        Some(start) => format!("t = {time} s ({})", format_instant(start + time)),
        None => format!("t = {time} s"),
    };
    if last < end_time * (1.0 - SLACK) {
        match spec.totals {
            _ if last < 0.0 => {
                return spec.fail(
                    path,
                    format!("the series ends at {}, before the run starts", when(last)),
                );
            }
            Some(_) => document.warn(
                path,
                format!(
                    "the series ends at {}; nothing falls after that",
                    when(last)
                ),
            ),
            None if spec.is_stepped() => {}
            None => {
                return spec.fail(
                    path,
                    format!(
                        "the series ends at {}, before the end time of {end_time} s",
                        when(last)
                    ),
                );
            }
        }
    }
    let data_end = document
        .clock
        .borrow()
        .data_end
        .as_ref()
        .map_or(f64::INFINITY, |end| end.0);
    if last < data_end && spec.totals.is_none() && !spec.is_stepped() {
        document.clock.borrow_mut().data_end = Some((last.max(end_time), path.to_owned()));
    }
    if first > end_time && end_time > 0.0 && !is_dated {
        return spec.fail(
            path,
            format!("the series starts at t = {first} s, after the run ends; runs start at 0"),
        );
    }
    if first > 0.0 && spec.totals.is_none() {
        document.warn(
            path,
            format!(
                "the series starts at {}; its first value is used until then",
                when(first)
            ),
        );
    }
    Some(())
}

/// The column of values, and the origin of the times and each row's seconds after it.
fn timeline(spec: &FileSpec, table: &Table) -> Option<(usize, Origin, Vec<f64>)> {
    spec.refuse(&["fill", "classes", "crs", "band", "variable"], "a series");
    let (entry, document) = (spec.entry, spec.entry.document);
    let chosen = entry.get("time_column").as_ref().and_then(spec::choice);
    let [time, value] = document.check(series::columns(
        table,
        &TIME_NAMES,
        chosen.as_ref(),
        spec.choice.as_ref(),
    ))?;
    let (origin, times) = match entry.get("time_scale") {
        None => document.check(table.timeline(time, &clock::calendar(entry)))?,
        Some(scale) => {
            let scale = scale.positive()?;
            (
                Origin::Undated,
                document
                    .check(table.numbers_with_gaps(time))?
                    .iter()
                    .map(|time| scale * time)
                    .collect(),
            )
        }
    };
    Some((value, origin, times))
}

/// From a column's values to the field's.
fn conversion(
    spec: &FileSpec,
    path: &Path,
    table: &Table,
    column: usize,
) -> Option<impl Fn(f64) -> f64 + use<>> {
    let (factor, convert) = (
        spec.factor(path, &Declaration::default().with_values(table, column))?,
        spec.conversion(),
    );
    Some(move |value| convert(factor * value))
}

/// A column as a series, with the [`conversion`] of its values.
fn checked(
    spec: &FileSpec,
    path: &Path,
    table: &Table,
    positions: &[f64],
    column: usize,
) -> Option<(Series, impl Fn(f64) -> f64 + use<>)> {
    let series = spec
        .entry
        .document
        .check(Series::new(table, positions, column))?;
    let convert = conversion(spec, path, table, column)?;
    for &[at, value] in series.points() {
        if let Some(fault) = spec.quantity.fault(convert(value)) {
            return spec.fail(path, format!("the value {fault} at {at}"));
        }
    }
    Some((series, convert))
}

pub(super) fn over_time(spec: &FileSpec, path: &Path, table: &Table) -> Option<Field> {
    let document = spec.entry.document;
    let (column, origin, mut times) = timeline(spec, table)?;
    let delay = clock::delay(document, path, origin);
    times.iter_mut().for_each(|time| *time += delay);
    let (series, convert) = checked(spec, path, table, &times, column)?;
    let sorted: Vec<f64> = series.points().iter().map(|point| point[0]).collect();
    check_span(spec, path, &sorted, origin != Origin::Undated)?;
    let (last, is_stepped) = (sorted[sorted.len() - 1], spec.is_stepped());
    if is_stepped && last < spec.end_time * (1.0 - SLACK) && series.held_at(last) != 0.0 {
        document.warn(
            path,
            format!("the last value holds from t = {last} s to the end; add a row of 0 to stop it"),
        );
    }
    if let Some((row, length)) = long_hole(&times) {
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
    if let Some(totals) = spec.totals {
        if sorted.len() < 2 || !sorted.is_sorted_by(|a, b| a < b) {
            return spec.fail(
                path,
                "totals need two or more rows, each at a time of its own".to_owned(),
            );
        }
        let (starts, depth) = (Totals::starts(&sorted), |row: usize| {
            convert(series.points()[row][1])
        });
        let rate = |block: usize| {
            totals
                .rows(block, sorted.len())
                .map_or(0.0, |(own, before)| {
                    Totals::rate(
                        depth(own),
                        before.map(depth),
                        starts[block + 1] - starts[block],
                    )
                })
        };
        let rates = Series::of_points(
            (0..starts.len())
                .map(|block| [starts[block], rate(block)])
                .collect(),
        );
        return Some(Field::of_time(move |t| rates.held_at(t)));
    }
    Some(Field::of_time(move |t| {
        convert(if is_stepped {
            series.held_at(t)
        } else {
            series.at(t)
        })
    }))
}

/// A measured record. It sets the model's clock only if nothing else does.
pub(super) fn observed(spec: &FileSpec) -> Option<Vec<[f64; 2]>> {
    spec.refuse(&["steps", "totals"], "a measured record");
    let (document, (path, table)) = (spec.entry.document, spec.entry.require("file")?.table()?);
    let (column, origin, times) = timeline(spec, &table)?;
    let start = document.clock.borrow().start;
    document.clock.borrow_mut().start = start.or(origin.instant());
    let (delay, convert) = (
        clock::delay(document, &path, origin),
        conversion(spec, &path, &table, column)?,
    );
    let rows = times
        .iter()
        .zip(document.check(table.numbers_with_gaps(column))?);
    let readings = rows.filter(|&(time, &value)| time.is_finite() && !series::is_no_reading(value));
    let mut points: Vec<_> = readings
        .map(|(time, &value)| [time + delay, convert(value)])
        .collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    if !points
        .iter()
        .any(|point| (0.0..=spec.end_time).contains(&point[0]))
    {
        document.warn(&path, "has no reading within the run");
    }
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
    let [x, value] = document.check(series::columns(table, &["x"], None, spec.choice.as_ref()))?;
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
    let (series, convert) = checked(spec, path, table, &positions, value)?;
    let ([first, last], slack) = (series.range(), SLACK * (right - left));
    if first > left + slack || last < right - slack {
        return spec.fail(
            path,
            format!("covers x = {first} to {last}, but the mesh runs from {left} to {right}"),
        );
    }
    Some(Field::of_space(move |x, _| convert(series.at(x))))
}
