//! The working space of the face and volume kernels.

use crate::physics::Point;
use crate::simd::{Pack, Triple};
use crate::stage::MAX_FACE_NODES;

/// What lies across one face of each lane.
#[derive(Clone, Copy)]
pub(super) struct Outside<T: Pack> {
    pub normal: [T; 2],
    /// The length of `normal`.
    pub length: T,
    pub points: [Point<T>; MAX_FACE_NODES],
    /// Which lanes are walls and which have a given flux, unless none is either.
    pub boundary: Option<[T::Mask; 2]>,
    /// The outer nodes, or `[F_mass, F_x, F_y, d]` in the lanes that have a given flux.
    pub records: [[T; 4]; MAX_FACE_NODES],
}

impl<T: Pack> Outside<T> {
    #[inline(always)]
    pub fn new(point: Point<T>) -> Self {
        Self {
            normal: point.q,
            length: point.h,
            points: [point; _],
            boundary: None,
            records: [[point.h; 4]; _],
        }
    }
}

/// The operands and results of the products. With the rest of a batch they just fit the
/// first-level cache, so one array serves twice.
pub(super) struct Products<T, const N: usize> {
    /// First `(η, u, v)`, less the first node's `η` so that still water gives exactly zero. Then
    /// the divergence of `transport`.
    pub shared: [[Triple<T>; N]; 1],
    /// `q± (1, u, v)`, with `q±` the discharge along the directions of `Q±`.
    pub transport: [[Triple<T>; N]; 2],
    /// `Q± (η, u, v)`.
    pub gradients: [[Triple<T>; N]; 2],
}

impl<T: Pack, const N: usize> Products<T, N> {
    #[inline(always)]
    pub fn new(zeros: [Triple<T>; N]) -> Self {
        Self {
            shared: [zeros],
            transport: [zeros; 2],
            gradients: [zeros; 2],
        }
    }
}
