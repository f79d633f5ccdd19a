//! The ground that water runs over: meshes from files or polygons, and terrain.

mod area;
mod degrees;
mod draft;
mod mesh_file;
mod plane;
mod polygon;
mod tagged;
mod terrain;

pub use area::Area;
pub use degrees::degrees_warning;
pub use polygon::{Polygon, PolygonError};
pub use tagged::{EdgeGroup, TaggedMesh};
pub use terrain::{ColumnChoice, Terrain};
