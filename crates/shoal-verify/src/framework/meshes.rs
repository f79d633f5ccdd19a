//! Irregular meshes: the same on every machine and in every version.

use shoal::Mesh;
use spade::{DelaunayTriangulation, Point2, Triangulation};

use crate::Error;
use crate::framework::random::Random;

/// Vertices, and triangles of their indices.
pub type Triangles = (Vec<[f64; 2]>, Vec<[u32; 3]>);

/// The Delaunay triangulation of a lattice whose inner points have moved by up to 0.35 cells along
/// each axis. Each resolution is drawn afresh, so the meshes are not nested.
pub fn irregular_triangles([x, y]: [[f64; 2]; 2], cells: usize) -> Triangles {
    let rows = ((cells as f64 * (y[1] - y[0]) / (x[1] - x[0])).round() as usize).max(1);
    let mut random = Random(cells as u64);
    let mut points = Vec::new();
    for (i, j) in (0..=cells).flat_map(|i| (0..=rows).map(move |j| (i, j))) {
        let reach = if i % cells == 0 || j % rows == 0 {
            0.0
        } else {
            0.35
        };
        let [dx, dy] = random.vector().map(|shift| reach * shift);
        points.push(Point2::new(
            x[0] + (x[1] - x[0]) * (i as f64 + dx) / cells as f64,
            y[0] + (y[1] - y[0]) * (j as f64 + dy) / rows as f64,
        ));
    }
    let mesh = DelaunayTriangulation::<Point2<f64>>::bulk_load_stable(points)
        .expect("the points are finite");
    let vertices = mesh
        .vertices()
        .map(|vertex| [vertex.position().x, vertex.position().y]);
    let triangles = mesh
        .inner_faces()
        .map(|face| face.vertices().map(|vertex| vertex.index() as u32));
    (vertices.collect(), triangles.collect())
}

/// A mesh of [`irregular_triangles`], whose opposite sides can be joined.
pub fn irregular_mesh(domain: [[f64; 2]; 2], cells: usize) -> Result<Mesh, Error> {
    let (vertices, triangles) = irregular_triangles(domain, cells);
    Ok(Mesh::from_triangles(vertices, triangles, &[])?)
}

/// A mesh of triangles that fill the rectangle `[x, y]`, with its sides named as a
/// [`Mesh::rectangle`]'s, and its vertices then moved by `place`.
pub fn with_sides(
    (vertices, triangles): Triangles,
    [x, y]: [[f64; 2]; 2],
    place: impl Fn([f64; 2]) -> [f64; 2],
) -> Result<Mesh, Error> {
    let sides = [
        ("left", 0, x[0]),
        ("right", 0, x[1]),
        ("bottom", 1, y[0]),
        ("top", 1, y[1]),
    ];
    let mut edges = Vec::new();
    for edge in triangles
        .iter()
        .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
    {
        let holds = |axis: usize, at| edge.iter().all(|&v| vertices[v as usize][axis] == at);
        let side = sides.iter().find(|&&(_, axis, at)| holds(axis, at));
        edges.extend(side.map(|side| (edge, side.0)));
    }
    let vertices = vertices.into_iter().map(place).collect();
    Ok(Mesh::from_triangles(vertices, triangles, &edges)?)
}

/// The triangles of a [`Mesh::rectangle`].
pub fn regular_triangles([x, y]: [[f64; 2]; 2], cells: [usize; 2]) -> Result<Triangles, Error> {
    let mesh = Mesh::rectangle(x, y, cells)?;
    let triangles = (0..mesh.element_count()).map(|element| mesh.triangle(element));
    Ok((mesh.vertices().to_vec(), triangles.collect()))
}

/// A mesh of [`irregular_triangles`], with a rectangle's names for its sides.
pub fn irregular_rectangle(sides: [[f64; 2]; 2], cells: usize) -> Result<Mesh, Error> {
    with_sides(irregular_triangles(sides, cells), sides, |at| at)
}

/// A polygon's mesh, whose boundaries have its sides' names.
#[cfg(feature = "files")]
pub fn named_mesh(polygon: shoal_geo::Polygon) -> Result<Mesh, Error> {
    let tagged = polygon
        .mesh()
        .map_err(|cause| Error::Input(cause.to_string()))?;
    let groups = tagged.groups().iter();
    let groups: Vec<_> = groups.map(|group| (group, group.name.as_str())).collect();
    Ok(tagged.named(&groups)?)
}
