//! Terrain and other fields over the plane, from rasters and lists of points.

mod cells;
mod choice;
mod esri;
mod file;
mod fill;
mod geotiff;
mod grid;
mod netcdf;
mod paste;
mod rim;
mod scattered;
mod sidecar;
mod surface;
mod window;
mod xyz;

pub use choice::{ColumnChoice, Wanted};
pub use file::TerrainFile;
pub use surface::Terrain;
pub(crate) use xyz::{X_NAMES, Y_NAMES};
