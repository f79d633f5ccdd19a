//! What may hold on a boundary.

use crate::Field;

/// The condition on part of the mesh's edge. Each may be partly or wholly dry.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Boundary {
    /// Nothing crosses; the flow slips along it.
    Wall,
    /// Waves leave. Outside, the water stays as it was at the start.
    Open,
    /// Sends a wave in, on top of the initial state, and lets waves out.
    Wave {
        /// The incident wave's surface elevation.
        surface: Field,
    },
    /// Holds the surface, and so reflects waves. Inflow is at most critical, and where it is
    /// faster than the boundary's mean, the surface drops by the excess's velocity head.
    Level {
        /// The surface elevation.
        surface: Field,
    },
    /// Adds water, shared by conveyance. A negative rate takes out at most critical flow.
    Discharge {
        /// The total volume per time, or area per time in 1D; a function of time alone.
        rate: Field,
    },
    /// Gives the whole outer state, as a supercritical inflow needs.
    State {
        /// The depth.
        depth: Field,
        /// The velocity along x.
        u: Field,
        /// The velocity along y.
        v: Field,
    },
    /// Lets water out as Manning's uniform flow would carry it on, with the bed's own roughness.
    Normal {
        /// The fall of the channel beyond, per length.
        slope: f64,
    },
    /// Lets out the total discharge that a rating curve gives for the surface.
    Rating {
        /// `[surface, discharge]`, rising. The last two points are extended upwards, and the first
        /// is joined to no discharge at the lowest bed.
        curve: Vec<[f64; 2]>,
    },
    /// A brink: water leaves at critical speed or faster, and none comes back.
    Overfall,
}

/// A crest along a line inside the domain, over which water passes either way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Weir {
    /// The line. Flow to the right of its direction counts as positive.
    pub line: Vec<[f64; 2]>,
    /// The crest's elevation, or the bed's where that is higher.
    pub crest: Field,
    /// `C` in `q = C H^(3/2)`. By default that of a broad crest, `(2/3)^(3/2) sqrt(g)`.
    pub coefficient: Option<f64>,
}

impl Weir {
    /// A broad-crested weir.
    pub fn new(line: Vec<[f64; 2]>, crest: impl Into<Field>) -> Self {
        Self {
            line,
            crest: crest.into(),
            coefficient: None,
        }
    }
}
