//! Stored expected values: one insta snapshot for each study, a line for each value.
//!
//! ```text
//! format 2
//! vortex paper-element N=3 cells=64 l2_all = 7.374012e-4 ± 0.001% [default full]
//! ```
//!
//! The brackets name the sizes that read a line, unless all do. The band is a copy of the code's.
//! Format 1 has no brackets and no rates.

use std::cmp::{max_by, min_by};
use std::path::{Path, PathBuf};

use super::error::{read_file, write_file};
use super::table::four_digits;
use crate::{Error, Key, Size, Tolerance};

const FORMATS: [&str; 2] = ["format 1", "format 2"];

/// The narrowest band that format 1 had. It kept only four digits.
const FORMAT_1_BAND: Tolerance = Tolerance::Percent(0.5);

#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    pub key: Key,
    /// The key as it is stored.
    pub name: String,
    pub value: f64,
    pub tolerance: Tolerance,
    pub is_rate: bool,
}

impl Measurement {
    pub fn new(key: Key, value: f64, tolerance: Tolerance, is_rate: bool) -> Self {
        Self {
            name: key.to_string(),
            key,
            value,
            tolerance,
            is_rate,
        }
    }
}

#[derive(Clone, Debug)]
struct Line {
    name: String,
    value: f64,
    tolerance: Tolerance,
    sizes: Vec<Size>,
}

impl Line {
    fn parse(line: &str) -> Option<Self> {
        let number = |text: &str| text.trim().parse().ok().filter(|x: &f64| x.is_finite());
        let (name, rest) = line.rsplit_once(" = ")?;
        let (value, rest) = rest.split_once('±')?;
        let (tolerance, sizes) = rest
            .split_once('[')
            .unwrap_or((rest, "quick default full]"));
        let tolerance = match tolerance.trim().strip_suffix('%') {
            Some(percent) => Tolerance::Percent(number(percent)?),
            None => Tolerance::Absolute(number(tolerance)?),
        };
        let size = |word| Size::ALL.into_iter().find(|size| size.name() == word);
        let sizes = sizes.trim_end().strip_suffix(']')?.split(' ');
        Some(Self {
            name: name.to_owned(),
            value: number(value)?,
            tolerance,
            sizes: sizes.map(size).collect::<Option<_>>()?,
        })
    }

    fn text(&self) -> String {
        let Self {
            name,
            value,
            tolerance,
            sizes,
        } = self;
        let decimals = if tolerance.is_fine(*value) { 6 } else { 3 };
        let names: Vec<_> = sizes.iter().map(|size| size.name()).collect();
        match names.len() == Size::ALL.len() {
            true => format!("{name} = {value:.decimals$e} ± {tolerance}\n"),
            false => format!(
                "{name} = {value:.decimals$e} ± {tolerance} [{}]\n",
                names.join(" ")
            ),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct References {
    lines: Vec<Line>,
    is_format_1: bool,
}

fn path(folder: &Path, study: &str) -> PathBuf {
    folder.join(format!("{study}.snap"))
}

impl References {
    /// The study's snapshot in `folder` if there is one, else the embedded one, else nothing.
    pub fn load(folder: Option<&Path>, study: &str) -> Result<Self, Error> {
        let Some(file) = folder
            .map(|folder| path(folder, study))
            .filter(|file| file.exists())
        else {
            let embedded = shoal_references::SNAPSHOTS
                .iter()
                .find(|(name, _)| *name == study);
            let parsed = embedded.map_or(Ok(Self::default()), |(_, text)| Self::parse(text));
            return parsed.map_err(|cause| Error::Input(format!("{study}.snap: {cause}")));
        };
        let text = read_file(&file)?;
        let mut own = Self::parse(&text)
            .map_err(|cause| Error::Input(format!("{}: {cause}", file.display())))?;
        // A file of format 1 is older than some of its study's runs, which take the embedded values.
        if own.is_format_1 {
            let mut newer = Self::load(None, study)?.lines;
            newer.retain(|line| {
                matches!(line.tolerance, Tolerance::Percent(_)) && own.get(&line.name).is_none()
            });
            own.lines.extend(newer);
        }
        Ok(own)
    }

    fn parse(text: &str) -> Result<Self, String> {
        let lines = (1..).zip(text.lines());
        // insta's header lies between two lines of dashes.
        let mut body = lines.skip(1).skip_while(|(_, line)| *line != "---").skip(1);
        let Some((_, format)) = body.next().filter(|(_, line)| FORMATS.contains(line)) else {
            return Err(format!(
                "expected an insta header, then `{}`",
                FORMATS.join("` or `")
            ));
        };
        let mut references = Self {
            lines: Vec::new(),
            is_format_1: format == FORMATS[0],
        };
        for (number, line) in body.filter(|(_, line)| !line.trim().is_empty()) {
            let entry = Line::parse(line)
                .ok_or_else(|| format!("line {number}: expected `name = value ± band [sizes]`"))?;
            if references.get(&entry.name).is_some() {
                return Err(format!("line {number}: `{}` is given twice", entry.name));
            }
            references.lines.push(entry);
        }
        Ok(references)
    }

    fn get(&self, name: &str) -> Option<&Line> {
        self.lines.iter().find(|stored| stored.name == name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// Whether `measured` is stored, with the same tolerance, and lies within it.
    pub fn admits(&self, measured: &Measurement) -> bool {
        self.get(&measured.name).is_some_and(|stored| {
            stored.tolerance == measured.tolerance
                && stored.tolerance.admits(measured.value, stored.value)
        })
    }

    /// A key, what was expected and measured, and whether that passes, for each measurement and
    /// for each line that this size should have read and did not.
    pub fn compare(
        &self,
        measurements: &[Measurement],
        size: Size,
    ) -> Vec<(Key, [String; 2], bool)> {
        let mut verdicts = Vec::new();
        for measured in measurements {
            let missing = [
                "a stored value, which --bless records".into(),
                four_digits(measured.value),
            ];
            let (words, passed) = match self.get(&measured.name) {
                Some(stored) => self.judge(stored, measured),
                None if self.is_format_1 && measured.is_rate => continue,
                None => (missing, false),
            };
            verdicts.push((measured.key.clone(), words, passed));
        }
        let is_read = |line: &Line| {
            measurements
                .iter()
                .any(|measured| measured.name == line.name)
        };
        for line in self
            .lines
            .iter()
            .filter(|line| !self.is_format_1 && line.sizes.contains(&size) && !is_read(line))
        {
            let words = ["a check that reads this stored line".into(), "none".into()];
            verdicts.push((Key::from(&line.name), words, false));
        }
        verdicts
    }

    fn judge(&self, stored: &Line, measured: &Measurement) -> ([String; 2], bool) {
        let (mut band, value) = (stored.tolerance, stored.value);
        // Format 1 had wider bands, which could hide an edit, so the code's take their place.
        if self.is_format_1 {
            let width = |tolerance: &Tolerance| tolerance.around(value);
            let narrower = |a: &Tolerance, b: &Tolerance| width(a).total_cmp(&width(b));
            band = max_by(
                min_by(band, FORMAT_1_BAND, narrower),
                measured.tolerance,
                narrower,
            );
        } else if band != measured.tolerance {
            let words = [
                format!("the code's band, ± {}", measured.tolerance),
                format!("± {band} in the file"),
            ];
            return (words, false);
        }
        let show = |x: f64| {
            if band.is_fine(value) {
                format!("{x:.6e}")
            } else {
                four_digits(x)
            }
        };
        let words = [format!("{} ± {band}", show(value)), show(measured.value)];
        (words, band.admits(measured.value, value))
    }

    /// These references as `size` measured them. Of the values already stored, only the `chosen` are
    /// replaced. Lines that other sizes read stay.
    pub fn updated(
        &self,
        measurements: &[Measurement],
        size: Size,
        chosen: impl Fn(&Measurement) -> bool,
    ) -> Self {
        let mut lines = self.lines.clone();
        lines
            .iter_mut()
            .for_each(|line| line.sizes.retain(|&own| own != size));
        for measured in measurements {
            let place = lines.iter().position(|line| line.name == measured.name);
            let Measurement {
                value, tolerance, ..
            } = *measured;
            let line = match place {
                Some(place) => &mut lines[place],
                None => lines.push_mut(Line {
                    name: measured.name.clone(),
                    value,
                    tolerance,
                    sizes: Vec::new(),
                }),
            };
            if chosen(measured) {
                (line.value, line.tolerance) = (value, tolerance);
            }
            line.sizes.push(size);
            line.sizes.sort();
            line.sizes.dedup();
        }
        lines.retain(|line| !line.sizes.is_empty());
        Self {
            lines,
            is_format_1: false,
        }
    }

    pub fn body(&self) -> String {
        format!(
            "{}\n{}",
            FORMATS[1],
            self.lines.iter().map(Line::text).collect::<String>()
        )
    }

    pub fn save(&self, folder: &Path, study: &str) -> Result<(), Error> {
        let header = "---\nsource: crates/shoal-verify/tests/verify/studies.rs\n---\n";
        write_file(&path(folder, study), &format!("{header}{}", self.body()))
    }
}
