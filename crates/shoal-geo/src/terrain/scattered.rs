//! Values at scattered points, linear on their Delaunay triangles.

use spade::handles::{DirectedEdgeHandle, FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{
    DelaunayTriangulation, HasPosition, HierarchyHintGenerator, Point2, PositionInTriangulation,
    Triangulation,
};

use crate::plane::Bounds;

/// How far outside their hull the points still count as covering, as a fraction of their extent.
const SLACK: f64 = 1e-5;

/// Within so many edges' lengths, walking from the last place beats a search from the top.
const SHORT_WALK: f64 = 5.0;

struct Sample {
    position: Point2<f64>,
    value: f64,
}

impl HasPosition for Sample {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

pub(super) struct Scattered {
    /// With a hierarchy, a query's result does not depend on the queries before it.
    triangles: DelaunayTriangulation<Sample, (), (), (), HierarchyHintGenerator<f64>>,
    slack: f64,
}

impl Scattered {
    /// From distinct points within `bounds`. `None` if they lie on one line.
    pub(super) fn new(points: &[[f64; 3]], [low, high]: Bounds) -> Option<Self> {
        let sample = |&[x, y, value]: &[f64; 3]| Sample {
            position: spade::mitigate_underflow(Point2::new(x, y)),
            value,
        };
        let triangles =
            DelaunayTriangulation::bulk_load(points.iter().map(sample).collect()).ok()?;
        let slack = SLACK * (high[0] - low[0]).max(high[1] - low[1]);
        Some(Self { triangles, slack }).filter(|points| !points.triangles.all_vertices_on_line())
    }

    /// `None` outside the points' hull. `last` remembers a vertex between calls, to save time.
    pub(super) fn at(&self, point: [f64; 2], last: &mut usize) -> Option<f64> {
        let point = spade::mitigate_underflow(Point2::from(point));
        spade::validate_vertex(&point).ok()?;
        match self.locate(point, last) {
            PositionInTriangulation::OnVertex(vertex) => {
                Some(self.triangles.vertex(vertex).data().value)
            }
            PositionInTriangulation::OnEdge(edge) => self.near_edge(edge, point),
            PositionInTriangulation::OnFace(face) => {
                let face = self.triangles.face(face);
                let [a, b, c] = face.vertices().map(|vertex| vertex.data().value);
                // Relative to the point, so that large coordinates cost no digits.
                let [p, q, r] = face
                    .positions()
                    .map(|corner| [corner.x - point.x, corner.y - point.y]);
                let areas = [(q, r), (r, p), (p, q)]
                    .map(|(u, v)| (u[0] * v[1] - u[1] * v[0]).max(f64::MIN_POSITIVE));
                Some(a + (areas[1] * (b - a) + areas[2] * (c - a)) / areas.iter().sum::<f64>())
            }
            PositionInTriangulation::OutsideOfConvexHull(edge) => {
                self.near_edge(self.facing(edge, point), point)
            }
            PositionInTriangulation::NoTriangulation => None,
        }
    }

    /// The ring around them, anticlockwise.
    pub(super) fn hull(&self) -> Vec<[f64; 2]> {
        let edges = self.triangles.convex_hull().rev();
        edges.map(|edge| edge.from().position().into()).collect()
    }

    /// Only a face is taken from a short cut: it is the one answer that no starting place changes.
    fn locate(&self, point: Point2<f64>, last: &mut usize) -> PositionInTriangulation {
        let start = self
            .triangles
            .get_vertex(FixedVertexHandle::from_index(*last));
        let is_close = |edge: &DirectedEdgeHandle<Sample, (), (), ()>| {
            let from = edge.from().position();
            (from.x - point.x).powi(2) + (from.y - point.y).powi(2)
                < SHORT_WALK * SHORT_WALK * edge.length_2()
        };
        let close = start.and_then(|vertex| vertex.out_edge()).filter(is_close);
        let found =
            match close.map(|edge| self.triangles.locate_with_hint(point, edge.from().fix())) {
                Some(face @ PositionInTriangulation::OnFace(_)) => face,
                _ => self.triangles.locate(point),
            };
        if let PositionInTriangulation::OnFace(face) = found {
            *last = self.triangles.face(face).vertices()[0].index();
        }
        found
    }

    /// Walks along the hull to the edge nearest a point outside it.
    fn facing(
        &self,
        start: FixedDirectedEdgeHandle,
        point: Point2<f64>,
    ) -> FixedDirectedEdgeHandle {
        let mut edge = self.triangles.directed_edge(start);
        loop {
            let distance = edge.as_undirected().distance_2(point);
            let mut beside = [edge.next(), edge.prev()].into_iter();
            match beside.find(|other| other.as_undirected().distance_2(point) < distance) {
                Some(nearer) => edge = nearer,
                None => return edge.fix(),
            }
        }
    }

    fn near_edge(&self, edge: FixedDirectedEdgeHandle, point: Point2<f64>) -> Option<f64> {
        let edge = self.triangles.directed_edge(edge);
        let fraction = edge
            .project_point(point)
            .relative_position()
            .clamp(0.0, 1.0);
        let [from, to] = edge.vertices().map(|vertex| vertex.data().value);
        (edge.as_undirected().distance_2(point).sqrt() <= self.slack)
            .then_some(from + fraction * (to - from))
    }

    pub(super) fn values(&self) -> impl Iterator<Item = f64> {
        self.triangles.vertices().map(|vertex| vertex.data().value)
    }

    /// The points without a value.
    pub(super) fn voids(&self) -> impl Iterator<Item = [f64; 2]> {
        self.triangles
            .vertices()
            .filter(|vertex| vertex.data().value.is_nan())
            .map(|vertex| vertex.position().into())
    }
}
