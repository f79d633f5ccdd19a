//! Whether a record's times serve the run, and whether it gives anything.

use std::path::Path;

use shoal_text::format_instant;

use super::spec::FileSpec;
use crate::understood::{Understood, rounded};
use crate::units::Measure;

/// A hole in a series is reported if it is this many times the usual interval, in a regular record.
const LONG_HOLE: f64 = 10.0;
/// In mm/h: the record for one minute is below this.
const HEAVIEST_RAIN: f64 = 2500.0;
/// Ends may be this fraction of the range short, for round-off in the file.
pub(super) const SLACK: f64 = 1e-9;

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

/// Fails unless rising `times` span the run, or holding their ends makes sense. Rain that `is_in_blocks`
/// stops at both ends.
pub(super) fn check_span(
    spec: &FileSpec,
    path: &Path,
    times: &[f64],
    is_dated: bool,
    is_in_blocks: bool,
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
        match is_in_blocks {
            _ if last < 0.0 => {
                return spec.fail(
                    path,
                    format!("the series ends at {}, before the run starts", when(last)),
                );
            }
            true => document.warn(
                path,
                format!(
                    "the series ends at {}; nothing falls after that",
                    when(last)
                ),
            ),
            false if spec.is_stepped() => {}
            false => {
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
    if last < data_end && !is_in_blocks && !spec.is_stepped() {
        document.clock.borrow_mut().data_end = Some((last.max(end_time), path.to_owned()));
    }
    if first > end_time && end_time > 0.0 && !is_dated {
        return spec.fail(
            path,
            format!("the series starts at t = {first} s, after the run ends; runs start at 0"),
        );
    }
    if first > 0.0 && !is_in_blocks {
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

/// Notes what was understood of a record in time, whose `integral` over the run may be known.
pub(super) fn conclude(spec: &FileSpec, path: &Path, mut input: Understood, integral: Option<f64>) {
    let document = spec.entry.document;
    input.total = integral.and_then(|integral| match spec.quantity.measure {
        Measure::Rate => Some((1e3 * integral, "mm")),
        Measure::Discharge => Some((integral, "m³")),
        _ => None,
    });
    let [first, last] = input.span.unwrap_or_default();
    let is_outside = spec.end_time > 0.0 && (first >= spec.end_time || last <= 0.0 && last > first);
    if is_outside {
        document.warn(path, format!("its times, from t = {first} to {last} s, lie outside the run; check `start` and `timezone`, or move them with `shift`"));
    } else if spec.end_time > 0.0 && input.total.is_some_and(|(total, _)| total == 0.0) {
        document.warn(path, "gives no water during the run");
    }
    let is_unsure = spec.entry.get("unit").or(spec.entry.get("scale")).is_none();
    if let Some(([_, most], "mm/h")) = input
        .range
        .filter(|([_, most], _)| is_unsure && *most > HEAVIEST_RAIN)
    {
        document.warn(path, format!("gives up to {} mm/h, more than has ever fallen; `unit` says what its values are in", rounded(most)));
    }
    document.understand(input);
}
