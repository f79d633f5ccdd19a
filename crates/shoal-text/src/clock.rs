//! Dates, times of day and time zones. People's spellings are sorted out here; the calendar and the
//! zones' rules are jiff's.

use jiff::Timestamp;
use jiff::civil::{Date, date};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;
const EPOCH: Date = date(1970, 1, 1);
const MONTHS: &str =
    "january february march april may june july august september october november december";

/// Hours ahead of UTC. Names that several countries use have their North American or British sense.
const ABBREVIATIONS: [(&str, f64); 22] = [
    ("NZDT", 13.0),
    ("NZST", 12.0),
    ("AEDT", 11.0),
    ("ACDT", 10.5),
    ("AEST", 10.0),
    ("ACST", 9.5),
    ("JST", 9.0),
    ("AWST", 8.0),
    ("EEST", 3.0),
    ("CEST MESZ EET", 2.0),
    ("CET MEZ BST WEST", 1.0),
    ("Z UTC GMT WET", 0.0),
    ("NDT", -2.5),
    ("ADT", -3.0),
    ("NST", -3.5),
    ("EDT AST", -4.0),
    ("EST CDT", -5.0),
    ("CST MDT", -6.0),
    ("MST PDT", -7.0),
    ("PST AKDT", -8.0),
    ("AKST", -9.0),
    ("HST", -10.0),
];

/// A time zone: a fixed offset, or a place's rules for changing its clocks.
#[derive(Clone, Debug)]
pub struct Zone(TimeZone);

impl Zone {
    /// From `Europe/London`, `EST`, `+01:00`, `UTC-5` and the like.
    pub fn named(name: &str) -> Option<Self> {
        let by_place = || {
            TimeZone::get(name.trim())
                .ok()
                .filter(|_| name.contains('/'))
                .map(Self)
        };
        fixed_lead(name).map_or_else(by_place, Self::ahead_by)
    }

    pub(crate) fn ahead_by(seconds: f64) -> Option<Self> {
        let offset = Offset::from_seconds(seconds as i32)
            .ok()
            .filter(|_| seconds.abs() <= 14.0 * HOUR)?;
        Some(Self(TimeZone::fixed(offset)))
    }

    /// The first and the last instant at which its clocks showed a time. They differ where the clocks
    /// went back, and there is none where they went forward.
    pub(crate) fn instants(&self, shown: f64) -> Option<[f64; 2]> {
        let civil = Offset::UTC.to_datetime(Timestamp::from_second(shown.floor() as i64).ok()?);
        let offsets = match self.0.to_ambiguous_timestamp(civil).offset() {
            AmbiguousOffset::Unambiguous { offset } => [offset; 2],
            AmbiguousOffset::Fold { before, after } => [before, after],
            AmbiguousOffset::Gap { .. } => return None,
        };
        Some(offsets.map(|offset| shown - f64::from(offset.seconds())))
    }
}

impl std::fmt::Display for Zone {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0.to_fixed_offset() {
            Ok(Offset::UTC) => f.write_str("UTC"),
            Ok(offset) => write!(f, "UTC{offset}"),
            Err(_) => f.write_str(self.0.iana_name().unwrap_or_default()),
        }
    }
}

/// How to read dates that do not say it themselves.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Calendar {
    /// The zone of times that name none; by default UTC.
    pub zone: Option<Zone>,
    /// Whether that zone holds whatever a table itself says.
    pub overrules: bool,
    /// Whether `01/03/2024` is in March.
    pub day_first: Option<bool>,
}

/// The instant from which a record counts, in seconds since 1970 began.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Origin {
    /// It has no dates.
    Undated,
    /// Its day or its month may come first, though the intervals are the same either way.
    Ambiguous,
    /// It names no zone, and was taken as UTC.
    Unzoned(f64),
    /// It is known.
    Zoned(f64),
}

impl Origin {
    /// The instant, if there is one.
    pub fn instant(self) -> Option<f64> {
        match self {
            Self::Unzoned(instant) | Self::Zoned(instant) => Some(instant),
            _ => None,
        }
    }
}

impl Calendar {
    /// A date that reads only one way, with or without a time.
    pub fn date(&self, text: &str) -> Option<Origin> {
        let stamp = Stamp::parse(text.trim())
            .filter(|stamp| stamp.days[0] == stamp.days[1] && stamp.has_date())?;
        let shown = stamp.shown(0)?;
        Some(match (stamp.lead, &self.zone) {
            (Some(lead), _) => Origin::Zoned(shown - f64::from(lead)),
            (None, Some(zone)) => Origin::Zoned(zone.instants(shown)?[0]),
            (None, None) => Origin::Unzoned(shown),
        })
    }

    /// A date as UDUNITS writes it: any year, then a time that may be an hour alone, and a zone that
    /// may lack its sign.
    fn reference_time(&self, text: &str) -> Option<Origin> {
        fn digits<'a>(text: &'a str, also: &str) -> (&'a str, &'a str) {
            text.split_at(
                text.find(|c: char| !c.is_ascii_digit() && !also.contains(c))
                    .unwrap_or(text.len()),
            )
        }
        let (date, rest) = digits(text.trim(), "-");
        let (time, zone) = digits(rest.trim_start_matches([' ', 't', '_']), ":.");
        let numbers: Vec<i16> = date
            .split('-')
            .map(|part| part.parse().ok())
            .collect::<Option<_>>()?;
        let &[year, month, day] = &numbers[..] else {
            return None;
        };
        // Two digits would more likely be a day, or a year of this century.
        let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?)
            .ok()
            .filter(|_| date.find('-') != Some(2))?;
        let time = if time.contains(':') {
            parse_time(time)?
        } else {
            parse_time(&format!("{time:0>1}:0"))?
        };
        let shown = date.duration_since(EPOCH).as_secs_f64() + time;
        Some(match (zone.trim(), &self.zone) {
            ("", None) => Origin::Unzoned(shown),
            ("", Some(zone)) => Origin::Zoned(zone.instants(shown)?[0]),
            (zone, _) => {
                Origin::Zoned(shown - fixed_lead(zone).or(fixed_lead(&format!("+{zone}")))?)
            }
        })
    }

    /// The seconds in a unit of time such as `min` or `hours since 1900-01-01`, and its origin.
    pub fn time_unit(&self, text: &str) -> Option<(f64, Origin)> {
        let (unit, origin) = match text.to_lowercase().split_once(" since ") {
            Some((unit, date)) => (
                unit.to_owned(),
                self.date(&date.replace('t', "T"))
                    .or_else(|| self.reference_time(date))?,
            ),
            None => (text.to_owned(), Origin::Undated),
        };
        Some((
            crate::Unit::parse(&unit)?.factor_to(crate::Unit::SECOND)?,
            origin,
        ))
    }
}

/// Seconds since 1970 began, as `2024-03-01T06:30:00Z`, to the millisecond. Empty beyond the year 9999.
pub fn format_instant(instant: f64) -> String {
    Timestamp::from_millisecond((1e3 * instant).round() as i64)
        .map_or_else(|_| String::new(), |time| time.to_string())
}

/// A date, a time of day, or both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stamp {
    /// Days since 1970 began, if `01/03/2024` has its day first, and if it has its month first.
    /// Both are `None` if there is no date.
    pub days: [Option<i32>; 2],
    /// Whether it is three short numbers, of which the last was taken as the year.
    pub has_short_year: bool,
    /// Since midnight.
    pub seconds: Option<f64>,
    /// The seconds by which its own zone is ahead of UTC.
    pub lead: Option<i32>,
}

impl Stamp {
    /// From `2024-03-01`, `1 Mar 2024 06:30`, `01Mar2024`, `3/1/24 6:30 PM`,
    /// `2024-03-01T06:30:15.5+01:00`, `06:30:15` and the like.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let start = match text.split_once(':') {
            Some((before, _)) => before.trim_end_matches(|c: char| c.is_ascii_digit()).len(),
            None => text.len(),
        };
        let (days, has_short_year) = match &text[..start] {
            "" => ([None; 2], false),
            date => parse_date(date.trim_end_matches(['T', ' ', ',']))?,
        };
        let (seconds, lead) = match &text[start..] {
            "" => (None, None),
            time => parse_zoned_time(time).map(|(seconds, lead)| (Some(seconds), lead))?,
        };
        let stamp = Self {
            days,
            has_short_year,
            seconds,
            lead,
        };
        (stamp.has_date() || seconds.is_some()).then_some(stamp)
    }

    pub(crate) fn has_date(self) -> bool {
        self.days != [None; 2]
    }

    /// What the clock showed, in seconds, with the date read in one of its two orders.
    pub(crate) fn shown(self, order: usize) -> Option<f64> {
        let days = if self.has_date() {
            self.days[order]?
        } else {
            0
        };
        Some(f64::from(days) * DAY + self.seconds.unwrap_or(0.0))
    }
}

fn parse_date(text: &str) -> Option<([Option<i32>; 2], bool)> {
    let words = text.split(['-', '/', '.', ' ', ',']).map(str::as_bytes);
    let mut parts = words
        .flat_map(|word| word.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()))
        .map(|part| str::from_utf8(part).unwrap_or_default());
    let (Some(a), Some(b), Some(c), None) =
        (parts.next(), parts.next(), parts.next(), parts.next())
    else {
        return None;
    };
    let number = |part: &str| part.parse::<i16>().ok();
    let last_as_year = || {
        number(c).map(|year| match year {
            ..70 if c.len() == 2 => year + 2000,
            _ if c.len() == 2 => year + 1900,
            _ => year,
        })
    };
    let mut has_short_year = false;
    let readings = match (month_named(a), month_named(b)) {
        (None, Some(month)) if a.len() == 4 => [days(number(a)?, month, number(c)?); 2],
        (Some(month), None) | (None, Some(month)) => {
            [days(last_as_year()?, month, number(a).or(number(b))?); 2]
        }
        _ if text.contains([' ', ',']) => return None,
        _ if a.len() == 4 => [days(number(a)?, number(b)?, number(c)?); 2],
        // With dashes, a short year comes first as often as last.
        _ if c.len() == 2 && text.contains('-') => return None,
        _ => {
            let (a, b, year) = (number(a)?, number(b)?, last_as_year()?);
            has_short_year = c.len() == 2;
            // Where dates have dots, the day always comes first.
            [
                days(year, b, a),
                if text.contains('.') {
                    days(year, b, a)
                } else {
                    days(year, a, b)
                },
            ]
        }
    };
    (readings != [None; 2]).then_some((readings, has_short_year))
}

fn month_named(word: &str) -> Option<i16> {
    let starts = |name: &str| {
        name.get(..word.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    (1..)
        .zip(MONTHS.split(' '))
        .find(|(_, name)| word.len() >= 3 && starts(name))
        .map(|(month, _)| month)
}

/// Days since 1970 began, if there is such a date.
pub(crate) fn days(year: i16, month: i16, day: i16) -> Option<i32> {
    let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok();
    Some(
        (date
            .filter(|_| year >= 1000)?
            .duration_since(EPOCH)
            .as_hours()
            / 24) as i32,
    )
}

/// The seconds of a time that may be followed by `AM` or `PM` and by a zone, and that zone's lead.
fn parse_zoned_time(text: &str) -> Option<(f64, Option<i32>)> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.".contains(c));
    let (time, suffix) = text.split_at(end.unwrap_or(text.len()));
    let (time, suffix) = (parse_time(time)?, suffix.trim().to_ascii_uppercase());
    let (time, zone) = match suffix.split_at_checked(2) {
        Some(("AM", zone)) if time < 13.0 * HOUR => (time % (12.0 * HOUR), zone),
        Some(("PM", zone)) if time < 13.0 * HOUR => (time % (12.0 * HOUR) + 12.0 * HOUR, zone),
        _ => (time, &suffix[..]),
    };
    // A place may follow an offset, as in `+01:00[Europe/Paris]`.
    let lead = match zone.split('[').next()? {
        "" if zone.is_empty() => None,
        zone => Some(fixed_lead(zone)? as i32),
    };
    Some((time, lead))
}

/// The seconds by which `EST`, `+01`, `+0130`, `GMT-5` or `UTC+01:30` is ahead of UTC.
fn fixed_lead(name: &str) -> Option<f64> {
    let name = name
        .trim()
        .to_ascii_uppercase()
        .replace(['\u{2212}', '\u{2013}'], "-");
    if let Some((_, hours)) = ABBREVIATIONS
        .iter()
        .find(|(names, _)| names.split(' ').any(|known| known == name))
    {
        return Some(hours * HOUR);
    }
    let (sign, digits) = name
        .trim_start_matches("UTC")
        .trim_start_matches("GMT")
        .trim()
        .split_at_checked(1)?;
    let digits = digits.trim();
    let size = match digits.split_at_checked(digits.len().min(2))? {
        _ if digits.contains(':') => parse_time(digits),
        (hours, minutes) => parse_time(&format!("{hours}:{minutes:0>1}")),
    };
    let size = size.filter(|&size| size <= 14.0 * HOUR)?;
    match sign {
        "+" => Some(size),
        "-" => Some(-size),
        _ => None,
    }
}

/// Seconds, from hours and minutes with or without seconds. The hours may pass 24.
fn parse_time(text: &str) -> Option<f64> {
    let mut parts = text.splitn(3, ':');
    let hours: u32 = parts.next()?.parse().ok()?;
    let minutes: u32 = parts.next()?.parse().ok()?;
    let seconds: f64 = parts.next().unwrap_or("0").parse().ok()?;
    (minutes < 60 && (0.0..=60.0).contains(&seconds))
        .then(|| HOUR * f64::from(hours) + 60.0 * f64::from(minutes) + seconds)
}
