//! The mesh, its connectivity and its affine geometry.

use nalgebra::{Matrix2, Vector2};

use crate::{MAX_ELEMENTS, MeshError};

/// What lies across a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Neighbour {
    /// Another face, which runs the opposite way. It may lie across a periodic side.
    Element {
        /// The element that it belongs to.
        element: usize,
        /// Which of that element's faces it is.
        face: usize,
    },
    /// A boundary or wall: an index into [`Mesh::boundary_names`], or `None` if it has no name.
    Boundary(Option<usize>),
}

/// The compact form of [`Neighbour`]. A face's *slot* is `3 * element + face`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    Slot(u32),
    Unnamed,
    Named(u32),
    Wall(u32),
}

impl Link {
    pub(crate) fn to(element: usize, face: usize) -> Self {
        Self::Slot((3 * element + face) as u32)
    }
}

/// A conforming mesh of intervals or of anticlockwise triangles.
///
/// Face `f` of a triangle runs from corner `f` to the next. An interval's face 0 is its left end.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    pub(crate) dimension: usize,
    pub(crate) vertices: Vec<[f64; 2]>,
    pub(crate) elements: Vec<[u32; 3]>,
    /// Indexed by slot.
    pub(crate) links: Vec<Link>,
    pub(crate) names: Vec<String>,
}

impl Mesh {
    /// 1 for intervals, 2 for triangles.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of intervals or triangles.
    pub fn element_count(&self) -> usize {
        self.elements.len()
    }

    /// The number of faces of one element.
    pub fn face_count(&self) -> usize {
        self.dimension + 1
    }

    /// The vertices' coordinates; `y` is 0 in 1D.
    pub fn vertices(&self) -> &[[f64; 2]] {
        &self.vertices
    }

    /// An element's vertices; `[left, right, left]` in 1D.
    #[inline]
    pub fn triangle(&self, element: usize) -> [u32; 3] {
        self.elements[element]
    }

    /// The coordinates of [`Mesh::triangle`].
    #[inline]
    pub fn corners(&self, element: usize) -> [[f64; 2]; 3] {
        let [a, b, c] = self.elements[element];
        [self.vertex(a), self.vertex(b), self.vertex(c)]
    }

    /// `∂(x, y)/∂(r, s)`; `diag(Δx/2, 1)` in 1D.
    pub fn jacobian(&self, element: usize) -> Matrix2<f64> {
        let [a, b, c] = self.corners(element);
        if self.dimension == 1 {
            return Matrix2::new(0.5 * (b[0] - a[0]), 0.0, 0.0, 1.0);
        }
        let half = |to: [f64; 2], axis: usize| 0.5 * (to[axis] - a[axis]);
        Matrix2::new(half(b, 0), half(c, 0), half(b, 1), half(c, 1))
    }

    /// The point with reference coordinates `[r, s]`. Reference corners map to corners exactly.
    #[inline]
    pub fn position(&self, element: usize, [r, s]: [f64; 2]) -> [f64; 2] {
        let [a, b, c] = self.corners(element);
        let towards_b = 0.5 * (1.0 + r);
        let towards_c = if self.dimension == 1 {
            0.0
        } else {
            0.5 * (1.0 + s)
        };
        if towards_b == 1.0 && towards_c == 0.0 {
            return b;
        }
        if towards_b == 0.0 && towards_c == 1.0 {
            return c;
        }
        let along = |k: usize| a[k] + (towards_b * (b[k] - a[k]) + towards_c * (c[k] - a[k]));
        [along(0), along(1)]
    }

    /// The inverse of [`Mesh::position`].
    pub(crate) fn reference(&self, element: usize, point: [f64; 2]) -> Option<[f64; 2]> {
        let offset = Vector2::from(point) - Vector2::from(self.corners(element)[0]);
        let local = self.jacobian(element).try_inverse()? * offset;
        let s = if self.dimension == 1 {
            0.0
        } else {
            local.y - 1.0
        };
        Some([local.x - 1.0, s])
    }

    /// An element's centre of area.
    pub fn centroid(&self, element: usize) -> [f64; 2] {
        let centre = if self.dimension == 1 { 0.0 } else { -1.0 / 3.0 };
        self.position(element, [centre, centre])
    }

    /// The midpoint of a face; the face itself in 1D.
    pub fn face_midpoint(&self, element: usize, face: usize) -> [f64; 2] {
        let [from, to] = self.ends(3 * element + face);
        midpoint(self.vertex(from), self.vertex(to))
    }

    /// The total area; the length in 1D.
    pub fn area(&self) -> f64 {
        let area = |element| match self.corners(element) {
            [left, right, _] if self.dimension == 1 => right[0] - left[0],
            corners => signed_area(corners),
        };
        (0..self.element_count()).map(area).sum()
    }

    /// The lowest and the highest corner of the box around the elements.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        bounding_box(self.elements.iter().flatten().map(|&v| self.vertex(v)))
    }

    /// What lies across a face.
    #[inline]
    pub fn neighbour(&self, element: usize, face: usize) -> Neighbour {
        match self.links[3 * element + face] {
            Link::Slot(slot) => Neighbour::Element {
                element: slot as usize / 3,
                face: slot as usize % 3,
            },
            Link::Unnamed => Neighbour::Boundary(None),
            Link::Named(name) | Link::Wall(name) => Neighbour::Boundary(Some(name as usize)),
        }
    }

    /// Whether a face is one side of a cut through the mesh, rather than part of its outline.
    pub fn is_interior_wall(&self, element: usize, face: usize) -> bool {
        matches!(self.links[3 * element + face], Link::Wall(_))
    }

    /// The names of boundaries and walls. Sides that were joined periodically are not among them.
    pub fn boundary_names(&self) -> &[String] {
        &self.names
    }

    /// Cuts the interior faces whose midpoints `select` accepts, and calls both sides `name`.
    #[must_use]
    pub fn with_walls(mut self, name: &str, select: impl Fn([f64; 2]) -> bool) -> Self {
        let index = self.name_index(name);
        for slot in 0..self.links.len() {
            if matches!(self.links[slot], Link::Slot(_))
                && select(self.face_midpoint(slot / 3, slot % 3))
            {
                self.label(slot, index as u32);
            }
        }
        self
    }

    /// Calls `name` the faces of the outline whose midpoints `select` accepts, whatever they were called.
    #[must_use]
    pub fn with_boundary(mut self, name: &str, select: impl Fn([f64; 2]) -> bool) -> Self {
        let index = self.name_index(name);
        for slot in self.outline().collect::<Vec<_>>() {
            if select(self.face_midpoint(slot / 3, slot % 3)) {
                self.links[slot] = Link::Named(index as u32);
            }
        }
        self
    }

    /// Adds the name if it is new.
    fn name_index(&mut self, name: &str) -> usize {
        let known = self.names.iter().position(|known| known == name);
        known.unwrap_or_else(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }

    /// Names a face, cutting it if it is interior. A face keeps the first name that it is given.
    pub(crate) fn label(&mut self, slot: usize, name: u32) {
        match self.links[slot] {
            Link::Slot(other) => {
                self.links[slot] = Link::Wall(name);
                self.links[other as usize] = Link::Wall(name);
            }
            Link::Unnamed => self.links[slot] = Link::Named(name),
            Link::Named(_) | Link::Wall(_) => {}
        }
    }

    #[inline]
    pub(crate) fn vertex(&self, index: u32) -> [f64; 2] {
        self.vertices[index as usize]
    }

    /// The vertices that a face runs from and to; the same one twice in 1D.
    pub(crate) fn ends(&self, slot: usize) -> [u32; 2] {
        let (element, face) = (self.elements[slot / 3], slot % 3);
        [element[face], element[(face + self.dimension - 1) % 3]]
    }

    /// The slots of the faces on the outline.
    pub(crate) fn outline(&self) -> impl Iterator<Item = usize> {
        (0..self.links.len()).filter(|&slot| {
            slot % 3 < self.face_count()
                && matches!(self.links[slot], Link::Unnamed | Link::Named(_))
        })
    }
}

pub(crate) fn check_size(elements: u128) -> Result<(), MeshError> {
    match elements {
        0 => Err(MeshError::Empty),
        count if count > MAX_ELEMENTS as u128 => Err(MeshError::TooLarge(count)),
        _ => Ok(()),
    }
}

/// Positive if the corners run anticlockwise.
pub(crate) fn signed_area([a, b, c]: [[f64; 2]; 3]) -> f64 {
    0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))
}

pub(crate) fn midpoint(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1])]
}

pub(crate) fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    let (x, y) = (b[0] - a[0], b[1] - a[1]);
    (x * x + y * y).sqrt()
}

pub(crate) fn bounding_box(points: impl IntoIterator<Item = [f64; 2]>) -> [[f64; 2]; 2] {
    let empty = [[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]];
    points.into_iter().fold(empty, |[low, high], [x, y]| {
        [
            [low[0].min(x), low[1].min(y)],
            [high[0].max(x), high[1].max(y)],
        ]
    })
}

/// How far round-off may have moved coordinates as large as these.
pub(crate) fn round_off(points: &[[f64; 2]]) -> f64 {
    let largest = points
        .iter()
        .flatten()
        .fold(0.0, |most, x| x.abs().max(most));
    4.0 * f64::EPSILON * largest
}
