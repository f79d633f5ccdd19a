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
    /// Whether a unit or a zone that can be read in two ways is a fault.
    pub stops_at_doubts: bool,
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
            stops_at_doubts: true,
            thins: true,
            wholly_hashed: 16 << 20,
        }
    }
}

impl Rules {
    /// They refuse nothing that an earlier Shoal may have begun to run.
    pub fn lenient() -> Self {
        Self {
            asks_register: false,
            stops_at_doubts: false,
            ..Self::default()
        }
    }
}
