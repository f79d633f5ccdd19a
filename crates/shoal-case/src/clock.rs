//! One clock for all dated files.

use std::path::Path;

use shoal_text::{Calendar, InputError, Origin, Zone, format_instant};

use crate::document::Document;
use crate::entry::Entry;

/// The case's way of reading dates, as changed by a table's own `timezone` and `day_first`.
pub(crate) fn calendar(entry: &Entry) -> Calendar {
    let mut calendar = entry.document.clock.borrow().calendar.clone();
    if let Some(name) = entry.get("timezone") {
        calendar.zone = name
            .text()
            .and_then(Zone::named)
            .or_else(|| name.expected("a zone such as \"Europe/London\", \"EST\" or \"+01:00\""));
        // At the top of the case it is only a default.
        calendar.overrules = !entry.key.is_empty();
    }
    calendar.day_first = entry
        .get("day_first")
        .and_then(|entry| entry.flag())
        .or(calendar.day_first);
    calendar
}

/// Reads `timezone`, `day_first` and `start`.
pub(crate) fn read(root: &Entry) {
    let (document, calendar) = (root.document, calendar(root));
    let start = root.get("start").and_then(|entry| {
        document.absorb(entry.as_written().as_bytes());
        calendar
            .date(entry.as_written())
            .or_else(|| entry.expected("a date such as 2024-03-01T00:00:00Z"))
    });
    let mut clock = document.clock.borrow_mut();
    clock.calendar = calendar;
    if let Some(start) = start {
        clock.start = start.instant();
        // A start in UTC agrees with files that name no zone, whatever theirs is.
        let is_in_utc = root.get("start").is_some_and(|entry| {
            ["Z", "z", "+00:00"]
                .iter()
                .any(|end| entry.as_written().ends_with(end))
        });
        clock
            .origins
            .extend((!is_in_utc).then(|| (document.path.to_owned(), start)));
    }
}

/// Once every file that drives the model is read, takes time 0 from the earliest, unless it is known.
pub(crate) fn settle(document: &Document) {
    let mut clock = document.clock.borrow_mut();
    let instants: Vec<f64> = clock
        .origins
        .iter()
        .filter_map(|(_, origin)| origin.instant())
        .collect();
    if clock.start.is_none() {
        clock.start = instants.iter().copied().reduce(f64::min);
        clock.found_start = clock
            .start
            .filter(|&start| instants.iter().any(|&own| own != start));
    }
}

/// How long after time 0 a file begins. Until that is known, each begins at 0.
pub(crate) fn delay(document: &Document, path: &Path, origin: Origin) -> f64 {
    if origin == Origin::Undated || !document.rules.converts {
        return 0.0;
    }
    let mut clock = document.clock.borrow_mut();
    clock.origins.push((path.to_owned(), origin));
    let delay = origin
        .instant()
        .zip(clock.start)
        .map_or(0.0, |(own, start)| own - start);
    if let Some(own) = origin.instant().filter(|_| delay != 0.0) {
        document.converted(
            path,
            format!(
                "it begins at {}, which is t = {delay} s",
                format_instant(own)
            ),
            &[delay],
        );
    }
    delay
}

/// Notes what cannot be put on one clock with certainty.
pub(crate) fn check(root: &Entry) {
    let (document, clock) = (root.document, root.document.clock.borrow());
    let has_zones = clock
        .origins
        .iter()
        .any(|(_, origin)| matches!(origin, Origin::Zoned(_)));
    let dates_matter =
        |path| root.get("start").is_some() || clock.origins.iter().any(|(other, _)| other != path);
    for (path, doubt, is_fault) in clock
        .zone_doubts
        .iter()
        .filter(|(path, ..)| dates_matter(path))
    {
        let advice = "set `timezone` beside the file's name";
        match *is_fault && document.rules.stops_at_doubts {
            true => _ = document.fail::<()>(|| InputError::new(path, format!("{doubt}; {advice}"))),
            false => document.warn(
                path,
                format!("{doubt}, so its times are taken as UTC; {advice}"),
            ),
        }
    }
    for (path, origin) in &clock.origins {
        match origin {
            Origin::Ambiguous if dates_matter(path) => {
                document.fail::<()>(|| InputError::new(path, "its dates may have the day or the month first, which matters beside other dates; set `day_first` to true or false"));
            }
            Origin::Unzoned(_) if has_zones => document.warn(path, "its times name no zone, though others do, and are taken as UTC; set `timezone`, at the top of the case or beside the file's name"),
            _ => {}
        }
    }
}
