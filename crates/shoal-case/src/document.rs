//! A case file's text, and what is noted while reading it: faults, warnings and a fingerprint.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::path::{Path, PathBuf};

use shoal_text::{InputError, Table, decode};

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

pub(crate) struct Document<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    faults: RefCell<Vec<InputError>>,
    warnings: RefCell<Vec<String>>,
    fingerprint: Cell<u64>,
    /// Whether outlines may be thinned, and whether any was.
    pub may_thin: bool,
    pub was_thinned: Cell<bool>,
    /// Time 0 for dated files, in seconds since 1970 began, if it is known; and each one's first date.
    pub start: Cell<Option<f64>>,
    pub dates: RefCell<Vec<f64>>,
}

impl<'a> Document<'a> {
    pub(crate) fn new(path: &'a Path, text: &'a str, may_thin: bool) -> Self {
        let (faults, warnings) = Default::default();
        Self {
            path,
            text,
            faults,
            warnings,
            may_thin,
            was_thinned: Cell::new(false),
            start: Cell::new(None),
            dates: RefCell::default(),
            fingerprint: Cell::new(0xcbf2_9ce4_8422_2325),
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

    /// How long after time 0 a dated file begins.
    pub(crate) fn delay_of(&self, date: f64) -> f64 {
        self.dates.borrow_mut().push(date);
        self.start.get().map_or(0.0, |start| date - start)
    }

    pub(crate) fn table(&self, path: &Path, bytes: &[u8]) -> Option<Table> {
        self.check(decode(bytes, path).and_then(|text| Table::parse(&text, path)))
    }

    pub(crate) fn warn(&self, path: &Path, message: impl fmt::Display) {
        let warning = format!("{}: {message}", path.display());
        let mut warnings = self.warnings.borrow_mut();
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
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

    /// Adds to the fingerprint, by FNV-1a, which is the same on every machine and in every version.
    pub(crate) fn absorb(&self, bytes: &[u8]) {
        let length = (bytes.len() as u64).to_le_bytes();
        let mut hash = self.fingerprint.get();
        for &byte in length.iter().chain(bytes) {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
        self.fingerprint.set(hash);
    }

    pub(crate) fn fingerprint(&self) -> u64 {
        self.fingerprint.get()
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
