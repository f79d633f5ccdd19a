//! The kinds of reference element.

/// The interval, or the triangle with one family of rules.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Interval,
    Legendre,
    Lobatto,
    /// Lobatto edges, and a rule of degree `2N`.
    Enriched,
}

impl Shape {
    pub const ALL: [Self; 4] = [
        Self::Interval,
        Self::Legendre,
        Self::Lobatto,
        Self::Enriched,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Interval => "interval",
            Self::Legendre => "legendre",
            Self::Lobatto => "lobatto",
            Self::Enriched => "enriched",
        }
    }

    /// The degree to which the rule for polynomials of `degree` is exact. The seven nodes of the
    /// first enriched rule have a weight to spare, which buys degree 3.
    pub fn exactness(self, degree: usize) -> usize {
        match self {
            Self::Enriched => (2 * degree).max(3),
            _ => 2 * degree - 1,
        }
    }

    pub fn dimension(self) -> usize {
        if self == Self::Interval { 1 } else { 2 }
    }

    /// The exponents of `1, r, s, r², rs, s², ...` up to `degree`.
    pub fn monomials(self, degree: usize) -> Vec<[usize; 2]> {
        let all = (0..=degree).flat_map(|total| (0..=total).map(move |b| [total - b, b]));
        all.filter(|[_, b]| self != Self::Interval || *b == 0)
            .collect()
    }

    /// Each face's outward normal, scaled by half the face's length.
    pub fn normals(self) -> &'static [[f64; 2]] {
        match self {
            Self::Interval => &[[-1.0, 0.0], [1.0, 0.0]],
            _ => &[[0.0, -1.0], [1.0, 1.0], [-1.0, 0.0]],
        }
    }
}
