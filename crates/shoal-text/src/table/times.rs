//! A table's column of times, in seconds.

use super::Table;
use crate::InputError;
use crate::clock::Stamp;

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
        if self.has_stamps(column) {
            // `30:00` was read as hours and minutes.
            let is_minutes = matches!(
                self.unit(column),
                Some("mm:ss" | "m:ss" | "min:s" | "min:sec")
            );
            let (_, elapsed) = self.elapsed(&self.whole_stamps(column)?)?;
            return Ok(elapsed
                .iter()
                .map(|time| if is_minutes { time / 60.0 } else { *time })
                .collect());
        }
        let name = &self.columns[column].heading.name;
        let unit = self
            .unit(column)
            .or_else(|| name.rsplit(['_', ' ', '/']).next());
        let scale = match unit.unwrap_or_default() {
            "ms" => 1e-3,
            "min" | "mins" | "minute" | "minutes" => 60.0,
            "h" | "hr" | "hrs" | "hour" | "hours" => 3600.0,
            "d" | "day" | "days" => 86_400.0,
            _ => 1.0,
        };
        Ok(self
            .numbers_with_gaps(column)?
            .iter()
            .map(|time| time * scale)
            .collect())
    }

    /// The instant from which [`Table::seconds`] counts a column of dates, in seconds since 1970 began.
    pub fn earliest_date(&self, column: usize) -> Option<f64> {
        let stamps = self.whole_stamps(column).ok()?;
        let is_dated = stamps.iter().flatten().any(|stamp| stamp.has_date());
        Some(self.elapsed(&stamps).ok().filter(|_| is_dated)?.0)
    }

    /// Each row's lead on UTC, from a column of zones; 0 without one.
    fn leads(&self) -> Result<Vec<f64>, InputError> {
        if self
            .find(&["tz_cd", "tz", "zone", "timezone", "time zone", "time_zone"])?
            .is_none()
        {
            return Ok(vec![0.0; self.row_count()]);
        }
        let lead = |row: usize| {
            match self.zones.binary_search_by_key(&row, |zone| zone.0) {
            Ok(found) => Ok(self.zones[found].1),
            Err(_) => Err(self.error_in_row(row, "this time zone is not known; write each time with its offset, as 2024-12-31T23:59+01:00, and drop the column")),
        }
        };
        (0..self.row_count()).map(lead).collect()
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

    /// The earliest instant, and the seconds from it.
    fn elapsed(&self, stamps: &[Option<Stamp>]) -> Result<(f64, Vec<f64>), InputError> {
        const ADVICE: &str = "write dates as 2024-12-31 23:59";
        let dated = || stamps.iter().map(|stamp| stamp.map(Stamp::has_date));
        let has_dates = dated().any(|dated| dated == Some(true));
        if has_dates && let Some(row) = dated().position(|dated| dated == Some(false)) {
            return Err(self.error_in_row(row, "this time has no date, though others do"));
        }
        let leads = self.leads()?;
        let readings = [0, 1].map(|order| {
            let instant =
                |stamp: &Option<Stamp>| stamp.map_or(Some(f64::NAN), |stamp| stamp.instant(order));
            let instants: Vec<f64> = stamps
                .iter()
                .zip(&leads)
                .map(|(stamp, lead)| Some(instant(stamp)? - lead))
                .collect::<Option<_>>()?;
            let earliest = instants.iter().copied().fold(f64::INFINITY, f64::min);
            Some((
                earliest,
                instants
                    .iter()
                    .map(|instant| instant - earliest)
                    .collect::<Vec<_>>(),
            ))
        });
        if let [Some((_, day_first)), Some((_, month_first))] = &readings
            && let Some(row) = day_first
                .iter()
                .zip(month_first)
                .position(|(a, b)| (a - b).abs() > 1.0)
        {
            return Err(self.error_in_row(
                row,
                format!("the date is ambiguous: its day or its month may come first; {ADVICE}"),
            ));
        }
        let mixed = || {
            self.error(format!(
                "some dates have the day first and some the month; {ADVICE}"
            ))
        };
        let (earliest, seconds) = readings.into_iter().flatten().next().ok_or_else(mixed)?;
        match seconds.windows(2).position(|pair| pair[1] < pair[0]) {
            Some(row) if !has_dates => Err(self.error_in_row(
                row + 1,
                format!("the time of day goes back; if it passes midnight, {ADVICE}"),
            )),
            _ => Ok((earliest, seconds)),
        }
    }
}
