//! Inputs that may vary in space and time.

pub(crate) mod frames;
pub(crate) mod knots;
pub(crate) mod nodal;

use std::fmt;
use std::sync::Arc;

use shoal_mesh::{Locator, Mesh};
use shoal_operators::Operators;

use crate::problem::field::frames::Frames;
use crate::problem::field::knots::Knots;
use crate::problem::field::nodal::NodalField;

/// A number, or a function of space, time or both. Saying which lets the solver skip work.
#[derive(Clone)]
pub struct Field {
    function: Arc<dyn Fn(f64, f64, f64) -> f64 + Send + Sync>,
    pub(crate) varies_in_space: bool,
    pub(crate) varies_in_time: bool,
    pub(crate) frames: Option<Arc<Frames>>,
    pub(crate) nodal: Option<Arc<NodalField>>,
    /// The spacing of the data behind it, if it comes from data.
    pub(crate) pixel: Option<f64>,
    pub(crate) knots: Option<Arc<Knots>>,
    /// What it is made of, if any of that varies in time.
    pub(crate) parts: Option<Arc<Parts>>,
}

type Pick = dyn Fn(f64, f64) -> usize + Send + Sync;

pub(crate) struct Parts {
    pub fields: Vec<Field>,
    /// The one that holds at a place, unless they are combined.
    pub pick: Option<Arc<Pick>>,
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
            frames: None,
            nodal: None,
            pixel: None,
            knots: None,
            parts: None,
        }
    }

    /// Maps at a series of times, joined by straight lines or, if `is_stepped`, each held until the next.
    /// `read(index)` is called when the run comes to that map; its error stops the run.
    ///
    /// # Panics
    /// If there are no times, or they do not rise.
    pub fn of_frames(
        times: Vec<f64>,
        is_stepped: bool,
        read: impl Fn(usize) -> Result<Self, String> + Send + Sync + 'static,
    ) -> Self {
        let knots = Some(Arc::new(Knots::all_turning(times.clone())));
        let frames = Arc::new(Frames::new(times, is_stepped, move |index| {
            let field = read(index)?;
            Ok(Arc::new(move |x, y| field.at(x, y, 0.0)))
        }));
        Self {
            frames: Some(frames.clone()),
            knots,
            ..Self::of_space_time(move |x, y, t| frames.at(x, y, t))
        }
    }

    /// A value for each node of these operators, element by element in the mesh's own order.
    ///
    /// # Panics
    /// If there is not one for each.
    pub fn of_nodes(mesh: &Mesh, operators: &'static Operators, values: Vec<f64>) -> Self {
        assert_eq!(values.len(), mesh.element_count() * operators.node_count());
        let nodal = Arc::new(NodalField {
            locator: Locator::owning(mesh.clone()),
            operators,
            values,
        });
        Self {
            nodal: Some(nodal.clone()),
            ..Self::of_space(move |x, y| nodal.at([x, y]).unwrap_or(f64::NAN))
        }
    }

    /// At each place, the field whose index `pick(x, y)` gives; NaN if there is none.
    pub fn choosing(
        fields: Vec<Self>,
        pick: impl Fn(f64, f64) -> usize + Send + Sync + 'static,
    ) -> Self {
        let varies_in_time = fields.iter().any(|field| field.varies_in_time);
        let pixel = fields
            .iter()
            .filter_map(|field| field.pixel)
            .reduce(f64::min);
        let pick: Arc<Pick> = Arc::new(pick);
        let parts = varies_in_time.then(|| Parts {
            fields: fields.clone(),
            pick: Some(pick.clone()),
        });
        let chosen = move |x, y, t| {
            fields
                .get(pick(x, y))
                .map_or(f64::NAN, |field: &Self| field.at(x, y, t))
        };
        Self {
            varies_in_time,
            pixel,
            parts: parts.map(Arc::new),
            ..Self::of_space_time(chosen)
        }
    }

    /// A function of two fields' values.
    pub(crate) fn combining(
        fields: [Self; 2],
        combine: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let parts = Parts {
            fields: fields.to_vec(),
            pick: None,
        };
        let [a, b] = fields;
        Self {
            varies_in_space: a.varies_in_space || b.varies_in_space,
            varies_in_time: a.varies_in_time || b.varies_in_time,
            parts: Some(Arc::new(parts)),
            ..Self::of_space_time(move |x, y, t| combine(a.at(x, y, t), b.at(x, y, t)))
        }
    }

    /// Says that the field is a series: constant or straight in time between these times, and at a jump
    /// already at its new value. Steps then land where it turns, and add its exact integral.
    #[must_use]
    pub fn with_knots(self, times: Vec<f64>) -> Self {
        let knots = match self.varies_in_space {
            true => Knots::all_turning(times),
            false => Knots::of_series(times, |t| self.at(0.0, 0.0, t)),
        };
        Self {
            knots: Some(Arc::new(knots)),
            ..self
        }
    }

    /// The time at which to read it for a stage at `time`. A step that lands on a jump in a series
    /// must not see the value beyond.
    pub(crate) fn time_within_step(&self, time: f64, is_start: bool) -> f64 {
        match is_start || (self.knots.is_none() && self.parts.is_none()) {
            true => time,
            false => time.next_down(),
        }
    }

    /// Says that the field comes from data with this spacing. The `subgrid` scheme samples a bed and its
    /// roughness as finely as that.
    #[must_use]
    pub fn with_pixel(self, size: f64) -> Self {
        Self {
            pixel: Some(size).filter(|size| *size > 0.0),
            ..self
        }
    }

    /// What [`Field::with_pixel`] was given.
    pub fn pixel(&self) -> Option<f64> {
        self.pixel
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
