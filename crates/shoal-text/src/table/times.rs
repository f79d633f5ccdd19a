//! A table's column of times, in seconds.

use super::Table;
use crate::clock::Stamp;
use crate::{Calendar, InputError, Origin, Zone, quoted};

const ADVICE: &str = "write dates as 2024-12-31 23:59";
const ZONE_COLUMNS: [&str; 7] = [
    "tz_cd",
    "tz",
    "timezone",
    "time zone",
    "time_zone",
    "utc_offset",
    "utc offset",
];
/// No record of a flood has rows this far apart.
const NEARLY_A_YEAR: f64 = 360.0 * 86_400.0;

impl Table {
    /// Whether a column holds dates or times of day, and no plain numbers.
    pub fn has_stamps(&self, column: usize) -> bool {
        let column = &self.columns[column];
        column.first_stamp.is_some() && column.first_number.is_none()
    }

    /// A column of times in seconds, with `NaN` for gaps.
    ///
    /// Numbers are converted from the column's unit. Time stamps count from the earliest; a column
    /// of dates and one of times of day beside it are read together.
    pub fn seconds(&self, column: usize) -> Result<Vec<f64>, InputError> {
        Ok(self.timeline(column, &Calendar::default())?.1)
    }

    /// The same, with the instant from which they count.
    pub fn timeline(
        &self,
        column: usize,
        calendar: &Calendar,
    ) -> Result<(Origin, Vec<f64>), InputError> {
        let (unit, name) = (self.unit(column), &self.columns[column].heading.name);
        if self.has_stamps(column) {
            let (origin, elapsed) = self.elapsed(column, calendar)?;
            // `30:00` was read as hours and minutes.
            let is_minutes = ["mm:ss", "m:ss", "min:s"]
                .iter()
                .any(|start| unit.unwrap_or(name).starts_with(start));
            let divisor = if is_minutes { 60.0 } else { 1.0 };
            return Ok((origin, elapsed.iter().map(|time| time / divisor).collect()));
        }
        let (scale, origin) = match unit.filter(|&unit| unit != "-") {
            Some(unit) => calendar.time_unit(unit).ok_or_else(|| {
                self.error(format!("the unit of time {} is not known; use s, min, h or d, or set `time_scale` to the seconds in it", quoted(unit)))
            })?,
            None => {
                let endings = [Some(&name[..]), name.rsplit(['_', ' ', '/']).next()];
                let named = endings.into_iter().find_map(|unit| calendar.time_unit(unit?));
                named.unwrap_or((1.0, Origin::Undated))
            }
        };
        let times = self.numbers_with_gaps(column)?;
        // As with dates, the earliest row is the origin.
        let first = origin
            .instant()
            .map_or(0.0, |_| times.iter().copied().fold(f64::INFINITY, f64::min));
        let origin = match origin {
            Origin::Zoned(instant) => Origin::Zoned(instant + first * scale),
            Origin::Unzoned(instant) => Origin::Unzoned(instant + first * scale),
            other => other,
        };
        Ok((
            origin,
            times.iter().map(|time| (time - first) * scale).collect(),
        ))
    }

    /// Each row's zone: from a column of zones, from the heading of the times, or from the calendar.
    fn zones(&self, times: usize, calendar: &Calendar) -> Result<Vec<Option<Zone>>, InputError> {
        let starts_with_zone = |&column: &usize| {
            let text = self
                .text(0, column)
                .filter(|text| text.len() > 2 && !self.has_values(column));
            text.is_some_and(|text| {
                Zone::named(text).is_some() && (text.contains('/') || text == text.to_uppercase())
            })
        };
        let Some(column) = self
            .find(&ZONE_COLUMNS)?
            .or((0..self.width()).find(starts_with_zone))
        else {
            let words = self.label(times).split(['(', ')', '[', ']', ' ', ',']);
            let in_heading = words
                .flat_map(|word| [word, word.rsplit('_').next().unwrap_or(word)])
                .filter(|word| word.len() > 2)
                .find_map(Zone::named);
            return Ok(vec![in_heading.or(calendar.zone.clone()); self.row_count()]);
        };
        let zone = |row: usize| {
            let (hours, text) = (
                self.columns[column].values[row],
                self.text(row, column).unwrap_or_default(),
            );
            let zone = if hours.is_nan() {
                Zone::named(text)
            } else {
                Zone::ahead_by(3600.0 * hours)
            };
            zone.map(Some).ok_or_else(|| {
                self.error_in_row(
                    row,
                    format!(
                        "the time zone {} is not known; write it as +01:00 or Europe/Paris",
                        quoted(text)
                    ),
                )
            })
        };
        (0..self.row_count()).map(zone).collect()
    }

    fn stamps(&self, column: usize) -> Result<Vec<Option<Stamp>>, InputError> {
        self.values(column, &[&self.columns[column].first_text])?;
        let mut stamps = self.columns[column].stamps.clone();
        stamps.resize(self.row_count(), None);
        Ok(stamps)
    }

    /// A column's stamps, joined with the other half if that stands beside it.
    fn whole_stamps(&self, column: usize) -> Result<Vec<Option<Stamp>>, InputError> {
        let all = |column: usize, test: fn(&Stamp) -> bool| {
            column < self.width()
                && self.has_stamps(column)
                && self.columns[column].stamps.iter().flatten().all(test)
        };
        // A spreadsheet may add midnight to its dates.
        let is_pair = |&(dates, times): &(usize, usize)| {
            all(dates, |stamp| {
                stamp.has_date() && stamp.seconds.unwrap_or(0.0) == 0.0
            }) && all(times, |stamp| !stamp.has_date())
        };
        let beside = [column + 1, column.wrapping_sub(1)].into_iter();
        let Some((dates, times)) = beside
            .flat_map(|other| [(column, other), (other, column)])
            .find(is_pair)
        else {
            return self.stamps(column);
        };
        let join = |(date, time): (Option<Stamp>, Option<Stamp>)| {
            Some(Stamp {
                days: date?.days,
                has_short_year: date?.has_short_year,
                ..time?
            })
        };
        Ok(self
            .stamps(dates)?
            .into_iter()
            .zip(self.stamps(times)?)
            .map(join)
            .collect())
    }

    /// Each row's instant, with the dates read in one order; `None` if some do not read so.
    fn instants(
        &self,
        stamps: &[Option<Stamp>],
        zones: &[Option<Zone>],
        order: usize,
    ) -> Option<Result<Vec<f64>, InputError>> {
        let shown = stamps
            .iter()
            .map(|stamp| stamp.map_or(Some(f64::NAN), |stamp| stamp.shown(order)));
        let mut instants: Vec<f64> = shown.collect::<Option<_>>()?;
        let mut rows: Vec<usize> = (0..stamps.len())
            .filter(|&row| stamps[row].is_some())
            .collect();
        if instants[*rows.first()?] > instants[*rows.last()?] {
            rows.reverse();
        }
        let mut previous = f64::NEG_INFINITY;
        for row in rows {
            let (stamp, shown) = (stamps[row]?, instants[row]);
            instants[row] = match (stamp.lead, zones[row].as_ref().filter(|_| stamp.has_date())) {
                (Some(lead), _) => shown - f64::from(lead),
                (None, None) => shown,
                // Where the clocks went back, an hour comes twice.
                (None, Some(zone)) => match zone.instants(shown) {
                    Some([first, second]) => {
                        if first > previous {
                            first
                        } else {
                            second
                        }
                    }
                    None => {
                        let advice = "if the record keeps standard time all year, give its zone as an offset, such as -05:00";
                        return Some(Err(self.error_in_row(
                            row,
                            format!("the clocks went forward past this time; {advice}"),
                        )));
                    }
                },
            };
            previous = instants[row];
        }
        Some(Ok(instants))
    }

    /// The earliest instant, and the seconds from it.
    fn elapsed(
        &self,
        column: usize,
        calendar: &Calendar,
    ) -> Result<(Origin, Vec<f64>), InputError> {
        let (stamps, zones) = (self.whole_stamps(column)?, self.zones(column, calendar)?);
        let first_where =
            |test: &dyn Fn(Stamp) -> bool| stamps.iter().position(|stamp| stamp.is_some_and(test));
        let has_dates = first_where(&Stamp::has_date).is_some();
        if let Some(row) = first_where(&|stamp| has_dates && !stamp.has_date()) {
            return Err(self.error_in_row(row, "this time has no date, though others do"));
        }
        let orders = (0..2).filter(|&order| {
            calendar
                .day_first
                .is_none_or(|day_first| day_first == (order == 0))
        });
        let (mut readings, mut fault) = (Vec::new(), None);
        for instants in orders.filter_map(|order| self.instants(&stamps, &zones, order)) {
            match instants {
                Ok(instants) => {
                    let earliest = instants.iter().copied().fold(f64::INFINITY, f64::min);
                    readings.push((
                        earliest,
                        instants
                            .iter()
                            .map(|instant| instant - earliest)
                            .collect::<Vec<_>>(),
                    ));
                }
                Err(error) => fault = Some(error),
            }
        }
        if let [(_, day_first), (_, month_first)] = &readings[..]
            && let Some(row) = day_first
                .iter()
                .zip(month_first)
                .position(|(a, b)| (a - b).abs() > 1.0)
        {
            return Err(self.error_in_row(row, format!("the date is ambiguous: its day or its month may come first; set `day_first`, or {ADVICE}")));
        }
        let is_ambiguous = matches!(&readings[..], [(a, _), (b, _)] if a != b);
        let (earliest, seconds) = readings.into_iter().next().ok_or_else(|| {
            fault.unwrap_or_else(|| match calendar.day_first {
                Some(_) => self.error("some dates do not fit `day_first`"),
                None => self.error(format!(
                    "some dates have the day first and some the month; {ADVICE}"
                )),
            })
        })?;
        let first_gap =
            |test: fn(f64) -> bool| seconds.windows(2).position(|pair| test(pair[1] - pair[0]));
        if let Some(row) = first_gap(|gap| gap < 0.0).filter(|_| !has_dates) {
            return Err(self.error_in_row(
                row + 1,
                format!("the time of day goes back; if it passes midnight, {ADVICE}"),
            ));
        }
        if let Some(row) = first_gap(|gap| gap.abs() > NEARLY_A_YEAR)
            .filter(|_| first_where(&|stamp| stamp.has_short_year).is_some())
        {
            return Err(self.error_in_row(
                row + 1,
                format!("the date leaps by a year, so its year may come first; {ADVICE}"),
            ));
        }
        let origin = match () {
            _ if !has_dates => Origin::Undated,
            _ if is_ambiguous => Origin::Ambiguous,
            _ if zones[0].is_some() || first_where(&|stamp| stamp.lead.is_none()).is_none() => {
                Origin::Zoned(earliest)
            }
            _ => Origin::Unzoned(earliest),
        };
        Ok((origin, seconds))
    }
}
