//! The unit of a column's values, from whatever in the table bears on it.
//!
//! A heading, its words, a column of units and the lines above the data are all searched. What
//! plainly gives a unit is used; two that differ are an error; and all else that might is a doubt.

use super::Table;
use crate::units::plain_spelling;
use crate::{InputError, Unit, quoted, units};

/// The headings of columns that hold units, or USGS's codes for them.
const UNIT_WORDS: &str =
    "unit units uom measure einheit unité unite unidad unidade eenheid enhet unità";
const CODE_NAMES: [&str; 3] = ["parameter_code", "parameter_cd", "parm_cd"];

/// Words in headings that say nothing of the unit.
const PLAIN_WORDS: &str = "value values data result reading measurement series mean average avg instantaneous \
    observed obs measured modelled modeled simulated sim predicted forecast verified design peak total \
    flow flows inflow outflow streamflow discharge rate runoff hydrograph baseflow \
    level levels surface stage height elevation elev eta zeta wl wse wsel ssh tide tidal surge wave water sea depth bed ground \
    rain rainfall precipitation precip prcp intensity infiltration loss wind speed velocity pressure air msl \
    point grid code band field dem dtm dsm alt altitude bathymetry topography \
    amplitude period gauge gage station site river stream inlet outlet upstream downstream left right \
    north south east west at of the in out no and above time times elapsed duration date";

/// Words that say what a height counts from.
const DATUM_WORDS: &str =
    "above asl amsl msl navd ngvd igld mllw mlw mhw mhhw lat aod od odn ahd nap nhn cd datum";

const SCALE_NAMES: &str = "multiplier scale factor scale_factor";

/// Words that change a unit's size.
const MULTIPLIERS: &str = "tens tenth tenths hundred hundreds hundredth hundredths thousand thousands thousandths million millions ×";

/// What a table says of a column's unit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StatedUnit {
    /// As [`Unit::parse`] takes it. One in brackets or in a column of units may still be unknown to that.
    pub unit: Option<String>,
    /// What might bear on it, but was not used.
    pub doubts: Vec<String>,
}

/// A text's words in lower case, cut at punctuation and where a capital follows a small letter.
pub(super) fn words(text: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), ' ');
    for character in text.chars() {
        // `hPa` and `kPa` stay whole.
        let is_prefixed = character == 'P' && matches!(before, 'h' | 'k');
        if before.is_lowercase() && character.is_uppercase() && !is_prefixed {
            spaced.push(' ');
        }
        spaced.push(character);
        before = character;
    }
    let spaced = plain_spelling(&spaced);
    // A dash before a digit belongs to a power, as in `m3 s-1`.
    let mut words: Vec<String> = Vec::new();
    for piece in spaced.split(|c: char| !c.is_alphanumeric() && !"-%×".contains(c)) {
        for (index, part) in piece
            .split('-')
            .enumerate()
            .filter(|(_, part)| !part.is_empty())
        {
            match words
                .last_mut()
                .filter(|_| index > 0 && ["1", "2"].contains(&part))
            {
                Some(last) => *last += &format!("-{part}"),
                None => words.push(part.to_owned()),
            }
        }
    }
    words
}

pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

/// The longest run of words that reads as a unit that `fits`, and where it lies.
fn unit_among(
    words: &[String],
    fits: &dyn Fn(Unit) -> bool,
) -> Option<(String, std::ops::Range<usize>)> {
    let runs = (1..=words.len().min(5)).rev().flat_map(|length| {
        (length..=words.len())
            .rev()
            .map(move |end| end - length..end)
    });
    runs.into_iter().find_map(|run| {
        let own = &words[run.clone()];
        let (last, before) = own.split_last()?;
        // A number before a unit is as often a gauge's as a count, and `in` before one is English.
        let is_led_astray =
            !own[0].starts_with(char::is_alphabetic) || own[0] == "in" && own.len() > 2;
        let has_count = before
            .iter()
            .chain([last])
            .any(|word| word.parse::<u32>().is_ok());
        let mut readings = vec![own.join(" "), format!("{}/{last}", before.join(" "))];
        readings.extend(units::unglued(last).filter(|_| before.is_empty()));
        if let [top @ .., count, time] = own
            && count.parse::<u32>().is_ok()
            && !top.is_empty()
        {
            readings = vec![format!("{}/{count}{time}", top.join(" "))];
        } else if has_count {
            return None;
        }
        let reading = readings
            .into_iter()
            .find(|text| !is_led_astray && Unit::strict(text).is_some_and(fits))?;
        Some((reading, run))
    })
}

/// What has been found so far.
#[derive(Default)]
struct Clues {
    units: Vec<String>,
    doubts: Vec<String>,
    /// They matter only if no unit is found.
    hints: Vec<String>,
}

fn differ(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|unit| Unit::parse(unit).filter(|&unit| unit != Unit::ONE));
    a.zip(b).is_some_and(|(a, b)| {
        a.factor_to(b)
            .is_none_or(|factor| (factor - 1.0).abs() > 1e-4)
    })
}

/// A word that changes a unit's size: `thousands`, `x100`, or a power of ten that the `unit` left out.
fn multiplier<'a>(words: &'a [String], unit: Option<&String>) -> Option<&'a String> {
    words.iter().find(|word| {
        let count = word.trim_start_matches(['x', '×']);
        let digits = &count[..count
            .find(|c: char| !c.is_ascii_digit())
            .unwrap_or(count.len())];
        let is_power = digits.len() > 1 && digits.trim_end_matches('0') == "1";
        let is_left_out =
            digits.len() > 2 && unit.is_some_and(|unit| !plain_spelling(unit).contains(digits));
        is_among(word, MULTIPLIERS) || is_power && (count.len() < word.len() || is_left_out)
    })
}

impl Table {
    /// The unit of a column whose values must be in one that `fits`.
    pub fn stated_unit(
        &self,
        column: usize,
        fits: &dyn Fn(Unit) -> bool,
    ) -> Result<StatedUnit, InputError> {
        let (mut clues, label) = (
            self.clues_in_heading(column, fits),
            quoted(self.label(column)),
        );
        clues.units.extend(self.units_in_columns(column, fits)?);
        self.add_clues_around(&mut clues, fits);
        let Clues {
            units,
            mut doubts,
            hints,
        } = clues;
        if let Some(other) = units.iter().find(|other| differ(&units[0], other)) {
            let (first, other) = (quoted(&units[0]), quoted(other));
            return Err(self.error(format!("column {label} is said to be both in {first} and in {other}; set `unit` to the right one")));
        }
        if let Some(word) = multiplier(&words(self.label(column)), units.first()) {
            doubts.push(format!(
                "{} in its heading {label} may change the unit's size, but is not used",
                quoted(word)
            ));
        }
        doubts.extend(hints.into_iter().filter(|_| units.is_empty()));
        Ok(StatedUnit {
            unit: units.into_iter().next(),
            doubts,
        })
    }

    fn clues_in_heading(&self, column: usize, fits: &dyn Fn(Unit) -> bool) -> Clues {
        let (heading, mut clues) = (&self.columns[column].heading, Clues::default());
        let say = |word: &str, what: &str| {
            format!(
                "{} in its heading {} {what}",
                quoted(word),
                quoted(&heading.label)
            )
        };
        let ending = || {
            self.unit_in_name(column)
                .filter(|unit| Unit::parse(unit).is_some_and(fits))
        };
        clues.units.extend(
            heading
                .unit
                .clone()
                .filter(|unit| unit != "-")
                .or_else(ending),
        );
        let bracket = heading
            .label
            .find(['(', '['])
            .filter(|_| heading.unit.is_some());
        let mut left = words(&heading.label[..bracket.unwrap_or(heading.label.len())]);
        if let Some((unit, run)) = unit_among(&left, fits) {
            // Short words and lengths stand in names for other reasons too, as in `flow_in` and `Ft Worth`.
            let is_length =
                Unit::parse(&unit).is_some_and(|unit| unit.factor_to(Unit::METRE).is_some());
            let is_datum = |word: &String| {
                is_among(
                    word.trim_end_matches(|c: char| c.is_ascii_digit()),
                    DATUM_WORDS,
                )
            };
            let is_chance = is_among(&unit, "in l mb kn mod")
                || is_length && !left.get(run.end).is_none_or(is_datum)
                || unit.len() == 1 && run.end < left.len();
            let doubt = say(&unit, "may be a unit, but is not taken as one");
            match clues.units.first() {
                None if !is_chance => clues.units.push(unit),
                None => clues
                    .hints
                    .extend((!Unit::parse(&unit).is_some_and(Unit::is_si)).then_some(doubt)),
                Some(own) => clues
                    .doubts
                    .extend((!is_chance && differ(own, &unit)).then_some(doubt)),
            }
            left.drain(run);
        }
        let is_unknown = |word: &&String| {
            let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
            stem.chars().count() > 1 && !is_among(stem, PLAIN_WORDS) && !is_among(stem, DATUM_WORDS)
        };
        if clues.hints.is_empty() {
            clues.hints.extend(
                left.iter()
                    .find(is_unknown)
                    .map(|word| say(word, "is not understood")),
            );
        }
        clues
    }

    /// The distinct texts of a column.
    pub(super) fn texts(&self, column: usize) -> Vec<&str> {
        let mut texts: Vec<&str> = self.columns[column]
            .texts()
            .filter(|text| !text.is_empty())
            .collect();
        texts.sort_unstable();
        texts.dedup();
        texts
    }

    /// What the columns that hold units say of another.
    fn units_in_columns(
        &self,
        of: usize,
        fits: &dyn Fn(Unit) -> bool,
    ) -> Result<Vec<String>, InputError> {
        let is_fit = |text: &str| Unit::parse(text).is_some_and(fits);
        let is_named = |column: usize| {
            words(self.label(column))
                .iter()
                .any(|word| is_among(word, UNIT_WORDS))
        };
        let is_coded = |column: usize| CODE_NAMES.contains(&&*self.columns[column].heading.name);
        let of_units = |column: usize| -> Option<Vec<String>> {
            let texts = self.texts(column);
            if is_coded(column) {
                return texts
                    .iter()
                    .map(|code| units::of_usgs_column(&format!("0_{code:0>5}")))
                    .collect();
            }
            // Flags are letters too, as `M` is for missing.
            let looks_so = texts.iter().all(|text| text.len() > 1 && is_fit(text));
            let holds_units =
                !self.has_values(column) && !texts.is_empty() && (is_named(column) || looks_so);
            holds_units.then(|| texts.iter().map(|text| text.to_lowercase()).collect())
        };
        let mut all: Vec<(usize, Vec<String>)> = (0..self.width())
            .filter_map(|column| Some((column, of_units(column)?)))
            .collect();
        // Among several values, each has the units that follow it, or that are named after it.
        let owner = |column: usize| {
            let values = || {
                (0..self.width()).filter(|&other| {
                    self.is_data(other) && !self.has_stamps(other) && !is_coded(other)
                })
            };
            let name = &self.columns[column].heading.name;
            let by_name = values().filter(|&other| {
                !self.label(other).is_empty() && name.starts_with(&self.columns[other].heading.name)
            });
            by_name
                .max_by_key(|&other| self.label(other).len())
                .or(values().rfind(|&other| other < column))
        };
        if all
            .iter()
            .any(|(column, _)| owner(*column) == Some(of) && !is_coded(*column))
        {
            all.retain(|(column, _)| owner(*column) == Some(of) && !is_coded(*column));
        } else {
            let has_own = self.unit(of).is_some();
            all.retain(|(column, units)| {
                !has_own
                    && units
                        .iter()
                        .any(|unit| is_fit(unit) || is_coded(*column) && fits(Unit::DISCHARGE))
            });
        }
        match all.iter().find(|(_, units)| {
            units
                .iter()
                .any(|unit| Unit::parse(unit) != Unit::parse(&units[0]))
        }) {
            Some((column, units)) => Err(self.error(format!(
                "column {} gives several units, {} and {}; keep the rows of one quantity",
                quoted(self.label(*column)),
                quoted(&units[0]),
                quoted(&units[units.len() - 1])
            ))),
            None => Ok(all
                .into_iter()
                .flat_map(|(_, units)| units.into_iter().next())
                .collect()),
        }
    }

    /// Takes a unit that a line above the data declares, as `Units: cfs` does, and notes any that such a
    /// line or a column of text only mentions.
    fn add_clues_around(&self, clues: &mut Clues, fits: &dyn Fn(Unit) -> bool) {
        let declared = self.notes.iter().find_map(|(_, line)| {
            let (key, value) = line.split_once([':', '=', ',', ';', '\t'])?;
            let value = value.trim_matches([' ', ',', ';', '\t', '"']);
            let is_key = is_among(&key.trim_matches([' ', '"']).to_lowercase(), UNIT_WORDS);
            (is_key && Unit::strict(value).is_some_and(fits)).then(|| value.to_lowercase())
        });
        if clues.units.is_empty() {
            clues.units.extend(declared);
        }
        let above = self.notes.iter().map(|(number, line)| (*number, &line[..]));
        let beside = (0..self.width()).filter(|&column| !self.has_values(column));
        let mut texts =
            above.chain(beside.filter_map(|column| Some((self.line(0), self.text(0, column)?))));
        clues.hints.extend(texts.find_map(|(number, text)| {
            let mut words = words(text);
            words.retain(|word| word != "in");
            let is_foreign = |unit: Unit| fits(unit) && !unit.is_si();
            let (unit, _) = unit_among(&words, &is_foreign).filter(|(unit, _)| unit.len() > 1)?;
            Some(format!(
                "line {number} speaks of {}, which is not used",
                quoted(&unit)
            ))
        }));
        let scales = (0..self.width())
            .filter(|&column| is_among(&self.columns[column].heading.name, SCALE_NAMES));
        clues.doubts.extend(scales.map(|column| {
            format!(
                "column {} may change the unit's size, but is not used",
                quoted(self.label(column))
            )
        }));
    }
}
