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

impl Boundary {
    pub(crate) fn fields(&self) -> Vec<&Field> {
        match self {
            Self::Wave { surface } | Self::Level { surface } => vec![surface],
            Self::Discharge { rate } => vec![rate],
            Self::State { depth, u, v } => vec![depth, u, v],
            _ => Vec::new(),
        }
    }
}
