//! The working set of one batch: up to four elements, one a lane.

use std::marker::PhantomData;

use shoal_macros::kernel;

use super::Element;
use super::faces::Outside;
use super::volume::Products;
use crate::physics::Point;
use crate::rules::ROUND_OFF;
use crate::simd::{MAX_LANES, Pack, Triple, dot};
use crate::stage::{Record, Stage};

/// How many elements ahead of the batch to fetch from memory.
const PREFETCH_DISTANCE: usize = 8;

pub(super) struct Batch<'a, T: Pack, E, const N: usize> {
    pub stage: Stage<'a>,
    pub zero: T,
    /// The lanes' elements; spare lanes repeat the last.
    pub elements: [usize; MAX_LANES],
    /// Where element 0 of the output would be; only ever prefetched.
    pub output: *const [Record; N],
    pub metric: [T; 4],
    pub jacobian: T,
    /// `dt / J`.
    pub step: T,
    /// The nodes. The high-order volume term reads `h`, `eta` and `u`, and the shoreline scheme
    /// replaces `eta` near the shore.
    pub points: [Point<T>; N],
    /// The least and the greatest depth.
    pub depths: [T; 2],
    pub outside: Outside<T>,
    /// `Σ F` over each node's faces.
    pub face_flux: [Triple<T>; N],
    /// `Σ d` over each node's faces.
    pub face_viscosity: [T; N],
    /// `Σ_faces max λ |n|`.
    pub face_speed: T,
    /// The largest jump of the surface across a face.
    pub face_jump: T,
    /// The largest `h [u·n]²` across a face, with the lesser depth; only where steep faces are wanted.
    pub face_impact: T,
    /// Manning's `n` at each node, if there is friction.
    pub manning: [T; N],
    pub products: Products<T, N>,
    /// The high-order update, then the limited one.
    pub high: [Triple<T>; N],
    /// The least `h^H - h/2`.
    pub spare_depth: T,
    /// The low-order update.
    pub low: [Triple<T>; N],
    /// `Σ d` over each node's faces and edges.
    pub viscosity: [T; N],
    element: PhantomData<E>,
}

impl<'a, T: Pack, E: Element<N>, const N: usize> Batch<'a, T, E, N> {
    pub const INVERSE_WEIGHTS: &'static [f64; N] = &{
        let (mut inverse, mut i) = (E::WEIGHTS, 0);
        while i < N {
            inverse[i] = 1.0 / inverse[i];
            i += 1;
        }
        inverse
    };

    #[inline(always)]
    pub fn new(stage: &Stage<'a>, zero: T) -> Self {
        let (zeros, point) = ([Triple(zero, zero, zero); N], Point::new([zero; 4], 0.0));
        Self {
            stage: *stage,
            zero,
            elements: [0; MAX_LANES],
            output: std::ptr::null(),
            metric: [zero; 4],
            jacobian: zero,
            step: zero,
            points: [point; N],
            outside: Outside::new(point),
            depths: [zero; 2],
            face_flux: zeros,
            face_viscosity: [zero; N],
            face_speed: zero,
            face_jump: zero,
            face_impact: zero,
            manning: [zero; N],
            products: Products::new(zeros),
            high: zeros,
            spare_depth: zero,
            low: zeros,
            viscosity: [zero; N],
            element: PhantomData,
        }
    }

    /// Transposes `elements` into lanes.
    #[kernel]
    pub fn load(&mut self, elements: &[u32]) {
        let (stage, zero) = (&self.stage, self.zero.splat(0.0));
        for lane in 0..MAX_LANES {
            self.elements[lane] = elements[lane.min(elements.len() - 1)] as usize;
        }
        self.metric = zero.gather(self.elements.map(|e| &stage.geometry[e].metric));
        self.jacobian = self.metric[0] * self.metric[3] - self.metric[1] * self.metric[2];
        self.step = zero.splat(stage.dt) / self.jacobian;
        let (nodes, gravity): (&[[Record; N]], _) =
            (stage.state.as_chunks().0, stage.physics.gravity);
        let [a, b, c, d] = self.elements.map(|e| &nodes[e]);
        let (mut shallowest, mut deepest) = (zero.splat(f64::INFINITY), zero);
        for i in 0..N {
            let point = Point::new(zero.gather([&a[i], &b[i], &c[i], &d[i]]), gravity);
            (shallowest, deepest) = (shallowest.min(point.h), deepest.max(point.h));
            self.points[i] = point;
        }
        self.depths = [shallowest, deepest];
        if let Some(manning) = stage.manning {
            for i in 0..N {
                self.manning[i] = self.nodal(manning, i);
            }
        }
    }

    /// Node `i` of each lane, from a list with one value a node.
    #[inline(always)]
    pub fn nodal(&self, values: &[f64], i: usize) -> T {
        let mut lanes = [0.0; MAX_LANES];
        for lane in 0..T::LANES {
            lanes[lane] = values[self.elements[lane] * N + i];
        }
        self.zero.load(lanes)
    }

    /// Fetches node `i`'s share of a later batch of `elements`. A few lines at a time, between
    /// sums, overlap with the arithmetic; all at once they would stall it.
    #[inline(always)]
    pub fn prefetch(&self, elements: *const [Record; N], i: usize) {
        let later = elements.wrapping_add(self.elements[0] + PREFETCH_DISTANCE);
        let records = later.cast::<Record>().wrapping_add(MAX_LANES * i);
        self.zero.prefetch(records);
        self.zero.prefetch(records.wrapping_add(2));
    }

    /// Maps an operator's entries `(S_r, S_s)` to `(S_x, S_y)`.
    #[inline(always)]
    pub fn map(&self, [r, s]: [f64; 2]) -> [T; 2] {
        let (entries, m) = ([self.zero.splat(r), self.zero.splat(s)], &self.metric);
        [dot(entries, [m[0], m[2]]), dot(entries, [m[1], m[3]])]
    }

    /// `dt / m_i`.
    #[inline(always)]
    pub fn step_over_mass(&self, i: usize) -> T {
        self.step * Self::INVERSE_WEIGHTS[i]
    }

    /// `U_i - dt/m_i flux`.
    #[inline(always)]
    pub fn advance(&self, i: usize, flux: Triple<T>) -> Triple<T> {
        flux.mul_add(-self.step_over_mass(i), self.points[i].conserved())
    }

    /// Where the high-order update keeps half of every depth.
    #[inline(always)]
    pub fn keeps_half(&self) -> T::Mask {
        !self.spare_depth.below(self.zero.splat(-ROUND_OFF))
    }
}
