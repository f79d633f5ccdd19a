//! Units as agencies write them, in headings and in files' attributes.

const FOOT: f64 = 0.3048;
const US_GALLON: f64 = 3.785_411_784e-3;
const DAY: f64 = 86_400.0;
/// In kg/m³: rain is often given as a mass on an area.
const WATER_DENSITY: f64 = 1000.0;

/// A unit of measure: its size in SI, and its powers of length, time and mass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    size: f64,
    powers: [i32; 3],
}

/// The spellings of each unit. A word of four letters or more may end in a further `s`.
const WORDS: [(&str, f64, Unit); 43] = [
    ("- none dimensionless unknown", 1.0, Unit::ONE),
    ("% percent", 0.01, Unit::ONE),
    ("m metre meter", 1.0, Unit::METRE),
    // Metres above a datum.
    (
        "masl mamsl mmsl maod mod mahd mnap mnn mnhn mngf mtaw mcd müm moh",
        1.0,
        Unit::METRE,
    ),
    ("dm", 0.1, Unit::METRE),
    ("cm centimetre centimeter", 0.01, Unit::METRE),
    ("mm millimetre millimeter", 0.001, Unit::METRE),
    ("km kilometre kilometer", 1000.0, Unit::METRE),
    ("ft foot feet", FOOT, Unit::METRE),
    ("ftus usft", 1200.0 / 3937.0, Unit::METRE),
    ("in inch inches", 0.0254, Unit::METRE),
    ("yd yard", 3.0 * FOOT, Unit::METRE),
    ("fathom", 6.0 * FOOT, Unit::METRE),
    ("ms millisecond", 0.001, Unit::SECOND),
    ("s sec secs second", 1.0, Unit::SECOND),
    ("min mins minute", 60.0, Unit::SECOND),
    ("h hr hrs hour", 3600.0, Unit::SECOND),
    ("d day days", DAY, Unit::SECOND),
    ("l litre liter", 0.001, Unit::si([3, 0, 0])),
    ("megalitre megaliter", 1000.0, Unit::si([3, 0, 0])),
    ("hm3", 1e6, Unit::si([3, 0, 0])),
    ("mgal", 1e6 * US_GALLON, Unit::si([3, 0, 0])),
    ("gal gallon", US_GALLON, Unit::si([3, 0, 0])),
    (
        "acft af",
        43_560.0 * FOOT * FOOT * FOOT,
        Unit::si([3, 0, 0]),
    ),
    ("cfm", FOOT * FOOT * FOOT / 60.0, Unit::DISCHARGE),
    ("mgd", 1e6 * US_GALLON / DAY, Unit::DISCHARGE),
    ("gpd", US_GALLON / DAY, Unit::DISCHARGE),
    ("mld", 1000.0 / DAY, Unit::DISCHARGE),
    ("lps", 0.001, Unit::DISCHARGE),
    ("fps", FOOT, Unit::SPEED),
    ("bar", 1e5, Unit::PASCAL),
    ("inhg", 3386.389, Unit::PASCAL),
    ("mmhg", 133.322_387, Unit::PASCAL),
    ("cms cumec m3s", 1.0, Unit::DISCHARGE),
    ("cfs cusec", FOOT * FOOT * FOOT, Unit::DISCHARGE),
    ("kcfs", 1000.0 * FOOT * FOOT * FOOT, Unit::DISCHARGE),
    ("gpm", US_GALLON / 60.0, Unit::DISCHARGE),
    ("kn kt kts knot", 1852.0 / 3600.0, Unit::SPEED),
    ("mph", 0.44704, Unit::SPEED),
    ("kph kmh", 1.0 / 3.6, Unit::SPEED),
    ("pa pascal", 1.0, Unit::PASCAL),
    ("hpa mb mbar millibar hectopascal", 100.0, Unit::PASCAL),
    ("kpa", 1000.0, Unit::PASCAL),
];

/// Other ways to write things, in the order in which they are replaced.
const REWRITES: [(&str, &str); 33] = [
    ("³", "3"),
    ("²", "2"),
    ("¹", "1"),
    ("⁻", "-"),
    ("−", "-"),
    ("**", ""),
    ("^", ""),
    ("_", " "),
    (" per ", "/"),
    ("us survey foot", "ftus"),
    ("us survey feet", "ftus"),
    ("foot us", "ftus"),
    ("us-ft", "ftus"),
    ("cubic feet", "ft3"),
    ("cubic foot", "ft3"),
    ("cu ft", "ft3"),
    ("cu. ft", "ft3"),
    ("cu m", "m3"),
    ("cubic metres", "m3"),
    ("cubic meters", "m3"),
    ("cubic metre", "m3"),
    ("cubic meter", "m3"),
    ("acre-feet", "acft"),
    ("acre feet", "acft"),
    ("acre-foot", "acft"),
    ("acre-ft", "acft"),
    ("acre ft", "acft"),
    ("ac-ft", "acft"),
    ("ac ft", "acft"),
    (" of water equivalent", ""),
    // Headings come in lower case, and no river is measured in millilitres or cubic millimetres.
    ("mm3", "hm3"),
    ("ml/d", "megalitre/d"),
    ("ms-1", "m s-1"),
];

impl Unit {
    /// A pure number.
    pub const ONE: Self = Self::si([0, 0, 0]);
    /// m.
    pub const METRE: Self = Self::si([1, 0, 0]);
    /// s.
    pub const SECOND: Self = Self::si([0, 1, 0]);
    /// m/s.
    pub const SPEED: Self = Self::si([1, -1, 0]);
    /// m²/s.
    pub const DISCHARGE_PER_WIDTH: Self = Self::si([2, -1, 0]);
    /// m³/s.
    pub const DISCHARGE: Self = Self::si([3, -1, 0]);
    /// Pa.
    pub const PASCAL: Self = Self::si([-1, -2, 1]);

    const fn si(powers: [i32; 3]) -> Self {
        Self { size: 1.0, powers }
    }

    /// From `ft`, `m AOD`, `ft³/s`, `mm per hour`, `mm/15min`, `kg m-2 s-1` and the like.
    pub fn parse(text: &str) -> Option<Self> {
        let text = plain(text);
        let mut bracketed = text.split(['(', ')', '[', ']']);
        Self::quotient(&text.replace(['(', ')'], " "))
            .or_else(|| bracketed.find_map(|part| Self::quotient(part).or(Self::above_datum(part))))
    }

    /// The same, but all of the text must be the unit.
    pub(crate) fn strict(text: &str) -> Option<Self> {
        Self::quotient(&plain(text))
    }

    pub(crate) fn is_si(self) -> bool {
        self.size == 1.0 && (self.powers[2] == 0 || self == Self::PASCAL)
    }

    /// What turns a value in this unit into one in `other`; `None` if they measure different things.
    /// A mass of water counts as its volume.
    pub fn factor_to(self, other: Self) -> Option<f64> {
        let by_volume = self.times(
            Self {
                size: WATER_DENSITY,
                powers: [-3, 0, 1],
            },
            -1,
        );
        let same = [self, by_volume]
            .into_iter()
            .find(|own| own.powers == other.powers)?;
        Some(same.size / other.size)
    }

    fn times(self, other: Self, power: i32) -> Self {
        let size = other.size.powi(power.abs());
        Self {
            size: if power < 0 {
                self.size / size
            } else {
                self.size * size
            },
            powers: [0, 1, 2].map(|k| self.powers[k] + power * other.powers[k]),
        }
    }

    fn quotient(text: &str) -> Option<Self> {
        let mut unit = Self::ONE;
        for (index, product) in text.split('/').enumerate() {
            let mut terms = product
                .split([' ', '.', '*', '·'])
                .filter(|term| !term.is_empty())
                .peekable();
            terms.peek()?;
            // A point in a number would be taken for a product.
            if product
                .as_bytes()
                .windows(2)
                .any(|pair| pair[0] == b'.' && pair[1].is_ascii_digit())
            {
                return None;
            }
            for term in terms {
                unit = unit.times(Self::term(term)?, if index == 0 { 1 } else { -1 });
            }
        }
        Some(unit).filter(|unit| unit.size.is_normal())
    }

    /// A count, a word and a power, each of which may be left out: `15min`, `s-1`.
    fn term(text: &str) -> Option<Self> {
        let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
        let count = text[..text.len() - rest.len()].parse().unwrap_or(1.0);
        let counted = Self {
            size: count,
            ..Self::ONE
        };
        if rest.is_empty() {
            return Some(counted);
        }
        let (word, power) = match (
            Self::word(rest),
            rest.find(|c: char| c == '-' || c.is_ascii_digit()),
        ) {
            (None, Some(at)) => match Self::word(&rest[..at]).zip(rest[at..].parse::<i8>().ok()) {
                Some(powered) => powered,
                None => return Some(counted.times(Self::glued(rest)?, 1)),
            },
            (word, _) => (word?, 1),
        };
        Some(counted.times(word, power.into()))
    }

    /// Terms with no space between them, of which the last has a negative power: `m3s-1`, `mmh-1`.
    fn glued(text: &str) -> Option<Self> {
        let (body, power) = text.rsplit_once('-').filter(|_| text.len() < 16)?;
        let power: i8 = power.parse().ok()?;
        body.char_indices().skip(1).find_map(|(at, _)| {
            let last = Self::word(&body[at..])?;
            Some(Self::term(&body[..at])?.times(last, -i32::from(power)))
        })
    }

    fn word(text: &str) -> Option<Self> {
        if text == "kg" {
            return Some(Self::si([0, 0, 1]));
        }
        let is_it =
            |word: &str| word == text || word.len() > 3 && text.strip_suffix('s') == Some(word);
        let &(_, size, kind) = WORDS
            .iter()
            .find(|(words, ..)| words.split(' ').any(is_it))?;
        Some(Self { size, ..kind })
    }

    /// A length, and then words that say what it is measured from: `ft, NAVD88`, `m+NAP`.
    fn above_datum(text: &str) -> Option<Self> {
        let mut words = text.split([' ', ',', '+']).filter(|word| !word.is_empty());
        let length = words
            .next()
            .filter(|&word| word != "in")
            .and_then(Self::word)?;
        let is_name = |word: &str| {
            let is_year = word.len() == 4 && word.parse::<u16>().is_ok_and(|year| year % 1000 > 0);
            is_year
                || word.starts_with(|c: char| c.is_alphabetic() && c != 'x') && !word.contains('/')
        };
        (length.powers == Self::METRE.powers && words.all(is_name)).then_some(length)
    }
}

/// In lower case, with each thing written one way.
pub(crate) fn plain_spelling(text: &str) -> String {
    let mut text = text.trim().to_lowercase();
    // Once its mark was dropped, a power of ten would read as a count above a hundred.
    for (power, raised) in (2..).zip("²³⁴⁵⁶".chars()) {
        for written in [
            format!("10^{power}"),
            format!("10**{power}"),
            format!("10{raised}"),
        ] {
            text = text.replace(&written, &format!("{} ", 10_u32.pow(power)));
        }
    }
    let text = text.replace("10^", "10?").replace("10**", "10?");
    REWRITES
        .iter()
        .fold(text, |text, (from, to)| text.replace(from, to))
}

/// A rate that is written without its stroke, as `ft3s` and `mmhr` are, with the stroke in each place
/// where it may belong.
pub(crate) fn unglued(word: &str) -> impl Iterator<Item = String> {
    word.char_indices().skip(1).take(15).filter_map(|(at, _)| {
        let (top, time) = word.split_at(at);
        // These would make units of `md` and `ind`.
        let is_chance = top.len() == 1 && time != "s" || top == "in" && !time.starts_with('h');
        let is_time = Unit::term(time)?.powers == Unit::SECOND.powers && time != "ms";
        (is_time && !is_chance && Unit::term(top).is_some()).then(|| format!("{top}/{time}"))
    })
}

fn plain(text: &str) -> String {
    let text = plain_spelling(text);
    // As in `in metres`, and unlike `in hr-1`.
    let named = text
        .strip_prefix("in ")
        .filter(|rest| !rest.contains('-') && Unit::quotient(rest).is_some());
    named.unwrap_or(&text).to_owned()
}

/// The unit of a USGS column such as `69928_00060` or `X_00060_00003`, from its parameter's code.
pub(crate) fn of_usgs_column(name: &str) -> Option<String> {
    let parts: Vec<&str> = name.trim().split('_').collect();
    let is_number = |part: &str| part.parse::<u32>().is_ok();
    let unit = |code: &str| match code {
        "00060" | "00061" | "72137" => Some("cfs"),
        "00062" | "00065" | "62614" | "62615" | "62619" | "62620" | "63160" | "72279" => Some("ft"),
        "00045" => Some("in"),
        "30207" => Some("m"),
        "30208" | "30209" => Some("m3/s"),
        _ => None,
    };
    // Only zeros in front tell a code that stands elsewhere from any other number.
    let elsewhere = || {
        parts
            .iter()
            .filter(|part| part.starts_with("000"))
            .find_map(|code| unit(code))
    };
    match parts[..] {
        [series, code, ..] if is_number(series) && is_number(code) && code.len() == 5 => Some(
            unit(code)
                .or_else(elsewhere)
                .map_or(format!("USGS parameter {code}"), str::to_owned),
        ),
        _ => elsewhere().map(str::to_owned),
    }
}

/// The unit that ends a name, as in `flow_cfs` and `rain_mm_h`, or stands in brackets within it.
pub(crate) fn in_name(name: &str) -> Option<String> {
    if let Some(unit) = name
        .split(['(', ')', '[', ']'])
        .nth(1)
        .filter(|unit| Unit::parse(unit).is_some())
    {
        return Some(unit.to_owned());
    }
    let words: Vec<&str> = name
        .split(['_', ' ', ','])
        .filter(|word| !word.is_empty())
        .collect();
    let mut endings = (1..words.len()).map(|first| {
        let ending = &words[first..];
        let is_rate = matches!(ending, [_, time] if Unit::word(time).is_some_and(|unit| unit.powers == Unit::SECOND.powers));
        ending.join(if is_rate { "/" } else { " " })
    });
    let is_unit = |ending: &String| {
        // These end names for other reasons, as in `flow_in` and `gauge 2 m`.
        let is_doubtful = ["in", "l", "mb", "kn", "mod"].contains(&ending.as_str())
            || !ending.starts_with(char::is_alphabetic);
        let has_count = ending.split(' ').any(|word| word.parse::<f64>().is_ok());
        !is_doubtful && !has_count && Unit::quotient(&plain(ending)).is_some()
    };
    endings.find(is_unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_read_as_agencies_write_them() {
        for (units, kind, factor) in [
            (
                "m|m AOD|mAHD|m+NAP|metres above sea level|in metres|m a.s.l.",
                Unit::METRE,
                1.0,
            ),
            (
                "ft, NAVD88|feet|ft NGVD 1929|ft) [navd88",
                Unit::METRE,
                0.3048,
            ),
            (
                "US survey foot|Foot_US|us-ft",
                Unit::METRE,
                0.304_800_609_601_219_2,
            ),
            (
                "m³/s|m3 s-1|m^3/s|m**3 s**-1|m³·s⁻¹|cumecs|m3s-1|m³s⁻¹|cubic meter per second",
                Unit::DISCHARGE,
                1.0,
            ),
            (
                "ft³/s|cfs|ft3/sec|cubic feet per second|site 3) (cfs",
                Unit::DISCHARGE,
                0.028_316_846_592,
            ),
            (
                "ML/day|1000 m3/d|10^3 m3/d|10³m³/d",
                Unit::DISCHARGE,
                1.0 / 86.4,
            ),
            (
                "mm/h|mm hr-1|mm per hour|kg m-2 h-1|l/m2/h|kg/(m2 h)|mmh-1|kgm-2h-1",
                Unit::SPEED,
                1e-3 / 3600.0,
            ),
            ("mm/15min|mm/15 min", Unit::SPEED, 1e-3 / 900.0),
            ("in/hr|in hr-1", Unit::SPEED, 0.0254 / 3600.0),
            ("m s**-1|ms-1", Unit::SPEED, 1.0),
            ("MGD", Unit::DISCHARGE, 3_785.411_784 / 86_400.0),
            (
                "ac-ft/d|acre-feet per day",
                Unit::DISCHARGE,
                1_233.481_837_547_52 / 86_400.0,
            ),
            ("hPa|millibars", Unit::PASCAL, 100.0),
        ] {
            for unit in units.split('|') {
                let found = Unit::parse(unit).and_then(|unit| unit.factor_to(kind));
                assert!(
                    found.is_some_and(|found| (found / factor - 1.0).abs() < 1e-15),
                    "{unit}: {found:?}"
                );
            }
        }
        for unknown in [
            "firkins",
            "m x100",
            "ft per fortnight",
            "0.1 m",
            "10^-3 m",
            "NAVD88",
            "",
        ] {
            assert_eq!(Unit::parse(unknown), None, "{unknown}");
        }
        assert_eq!(Unit::METRE.factor_to(Unit::SPEED), None);
    }

    #[test]
    fn a_name_may_end_in_its_unit() {
        for (name, unit) in [
            ("flow_cfs", Some("cfs")),
            ("rain_mm_h", Some("mm/h")),
            (
                "discharge, cubic feet per second",
                Some("cubic feet per second"),
            ),
            ("flow (cfs) observed", Some("cfs")),
            ("gauge 2 ft", Some("ft")),
            ("flow_in", None),
            ("gauge 12", None),
            ("ft", None),
        ] {
            assert_eq!(in_name(name).as_deref(), unit, "{name}");
        }
    }
}
