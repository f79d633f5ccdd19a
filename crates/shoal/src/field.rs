//! Inputs that may vary in space and time.

use std::fmt;
use std::sync::Arc;

/// A number, or a function of space, time or both. Saying which lets the solver skip work.
#[derive(Clone)]
pub struct Field {
    function: Arc<dyn Fn(f64, f64, f64) -> f64 + Send + Sync>,
    pub(crate) varies_in_space: bool,
    pub(crate) varies_in_time: bool,
}

impl Field {
    /// A function of `(x, y)`.
    pub fn of_space(function: impl Fn(f64, f64) -> f64 + Send + Sync + 'static) -> Self {
        Self {
            varies_in_time: false,
            ..Self::of_space_time(move |x, y, _| function(x, y))
        }
    }

    /// A function of `t`.
    pub fn of_time(function: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self {
            varies_in_space: false,
            ..Self::of_space_time(move |_, _, t| function(t))
        }
    }

    /// A function of `(x, y, t)`.
    pub fn of_space_time(function: impl Fn(f64, f64, f64) -> f64 + Send + Sync + 'static) -> Self {
        Self {
            function: Arc::new(function),
            varies_in_space: true,
            varies_in_time: true,
        }
    }

    /// At each place, the field whose index `pick(x, y)` gives; NaN if there is none.
    pub fn choosing(
        fields: Vec<Self>,
        pick: impl Fn(f64, f64) -> usize + Send + Sync + 'static,
    ) -> Self {
        let varies_in_time = fields.iter().any(|field| field.varies_in_time);
        let chosen = move |x, y, t| {
            fields
                .get(pick(x, y))
                .map_or(f64::NAN, |field: &Self| field.at(x, y, t))
        };
        Self {
            varies_in_time,
            ..Self::of_space_time(chosen)
        }
    }

    /// The value at a place and time.
    pub fn at(&self, x: f64, y: f64, t: f64) -> f64 {
        (self.function)(x, y, t)
    }

    pub(crate) fn is_zero(&self) -> bool {
        !self.varies_in_space && !self.varies_in_time && self.at(0.0, 0.0, 0.0) == 0.0
    }
}

impl From<f64> for Field {
    fn from(value: f64) -> Self {
        Self {
            varies_in_time: false,
            ..Self::of_time(move |_| value)
        }
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.varies_in_space, self.varies_in_time) {
            (false, false) => write!(f, "{}", self.at(0.0, 0.0, 0.0)),
            (true, false) => f.write_str("f(x, y)"),
            (false, true) => f.write_str("f(t)"),
            (true, true) => f.write_str("f(x, y, t)"),
        }
    }
}
