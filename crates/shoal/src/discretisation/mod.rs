//! How the equations are discretised in space.

mod dry_depth;
pub(crate) mod galerkin;
pub(crate) mod grid;
pub(crate) mod line;
pub(crate) mod polyline;
pub(crate) mod projection;
pub(crate) mod sampling;
pub(crate) mod sides;
mod spill;
pub(crate) mod subgrid;
pub(crate) mod terrain_fit;
