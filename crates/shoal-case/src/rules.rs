//! How much the readers do to a case's files.

/// The defaults, unless a checkpoint of version 1 or 2 is resumed.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rules {
    /// Whether units, coordinates, dates and heights are converted as files declare them.
    pub converts: bool,
    /// Whether datums are shifted as the EPSG register says, or else by their definitions alone.
    pub asks_register: bool,
    /// Whether a polygon's close points are dropped.
    pub thins: bool,
    /// A raster of more bytes is known by samples, so that no more of it is read than the mesh needs.
    pub wholly_hashed: u64,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            converts: true,
            asks_register: true,
            thins: true,
            wholly_hashed: 16 << 20,
        }
    }
}
