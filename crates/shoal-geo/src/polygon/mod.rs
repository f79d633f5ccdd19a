//! Meshes a polygon, by constrained Delaunay triangulation and refinement.

mod delaunay;
mod following;
mod footprint;
mod noding;
mod seeds;
mod thinning;
mod tidying;
mod uniting;

use shoal_mesh::Place;

use crate::MAX_COORDINATE;
use crate::TaggedMesh;
use crate::index::Bands;
use crate::plane::{self, Point};
use following::Following;
pub use footprint::Footprint;

const MAX_TRIANGLES: f64 = 1e7;
const MAX_POINTS: usize = 5_000_000;
const MAX_REGIONS: usize = 100;

/// The size wanted grows by this much for each unit of distance from a refined region.
const GRADING: f64 = 0.5;

/// What a triangle takes while it is made.
const MESHING_BYTES: f64 = 300.0;

/// Why a polygon cannot be meshed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct PolygonError(String);

/// A ring other than the outline.
#[derive(Clone, Debug)]
struct Ring {
    points: Vec<Point>,
    /// One for each side, or one for all.
    names: Vec<String>,
    /// Whether it is a yard among united holes, or a part that they have cut off, rather than a hole.
    holds_water: bool,
}

impl Ring {
    fn name(&self, side: usize) -> &str {
        self.names
            .get(side)
            .or(self.names.first())
            .map_or("", String::as_str)
    }
}

/// An area to fill with triangles. Rings close by themselves, and may run either way.
///
/// ```
/// let square = |side: f64| vec![[-side, -side], [side, -side], [side, side], [-side, side]];
/// let pond = shoal_geo::Polygon::new(square(5.0), 1.0).hole(square(1.0), "island").mesh()?;
/// assert!((pond.plain().area() - 96.0).abs() < 1e-10);
/// # Ok::<(), shoal_geo::PolygonError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Polygon {
    outline: Vec<Point>,
    size: f64,
    side_names: Vec<String>,
    holes: Vec<Ring>,
    walls: Vec<(String, Vec<Point>)>,
    regions: Vec<(Vec<Point>, f64)>,
    breaklines: Vec<Vec<Point>>,
    terrain: Option<Following>,
    /// Whether the lattice keeps clear of the middles of the lines' edges, and not only of their ends.
    /// That spares small triangles, but a polygon that was always meshed without it keeps its mesh.
    clears_edges: bool,
}

impl Polygon {
    /// An outline, and the length wanted for the triangles' sides.
    pub fn new(outline: Vec<Point>, size: f64) -> Self {
        Self {
            outline,
            size,
            side_names: Vec::new(),
            holes: Vec::new(),
            walls: Vec::new(),
            regions: Vec::new(),
            breaklines: Vec::new(),
            terrain: None,
            clears_edges: false,
        }
    }

    /// Names each side, from the one that leaves the first point. An empty name is none.
    #[must_use]
    pub fn side_names(self, side_names: Vec<String>) -> Self {
        Self { side_names, ..self }
    }

    /// Leaves out the inside of a ring. Holes may overlap.
    #[must_use]
    pub fn hole(mut self, ring: Vec<Point>, name: &str) -> Self {
        self.holes.push(Ring {
            points: ring,
            names: vec![name.to_owned()],
            holds_water: false,
        });
        self
    }

    /// Puts a line of edges through the given points.
    #[must_use]
    pub fn wall(mut self, points: Vec<Point>, name: &str) -> Self {
        self.walls.push((name.to_owned(), points));
        self
    }

    /// Asks for a smaller size inside a ring, which may reach beyond the outline.
    #[must_use]
    pub fn refine(mut self, ring: Vec<Point>, size: f64) -> Self {
        self.regions.push((ring, size));
        self
    }

    /// Makes edges follow a line, across which water passes freely. It may cross any other line.
    #[must_use]
    pub fn breakline(mut self, points: Vec<Point>) -> Self {
        self.breaklines.push(points);
        self
    }

    /// Adds vertices until the planes through the triangles' corners lie within `tolerance` of
    /// `terrain(x, y)`, or their sides are down to about `min_size`.
    #[must_use]
    pub fn following(
        mut self,
        terrain: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
        tolerance: f64,
        min_size: f64,
    ) -> Self {
        let height = std::sync::Arc::new(terrain);
        self.terrain = Some(Following {
            height,
            tolerance,
            min_size,
        });
        self
    }

    /// Makes the mesh. The same polygon always gives the same one.
    pub fn mesh(&self) -> Result<TaggedMesh, PolygonError> {
        let united = |_| self.tidied(Some(0.0), None).map(|(_, mesh)| mesh);
        self.mesh_as_given().or_else(united)
    }

    fn mesh_as_given(&self) -> Result<TaggedMesh, String> {
        self.check_numbers()?;
        if let Some(ring) = self
            .rings()
            .find(|ring| ring.len() < 3 || plane::area(ring) == 0.0)
        {
            return Err(flat_ring(ring));
        }
        self.triangulate()
    }

    fn size_at(&self, point: Point) -> f64 {
        let graded = |(ring, size): &(Vec<Point>, f64)| {
            size + GRADING * plane::distance_to_area(point, ring)
        };
        self.regions.iter().map(graded).fold(self.size, f64::min)
    }

    /// The walls and breaklines.
    fn open_lines(&self) -> impl Iterator<Item = &Vec<Point>> {
        self.walls
            .iter()
            .map(|(_, points)| points)
            .chain(&self.breaklines)
    }

    /// The breaklines' straight pieces.
    fn breaks(&self) -> impl Iterator<Item = [Point; 2]> {
        self.breaklines
            .iter()
            .flat_map(|points| points.array_windows().copied())
    }

    fn rings(&self) -> impl Iterator<Item = &[Point]> {
        [&self.outline[..]]
            .into_iter()
            .chain(self.holes.iter().map(|ring| &ring.points[..]))
    }

    /// The rings' sides, an odd number of which lie to the left of any place in the water.
    fn shore(&self) -> Bands {
        Bands::new(self.rings().flat_map(plane::sides))
    }

    /// The straight lines that edges must follow, with their names.
    fn lines(&self) -> impl Iterator<Item = ([Point; 2], Option<&str>)> {
        let names = self
            .side_names
            .iter()
            .map(String::as_str)
            .chain(std::iter::repeat(""));
        let holes = self.holes.iter().flat_map(|ring| {
            plane::sides(&ring.points)
                .enumerate()
                .map(|(k, side)| (side, ring.name(k)))
        });
        let walls = self.walls.iter().flat_map(|(name, points)| {
            points
                .windows(2)
                .map(|pair| ([pair[0], pair[1]], name.as_str()))
        });
        let all = plane::sides(&self.outline)
            .zip(names)
            .chain(holes)
            .chain(walls);
        all.map(|(line, name)| (line, Some(name).filter(|name| !name.is_empty())))
    }

    /// All that uniting cannot mend.
    fn check_numbers(&self) -> Result<(), String> {
        let regions = || self.regions.iter().map(|(ring, size)| (&ring[..], *size));
        let rings = || self.rings().chain(regions().map(|(ring, _)| ring));
        let points = || rings().flatten().chain(self.open_lines().flatten());
        if points().count() > MAX_POINTS || self.regions.len() > MAX_REGIONS {
            return Err(format!(
                "the polygon is over the limit of {MAX_POINTS} points or {MAX_REGIONS} regions"
            ));
        }
        if let Some(&point) =
            points().find(|point| !point.iter().all(|x| x.abs() <= MAX_COORDINATE))
        {
            return Err(format!(
                "coordinates must be finite and within {MAX_COORDINATE:e}, unlike {}",
                Place(point)
            ));
        }
        let mut areas = regions().map(|(ring, _)| ring).chain([&self.outline[..]]);
        if let Some(ring) = areas.find(|ring| ring.len() < 3 || plane::area(ring) == 0.0) {
            return Err(flat_ring(ring));
        }
        let holes = self.holes.iter().map(|ring| (&ring.points, 3));
        let mut counted = holes.chain(self.open_lines().map(|points| (points, 2)));
        if let Some((points, _)) = counted.find(|(points, least)| points.len() < *least) {
            return Err(flat_ring(points));
        }
        let sides = self.outline.len() - usize::from(self.outline.first() == self.outline.last());
        if ![0, sides].contains(&self.side_names.len()) {
            return Err(format!(
                "the outline has {sides} sides, but {} names",
                self.side_names.len()
            ));
        }
        let farthest = points().flatten().fold(0.0, |most, x| x.abs().max(most));
        let mut estimate = self
            .lines()
            .map(|(line, _)| line)
            .chain(self.breaks())
            .map(|[a, b]| plane::distance(a, b) / self.size)
            .sum::<f64>();
        for (ring, size) in regions().chain([(&self.outline[..], self.size)]) {
            if !(size > 1e-10 * farthest && size <= self.size && size.is_finite()) {
                return Err(format!(
                    "a size of {size:?} is too small for these coordinates, or larger than the polygon's own"
                ));
            }
            let area = plane::area(ring).min(plane::area(&self.outline));
            estimate += area / (0.433 * size * size) + plane::perimeter(ring) / size;
        }
        if let Some(Following {
            tolerance,
            min_size,
            ..
        }) = self.terrain
            && !(tolerance > 0.0 && min_size > 1e-10 * farthest && min_size <= self.size)
        {
            return Err("the bed's tolerance must be above 0, and the least size between 0 and the polygon's own".to_owned());
        }
        if estimate > MAX_TRIANGLES || estimate.is_nan() {
            return Err(format!(
                "these sizes need about {estimate:.1e} triangles; the limit is {MAX_TRIANGLES:e}"
            ));
        }
        shoal_text::require_memory(MESHING_BYTES * estimate)
            .map_err(|cause| format!("a mesh of about {estimate:.1e} triangles {cause}"))
    }

    fn triangulate(&self) -> Result<TaggedMesh, String> {
        let (draft, warning) = delaunay::triangulate(self)?;
        let mut mesh = draft.finish()?;
        mesh.warnings.extend(warning);
        let signed =
            |ring: &Ring| plane::area(&ring.points) * if ring.holds_water { 1.0 } else { -1.0 };
        let expected = plane::area(&self.outline) + self.holes.iter().map(signed).sum::<f64>();
        if (mesh.plain().area() - expected).abs() > 1e-6 * expected {
            return Err(format!(
                "within the outline from {}, holes must lie inside it, and no ring may cross itself",
                Place(self.outline[0])
            ));
        }
        Ok(mesh)
    }
}

fn flat_ring(points: &[Point]) -> String {
    let from = points
        .first()
        .map_or(String::new(), |&first| format!(" from {}", Place(first)));
    match points.len() {
        ..3 => format!(
            "the line{from} is too short: an outline, hole or region needs at least 3 points, and a wall or breakline 2"
        ),
        _ => format!("the ring{from} crosses itself or has no area"),
    }
}
