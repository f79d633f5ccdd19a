//! Terrain and other fields over the plane, from rasters and lists of points.

mod esri;
mod fill;
mod geotiff;
mod grid;
mod scattered;
mod xyz;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use shoal_mesh::{Locator, Mesh, Place};
use shoal_text::{InputError, MAX_FILE_BYTES, Table, decode, read_bytes};

use crate::degrees_warning;
use grid::Grid;
use scattered::Scattered;

/// The lowest and the highest corner of a box.
type Bounds = [[f64; 2]; 2];

/// Which column of a table holds the values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ColumnChoice {
    /// By its heading.
    Name(String),
    /// Counted from 1.
    Number(usize),
}

impl ColumnChoice {
    /// The column's index.
    pub fn find(&self, table: &Table) -> Result<usize, InputError> {
        match *self {
            Self::Name(ref name) => table.require(&[name]),
            Self::Number(number) if (1..=table.width()).contains(&number) => Ok(number - 1),
            Self::Number(number) => Err(table.error(format!(
                "has no column {number}; they run from 1 to {}",
                table.width()
            ))),
        }
    }
}

enum Surface {
    Grid(Grid),
    Scattered(Box<Scattered>),
    OnMesh(Box<Locator<'static>>, Vec<f64>),
}

/// A value at each place: bilinear between the points of a grid, else linear on triangles.
pub struct Terrain {
    surface: Surface,
    /// Whether a grid's cells are classes, between which nothing is interpolated.
    is_stepped: bool,
    bounds: Bounds,
    epsg: Option<u16>,
    unit: Option<String>,
    warnings: Vec<String>,
}

impl Terrain {
    /// Reads an ESRI ASCII grid, a GeoTIFF or a table of `x`, `y` and values, told apart by content.
    ///
    /// Parts of a GeoTIFF that lie outside the box `needed` are not unpacked.
    pub fn read(
        path: impl AsRef<Path>,
        column: Option<&ColumnChoice>,
        needed: Bounds,
    ) -> Result<Self, InputError> {
        Self::parse(
            &read_bytes(path.as_ref(), MAX_FILE_BYTES)?,
            path,
            column,
            needed,
        )
    }

    /// Reads a file's content; `path` is for messages.
    pub fn parse(
        bytes: &[u8],
        path: impl AsRef<Path>,
        column: Option<&ColumnChoice>,
        needed: Bounds,
    ) -> Result<Self, InputError> {
        let path = path.as_ref();
        if !Self::is_raster(bytes) {
            return Self::from_table(&Table::parse(&decode(bytes, path)?, path)?, column);
        }
        if column.is_some() {
            return Err(InputError::new(
                path,
                "is a raster, which has no columns to choose from",
            ));
        }
        if geotiff::is_tiff(bytes) {
            return geotiff::read(bytes, needed).map_err(|cause| InputError::new(path, cause));
        }
        let mut terrain = Self::from_grid(esri::read(&decode(bytes, path)?, path)?);
        esri::read_projection(&mut terrain, path);
        Ok(terrain)
    }

    /// Whether a file's content is a raster, rather than a table.
    pub fn is_raster(bytes: &[u8]) -> bool {
        let start = &bytes[..bytes.len().min(200)];
        geotiff::is_tiff(bytes)
            || decode(start, Path::new("")).is_ok_and(|text| esri::has_header(&text))
    }

    /// From a table of gridded or scattered points, in any order.
    pub fn from_table(table: &Table, column: Option<&ColumnChoice>) -> Result<Self, InputError> {
        xyz::read(table, column)
    }

    /// From a value for each vertex of a mesh of triangles.
    ///
    /// # Panics
    /// If the numbers of values and vertices differ.
    pub fn on_mesh(mesh: Mesh, values: Vec<f64>) -> Self {
        assert_eq!(mesh.vertices().len(), values.len());
        let bounds = mesh.bounds();
        let surface = Surface::OnMesh(Box::new(Locator::owning(mesh)), values);
        Self {
            surface,
            is_stepped: false,
            bounds,
            epsg: None,
            unit: None,
            warnings: Vec::new(),
        }
    }

    fn new(surface: Surface, bounds: Bounds) -> Self {
        Self {
            surface,
            is_stepped: false,
            bounds,
            epsg: None,
            unit: None,
            warnings: degrees_warning(bounds).into_iter().collect(),
        }
    }

    fn from_grid(grid: Grid) -> Self {
        let bounds = grid.bounds();
        Self::new(Surface::Grid(grid), bounds)
    }

    /// Bridges a grid's voids, and its edges towards the box `needed`, up to `reach` from its data.
    /// `None` for scattered points.
    pub fn filled(mut self, reach: f64, needed: Bounds) -> Option<Self> {
        let Surface::Grid(grid) = &mut self.surface else {
            return None;
        };
        fill::fill(grid, reach, needed);
        Some(self)
    }

    /// Takes a grid's values as classes, and gives each whole cell the value of its class. Fails
    /// for scattered points, and for a class under the mesh that has no value.
    pub fn classified(
        mut self,
        classes: &BTreeMap<i64, f64>,
        locator: &Locator,
    ) -> Result<Self, String> {
        let Surface::Grid(grid) = &mut self.surface else {
            return Err("holds scattered points, but classes need a grid".to_owned());
        };
        let value_of = |class: f64| {
            classes
                .get(&(class as i64))
                .copied()
                .filter(|_| class.fract() == 0.0)
        };
        let lacks_value =
            |&(class, _): &(f64, [f64; 2])| !class.is_nan() && value_of(class).is_none();
        let cells = (0..grid.values.len()).map(|index| (grid.values[index], grid.centre(index)));
        let under_mesh = cells
            .filter(lacks_value)
            .filter(|cell| locator.locate(cell.1).is_some());
        let centres =
            (0..locator.mesh().element_count()).map(|element| locator.mesh().centroid(element));
        let in_elements = centres
            .filter_map(|centre| Some((grid.nearest(centre)?, centre)))
            .filter(lacks_value);
        if let Some((class, place)) = under_mesh.chain(in_elements).next() {
            return Err(format!(
                "has the class {class} at {}, which `classes` gives no value",
                Place(place)
            ));
        }
        grid.values
            .iter_mut()
            .for_each(|class| *class = value_of(*class).unwrap_or(f64::NAN));
        self.is_stepped = true;
        Ok(self)
    }

    /// The value at a place; `NaN` where there is none.
    pub fn at(&self, x: f64, y: f64) -> f64 {
        thread_local! {
            /// Where this thread last looked. The next point is usually close by.
            static LAST: RefCell<usize> = const { RefCell::new(0) };
        }
        let value = match &self.surface {
            Surface::Grid(grid) if self.is_stepped => grid.nearest([x, y]),
            Surface::Grid(grid) => grid.at([x, y]),
            Surface::Scattered(points) => LAST.with_borrow_mut(|last| points.at([x, y], last)),
            Surface::OnMesh(locator, values) => {
                let found = LAST.with_borrow_mut(|last| locator.locate_after([x, y], last));
                found.map(|(element, [r, s])| {
                    let [a, b, c] = locator
                        .mesh()
                        .triangle(element)
                        .map(|vertex| values[vertex as usize]);
                    a + 0.5 * ((1.0 + r) * (b - a) + (1.0 + s) * (c - a))
                })
            }
        };
        value.unwrap_or(f64::NAN)
    }

    /// The least and the greatest of the values given.
    pub fn range(&self) -> [f64; 2] {
        let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
        let empty = [f64::INFINITY, f64::NEG_INFINITY];
        match &self.surface {
            Surface::Grid(Grid { values, .. }) | Surface::OnMesh(_, values) => {
                values.iter().copied().fold(empty, widen)
            }
            Surface::Scattered(points) => points.values().fold(empty, widen),
        }
    }

    /// Says where, if anywhere, a mesh reaches beyond the data or lies over a gap in them.
    pub fn find_gap(&self, locator: &Locator) -> Option<String> {
        let vertices = || locator.mesh().vertices().iter().copied();
        let mut last = 0;
        let mut covers = |point: [f64; 2]| match &self.surface {
            Surface::Grid(grid) => grid.covers(point),
            Surface::Scattered(points) => points.at(point, &mut last).is_some(),
            Surface::OnMesh(own, _) => own.locate(point).is_some(),
        };
        if let Some(point) = vertices().find(|&point| !covers(point)) {
            let (point, [low, high]) = (Place(point), self.bounds.map(Place));
            return Some(format!(
                "does not cover the mesh at {point}; its data lie within {low} to {high}"
            ));
        }
        let under_mesh = |&point: &[f64; 2]| locator.locate(point).is_some();
        let void = match &self.surface {
            Surface::Grid(grid) => grid.voids().find(under_mesh),
            Surface::Scattered(points) => points.voids().find(under_mesh),
            Surface::OnMesh(..) => None,
        };
        let void = void.or_else(|| vertices().find(|&[x, y]| self.at(x, y).is_nan()))?;
        Some(format!(
            "has no data (NODATA) under the mesh at {}",
            Place(void)
        ))
    }

    /// The EPSG code of the projection, if the file gives one.
    pub fn epsg(&self) -> Option<u16> {
        self.epsg
    }

    /// The unit of the values, if the file gives one. They are not converted from it.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// What was changed or found suspect.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Debug for Terrain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Terrain")
            .field("bounds", &self.bounds)
            .finish_non_exhaustive()
    }
}

/// `NaN` for the file's own mark of no data, or else for the customary marks.
fn unless_void(value: f64, mark: Option<f64>) -> f64 {
    let is_void = match mark {
        // The mark is often written with more digits than the single-precision values have.
        Some(mark) => value as f32 == mark as f32,
        None => [-9999.0, -99999.0, -999999.0, -32767.0, -32768.0].contains(&value),
    };
    if is_void || value.abs() > 1e30 {
        f64::NAN
    } else {
        value
    }
}
