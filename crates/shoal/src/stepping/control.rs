//! The length of a step, and the bounds on it that do not depend on the state.

use shoal_kernels::Physics;

use crate::discretisation::grid::Grid;
use crate::error::place;
use crate::forcing::rates::Span;
use crate::{Error, ErrorKind, Mesh, Scheme};

/// The share of the allowed step that is taken.
pub(crate) const SAFETY: f64 = 0.9;

/// The paper's `dt ≤ CFL Δx / C_N`.
const PAPER_CFL: f64 = 0.125;

/// The step has collapsed if it is this many times shorter than the first, this many tries running.
/// A film in the paper's schemes can pass the first limit for a moment, and recover.
const COLLAPSE: f64 = 1e5;
const COLLAPSE_TRIES: u32 = 1000;

/// The most that a redone step shrinks: the speeds of a step far too long say little.
pub(crate) const SHRINKAGE: f64 = 10.0;

/// The next of the equal steps, each at most `allowed`, that reach `until`: no sliver is left.
pub(crate) fn next_span(start: f64, until: f64, allowed: f64) -> Span {
    let count = ((until - start) / allowed * (1.0 - 1e-12)).ceil();
    let end = match count {
        _ if count <= 1.0 => until,
        _ if count < 1e9 => start + (until - start) / count,
        _ => start + allowed,
    };
    Span { start, end }
}

/// The error of a run whose step has collapsed to `span` at a mesh's element.
pub(crate) fn collapse(mesh: &Mesh, element: usize, span: Span) -> Error {
    let centre = mesh.centroid(element);
    let message = format!(
        "the step collapsed to {:.3e} at t = {:.6e}, {}",
        span.end - span.start,
        span.start,
        place(mesh.dimension(), centre)
    );
    Error::new(ErrorKind::Collapse, message).at(Some(centre), Some(span.start))
}

/// An interval's length, or the side of a square of twice a triangle's area.
fn side(dimension: usize, jacobian: f64) -> f64 {
    2.0 * if dimension == 1 {
        jacobian
    } else {
        jacobian.sqrt()
    }
}

pub(crate) struct StepControl {
    /// The least rate, which bounds the step from above.
    pub floor: f64,
    /// Whether only dry land steps at that rate. In the paper's schemes, water may too.
    is_floor_dry: bool,
    /// The rate at which the run gives up.
    collapse: f64,
    /// How many tries running have been above it.
    collapsed_tries: u32,
    /// The same for an element whose side is 1, and for the slowest of all.
    unit_floor: f64,
    least_floor: f64,
    /// The mesh element that set the first rate.
    pub limiting: usize,
}

impl StepControl {
    /// Collective.
    pub fn new(grid: &Grid, physics: Physics, scheme: Scheme) -> Self {
        let mut inverse = [grid
            .geometry
            .iter()
            .fold(0.0, |most, geometry| geometry.jacobian().recip().max(most))];
        grid.communicator.max(&mut inverse);
        let trace = ((grid.operators.degree + 1) * (grid.operators.degree + 2) / 2) as f64;
        let unit_floor = match scheme {
            // Even dry land steps as if under a thin sheet, so that no inflow is stepped over.
            Scheme::Shoreline | Scheme::Subgrid => {
                trace * (physics.gravity * 1e3 * physics.dry_depth).sqrt()
            }
            _ => SAFETY * trace / PAPER_CFL,
        };
        let least_floor = 10.0 * physics.coriolis.abs();
        Self {
            floor: (unit_floor / side(grid.operators.dimension, inverse[0].recip()))
                .max(least_floor),
            is_floor_dry: !matches!(
                scheme,
                Scheme::HighOrder | Scheme::LowOrder | Scheme::PaperNode | Scheme::PaperElement
            ),
            collapse: f64::INFINITY,
            collapsed_tries: 0,
            unit_floor,
            least_floor,
            limiting: 0,
        }
    }

    /// Whether a rate is that of dry land, or of no more than a film on it.
    pub fn is_dry(&self, rate: f64) -> bool {
        self.is_floor_dry && rate <= self.floor
    }

    /// The least rate of one element, in local steps.
    pub fn floor_of(&self, dimension: usize, jacobian: f64) -> f64 {
        (self.unit_floor / side(dimension, jacobian)).max(self.least_floor)
    }

    /// Sets the rate that later ones are held against.
    pub fn start(&mut self, rate: f64, limiting: usize) {
        (self.collapse, self.limiting) = (COLLAPSE * rate, limiting);
    }

    /// Counts a try at this rate.
    pub fn has_collapsed(&mut self, rate: f64) -> bool {
        self.collapsed_tries = if rate > self.collapse {
            self.collapsed_tries + 1
        } else {
            0
        };
        self.collapsed_tries > COLLAPSE_TRIES
    }
}
