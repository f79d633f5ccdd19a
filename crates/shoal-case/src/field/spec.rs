//! The keys of `{ file = ... }`, which say what to read and what to do to it.

use std::path::Path;

use shoal_geo::{ColumnChoice, Declaration, Wanted};
use shoal_text::InputError;

use super::quantity::{Quantity, Time};
use super::totals::Totals;
use crate::entry::Entry;
use crate::understood::Understood;
use crate::units::{self, Measure};

const KEYS: [&str; 10] = [
    "file", "column", "band", "variable", "crs", "unit", "scale", "offset", "fill", "classes",
];
const TIME_KEYS: [&str; 7] = [
    "shift",
    "time_column",
    "time_scale",
    "timezone",
    "day_first",
    "steps",
    "totals",
];

pub(super) struct FileSpec<'a> {
    pub entry: &'a Entry<'a>,
    pub quantity: Quantity,
    pub end_time: f64,
    pub choice: Option<ColumnChoice>,
    usual_names: &'static [&'static str],
    pub scale: Option<f64>,
    offset: f64,
    /// The seconds that are added to its times.
    pub shift: f64,
    pub totals: Option<Totals>,
}

pub(super) fn choice(entry: &Entry) -> Option<ColumnChoice> {
    match entry.as_text() {
        Some(name) => Some(ColumnChoice::Name(name.to_owned())),
        None => entry.count(1000).map(ColumnChoice::Number),
    }
}

/// The names and standard names that a NetCDF variable usually has.
fn usual_names(measure: Measure) -> &'static [&'static str] {
    match measure {
        Measure::Height => &[
            "elevation",
            "z",
            "band1",
            "height_above_mean_sea_level",
            "surface_altitude",
        ],
        Measure::Rate => &[
            "rain",
            "tp",
            "pr",
            "precip",
            "precipitation",
            "rainfall_rate",
            "precipitation_flux",
            "lwe_precipitation_rate",
        ],
        Measure::Pressure => &[
            "msl",
            "slp",
            "psl",
            "prmsl",
            "pressure",
            "air_pressure_at_mean_sea_level",
            "air_pressure_at_sea_level",
        ],
        _ => &[],
    }
}

impl<'a> FileSpec<'a> {
    pub fn new(
        entry: &'a Entry<'a>,
        quantity: Quantity,
        end_time: f64,
        constant: &dyn Fn(&Entry) -> Option<f64>,
    ) -> Self {
        entry.allow(
            &[
                &KEYS[..],
                if quantity.time == Time::Freely {
                    &TIME_KEYS
                } else {
                    &[]
                },
            ]
            .concat(),
        );
        let number = |name| constant(&entry.get(name)?);
        let totals = entry
            .get("totals")
            .and_then(|totals| match quantity.measure {
                Measure::Rate => {
                    totals.choice(&[("interval", Totals::Interval), ("running", Totals::Running)])
                }
                _ => totals.fail("applies only to rain and infiltration"),
            });
        Self {
            entry,
            quantity,
            end_time,
            choice: entry
                .at_most_one_of(&["column", "band", "variable"])
                .as_ref()
                .and_then(choice),
            usual_names: usual_names(quantity.measure),
            scale: number("scale"),
            offset: number("offset").unwrap_or(0.0),
            shift: number("shift").unwrap_or(0.0),
            totals,
        }
    }

    pub fn usually_named(self, usual_names: &'static [&'static str]) -> Self {
        Self {
            usual_names,
            ..self
        }
    }

    pub fn wanted(&self) -> Wanted<'_> {
        let mut wanted = Wanted::default();
        (wanted.choice, wanted.usual_names) = (self.choice.as_ref(), self.usual_names);
        wanted
    }

    pub fn fail<T>(&self, path: &Path, message: String) -> Option<T> {
        self.entry.fail(InputError::new(path, message))
    }

    /// Notes a fault for each of these keys that is given.
    pub fn refuse(&self, keys: &[&str], kind: &str) {
        for entry in keys.iter().filter_map(|key| self.entry.get(key)) {
            entry.reject(format!("does not apply to {kind}"));
        }
    }

    /// What the file's values are of.
    pub fn measure(&self) -> Measure {
        match self.totals {
            _ if self.entry.get("classes").is_some() => Measure::Coefficient,
            Some(_) => Measure::Depth,
            None => self.quantity.measure,
        }
    }

    /// From a file's unit to SI.
    pub fn factor(&self, path: &Path, declared: &Declaration) -> Option<f64> {
        units::factor(self.entry, path, declared, self.measure(), self.scale)
    }

    /// Whether a key says what the values are in.
    pub fn settles_unit(&self) -> bool {
        self.entry.get("unit").is_some() || self.scale.is_some_and(|scale| scale != -1.0)
    }

    pub fn warn_of_unit(&self, path: &Path, declared: &Declaration) {
        for doubt in declared.doubts.iter().filter(|_| !self.settles_unit()) {
            let taken =
                units::taken(self.entry, declared, self.measure(), None).unwrap_or_default();
            self.entry.document.warn(
                path,
                format!("{doubt}; the values are taken in {taken}. `unit` settles it"),
            );
        }
    }

    /// What was taken from a file, whose values in SI lie within `range`.
    pub fn understood(
        &self,
        path: &Path,
        what: String,
        declared: &Declaration,
        range: [f64; 2],
    ) -> Understood {
        let (unit, factor) = self.quantity.measure.customary();
        Understood {
            unit: units::taken(self.entry, declared, self.measure(), self.scale),
            range: Some((range.map(|value| factor * value), unit)),
            ..Understood::new(&self.entry.key, path, what)
        }
    }

    /// From a value in SI to the field's.
    pub fn conversion(&self) -> impl Fn(f64) -> f64 + Copy + use<> {
        let (scale, offset, quantity) = (self.scale.unwrap_or(1.0), self.offset, self.quantity);
        move |value| quantity.rounded(scale * value + offset)
    }

    pub fn reach(&self) -> Option<f64> {
        self.entry.get("fill")?.positive()
    }

    pub fn overhang(&self) -> Option<f64> {
        self.entry.document.siting.borrow().overhang
    }

    pub fn is_stepped(&self) -> bool {
        self.entry.get("steps").and_then(|entry| entry.flag()) == Some(true)
    }
}
