//! A file of terrain or weather, opened to learn where it lies before any of it is unpacked.

use std::path::{Path, PathBuf};

use shoal_text::{InputError, MAX_FILE_BYTES, Origin, Table, decode, read_bytes};

use super::choice::{ColumnChoice, Wanted};
use super::geotiff::{self, GeoTiff};
use super::netcdf::{self, NetCdf};
use super::sidecar::Sidecar;
use super::surface::{Surface, Terrain};
use super::{esri, xyz};
use crate::plane::Bounds;
use crate::{Declaration, degrees_warning};

enum Content {
    /// Text is read whole.
    Whole(Terrain),
    Tiff(GeoTiff),
    NetCdf(Box<NetCdf>),
}

/// An ESRI ASCII grid, a GeoTIFF, a NetCDF variable, or a table of `x`, `y` and values.
pub struct TerrainFile {
    path: PathBuf,
    content: Box<Content>,
    declared: Declaration,
}

impl TerrainFile {
    /// Whether a file that starts so can be read in parts.
    pub fn is_seekable(start: &[u8]) -> bool {
        geotiff::is_tiff(start) || netcdf::is_netcdf(start)
    }

    /// From a file's content; `path` is for messages, and for the files beside it.
    pub fn from_bytes(bytes: Vec<u8>, path: &Path, wanted: &Wanted) -> Result<Self, InputError> {
        if Self::is_seekable(&bytes) {
            return Self::in_parts(geotiff::is_tiff(&bytes), Some(bytes), path, wanted);
        }
        let text = decode(&bytes, path)?;
        if !Terrain::is_raster(&bytes) {
            return Self::from_table(&Table::parse(&text, path)?, path, wanted.choice);
        }
        if wanted.choice.is_some() {
            return Err(InputError::new(
                path,
                "is a raster, which has no columns to choose from",
            ));
        }
        let beside = Sidecar::read(path, 1)?;
        let mut grid = esri::read(&text, path, beside.no_data)?;
        if beside.scale.or(beside.offset).is_some() {
            grid.cells
                .map(|value| value * beside.scale.unwrap_or(1.0) + beside.offset.unwrap_or(0.0));
        }
        Ok(Self::new(
            path,
            Content::Whole(Terrain::from_grid(grid)),
            beside.declaration(path, Declaration::default())?,
        ))
    }

    /// From a file on the disk that [starts](Self::is_seekable) so. Only what is asked for is read.
    pub fn on_disk(start: &[u8], path: &Path, wanted: &Wanted) -> Result<Self, InputError> {
        Self::in_parts(geotiff::is_tiff(start), None, path, wanted)
    }

    fn in_parts(
        is_tiff: bool,
        bytes: Option<Vec<u8>>,
        path: &Path,
        wanted: &Wanted,
    ) -> Result<Self, InputError> {
        if is_tiff {
            let (tiff, declared) = GeoTiff::open(path, bytes, wanted.choice)?;
            return Ok(Self::new(path, Content::Tiff(tiff), declared));
        }
        let (variable, declared) =
            NetCdf::open(path, bytes, wanted).map_err(|cause| InputError::new(path, cause))?;
        Ok(Self::new(path, Content::NetCdf(variable.into()), declared))
    }

    /// From a table of gridded or scattered points that was read from `path`.
    pub fn from_table(
        table: &Table,
        path: &Path,
        column: Option<&ColumnChoice>,
    ) -> Result<Self, InputError> {
        let (terrain, own) = xyz::read(table, column)?;
        let beside = Declaration::in_prj_beside(path)?.unwrap_or_default();
        let declared = Declaration {
            crs: beside.crs.or(own.crs),
            unit: own.unit.or(beside.unit),
            is_downward: beside.is_downward,
            ..own
        };
        Ok(Self::new(path, Content::Whole(terrain), declared))
    }

    fn new(path: &Path, content: Content, declared: Declaration) -> Self {
        Self {
            path: path.to_owned(),
            content: Box::new(content),
            declared,
        }
    }

    /// Its path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What it says of its coordinates and values.
    pub fn declared(&self) -> &Declaration {
        &self.declared
    }

    /// The box that it covers, in its own coordinates.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        match &*self.content {
            Content::Whole(terrain) => terrain.bounds,
            Content::Tiff(tiff) => tiff.bounds(),
            Content::NetCdf(variable) => variable.bounds(),
        }
    }

    fn netcdf(&self) -> Option<&NetCdf> {
        match &*self.content {
            Content::NetCdf(variable) => Some(variable),
            _ => None,
        }
    }

    /// The name of its NetCDF variable.
    pub fn variable(&self) -> Option<&str> {
        self.netcdf().map(NetCdf::name)
    }

    /// That variable's `standard_name`.
    pub fn standard_name(&self) -> Option<String> {
        self.netcdf()?.standard_name()
    }

    /// The span that each frame is the sum or the mean of, as [`Self::times`] counts; empty if it gives none.
    pub fn time_bounds(&self) -> Result<Vec<[f64; 2]>, InputError> {
        let bounds = self.netcdf().map_or(Ok(Vec::new()), NetCdf::time_bounds);
        bounds.map_err(|cause| InputError::new(&self.path, cause))
    }

    /// Whether it holds a component along true east or north, whatever its grid's own axes.
    pub fn is_by_compass(&self) -> bool {
        self.netcdf().is_some_and(NetCdf::is_by_compass)
    }

    /// How many times it has values for.
    pub fn frame_count(&self) -> usize {
        self.netcdf().map_or(1, NetCdf::frame_count)
    }

    /// If it has a dimension of time, the origin of its times, and each one's seconds after that.
    pub fn times(&self) -> Option<Result<(Origin, Vec<f64>), InputError>> {
        Some(
            self.netcdf()?
                .times()?
                .map_err(|cause| InputError::new(&self.path, cause)),
        )
    }

    /// One frame of a GeoTIFF or NetCDF file, where it lies under some boxes in its own coordinates.
    pub fn frame(&self, index: usize, needed: &[[[f64; 2]; 2]]) -> Result<Terrain, InputError> {
        let (grid, epsg) = match &*self.content {
            Content::Whole(_) => (Err("is text, which has no frames".to_owned()), None),
            Content::Tiff(tiff) => (tiff.read(needed), tiff.epsg),
            Content::NetCdf(variable) => (variable.read(index, needed), None),
        };
        let mut terrain = Terrain::new(
            Surface::Grid(grid.map_err(|cause| InputError::new(&self.path, cause))?),
            self.bounds(),
        );
        terrain.epsg = epsg;
        Ok(terrain)
    }

    /// The same for the first frame of any file.
    pub fn read(self, needed: &[[[f64; 2]; 2]]) -> Result<Terrain, InputError> {
        match *self.content {
            Content::Whole(terrain) => Ok(terrain),
            _ => self.frame(0, needed),
        }
    }

    /// As it is, with a warning for whatever is not in metres.
    fn unconverted(self, needed: Bounds) -> Result<Terrain, InputError> {
        let foreign = match &self.declared.crs {
            Some(Ok(crs)) => crs.foreign_unit(),
            Some(Err(cause)) => cause.contains("in feet").then_some("feet"),
            None => None,
        };
        let warning = foreign
            .map(|unit| format!("the coordinates are in {unit}; Shoal needs metres"))
            .or(degrees_warning(self.bounds()));
        let mut terrain = self.read(&[needed])?;
        terrain.warnings.extend(warning);
        Ok(terrain)
    }
}

impl Terrain {
    /// Reads any kind of [`TerrainFile`], told apart by content, in its own coordinates and units.
    ///
    /// Parts of a GeoTIFF that lie outside the box `needed` are not unpacked.
    pub fn read(
        path: impl AsRef<Path>,
        column: Option<&ColumnChoice>,
        needed: [[f64; 2]; 2],
    ) -> Result<Self, InputError> {
        Self::parse(
            &read_bytes(path.as_ref(), MAX_FILE_BYTES)?,
            path,
            column,
            needed,
        )
    }

    /// Reads a file's content; `path` is for messages, and for the files beside it.
    pub fn parse(
        bytes: &[u8],
        path: impl AsRef<Path>,
        column: Option<&ColumnChoice>,
        needed: [[f64; 2]; 2],
    ) -> Result<Self, InputError> {
        let wanted = Wanted {
            choice: column,
            ..Wanted::default()
        };
        TerrainFile::from_bytes(bytes.to_vec(), path.as_ref(), &wanted)?.unconverted(needed)
    }

    /// Whether a file's content is a raster, rather than a table.
    pub fn is_raster(bytes: &[u8]) -> bool {
        let start = &bytes[..bytes.len().min(200)];
        TerrainFile::is_seekable(bytes)
            || decode(start, Path::new("")).is_ok_and(|text| esri::has_header(&text))
    }

    /// From a table of gridded or scattered points, in any order.
    pub fn from_table(table: &Table, column: Option<&ColumnChoice>) -> Result<Self, InputError> {
        let (mut terrain, _) = xyz::read(table, column)?;
        terrain.warnings.extend(degrees_warning(terrain.bounds));
        Ok(terrain)
    }
}
