//! A case file's text, and what is noted while reading it: faults, warnings, conversions and a fingerprint.

use std::cell::RefCell;
use std::fmt;
use std::path::{Path, PathBuf};

use shoal_geo::Crs;
use shoal_text::{Calendar, InputError, Origin, Table, decode};

use crate::digest::{Hashes, Part};
use crate::given::Given;
use crate::rules::Rules;
use crate::understood::Understood;

/// Reading goes on after a fault, but no more than this many are kept.
const MOST_FAULTS: usize = 50;

/// Everything found wrong with a case: at least one fault. It prints one to a line.
#[derive(Clone, Debug)]
pub struct Faults(Vec<InputError>);

impl Faults {
    /// The faults.
    pub fn list(&self) -> &[InputError] {
        &self.0
    }
}

impl From<InputError> for Faults {
    fn from(fault: InputError) -> Self {
        Self(vec![fault])
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.0.iter().map(InputError::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Faults {}

/// A file that a case has read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// From the case file's folder.
    pub path: PathBuf,
    /// Its size.
    pub bytes: u64,
    /// Its CRC-32, unless it was read only in part.
    pub checksum: Option<u32>,
}

/// The model's coordinates, as far as they are known.
#[derive(Default)]
pub(crate) struct Siting {
    pub crs: Option<Crs>,
    /// The box around the mesh, once its outline is known.
    pub extent: Option<[[f64; 2]; 2]>,
    /// The system that the mesh was transformed from, and the box around it there.
    pub source: Option<(Crs, [[f64; 2]; 2])>,
    /// How far the mesh may reach beyond a grid's data, if its outline was drawn along their edge.
    pub overhang: Option<f64>,
    /// The code that the first GeoTIFF in the model's coordinates has.
    pub raster_epsg: Option<u16>,
}

/// The model's clock.
#[derive(Default)]
pub(crate) struct Clock {
    pub calendar: Calendar,
    /// Time 0, in seconds since 1970 began, if it is known.
    pub start: Option<f64>,
    /// Time 0, if it was not known at first and some files were read as if it were another.
    pub found_start: Option<f64>,
    /// The first time at which a series that drives the model runs out, and its file.
    pub data_end: Option<(f64, PathBuf)>,
    /// What is unsure about files' zones, and whether it is a fault, should their dates matter.
    pub zone_doubts: Vec<(PathBuf, String, bool)>,
    /// Where each dated file begins.
    pub origins: Vec<(PathBuf, Origin)>,
}

pub(crate) struct Document<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    faults: RefCell<Vec<InputError>>,
    warnings: RefCell<Vec<String>>,
    pub conversions: RefCell<Vec<String>>,
    pub inputs: RefCell<Vec<Input>>,
    understood: RefCell<Vec<Understood>>,
    pub hashes: RefCell<Hashes>,
    pub rules: Rules,
    pub given: &'a [Given],
    pub siting: RefCell<Siting>,
    pub clock: RefCell<Clock>,
}

impl<'a> Document<'a> {
    pub(crate) fn new(path: &'a Path, text: &'a str, given: &'a [Given], rules: Rules) -> Self {
        let (faults, warnings, conversions, inputs, siting, clock) = Default::default();
        Self {
            path,
            text,
            faults,
            warnings,
            conversions,
            inputs,
            rules,
            given,
            siting,
            clock,
            hashes: RefCell::default(),
            understood: RefCell::default(),
        }
    }

    /// Notes a fault. Throughout the crate, `None` from a reader means that one was noted.
    pub(crate) fn fail<T>(&self, fault: impl FnOnce() -> InputError) -> Option<T> {
        let mut faults = self.faults.borrow_mut();
        if faults.len() < MOST_FAULTS {
            let fault = fault();
            if !faults.contains(&fault) {
                faults.push(fault);
            }
        }
        None
    }

    pub(crate) fn check<T>(&self, result: Result<T, InputError>) -> Option<T> {
        result.map_or_else(|fault| self.fail(|| fault), Some)
    }

    pub(crate) fn table(&self, path: &Path, bytes: &[u8]) -> Option<Table> {
        self.check(decode(bytes, path).and_then(|text| Table::parse(&text, path)))
    }

    pub(crate) fn warn(&self, path: &Path, message: impl fmt::Display) {
        add_once(&self.warnings, format!("{}: {message}", path.display()));
    }

    /// Notes what was done to a file's content. The `figures` that decide it join the fingerprint.
    pub(crate) fn converted(&self, path: &Path, message: impl fmt::Display, figures: &[f64]) {
        add_once(&self.conversions, format!("{}: {message}", path.display()));
        figures
            .iter()
            .for_each(|&figure| self.absorb_as(Part::Conversion, &(figure as f32).to_le_bytes()));
    }

    /// Notes what a key took from a file, in place of what it took over a first mesh.
    pub(crate) fn understand(&self, mut input: Understood) {
        if let Ok(path) = input.path.strip_prefix(self.resolve("")) {
            input.path = path.to_owned();
        }
        let mut all = self.understood.borrow_mut();
        all.retain(|own| {
            (&own.key, &own.path, &own.what) != (&input.key, &input.path, &input.what)
        });
        all.push(input);
    }

    /// Dated inputs count from `start`, which was not known while they were read.
    pub(crate) fn take_understood(&self, start: Option<f64>) -> Vec<Understood> {
        let dated = |input: Understood| Understood {
            start: input.start.and(start),
            ..input
        };
        self.understood.take().into_iter().map(dated).collect()
    }

    /// Does something that leaves the fingerprint as it was.
    pub(crate) fn aside<T>(&self, task: impl FnOnce() -> T) -> T {
        let hashes = self.hashes.borrow().clone();
        let result = task();
        self.hashes.replace(hashes);
        result
    }

    /// The warnings so far about a file, to follow a fault that they may explain.
    pub(crate) fn doubts_about(&self, path: &Path) -> String {
        let (prefix, notes) = (
            format!("{}: ", path.display()),
            [self.conversions.borrow(), self.warnings.borrow()],
        );
        let own = notes
            .iter()
            .flat_map(|notes| notes.iter())
            .filter_map(|note| note.strip_prefix(&prefix));
        own.map(|note| format!("; {note}")).collect()
    }

    /// A path as written in the case file, which is relative to that file.
    pub(crate) fn resolve(&self, written: &str) -> PathBuf {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let path = folder.join(written);
        // A case written on Windows should run elsewhere.
        if path.exists() {
            path
        } else {
            folder.join(written.replace('\\', "/"))
        }
    }

    /// Adds one of the case's own values to its hashes.
    pub(crate) fn absorb(&self, bytes: &[u8]) {
        self.absorb_as(Part::Value, bytes);
    }

    pub(crate) fn absorb_as(&self, part: Part, bytes: &[u8]) {
        self.hashes.borrow_mut().add(part, bytes);
    }

    pub(crate) fn take_warnings(&self) -> Vec<String> {
        self.warnings.take()
    }

    /// `value`, if no fault was noted.
    pub(crate) fn conclude<T>(&self, value: Option<T>) -> Result<T, Faults> {
        let faults = self.faults.take();
        value.filter(|_| faults.is_empty()).ok_or(Faults(faults))
    }
}

pub(crate) fn add_once<T: PartialEq>(list: &RefCell<Vec<T>>, item: T) {
    let mut list = list.borrow_mut();
    if !list.contains(&item) {
        list.push(item);
    }
}
