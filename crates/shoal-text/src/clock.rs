//! Dates and times of day.

const HOUR: f64 = 3600.0;
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// A date, a time of day, or both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stamp {
    /// Days since 1970 began, if `01/03/2024` has its day first, and if it has its month first.
    /// Both are `None` if there is no date.
    pub days: [Option<i32>; 2],
    /// Since midnight.
    pub seconds: Option<f64>,
}

impl Stamp {
    /// From `2024-03-01`, `1 Mar 2024 06:30`, `3/1/2024 6:30 PM`, `2024-03-01T06:30:15.5+01:00`,
    /// `06:30:15` and the like.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let start = match text.split_once(':') {
            Some((before, _)) => before.trim_end_matches(|c: char| c.is_ascii_digit()).len(),
            None => text.len(),
        };
        let stamp = Self {
            days: match &text[..start] {
                "" => [None; 2],
                date => parse_date(date.trim_end_matches(['T', ' ', ',']))?,
            },
            seconds: match &text[start..] {
                "" => None,
                time => Some(parse_zoned_time(time)?),
            },
        };
        (stamp.has_date() || stamp.seconds.is_some()).then_some(stamp)
    }

    pub(crate) fn has_date(self) -> bool {
        self.days != [None; 2]
    }

    /// In seconds, with the date read in one of its two orders.
    pub(crate) fn instant(self, order: usize) -> Option<f64> {
        let days = if self.has_date() {
            self.days[order]?
        } else {
            0
        };
        Some(f64::from(days) * 24.0 * HOUR + self.seconds.unwrap_or(0.0))
    }
}

fn parse_date(text: &str) -> Option<[Option<i32>; 2]> {
    let mut parts = text
        .split(['-', '/', '.', ' ', ','])
        .filter(|part| !part.is_empty());
    let (Some(a), Some(b), Some(c), None) =
        (parts.next(), parts.next(), parts.next(), parts.next())
    else {
        return None;
    };
    let number = |part: &str| part.parse::<u16>().ok().map(i32::from);
    let readings = match (month_named(a), month_named(b)) {
        (None, Some(month)) if a.len() == 4 => [days(number(a)?, month, number(c)?); 2],
        (Some(month), None) | (None, Some(month)) => {
            let year = match number(c)? {
                short @ ..70 => short + 2000,
                short @ 70..100 => short + 1900,
                year => year,
            };
            [days(year, month, number(a).or(number(b))?); 2]
        }
        _ if text.contains([' ', ',']) => return None,
        _ => match [number(a)?, number(b)?, number(c)?] {
            [year @ 1000..=9999, month, day] => [days(year, month, day); 2],
            // Where dates have dots, the day always comes first.
            [day, month, year] if text.contains('.') => [days(year, month, day); 2],
            [a, b, year] => [days(year, b, a), days(year, a, b)],
        },
    };
    (readings != [None; 2]).then_some(readings)
}

fn month_named(word: &str) -> Option<i32> {
    let starts = |name: &str| {
        name.get(..word.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    (1..)
        .zip(MONTHS)
        .find(|(_, name)| word.len() >= 3 && starts(name))
        .map(|(month, _)| month)
}

/// Days since 1970 began, if there is such a date.
fn days(year: i32, month: i32, day: i32) -> Option<i32> {
    // Years that start in March put the leap day last.
    let first_of = |month: i32| {
        let (year, month) = if month < 3 {
            (year - 1, month + 9)
        } else {
            (year, month - 3)
        };
        365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 - 719_468
    };
    let exists = (1000..=9999).contains(&year)
        && (1..=12).contains(&month)
        && (1..=first_of(month + 1) - first_of(month)).contains(&day);
    exists.then(|| first_of(month) + day - 1)
}

/// Seconds, from a time that may be followed by a zone or by `AM` or `PM`.
fn parse_zoned_time(text: &str) -> Option<f64> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.".contains(c));
    let (time, suffix) = text.split_at(end.unwrap_or(text.len()));
    let time = parse_time(time)?;
    match suffix.trim().to_ascii_uppercase().as_str() {
        "" | "Z" | "UTC" | "GMT" => Some(time),
        "AM" if time < 13.0 * HOUR => Some(time % (12.0 * HOUR)),
        "PM" if time < 13.0 * HOUR => Some(time % (12.0 * HOUR) + 12.0 * HOUR),
        zone => match zone.split_at_checked(1)? {
            ("+", ahead) => Some(time - parse_offset(ahead)?),
            ("-", behind) => Some(time + parse_offset(behind)?),
            _ => Some(time - zone_lead(zone)?),
        },
    }
}

/// Seconds, from `01`, `0130` or `01:30`.
fn parse_offset(text: &str) -> Option<f64> {
    match text.split_at_checked(2) {
        Some((hours, minutes)) if !text.contains(':') => {
            parse_time(&format!("{hours}:{minutes:0>1}"))
        }
        _ => parse_time(text),
    }
}

/// How far a zone's clocks are ahead of UTC, in seconds. Names that several countries use have their
/// North American sense.
pub(crate) fn zone_lead(name: &str) -> Option<f64> {
    let hours = match name {
        "CEST" => 2,
        "CET" | "BST" => 1,
        "UTC" | "GMT" => 0,
        "EDT" | "AST" => -4,
        "EST" | "CDT" => -5,
        "CST" | "MDT" => -6,
        "MST" | "PDT" => -7,
        "PST" | "AKDT" => -8,
        "AKST" => -9,
        "HST" => -10,
        _ => return None,
    };
    Some(f64::from(hours) * HOUR)
}

/// The seconds since 1970 began, from a date that reads only one way. It is in UTC unless it names a zone.
pub fn parse_instant(text: &str) -> Option<f64> {
    let stamp =
        Stamp::parse(text).filter(|stamp| stamp.days[0] == stamp.days[1] && stamp.has_date())?;
    stamp.instant(0)
}

/// Seconds, from hours and minutes with or without seconds.
fn parse_time(text: &str) -> Option<f64> {
    let mut parts = text.splitn(3, ':');
    let hours: u32 = parts.next()?.parse().ok()?;
    let minutes: u32 = parts.next()?.parse().ok()?;
    let seconds: f64 = parts.next().unwrap_or("0").parse().ok()?;
    (minutes < 60 && (0.0..=60.0).contains(&seconds))
        .then(|| HOUR * f64::from(hours) + 60.0 * f64::from(minutes) + seconds)
}
