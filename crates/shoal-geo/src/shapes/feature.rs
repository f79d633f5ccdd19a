//! One shape, with what its file says about it.

use crate::plane::{Point, signed_area};

/// A point, a line or a polygon.
#[derive(Clone, Debug, PartialEq)]
pub enum Geometry {
    /// One place.
    Point([f64; 2]),
    /// A line through some points, which may also stand for a ring.
    Line(Vec<[f64; 2]>),
    /// The outer ring, and then any holes in it. Each ends where it starts.
    Polygon(Vec<Vec<[f64; 2]>>),
}

impl Geometry {
    /// Its lines or rings.
    pub fn paths(&self) -> &[Vec<[f64; 2]>] {
        match self {
            Self::Point(_) => &[],
            Self::Line(points) => std::slice::from_ref(points),
            Self::Polygon(rings) => rings,
        }
    }

    /// All its points.
    pub fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        let own = match self {
            Self::Point(point) => Some(*point),
            _ => None,
        };
        own.into_iter()
            .chain(self.paths().iter().flatten().copied())
    }

    /// The same shape with other points, each list of which `change` gives.
    pub fn try_map<E>(
        &self,
        change: impl Fn(&[[f64; 2]]) -> Result<Vec<[f64; 2]>, E>,
    ) -> Result<Self, E> {
        Ok(match self {
            Self::Point(point) => Self::Point(change(&[*point])?[0]),
            Self::Line(points) => Self::Line(change(points)?),
            Self::Polygon(rings) => Self::Polygon(
                rings
                    .iter()
                    .map(|ring| change(ring))
                    .collect::<Result<_, _>>()?,
            ),
        })
    }

    /// One ring around the same area: each hole is walked the other way, and reached by a cut of no width.
    pub fn as_one_ring(&self) -> Vec<[f64; 2]> {
        let Some((outer, holes)) = self.paths().split_first() else {
            return Vec::new();
        };
        let mut ring: Vec<Point> = outer.clone();
        for hole in holes {
            let start = ring.len();
            ring.extend(hole);
            if signed_area(hole) * signed_area(outer) > 0.0 {
                ring[start..].reverse();
            }
            ring.extend(outer.last());
        }
        ring
    }

    /// `None` without an outer ring.
    pub(super) fn polygon(mut rings: Vec<Vec<Point>>) -> Option<Self> {
        rings.first()?.first()?;
        rings.retain(|ring| !ring.is_empty());
        for ring in rings.iter_mut().filter(|ring| ring.first() != ring.last()) {
            ring.push(ring[0]);
        }
        Some(Self::Polygon(rings))
    }
}

/// A shape in a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Feature {
    /// Its record or row, counted from 1.
    pub number: usize,
    /// The shape.
    pub geometry: Geometry,
    /// The height of each point of a line or of a single point, as written; empty if the file gives none.
    pub heights: Vec<f64>,
    /// The names and values of its attributes.
    pub attributes: Vec<(String, String)>,
}

impl Feature {
    /// An attribute, whatever the case of its name.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self
            .attributes
            .iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.as_str())
    }
}
