//! Summation-by-parts operators on the reference interval and triangle, for degrees 1 to 4.
//!
//! The reference interval is `[-1, 1]`, with face 0 at `-1` and face 1 at `+1`. The reference
//! triangle has corners `(-1, -1)`, `(1, -1)`, `(-1, 1)`; face `f` runs from corner `f` to the next.
//!
//! Every constant is correctly rounded, and entries that are zero in exact arithmetic are `0.0`.
//!
//! ```
//! use shoal_operators::{Family, triangle};
//!
//! let cubic = triangle(3, Family::Legendre).unwrap();
//! assert_eq!(cubic.node_count(), 18);
//! assert!((cubic.weights.iter().sum::<f64>() - 2.0).abs() < 1e-15);
//! assert!(triangle(5, Family::Legendre).is_none());
//! ```

mod constant;
mod generated;

/// The operators of degree 0, for finite volumes: on the interval if `dimension` is 1, else on the triangle.
pub const fn constant(dimension: usize) -> &'static Operators {
    if dimension == 1 {
        &constant::INTERVAL
    } else {
        &constant::TRIANGLE
    }
}

/// The operators on the `degree + 1` Gauss-Lobatto nodes of the interval, for degrees 1 to 4.
pub const fn interval(degree: usize) -> Option<&'static Operators> {
    Some(match degree {
        1 => &generated::interval_1::OPERATORS,
        2 => &generated::interval_2::OPERATORS,
        3 => &generated::interval_3::OPERATORS,
        4 => &generated::interval_4::OPERATORS,
        _ => return None,
    })
}

/// The operators on the triangle, for degrees 1 to 4. The nodes of faces 0, 1 and 2 come first,
/// in that order.
pub const fn triangle(degree: usize, family: Family) -> Option<&'static Operators> {
    Some(match (family, degree) {
        (Family::Legendre, 1) => &generated::legendre_1::OPERATORS,
        (Family::Legendre, 2) => &generated::legendre_2::OPERATORS,
        (Family::Legendre, 3) => &generated::legendre_3::OPERATORS,
        (Family::Legendre, 4) => &generated::legendre_4::OPERATORS,
        (Family::Lobatto, 1) => &generated::lobatto_1::OPERATORS,
        (Family::Lobatto, 2) => &generated::lobatto_2::OPERATORS,
        (Family::Lobatto, 3) => &generated::lobatto_3::OPERATORS,
        (Family::Lobatto, 4) => &generated::lobatto_4::OPERATORS,
        _ => return None,
    })
}

/// The operators on the triangle with [`Quadrature::Enriched`], for degrees 1 to 4.
pub const fn enriched(degree: usize) -> Option<&'static Operators> {
    Some(match degree {
        1 => &generated::enriched_1::OPERATORS,
        2 => &generated::enriched_2::OPERATORS,
        3 => &generated::enriched_3::OPERATORS,
        4 => &generated::enriched_4::OPERATORS,
        _ => return None,
    })
}

/// The degree of a triangle's quadrature rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quadrature {
    /// Degree `2N - 1`, which gives an order of about `N + 1/2`.
    #[default]
    Paper,
    /// Degree `2N`, with Lobatto edges, which gives order `N + 1`.
    Enriched,
}

impl Quadrature {
    /// Every kind of rule.
    pub const ALL: &[Self] = &[Self::Paper, Self::Enriched];

    /// The name used on the command line and in case files.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Enriched => "enriched",
        }
    }
}

/// The quadrature points on a triangle's edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Family {
    /// `N + 1` Gauss-Legendre points.
    #[default]
    Legendre,
    /// `N + 2` Gauss-Lobatto points; a corner node lies on two faces.
    Lobatto,
}

impl Family {
    /// Both families.
    pub const ALL: [Self; 2] = [Self::Legendre, Self::Lobatto];

    /// The name used on the command line and in case files.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Legendre => "legendre",
            Self::Lobatto => "lobatto",
        }
    }
}

/// Which nodes the paper's low-order operators join.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Graph {
    /// The first connected graph as `alpha` rises from 1.
    #[default]
    Sparse,
    /// `alpha = 2.25`, from the paper's Appendix B. The same as `Sparse` on the interval.
    Wide,
}

/// A matrix as a list of rows.
pub type Matrix = &'static [&'static [f64]];

/// Low-order operators: `Q + Qᵀ = B` and `Q 1 = 0`, exactly zero off the graph.
#[derive(Debug)]
#[non_exhaustive]
pub struct LowOrder {
    /// Node `i` reaches as far as `alpha * w_i^(1/4)`. 0 where the graph is not made that way: on
    /// the interval, and in [`Operators::symmetric`].
    pub alpha: f64,
    /// The graph's edges, each with `i < j`.
    pub edges: &'static [[usize; 2]],
    /// The operator along `r`.
    pub q_r: Matrix,
    /// The operator along `s`.
    pub q_s: Matrix,
}

/// The nodes and operators of one reference element. On the interval, all that concerns `s` is 0.
#[derive(Debug)]
#[non_exhaustive]
pub struct Operators {
    /// 1 for the interval, 2 for the triangle.
    pub dimension: usize,
    /// The polynomial degree `N`.
    pub degree: usize,
    /// The edge points; always `Lobatto` on the interval.
    pub family: Family,
    /// The rule's degree; always `Paper` on the interval.
    pub quadrature: Quadrature,
    /// The nodes' first coordinate.
    pub r: &'static [f64],
    /// The nodes' second coordinate.
    pub s: &'static [f64],
    /// Quadrature weights, which sum to 2.
    pub weights: &'static [f64],
    /// Each face's nodes, in order along it. A neighbour meets them in reverse.
    pub faces: &'static [&'static [usize]],
    /// Where a face's nodes lie along it, in `[-1, 1]`; `[0]` on the interval.
    pub face_points: &'static [f64],
    /// Their quadrature weights, which sum to 2; `[1]` on the interval.
    pub face_weights: &'static [f64],
    /// The diagonal of `B_r`.
    pub b_r: &'static [f64],
    /// The diagonal of `B_s`.
    pub b_s: &'static [f64],
    /// The high-order operator along `r`: `Q + Qᵀ = B`, and `W⁻¹ Q` is exact to degree `N`.
    pub q_r: Matrix,
    /// The high-order operator along `s`.
    pub q_s: Matrix,
    /// Low-order operators on [`Graph::Sparse`].
    pub sparse: LowOrder,
    /// Low-order operators on [`Graph::Wide`].
    pub wide: LowOrder,
    /// The shoreline scheme's low-order operators, which treat a triangle's three sides alike.
    pub symmetric: LowOrder,
    /// Maps nodal values to the coefficients of their degree-`N` projection on the monomials
    /// `1, r, s, r², rs, s², ...` (`1, r, r², ...` on the interval).
    pub projection: Matrix,
    /// The same monomials made orthonormal under the quadrature, in order; a row holds one
    /// polynomial's values at the nodes.
    pub modes: Matrix,
}

impl Operators {
    /// The number of nodes in an element.
    pub const fn node_count(&self) -> usize {
        self.weights.len()
    }

    /// The kind of element: `interval`, `legendre`, `lobatto` or `enriched`; `central` for a triangle of degree 0.
    pub const fn kind(&self) -> &'static str {
        match self.quadrature {
            _ if self.dimension == 1 => "interval",
            _ if self.degree == 0 => "central",
            Quadrature::Paper => self.family.name(),
            Quadrature::Enriched => self.quadrature.name(),
        }
    }

    /// The paper's low-order operators on `graph`.
    pub const fn low_order(&self, graph: Graph) -> &LowOrder {
        match graph {
            Graph::Sparse => &self.sparse,
            Graph::Wide => &self.wide,
        }
    }
}
