//! The ground that water runs over: meshes from files or polygons, terrain, shapes from a GIS, and
//! the coordinate systems that they come in.

mod area;
mod crs;
mod degrees;
mod draft;
mod index;
mod mesh_file;
mod plane;
mod polygon;
mod shapes;
mod tagged;
mod terrain;

pub use area::Area;
pub use crs::{Crs, Declaration, Shifts, Transform};
pub use degrees::{degrees_warning, looks_like_degrees};
pub use plane::{MAX_COORDINATE, bounds};
pub use polygon::{Footprint, Polygon, PolygonError};
pub use shapes::{Feature, Geometry, Shapes};
pub use tagged::{EdgeGroup, TaggedMesh};
pub use terrain::{ColumnChoice, Terrain, TerrainFile, Wanted};
