//! The zone of a table's times: from the calendar, a column or a heading.

use super::Table;
use super::meaning::{is_among, words};
use crate::{Calendar, InputError, Zone, quoted};

/// The headings of columns that must hold zones.
const ZONE_COLUMNS: [&str; 7] = [
    "tz_cd",
    "tz",
    "timezone",
    "time zone",
    "time_zone",
    "utc_offset",
    "utc offset",
];
/// Words in the headings of those that may.
const ZONE_WORDS: &str = "tz tzone timezone zone zeitzone fuseau utc gmt offset";

/// Words in the heading of times that say nothing of their zone.
const PLAIN_WORDS: &str = "date dates time times datetime timestamp stamp day hour hours minute minutes min mn second seconds sec hr year yr month mon mo start end begin \
    of and at in the valid observation obs reading sample measurement iso format am pm datum zeit uhrzeit fecha hora heure data ora tijd";

/// What is known of the zones.
#[derive(Default)]
pub(super) struct Zones {
    pub of_rows: Vec<Option<Zone>>,
    /// The column that gives them.
    pub column: Option<usize>,
    pub doubts: Vec<String>,
    /// Why they can be read in two ways.
    pub ambiguity: Option<String>,
}

/// The zones that a text names, and its other words.
fn zones_in(text: &str) -> (Vec<Zone>, Vec<String>) {
    let mut text = text.replace(['\u{2212}', '\u{2013}'], "-");
    // An offset may stand apart from its sign, and that from `UTC`.
    for (from, to) in [("+ ", "+"), ("- ", "-")] {
        text = text.replace(from, to);
    }
    for start in ["UTC", "GMT", "utc", "gmt"] {
        text = text
            .replace(&format!("{start} +"), &format!("{start}+"))
            .replace(&format!("{start} -"), &format!("{start}-"));
    }
    let (mut zones, mut others) = (Vec::new(), Vec::new());
    for piece in text.split(['(', ')', '[', ']', ' ', ',', ';', '=']) {
        let ending = piece.split_once('_').map(|(_, rest)| rest);
        let named = |word: &str| {
            Zone::named(word.trim_end_matches(['.', ':'])).filter(|_| word.len() > 2 || word == "Z")
        };
        if let Some(zone) = [Some(piece), ending, piece.rsplit('_').next()]
            .into_iter()
            .flatten()
            .find_map(named)
        {
            zones.push(zone);
            continue;
        }
        for word in words(piece) {
            match named(&word) {
                Some(zone) if !piece.contains(|c: char| c.is_ascii_digit()) => zones.push(zone),
                _ => others.push(word),
            }
        }
    }
    (zones, others)
}

/// Whether a word is part of a pattern such as `yyyy-mm-ddThh:mm`, or a number.
fn is_format(word: &str) -> bool {
    let mut runs = word.as_bytes().chunk_by(|a, b| a == b);
    word.len() == 1
        || runs.all(|run| {
            run.len() > 1 && b"ymdhs".contains(&run[0]) || run == b"t" || run[0].is_ascii_digit()
        })
}

/// Whether a text looks like the name of a zone, though it is none that is known.
fn seems_zone(text: &str) -> bool {
    let is_abbreviation =
        (3..=4).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_uppercase());
    is_abbreviation && (text.ends_with("ST") || text.ends_with("DT")) && Zone::named(text).is_none()
        || text.eq_ignore_ascii_case("local")
}

impl Table {
    /// `parts` are the columns that the times are made of.
    pub(super) fn zones(&self, parts: &[usize], calendar: &Calendar) -> Result<Zones, InputError> {
        let mut found = Zones::default();
        let all = |zone: Option<Zone>| vec![zone; self.row_count()];
        let column = self
            .find(&ZONE_COLUMNS)?
            .or_else(|| self.unnamed_zones(parts, calendar, &mut found));
        if calendar.overrules && calendar.zone.is_some() {
            return Ok(Zones {
                of_rows: all(calendar.zone.clone()),
                column,
                ..Zones::default()
            });
        }
        if let Some(column) = column {
            return Ok(Zones {
                of_rows: self.zones_in_column(column)?,
                column: Some(column),
                ..found
            });
        }
        // A row of units may hold the zone too.
        let heading = |&column: &usize| match self.unit(column) {
            Some(unit) if !self.label(column).to_lowercase().contains(unit) => {
                format!("{} ({unit})", self.label(column))
            }
            _ => self.label(column).to_owned(),
        };
        let heading = Vec::from_iter(
            parts
                .iter()
                .filter(|&&column| self.has_values(column))
                .map(heading),
        )
        .join(" ");
        let (zones, mut others) = zones_in(&heading);
        others.retain(|word| !is_among(word, PLAIN_WORDS) && !is_format(word));
        // `CET/CEST` names a clock that changes, and no one offset.
        let is_one = zones
            .iter()
            .all(|zone| zone.to_string() == zones[0].to_string())
            && !others.iter().any(|word| {
                heading.to_lowercase().contains(&format!("{word}/"))
                    || heading.to_lowercase().contains(&format!("/{word}"))
            });
        // Words beside a bare `UTC` may be an offset from it.
        let is_whole = |zone: &&Zone| others.is_empty() || zone.to_string() != "UTC";
        let zone = zones.first().filter(|_| is_one).filter(is_whole).cloned();
        if zone.is_none() && zones.iter().all(|zone| zone.to_string() == "UTC") && !zones.is_empty()
        {
            found.doubts.push(format!(
                "the heading {} has words beside its zone that are not understood",
                quoted(&heading)
            ));
            return Ok(Zones {
                of_rows: all(zones.first().cloned()),
                ..found
            });
        }
        if zone.is_none() && calendar.zone.is_none() {
            if !zones.is_empty() || !others.is_empty() {
                found.doubts.push(format!(
                    "the heading {} may name a zone, which is not understood",
                    quoted(&heading)
                ));
            }
            let mentions = |(number, line): &(usize, String)| {
                let is_foreign = zones_in(line)
                    .0
                    .iter()
                    .any(|zone| zone.to_string() != "UTC");
                (is_foreign || line.to_lowercase().contains("local time"))
                    .then(|| format!("line {number} speaks of a zone, which is not used"))
            };
            found.doubts.extend(self.notes.iter().find_map(mentions));
        }
        Ok(Zones {
            of_rows: all(zone.or(calendar.zone.clone())),
            ..found
        })
    }

    /// A column that holds nothing but zones, under another heading. One abbreviation all the way down
    /// may as well be a flag or a place, as `EST` and `WEST` are.
    fn unnamed_zones(
        &self,
        parts: &[usize],
        calendar: &Calendar,
        found: &mut Zones,
    ) -> Option<usize> {
        (0..self.width())
            .filter(|column| !parts.contains(column))
            .find(|&column| {
                let (texts, label) = (self.texts(column), self.label(column));
                let is_zone = |text: &&str| {
                    text.len() > 2
                        && Zone::named(text).is_some()
                        && (text.contains('/') || **text == text.to_uppercase())
                };
                let is_named = words(label).iter().any(|word| is_among(word, ZONE_WORDS));
                if self.has_values(column) || texts.is_empty() || !texts.iter().all(is_zone) {
                    let seems_so =
                        is_named || !texts.is_empty() && texts.iter().copied().all(seems_zone);
                    if seems_so && calendar.zone.is_none() && !self.has_stamps(column) {
                        found.doubts.push(format!(
                            "column {} may give a zone, which is not understood",
                            quoted(label)
                        ));
                    }
                    return false;
                }
                let is_plain = texts[0].contains(['/', '+', '-']) || is_among(texts[0], "UTC GMT");
                if is_named || is_plain || label.is_empty() || texts.len() > 1 {
                    return true;
                }
                let is_full =
                    (0..self.row_count()).all(|row| self.text(row, column) == Some(texts[0]));
                if is_full && calendar.zone.is_none() {
                    found.ambiguity = Some(format!(
                        "{} in column {} may be the zone of its times, or something else",
                        quoted(texts[0]),
                        quoted(label)
                    ));
                }
                false
            })
    }

    fn zones_in_column(&self, column: usize) -> Result<Vec<Option<Zone>>, InputError> {
        let zone = |row: usize| {
            let (hours, text) = (
                self.columns[column].values[row],
                self.text(row, column).unwrap_or_default(),
            );
            // `-0500` is a number too.
            let zone = match hours.abs() <= 14.0 {
                true => Zone::ahead_by(3600.0 * hours),
                false => Zone::named(text),
            };
            let advice =
                "write it as +01:00 or Europe/Paris, or set `timezone` beside the file's name";
            zone.map(Some).ok_or_else(|| {
                self.error_in_row(
                    row,
                    format!("the time zone {} is not known; {advice}", quoted(text)),
                )
            })
        };
        (0..self.row_count()).map(zone).collect()
    }
}
