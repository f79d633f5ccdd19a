//! Why a mesh cannot be built.

use std::fmt;

/// The most elements that a mesh may have.
pub const MAX_ELEMENTS: usize = 50_000_000;

/// A fault in a mesh. Triangles and vertices are counted from 0, in the order given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// There are no elements.
    #[error("a mesh needs at least 1 cell")]
    Empty,
    /// There would be more than [`MAX_ELEMENTS`] elements.
    #[error("the mesh would have {0} elements; the limit is {MAX_ELEMENTS}")]
    TooLarge(u128),
    /// A range is empty, reversed, not finite, or too short for its cells.
    #[error("the range {0:?} must be finite, rising, and long enough to tell its cells apart")]
    Range([f64; 2]),
    /// A coordinate is infinite or not a number.
    #[error("vertex {0} has a coordinate that is not finite")]
    NotFinite(usize),
    /// A triangle or an edge refers to a vertex past the end of the list.
    #[error("vertex {0} is used but not given")]
    MissingVertex(u32),
    /// A triangle has no area, to round-off.
    #[error("the triangle at {} is degenerate: its corners lie on one line", Place(*.at))]
    Degenerate {
        /// The triangle.
        element: usize,
        /// Its centroid.
        at: [f64; 2],
    },
    /// Three or more triangles share an edge.
    #[error("the edge at {} is non-manifold: more than two triangles share it", Place(*.at))]
    NonManifold {
        /// The last of the triangles.
        element: usize,
        /// The edge's midpoint.
        at: [f64; 2],
    },
    /// Two triangles lie on the same side of the edge they share.
    #[error("two triangles overlap at {}: one is repeated or folded over", Place(*.at))]
    Overlap {
        /// The later triangle.
        element: usize,
        /// The edge's midpoint.
        at: [f64; 2],
    },
    /// A named edge is not a side of any triangle.
    #[error("the edge of `{name}` at {} is not a side of any triangle", Place(*.at))]
    StrayEdge {
        /// The edge's name.
        name: String,
        /// Its midpoint.
        at: [f64; 2],
    },
    /// An edge on a periodic side has no partner.
    #[error("the sides are not periodic: the edge at {} has no partner opposite", Place(*.at))]
    Unpaired {
        /// The edge's midpoint.
        at: [f64; 2],
    },
    /// No two boundary edges are the period apart.
    #[error("the mesh is not periodic: no two boundary edges are {} apart", Place(*.0))]
    NotPeriodic([f64; 2]),
}

/// Shows a point in a message as `(x, y)`, to nine significant digits: that is centimetres in
/// projected coordinates, without the round-off.
#[derive(Clone, Copy, Debug)]
pub struct Place(pub [f64; 2]);

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y] = self.0.map(|value| {
            let rounded = format!("{value:.8e}").parse().unwrap_or(value) + 0.0;
            format!("{rounded:?}").trim_end_matches(".0").to_owned()
        });
        write!(f, "({x}, {y})")
    }
}
