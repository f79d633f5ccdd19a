//! Dates and times that are spread over several columns.

use super::Table;
use super::meaning::{is_among, words};
use crate::InputError;
use crate::clock::{self, Stamp};

const YEAR: &str = "year yr yyyy yy jahr";
const MONTH: &str = "month mon mo mnth monat";
const DAY: &str = "day dd dy tag";
/// The parts of a time of day: their names, their seconds, and the most that they may count.
const OF_DAY: [(&str, f64, f64); 3] = [
    ("hour hours hr hrs hh stunde heure hora", 3600.0, 24.0),
    ("minute minutes min mn mi mm", 60.0, 60.0),
    ("second seconds sec ss", 1.0, 60.0),
];

/// Each row's date and time, and the columns that they come from.
pub(super) struct Parts {
    pub stamps: Vec<Option<Stamp>>,
    pub columns: Vec<usize>,
}

impl Table {
    fn stamps(&self, column: usize) -> Result<Vec<Option<Stamp>>, InputError> {
        self.values(column, &[&self.columns[column].first_text])?;
        let mut stamps = self.columns[column].stamps.clone();
        stamps.resize(self.row_count(), None);
        Ok(stamps)
    }

    /// The nearest column to another that passes a test.
    fn nearest(&self, to: usize, test: impl Fn(usize) -> bool) -> Option<usize> {
        (0..self.width())
            .filter(|&column| test(column))
            .min_by_key(|&column| (column.abs_diff(to), column < to))
    }

    fn all_stamps(&self, column: usize, test: fn(&Stamp) -> bool) -> bool {
        self.has_stamps(column) && self.columns[column].stamps.iter().flatten().all(test)
    }

    /// A spreadsheet may add midnight to its dates.
    fn has_bare_dates(&self, column: usize) -> bool {
        self.all_stamps(column, |stamp| {
            stamp.has_date() && stamp.seconds.unwrap_or(0.0) == 0.0
        })
    }

    /// Whether a column is called one of `names`, and holds numbers up to `most`.
    fn counts(&self, column: usize, names: &str, most: f64) -> bool {
        let (heading, values) = (&self.columns[column].heading, &self.columns[column].values);
        let words = words(&heading.name);
        // In `rain_mm` and `flow_min` the word means something else.
        let is_named = match &words[..] {
            [only] => is_among(only, names),
            [first, second] if is_among(first, "time of") => {
                is_among(second, names) || is_among(second, "h") && names.starts_with("hour")
            }
            [first, rest @ ..] => {
                is_among(first, names)
                    && first.len() > 3
                    && rest
                        .iter()
                        .all(|word| word.len() < 5 || is_among(word, "ending beginning local"))
            }
            [] => false,
        };
        let is_by_unit = heading.name == "time"
            && heading.unit.as_deref().is_some_and(|unit| {
                names.starts_with("hour") && (unit == "h" || is_among(unit, names))
            });
        (is_named || is_by_unit)
            && self.has_values(column)
            && !self.has_stamps(column)
            && values
                .iter()
                .all(|value| value.is_nan() || (0.0..=most).contains(value))
    }

    /// The dates nearest a column: in one column, or in three of numbers.
    fn dates(&self, near: usize) -> Result<Option<Parts>, InputError> {
        if let Some(column) = self.nearest(near, |column| self.has_bare_dates(column)) {
            return Ok(Some(Parts {
                stamps: self.stamps(column)?,
                columns: vec![column],
            }));
        }
        let find = |names, most| (0..self.width()).find(|&column| self.counts(column, names, most));
        let year = find(YEAR, 9999.0);
        // `MM` is the month where it follows the year.
        let after_year = year
            .map(|year| year + 1)
            .filter(|&column| column < self.width() && self.counts(column, "mm", 12.0));
        let (Some(year), Some(month), Some(day)) =
            (year, find(MONTH, 12.0).or(after_year), find(DAY, 31.0))
        else {
            return Ok(None);
        };
        let [years, months, days] = [
            self.numbers(year)?,
            self.numbers(month)?,
            self.numbers(day)?,
        ];
        let stamp = |row: usize| {
            let century = if years[row] >= 100.0 {
                0
            } else if years[row] < 70.0 {
                2000
            } else {
                1900
            };
            let date = clock::days(
                century + years[row] as i16,
                months[row] as i16,
                days[row] as i16,
            );
            let date = date
                .filter(|_| days[row].fract() == 0.0)
                .ok_or_else(|| self.error_in_row(row, "there is no such date"))?;
            Ok(Some(Stamp {
                days: [Some(date); 2],
                has_short_year: false,
                seconds: None,
                lead: None,
            }))
        };
        let stamps = (0..self.row_count()).map(stamp).collect::<Result<_, _>>()?;
        Ok(Some(Parts {
            stamps,
            columns: vec![year, month, day],
        }))
    }

    /// Whether a column holds times of day written as `0630`.
    fn has_packed_times(&self, column: usize) -> bool {
        let heading = &self.columns[column].heading;
        let is_padded = || {
            self.columns[column]
                .texts()
                .any(|text| text.len() == 4 && text.starts_with('0'))
        };
        let is_named = heading.label.to_lowercase().contains("hhmm")
            || is_among(&heading.name, "time hour") && is_padded();
        let fits = |value: &f64| {
            (0.0..=2400.0).contains(value) && value.fract() == 0.0 && value % 100.0 < 60.0
        };
        is_named && self.columns[column].values.iter().all(fits)
    }

    /// Adds the times of day to some dates.
    fn add_times(&self, parts: &mut Parts, near: usize) -> Result<(), InputError> {
        let mut add = |column: usize, seconds: &dyn Fn(usize) -> f64| {
            for (row, stamp) in parts.stamps.iter_mut().enumerate() {
                let sum = stamp
                    .map(|stamp| stamp.seconds.unwrap_or(0.0) + seconds(row))
                    .filter(|sum| sum.is_finite());
                *stamp = stamp.filter(|_| sum.is_some()).map(|stamp| Stamp {
                    seconds: sum,
                    ..stamp
                });
            }
            parts.columns.push(column);
        };
        if let Some(column) = self.nearest(near, |column| {
            self.all_stamps(column, |stamp| !stamp.has_date())
        }) {
            let times = self.stamps(column)?;
            add(column, &|row| {
                times[row].and_then(|time| time.seconds).unwrap_or(f64::NAN)
            });
            for (stamp, time) in parts.stamps.iter_mut().zip(times) {
                *stamp = stamp.zip(time).map(|(stamp, time)| Stamp {
                    lead: time.lead,
                    ..stamp
                });
            }
        } else if let Some(column) = self.nearest(near, |column| self.has_packed_times(column)) {
            let times = &self.columns[column].values;
            add(column, &|row| {
                3600.0 * (times[row] / 100.0).floor() + 60.0 * (times[row] % 100.0)
            });
        } else {
            let mut after = None;
            for (names, seconds, most) in OF_DAY {
                // Minutes follow hours, and so are told from a least value or from millimetres.
                let found = match after {
                    None => self.nearest(near, |column| self.counts(column, names, most)),
                    Some(next) => Some(next)
                        .filter(|&next| next < self.width() && self.counts(next, names, most)),
                };
                let is_last_value = |column| {
                    after.is_some()
                        && !(column + 1..self.width()).any(|other| self.has_values(other))
                };
                let Some(column) = found.filter(|&column| !is_last_value(column)) else {
                    break;
                };
                let values = self.numbers_with_gaps(column)?;
                add(column, &|row| seconds * values[row]);
                after = Some(column + 1);
            }
        }
        Ok(())
    }

    /// Applies a column of `AM` and `PM`.
    fn add_halves(&self, parts: &mut Parts) {
        let is_half = |text: &&str| is_among(&text.to_lowercase().replace('.', ""), "am pm");
        let holds_halves = |&column: &usize| {
            self.columns[column].is_filled && self.texts(column).iter().all(is_half)
        };
        let Some(column) = (0..self.width())
            .filter(|&column| !self.has_values(column))
            .find(holds_halves)
        else {
            return;
        };
        const HALF: f64 = 43_200.0;
        for (row, stamp) in parts.stamps.iter_mut().enumerate() {
            let is_late = self
                .text(row, column)
                .is_some_and(|text| text.starts_with(['p', 'P']));
            if let Some(seconds) = stamp.as_mut().and_then(|stamp| stamp.seconds.as_mut()) {
                *seconds = *seconds % HALF + if is_late { HALF } else { 0.0 };
            }
        }
        parts.columns.push(column);
    }

    /// The dates or times of day that a column is part of; `None` if it holds plain numbers.
    pub(super) fn parts(&self, column: usize) -> Result<Option<Parts>, InputError> {
        let mut joined = None;
        if !self.all_stamps(column, |stamp| stamp.has_date()) || self.has_bare_dates(column) {
            joined = self.dates(column)?;
        }
        if let Some(parts) = &mut joined {
            self.add_times(parts, column)?;
        }
        // Hours that only rise while the dates change count from the start, and not from each midnight.
        let is_elapsed = |parts: &Parts| {
            let day = |stamp: &Option<Stamp>| stamp.map(|stamp| stamp.days);
            let values = &self.columns[column].values;
            let counts_hours =
                self.counts(column, OF_DAY[0].0, OF_DAY[0].2) && values.is_sorted_by(|a, b| a < b);
            counts_hours && parts.stamps.first().map(day) != parts.stamps.last().map(day)
        };
        joined = joined.filter(|parts| !is_elapsed(parts));
        let mut parts = match joined.filter(|parts| parts.columns.contains(&column)) {
            Some(parts) => parts,
            None if self.has_stamps(column) => Parts {
                stamps: self.stamps(column)?,
                columns: vec![column],
            },
            None => return Ok(None),
        };
        self.add_halves(&mut parts);
        Ok(Some(parts))
    }
}
