//! A table's column of times, in seconds.

use super::Table;
use super::parts::Parts;
use super::zones::Zones;
use crate::clock::Stamp;
use crate::{Calendar, InputError, Origin, Unit, Zone, quoted};

const ADVICE: &str = "write dates as 2024-12-31 23:59";
/// No record of a flood has rows this far apart.
const NEARLY_A_YEAR: f64 = 360.0 * 86_400.0;

/// A table's times, and how they were read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Times {
    /// The instant from which they count.
    pub origin: Origin,
    /// Each row's, with `NaN` for gaps.
    pub seconds: Vec<f64>,
    /// The columns that they are made of.
    pub columns: Vec<usize>,
    /// Their unit or zone, in words.
    pub basis: String,
    /// What may bear on them but was not used, each with what to set.
    pub doubts: Vec<String>,
    /// The same for their zone, which matters only beside other dates.
    pub zone_doubts: Vec<String>,
    /// Why their zone can be read in two ways.
    pub zone_ambiguity: Option<String>,
}

impl Table {
    /// Whether a column holds dates or times of day, and no plain numbers.
    pub fn has_stamps(&self, column: usize) -> bool {
        let column = &self.columns[column];
        column.first_stamp.is_some() && column.first_number.is_none()
    }

    /// A column of times in seconds, with `NaN` for gaps.
    ///
    /// Numbers are converted from the column's unit. Time stamps count from the earliest; dates
    /// and times of day that are spread over several columns are read together.
    pub fn seconds(&self, column: usize) -> Result<Vec<f64>, InputError> {
        Ok(self.timeline(column, &Calendar::default())?.1)
    }

    /// The same, with the instant from which they count.
    pub fn timeline(
        &self,
        column: usize,
        calendar: &Calendar,
    ) -> Result<(Origin, Vec<f64>), InputError> {
        self.times(column, calendar)
            .map(|times| (times.origin, times.seconds))
    }

    /// The same, with all that bears on how they were read.
    pub fn times(&self, column: usize, calendar: &Calendar) -> Result<Times, InputError> {
        let Some(parts) = self.parts(column)? else {
            return self.counted_times(column, calendar);
        };
        let mut times = self.elapsed(parts, calendar)?;
        // `30:00` was read as hours and minutes.
        let written = self
            .unit(column)
            .unwrap_or(&self.columns[column].heading.name);
        if times.origin == Origin::Undated
            && ["mm:ss", "m:ss", "min:s"]
                .iter()
                .any(|start| written.starts_with(start))
        {
            times.seconds.iter_mut().for_each(|time| *time /= 60.0);
        }
        Ok(times)
    }

    /// From numbers in a unit.
    fn counted_times(&self, column: usize, calendar: &Calendar) -> Result<Times, InputError> {
        let (name, mut doubts) = (&self.columns[column].heading.name, Vec::new());
        let endings = [Some(&name[..]), name.rsplit(['_', ' ', '/']).next()];
        let named = endings
            .into_iter()
            .flatten()
            .find(|unit| calendar.time_unit(unit).is_some());
        let unit = match self.unit(column).filter(|&unit| unit != "-").or(named) {
            Some(unit) => unit.to_owned(),
            None => {
                let stated =
                    self.stated_unit(column, &|unit| unit.factor_to(Unit::SECOND).is_some())?;
                doubts = stated.doubts;
                // A title speaks of hours for many reasons, and a column of units is the values'.
                doubts.retain(|doubt| doubt.contains("in its heading"));
                stated
                    .unit
                    .filter(|unit| calendar.time_unit(unit).is_some())
                    .unwrap_or("s".to_owned())
            }
        };
        let (scale, origin) = calendar.time_unit(&unit).ok_or_else(|| {
            self.error(format!("the unit of time {} is not known; use s, min, h or d, or set `time_scale` to the seconds in it", quoted(&unit)))
        })?;
        doubts.iter_mut().for_each(|doubt| *doubt += ", and the times are taken in seconds; `time_scale` gives the seconds in their unit");
        if let Some(dates) = (0..self.width()).find(|&other| self.has_stamps(other)) {
            let [dates, own] = [dates, column].map(|column| quoted(self.label(column)));
            doubts.push(format!("the dates or times in column {dates} are not used, but the numbers in {own}; `time_column` chooses"));
        }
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
        Ok(Times {
            origin,
            seconds: times.iter().map(|time| (time - first) * scale).collect(),
            columns: vec![column],
            basis: unit,
            doubts,
            zone_doubts: Vec::new(),
            zone_ambiguity: None,
        })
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
        Parts {
            mut stamps,
            mut columns,
        }: Parts,
        calendar: &Calendar,
    ) -> Result<Times, InputError> {
        let Zones {
            of_rows: zones,
            column,
            doubts: mut zone_doubts,
            ambiguity: mut zone_ambiguity,
        } = self.zones(&columns, calendar)?;
        columns.extend(column);
        let mut doubts = Vec::new();
        if let Some(zone) = calendar.zone.as_ref().filter(|_| calendar.overrules) {
            // An offset that agrees with the zone stays, as it tells a repeated hour apart.
            let disagrees = |stamp: &&mut Stamp| {
                let own = stamp
                    .lead
                    .zip(stamp.shown(0).or(stamp.shown(1)))
                    .filter(|_| stamp.has_date());
                own.is_some_and(|(lead, shown)| {
                    !zone
                        .instants(shown)
                        .is_some_and(|both| both.contains(&(shown - f64::from(lead))))
                })
            };
            if stamps
                .iter_mut()
                .flatten()
                .filter(disagrees)
                .map(|stamp| stamp.lead = None)
                .count()
                > 0
            {
                doubts.push(format!("its times have offsets of their own, but are taken in {zone}, as its `timezone` says; remove that key to use them"));
            }
        }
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
        let is_spare = |other: &usize| !columns.contains(other) && self.is_data(*other);
        let has_no_hours = first_where(&|stamp| stamp.seconds.is_some()).is_none();
        if let Some(row) = first_gap(|gap| gap == 0.0)
            .filter(|_| has_no_hours && (0..self.width()).filter(is_spare).count() > 1)
        {
            doubts.push(format!("line {} repeats a date, with no time of day; if a column gives that, call it `hour`", self.line(row + 1)));
        }
        let names_own = first_where(&|stamp| stamp.lead.is_none()).is_none();
        if names_own || !has_dates {
            (zone_doubts, zone_ambiguity) = (Vec::new(), None);
        }
        let basis = match &zones[0] {
            _ if !has_dates => "times of day".to_owned(),
            _ if names_own => "their own offsets".to_owned(),
            Some(zone) if column.is_some() && !calendar.overrules => {
                format!("each row's zone, at first {zone}")
            }
            Some(zone) => zone.to_string(),
            None => "UTC, as no zone is named".to_owned(),
        };
        Ok(Times {
            origin,
            seconds,
            columns,
            basis,
            doubts,
            zone_doubts,
            zone_ambiguity,
        })
    }
}
