//! The working set of one batch: one element a lane.

use std::marker::PhantomData;

use shoal_macros::kernel;

use super::Element;
use super::scratch::{Outside, Products};
use crate::physics::Point;
use crate::rules::ROUND_OFF;
use crate::simd::{MAX_LANES, Pack, Triple, dot};
use crate::stage::{ElementJob, Geometry, Record, Stage};

/// What a batch found.
pub(super) struct Outcome<T> {
    /// The lanes that need a limiter, as bits.
    pub limited: u32,
    pub rate: T,
    pub demand: T,
    pub clipped: T,
}

pub(super) struct Batch<'a, T: Pack, E, const N: usize> {
    pub stage: Stage<'a>,
    pub zero: T,
    /// The lanes' elements; spare lanes repeat the last.
    pub geometry: [&'a Geometry; MAX_LANES],
    /// The nodes of the next batch's; only ever prefetched.
    pub later: [*const [Record; N]; MAX_LANES],
    /// Where the lanes go in the output.
    pub slots: [usize; MAX_LANES],
    /// The output; only ever prefetched.
    pub output: *const [Record; N],
    pub metric: [T; 4],
    pub jacobian: T,
    pub inverse_jacobian: T,
    pub dt: T,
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
    /// `Σ_faces (max λ |n|)²`.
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
    /// The high-order update, kept for lanes that turn out to need no limiter.
    pub unlimited: [Triple<T>; N],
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
            geometry: [&stage.geometry[0]; MAX_LANES],
            later: [std::ptr::null(); MAX_LANES],
            slots: [0; MAX_LANES],
            output: std::ptr::null(),
            metric: [zero; 4],
            jacobian: zero,
            inverse_jacobian: zero,
            dt: zero,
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
            unlimited: zeros,
            spare_depth: zero,
            low: zeros,
            viscosity: [zero; N],
            element: PhantomData,
        }
    }

    /// Transposes the first of the `queue` of `jobs` into lanes.
    #[kernel]
    pub fn load(&mut self, jobs: &[ElementJob], queue: &[u16]) {
        let (stage, zero) = (&self.stage, self.zero.splat(0.0));
        let (all, gravity): (&[[Record; N]], _) =
            (stage.state.as_chunks().0, stage.physics.gravity);
        let (mut nodes, mut dts) = ([&all[0]; MAX_LANES], [0.0; MAX_LANES]);
        let mut elements = [0; MAX_LANES];
        for lane in 0..T::LANES {
            let job = |place: usize| &jobs[queue[place.min(queue.len() - 1)] as usize];
            let (element, later) = (
                job(lane).element as usize,
                job(lane + T::LANES).element as usize,
            );
            (elements[lane], self.slots[lane]) = (element, job(lane).slot as usize);
            (self.geometry[lane], nodes[lane], dts[lane]) =
                (&stage.geometry[element], &all[element], job(lane).dt);
            for start in &self.geometry[lane].starts[..E::FACES.len()] {
                let first = stage.state.as_ptr().wrapping_add(*start as usize);
                (0..E::FACE_WEIGHTS.len())
                    .step_by(2)
                    .for_each(|k| zero.prefetch(first.wrapping_add(k)));
            }
            self.later[lane] = all.as_ptr().wrapping_add(later);
            // Both ends, as either may straddle two cache lines.
            let geometry = stage.geometry.as_ptr().wrapping_add(later);
            zero.prefetch(geometry);
            zero.prefetch(geometry.wrapping_add(1).wrapping_byte_sub(1));
            if let Some(manning) = stage.manning {
                for node in [0, N - 1] {
                    zero.prefetch(manning.as_ptr().wrapping_add(later * N + node));
                }
            }
        }
        self.metric = zero.gather(|lane| &self.geometry[lane].metric);
        self.jacobian = self.metric[0] * self.metric[3] - self.metric[1] * self.metric[2];
        self.inverse_jacobian = zero.splat(1.0) / self.jacobian;
        self.dt = zero.load(|lane| dts[lane]);
        self.step = self.dt * self.inverse_jacobian;
        let (mut shallowest, mut deepest) = (zero.splat(f64::INFINITY), zero);
        for i in 0..N {
            let point = Point::new(zero.gather(|lane| &nodes[lane][i]), gravity);
            (shallowest, deepest) = (shallowest.min(point.h), deepest.max(point.h));
            self.points[i] = point;
        }
        self.depths = [shallowest, deepest];
        if let Some(manning) = stage.manning {
            self.load_manning(manning, &elements);
        }
    }

    /// Four nodes at a time, as if they were a record; the last four may overlap the rest.
    #[inline(always)]
    fn load_manning(&mut self, manning: &[f64], elements: &[usize; MAX_LANES]) {
        let all: &[[f64; N]] = manning.as_chunks().0;
        let mut own = [&all[0]; MAX_LANES];
        for lane in 0..T::LANES {
            own[lane] = &all[elements[lane]];
        }
        if N < 4 {
            for i in 0..N {
                self.manning[i] = self.zero.load(|lane| own[lane][i]);
            }
            return;
        }
        for block in 0..N.div_ceil(4) {
            let first = (4 * block).min(N.saturating_sub(4));
            let values = self
                .zero
                .gather(|lane| own[lane][first..].first_chunk().unwrap_or(&[0.0; 4]));
            self.manning[first..first + 4].copy_from_slice(&values);
        }
    }

    /// Fetches node `i` of each lane's `element`. A few lines at a time, between sums, overlap with
    /// the arithmetic; all at once they would stall it.
    #[inline(always)]
    pub fn prefetch(&self, element: impl Fn(usize) -> *const [Record; N], i: usize) {
        // Two nodes share a line, so each fetches for half of the lanes.
        for lane in (i % 2..T::LANES).step_by(2) {
            self.zero
                .prefetch(element(lane).cast::<Record>().wrapping_add(i));
        }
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
