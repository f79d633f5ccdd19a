//! Coordinate systems, as files declare them and users name them.

mod declaration;
mod system;
mod transform;
mod wkt;

pub use declaration::Declaration;
pub use system::Crs;
pub use transform::Transform;
pub(crate) use wkt::epsg_definition;
