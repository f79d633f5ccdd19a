//! Why a simulation could not start or go on.

use std::fmt;

use crate::Communicator;

/// A fault in the input, or a run that failed. Every rank gets the same one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The bits of `x`, `y` and `t`, which are NaN where they are not known.
    coordinates: [u64; 3],
}

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The problem or the settings are at fault.
    Input,
    /// The state is not finite, or a depth is negative.
    Unsound,
    /// The step has become too short to go on.
    Collapse,
    /// The solution does not fit in memory.
    Memory,
}

impl ErrorKind {
    const ALL: [Self; 4] = [Self::Input, Self::Unsound, Self::Collapse, Self::Memory];
}

impl Error {
    /// Whether the problem or settings are at fault, rather than the run.
    pub fn is_bad_input(&self) -> bool {
        self.kind == ErrorKind::Input
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where, as `[x, y]`, if the fault has a place.
    pub fn place(&self) -> Option<[f64; 2]> {
        let [x, y, _] = self.coordinates.map(f64::from_bits);
        (!x.is_nan()).then_some([x, y])
    }

    /// When, if the fault has a time.
    pub fn time(&self) -> Option<f64> {
        Some(f64::from_bits(self.coordinates[2])).filter(|time| !time.is_nan())
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            coordinates: [f64::NAN.to_bits(); 3],
        }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn at(mut self, place: Option<[f64; 2]>, time: Option<f64>) -> Self {
        let [x, y] = place.unwrap_or([f64::NAN; 2]);
        self.coordinates = [x, y, time.unwrap_or(f64::NAN)].map(f64::to_bits);
        self
    }

    /// The same fault, blamed on the input.
    pub(crate) fn of_input(self) -> Self {
        Self {
            kind: ErrorKind::Input,
            ..self
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Collective: fails on every rank with the error of the lowest rank that has one.
pub(crate) fn agree<T>(
    communicator: &dyn Communicator,
    result: Result<T, Error>,
) -> Result<T, Error> {
    let encode = |error: &Error| {
        [
            &[error.kind as u8],
            bytemuck::bytes_of(&error.coordinates),
            error.message.as_bytes(),
        ]
        .concat()
    };
    let own = result.as_ref().err().map(encode).unwrap_or_default();
    match communicator
        .all_gather(&own)
        .iter()
        .find_map(|bytes| bytes.split_first())
    {
        Some((&kind, rest)) => Err(Error {
            kind: ErrorKind::ALL[usize::from(kind)],
            coordinates: bytemuck::pod_read_unaligned(&rest[..24]),
            message: String::from_utf8_lossy(&rest[24..]).into(),
        }),
        None => result,
    }
}

/// The values that an input may take.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Allowed {
    Finite,
    NonNegative,
}

impl Allowed {
    /// `value`, or an error that names it, its place and its time.
    pub fn check(
        self,
        name: impl fmt::Display,
        value: f64,
        spot: impl FnOnce() -> Spot,
    ) -> Result<f64, Error> {
        let fault = match value {
            _ if !value.is_finite() => "not finite",
            _ if value < 0.0 && self == Self::NonNegative => "negative",
            _ => return Ok(value),
        };
        let Spot {
            dimension,
            point,
            time,
        } = spot();
        let words = [
            point.map(|point| place(dimension, point)),
            time.map(|t| format!("t = {t}")),
        ];
        let words: Vec<_> = words.into_iter().flatten().collect();
        Err(Error::input(format!(
            "{name} is {fault} ({value}) at {}",
            words.join(", ")
        ))
        .at(point, time))
    }
}

/// Where and when a field was sampled.
#[derive(Default)]
pub(crate) struct Spot {
    pub dimension: usize,
    pub point: Option<[f64; 2]>,
    pub time: Option<f64>,
}

/// A point, as messages show it.
pub(crate) fn place(dimension: usize, point: [f64; 2]) -> String {
    let [x, y] = point.map(|coordinate| (coordinate * 1e6).round() / 1e6 + 0.0);
    if dimension == 1 {
        format!("x = {x}")
    } else {
        format!("x = {x}, y = {y}")
    }
}
