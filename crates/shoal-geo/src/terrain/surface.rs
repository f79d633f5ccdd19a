//! A value at each place of a model, whatever file it came from.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;

use shoal_mesh::{Locator, Mesh, Place};

use super::grid::Grid;
use super::scattered::Scattered;
use super::{fill, paste, rim};
use crate::Transform;
use crate::plane::{self, Bounds, Point};

pub(super) enum Surface {
    Grid(Grid),
    Scattered(Box<Scattered>),
    OnVertices(Box<Locator<'static>>, Vec<f64>),
    OnElements(Box<Locator<'static>>, Vec<f64>),
    /// Later ones lie on top.
    Layers(Vec<Terrain>),
}

/// A value at each place: bilinear between the points of a grid, else linear on triangles.
pub struct Terrain {
    surface: Surface,
    /// Whether a grid's cells are classes, between which nothing is interpolated.
    is_stepped: bool,
    /// Of the whole file, in its own coordinates.
    pub(super) bounds: Bounds,
    transform: Option<Transform>,
    factor: f64,
    pub(super) epsg: Option<u16>,
    pub(super) warnings: Vec<String>,
}

impl Terrain {
    /// From a value for each vertex of a mesh of triangles.
    ///
    /// # Panics
    /// If the numbers of values and vertices differ.
    pub fn on_mesh(mesh: Mesh, values: Vec<f64>) -> Self {
        assert_eq!(mesh.vertices().len(), values.len());
        let bounds = mesh.bounds();
        Self::new(
            Surface::OnVertices(Box::new(Locator::owning(mesh)), values),
            bounds,
        )
    }

    /// From a value for each element, which holds over all of it.
    ///
    /// # Panics
    /// If the numbers of values and elements differ.
    pub fn on_elements(mesh: Mesh, values: Vec<f64>) -> Self {
        assert_eq!(mesh.element_count(), values.len());
        let bounds = mesh.bounds();
        Self::new(
            Surface::OnElements(Box::new(Locator::owning(mesh)), values),
            bounds,
        )
    }

    pub(super) fn new(surface: Surface, bounds: Bounds) -> Self {
        Self {
            surface,
            is_stepped: false,
            bounds,
            transform: None,
            factor: 1.0,
            epsg: None,
            warnings: Vec::new(),
        }
    }

    pub(super) fn from_grid(grid: Grid) -> Self {
        let bounds = grid.bounds();
        Self::new(Surface::Grid(grid), bounds)
    }

    /// As a model sees it: through a transform, and with its values multiplied by `factor`.
    #[must_use]
    pub fn converted(self, transform: Option<Transform>, factor: f64) -> Self {
        Self {
            transform,
            factor,
            ..self
        }
    }

    /// Several in one. Later ones lie on top, where they have data. Tiles of one grid are joined.
    pub fn stacked(tiles: Vec<Self>) -> Self {
        let (mut layers, mut run) = (Vec::new(), Vec::<Self>::new());
        let continues = |first: &Self, tile: &Self| {
            let is_aligned = first
                .grid()
                .zip(tile.grid())
                .and_then(|(a, b)| paste::offset(a, b))
                .is_some();
            is_aligned && (&first.transform, first.factor) == (&tile.transform, tile.factor)
        };
        let mut tiles = tiles.into_iter().peekable();
        while let Some(tile) = tiles.next() {
            run.push(tile);
            if tiles.peek().is_some_and(|next| continues(&run[0], next)) {
                continue;
            }
            let grids: Vec<_> = run.iter().filter_map(Self::grid).collect();
            if let Some(grid) = (grids.len() > 1).then(|| paste::paste(&grids)).flatten() {
                let corners: Vec<_> = run.iter().flat_map(|tile| tile.bounds).collect();
                run.truncate(1);
                (run[0].surface, run[0].bounds) = (Surface::Grid(grid), crate::bounds(&corners));
            }
            layers.append(&mut run);
        }
        match layers.len() {
            1 => layers.remove(0),
            _ => Self::new(Surface::Layers(layers), [[f64::NAN; 2]; 2]),
        }
    }

    fn grid(&self) -> Option<&Grid> {
        match &self.surface {
            Surface::Grid(grid) => Some(grid),
            _ => None,
        }
    }

    fn layers(&self) -> &[Self] {
        match &self.surface {
            Surface::Layers(layers) => layers,
            _ => std::slice::from_ref(self),
        }
    }

    fn to_file(&self, point: Point) -> Point {
        self.transform
            .as_ref()
            .map_or(point, |transform| transform.to_file(point))
    }

    fn to_model(&self, point: Point) -> Point {
        self.transform
            .as_ref()
            .map_or(point, |transform| transform.to_model(point))
    }

    /// Bridges a grid's voids, and its edges towards the box `needed`, up to `reach` from its data.
    /// `None` for scattered points.
    pub fn filled(mut self, reach: f64, needed @ [low, high]: [[f64; 2]; 2]) -> Option<Self> {
        let corners =
            [low, high, [low[0], high[1]], [high[0], low[1]]].map(|corner| self.to_file(corner));
        let metres = self
            .transform
            .as_ref()
            .map_or([1.0; 2], |transform| transform.metres_in_unit(needed));
        match &mut self.surface {
            Surface::Grid(grid) => fill::fill(grid, reach, crate::bounds(&corners), metres),
            // What is made up lies beneath all that is known.
            Surface::Layers(layers) => {
                let copy = |layer: &Self| {
                    let copy = Self::new(Surface::Grid(layer.grid()?.clone()), layer.bounds);
                    Some(Self {
                        is_stepped: layer.is_stepped,
                        ..copy.converted(layer.transform.clone(), layer.factor)
                    })
                };
                let filled: Vec<_> = layers
                    .iter()
                    .filter_map(|layer| copy(layer)?.filled(reach, needed))
                    .collect();
                layers.splice(..0, filled);
            }
            _ => return None,
        }
        Some(self)
    }

    /// Takes a grid's values as classes, and gives each whole cell the value of its class. Fails
    /// for scattered points, and for a class under the mesh that has no value.
    pub fn classified(
        mut self,
        classes: &BTreeMap<i64, f64>,
        locator: &Locator,
    ) -> Result<Self, String> {
        if let Surface::Layers(layers) = &mut self.surface {
            *layers = layers
                .drain(..)
                .map(|layer| layer.classified(classes, locator))
                .collect::<Result<_, _>>()?;
            return Ok(self);
        }
        let grid = self
            .grid()
            .ok_or("holds scattered points, but classes need a grid")?;
        let value_of = |class: f64| {
            classes
                .get(&(class as i64))
                .copied()
                .filter(|_| class.fract() == 0.0)
        };
        let lacks_value = |class: f64| !class.is_nan() && value_of(class).is_none();
        let cells = grid.cells.all().filter(|&(_, class)| lacks_value(class));
        let under_mesh = cells
            .map(|(cell, class)| (class, self.to_model(grid.centre(cell))))
            .filter(|cell| locator.locate(cell.1).is_some());
        let in_elements = centroids(locator.mesh())
            .filter_map(|centre| Some((grid.nearest(self.to_file(centre))?, centre)))
            .filter(|cell| lacks_value(cell.0));
        if let Some((class, place)) = under_mesh.chain(in_elements).next() {
            return Err(format!(
                "has the class {class} at {}, which `classes` gives no value",
                Place(place)
            ));
        }
        if let Surface::Grid(grid) = &mut self.surface {
            grid.cells.map(|class| value_of(class).unwrap_or(f64::NAN));
        }
        self.is_stepped = true;
        Ok(self)
    }

    /// The value at a place; `NaN` where there is none.
    pub fn at(&self, x: f64, y: f64) -> f64 {
        thread_local! {
            /// Where this thread last looked. The next point is usually close by.
            static LAST: RefCell<usize> = const { RefCell::new(0) };
        }
        let point = self.to_file([x, y]);
        let locate =
            |locator: &Locator| LAST.with_borrow_mut(|last| locator.locate_after(point, last));
        let value = match &self.surface {
            Surface::Grid(grid) if self.is_stepped => grid.nearest(point),
            Surface::Grid(grid) => grid.at(point),
            Surface::Scattered(points) => LAST.with_borrow_mut(|last| points.at(point, last)),
            Surface::OnVertices(locator, values) => locate(locator).map(|(element, [r, s])| {
                let [a, b, c] = locator
                    .mesh()
                    .triangle(element)
                    .map(|vertex| values[vertex as usize]);
                a + 0.5 * ((1.0 + r) * (b - a) + (1.0 + s) * (c - a))
            }),
            Surface::OnElements(locator, values) => {
                locate(locator).map(|(element, _)| values[element])
            }
            Surface::Layers(layers) => layers
                .iter()
                .rev()
                .map(|layer| layer.at(x, y))
                .find(|value| !value.is_nan()),
        };
        value.map_or(f64::NAN, |value| self.factor * value)
    }

    /// The metres in its file's unit, along each axis.
    fn metres_in_unit(&self) -> [f64; 2] {
        let middle = self.to_model(plane::between(self.bounds, 0.5));
        self.transform
            .as_ref()
            .map_or([1.0; 2], |own| own.metres_in_unit([middle; 2]))
    }

    /// The finest spacing of its data, in the model: a grid's cell, or the mean between other points.
    pub fn spacing(&self) -> f64 {
        let of_layer = |layer: &Self| {
            let [x, y] = layer.metres_in_unit();
            let mean = |area: f64, count: usize| (x * y * area / count as f64).sqrt();
            match &layer.surface {
                Surface::Grid(grid) => {
                    (x * grid.ticks[0].end_widths[0]).min(y * grid.ticks[1].end_widths[0])
                }
                Surface::Scattered(points) => {
                    mean(plane::area(&points.hull()), points.values().count())
                }
                Surface::OnVertices(locator, values) | Surface::OnElements(locator, values) => {
                    mean(locator.mesh().area(), values.len())
                }
                Surface::Layers(_) => layer.spacing(),
            }
        };
        self.layers()
            .iter()
            .map(of_layer)
            .fold(f64::INFINITY, f64::min)
    }

    /// The rings around each layer's data and its voids, in the model, with the data on their left; and
    /// the side of the largest cell. Cells below `size` are smoothed over.
    pub(crate) fn rims(&self, size: f64) -> (Vec<Vec<Point>>, f64) {
        let (mut rims, mut largest) = (Vec::new(), 0.0_f64);
        for layer in self.layers() {
            let metres = layer.metres_in_unit();
            let rings = match &layer.surface {
                Surface::Grid(grid) => {
                    let [x, y] = [0, 1].map(|k| metres[k] * grid.ticks[k].end_widths[0]);
                    largest = largest.max(x).max(y);
                    rim::rings(grid, x.max(y) <= size)
                }
                Surface::Scattered(points) => vec![points.hull()],
                _ => Vec::new(),
            };
            // A straight side bends in other coordinates.
            let along = |side @ [a, b]: [Point; 2]| {
                let length = plane::distance(layer.to_model(a), layer.to_model(b));
                let count = if layer.transform.is_some() {
                    (0.1 * length / size).ceil().clamp(1.0, 1e3)
                } else {
                    1.0
                };
                (0..count as u32)
                    .map(move |k| layer.to_model(plane::between(side, f64::from(k) / count)))
            };
            rims.extend(
                rings
                    .iter()
                    .map(|ring| plane::sides(ring).flat_map(along).collect::<Vec<_>>()),
            );
        }
        rims.retain(|ring| ring.len() > 2 && ring.as_flattened().iter().all(|x| x.is_finite()));
        (rims, largest)
    }

    /// Whether any of it lies on a grid, and so can be [filled](Self::filled).
    pub fn has_grid(&self) -> bool {
        self.layers().iter().any(|layer| layer.grid().is_some())
    }

    /// The least and the greatest of the values given.
    pub fn range(&self) -> [f64; 2] {
        let widen = |[low, high]: [f64; 2], value: f64| {
            [low.min(self.factor * value), high.max(self.factor * value)]
        };
        let empty = [f64::INFINITY, f64::NEG_INFINITY];
        match &self.surface {
            Surface::Grid(grid) => grid.cells.all().map(|(_, value)| value).fold(empty, widen),
            Surface::OnVertices(_, values) | Surface::OnElements(_, values) => {
                values.iter().copied().fold(empty, widen)
            }
            Surface::Scattered(points) => points.values().fold(empty, widen),
            Surface::Layers(layers) => layers
                .iter()
                .flat_map(Self::range)
                .filter(|end| end.is_finite())
                .fold(empty, widen),
        }
    }

    fn covers(&self, point: Point) -> bool {
        let own = self.to_file(point);
        match &self.surface {
            Surface::Grid(grid) => grid.covers(own),
            Surface::Scattered(points) => points.at(own, &mut 0).is_some(),
            Surface::OnVertices(locator, _) | Surface::OnElements(locator, _) => {
                locator.locate(own).is_some()
            }
            Surface::Layers(layers) => layers.iter().any(|layer| layer.covers(point)),
        }
    }

    /// Says where, if anywhere, a mesh reaches beyond the data or lies over a gap in them.
    pub fn find_gap(&self, locator: &Locator) -> Option<String> {
        let mesh = locator.mesh();
        let is_blank = |&[x, y]: &Point| self.at(x, y).is_nan();
        let blanks: Vec<_> = mesh
            .vertices()
            .iter()
            .copied()
            .chain(centroids(mesh))
            .filter(is_blank)
            .collect();
        if let Some(&point) = blanks.iter().find(|&&point| !self.covers(point)) {
            let [low, high] = self.bounds.map(Place);
            let extent = match &self.transform {
                _ if self.layers().len() != 1 => String::new(),
                Some(_) => format!(
                    ", which is {} in its own coordinates; its data lie within {low} to {high}",
                    Place(self.to_file(point))
                ),
                None => format!("; its data lie within {low} to {high}"),
            };
            return Some(format!(
                "does not cover the mesh at {}{extent}",
                Place(point)
            ));
        }
        let void = self.layers().iter().find_map(|layer| {
            let shows = |void: Point| {
                Some(layer.to_model(void)).filter(|point| {
                    locator.locate(*point).is_some()
                        && (self.layers().len() == 1 || is_blank(point))
                })
            };
            match &layer.surface {
                Surface::Grid(grid) => grid.cells.voids().find_map(|cell| shows(grid.centre(cell))),
                Surface::Scattered(points) => points.voids().find_map(shows),
                _ => None,
            }
        });
        Some(format!(
            "has no data (NODATA) under the mesh at {}",
            Place(void.or(blanks.first().copied())?)
        ))
    }

    /// The EPSG code of the projection, if the file gives one.
    pub fn epsg(&self) -> Option<u16> {
        self.epsg
    }

    /// What was changed or found suspect.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

fn centroids(mesh: &Mesh) -> impl Iterator<Item = Point> {
    (0..mesh.element_count()).map(|element| mesh.centroid(element))
}

impl fmt::Debug for Terrain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Terrain")
            .field("bounds", &self.bounds)
            .finish_non_exhaustive()
    }
}
