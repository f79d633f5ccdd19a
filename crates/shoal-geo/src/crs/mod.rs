//! Coordinate systems, as files declare them and users name them.

mod datum;
mod declaration;
mod nzmg;
mod register;
mod route;
mod system;
mod transform;
mod wkt;

pub(crate) use datum::Datum;
pub use declaration::Declaration;
pub(crate) use register::code_named;
pub use system::Crs;
pub use transform::{Shifts, Transform};
pub(crate) use wkt::{NEW_ZEALAND_MAP_GRID, epsg_definition};
