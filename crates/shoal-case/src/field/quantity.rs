//! What a field may be: its measure, its sign, and how it may depend on place and time.

use crate::units::Measure;

/// No depth, speed or flow on Earth comes near this; a formula that does has met a pole.
const MAX_VALUE: f64 = 1e12;
/// A depth such as `0.3 - 0.1 * x` misses 0 by round-off, and may be this far below it.
const ROUND_OFF: f64 = 1e-12;

/// How a quantity depends on time.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Time {
    /// `t` is a fault.
    Never,
    /// `t` is 0.
    AtStart,
    /// It may vary, but is needed only at the end; a table gives it over space.
    AtEnd,
    /// It may vary, and a table is a series.
    Freely,
}

/// What a field may be.
#[derive(Clone, Copy)]
pub(crate) struct Quantity {
    pub(super) time: Time,
    pub(super) has_place: bool,
    pub(super) may_be_negative: bool,
    pub(super) measure: Measure,
}

impl Quantity {
    pub(crate) const FORCING: Self = Self {
        time: Time::Freely,
        has_place: true,
        may_be_negative: true,
        measure: Measure::Height,
    };
    pub(crate) const TOTAL: Self = Self {
        has_place: false,
        measure: Measure::Discharge,
        ..Self::FORCING
    };
    pub(crate) const GROUND: Self = Self {
        time: Time::Never,
        ..Self::FORCING
    };
    pub(crate) const INITIAL: Self = Self {
        time: Time::AtStart,
        ..Self::FORCING
    };
    pub(crate) const SOLUTION: Self = Self {
        time: Time::AtEnd,
        ..Self::FORCING
    };

    /// The same, of something other than a height or a total discharge.
    pub(crate) fn of(self, measure: Measure) -> Self {
        Self { measure, ..self }
    }

    /// An exact depth is exempt: below 0 it means dry.
    pub(crate) fn non_negative(self) -> Self {
        Self {
            may_be_negative: self.time == Time::AtEnd,
            ..self
        }
    }

    /// What is wrong with a value, if anything.
    pub(super) fn fault(self, value: f64) -> Option<String> {
        Some(match value {
            _ if !value.is_finite() => format!("is not finite ({value})"),
            _ if value.abs() > MAX_VALUE => {
                format!("is beyond the limit of {MAX_VALUE:e} ({value:.3e})")
            }
            _ if self.rounded(value) < 0.0 && !self.may_be_negative => {
                format!("is negative ({value:.3e})")
            }
            _ => return None,
        })
    }

    pub(super) fn rounded(self, value: f64) -> f64 {
        if !self.may_be_negative && (-ROUND_OFF..0.0).contains(&value) {
            0.0
        } else {
            value
        }
    }
}
