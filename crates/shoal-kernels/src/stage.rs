//! What a stage reads and what it reports.

use shoal_operators::{Graph, Operators};

use crate::hooks::Hooks;
use crate::lanes::Lanes;
use crate::physics::{Physics, sources};
use crate::rules::STABILITY_SLACK;
use crate::simd::Triple;

/// A node's `[h, hu, hv, b]`: one load, so any elements can form a batch.
pub type Record = [f64; 4];

/// How the high- and low-order updates are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blend {
    /// High order alone.
    High,
    /// The paper's low order alone.
    Low,
    /// The paper's limiter, one factor a pair.
    PaperNode,
    /// The paper's limiter, one factor an element.
    PaperElement,
    /// The well-balanced low order, limited by depth, velocity, surface and energy.
    Shoreline,
}

impl Blend {
    /// Damps the discharge of a dry node. Every stored state has been through this.
    #[inline]
    pub fn settle(self, [h, qx, qy, b]: Record, dry_depth: f64) -> Record {
        let Triple(_, qx, qy) = match self {
            _ if h > dry_depth => Triple(h, qx, qy),
            Self::Shoreline => sources::stop_dry(Triple(h, qx, qy), dry_depth),
            _ => sources::damp_dry(Triple(h, qx, qy), dry_depth),
        };
        [h, qx, qy, b]
    }
}

/// A state must go on for this many records past its last face's start, so that each face's can be
/// borrowed whole.
pub const MAX_FACE_NODES: usize = 6;

/// What lies across a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Across {
    /// Another element's nodes.
    Face,
    /// Copies of another rank's nodes.
    Halo,
    /// A mirror, with no records.
    Wall,
    /// Records of `[F_mass, F_x, F_y, d]` from a boundary condition, for `s` = the face's normal.
    Flux,
}

/// An affine element and its neighbours.
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    /// `J (r_x, r_y, s_x, s_y)`.
    pub metric: [f64; 4],
    /// Where each face's outer records start. They run against this face's own order, one after
    /// another but for the last, a corner that may come before the rest.
    pub starts: [u32; 3],
    /// Where the last lies, from the start.
    pub lasts: [i8; 3],
    /// What they are.
    pub across: [Across; 3],
}

/// The outward normals of the reference faces, scaled by half their length, by dimension.
pub(crate) const NORMALS: [[[f64; 2]; 3]; 2] = [
    [[-1.0, 0.0], [1.0, 0.0], [0.0, 0.0]],
    [[0.0, -1.0], [1.0, 1.0], [-1.0, 0.0]],
];

impl Geometry {
    /// The record across from node `k` of a face of `count` nodes.
    pub fn outer(&self, face: usize, k: usize, count: usize) -> usize {
        let offset = if k == 0 {
            self.lasts[face].into()
        } else {
            (count - 1 - k) as isize
        };
        (self.starts[face] as usize).wrapping_add_signed(offset)
    }

    /// `J`, half the element's area or length.
    pub fn jacobian(&self) -> f64 {
        self.metric[0] * self.metric[3] - self.metric[1] * self.metric[2]
    }

    /// Maps an operator's entries `(S_r, S_s)` to `(S_x, S_y)`.
    pub fn map(&self, [r, s]: [f64; 2]) -> [f64; 2] {
        [
            r * self.metric[0] + s * self.metric[2],
            r * self.metric[1] + s * self.metric[3],
        ]
    }

    /// The outward normal of `face`, as long as half the edge; a unit vector in 1D.
    pub fn normal(&self, dimension: usize, face: usize) -> [f64; 2] {
        self.map(NORMALS[dimension - 1][face])
    }
}

/// The inputs of `U + dt L(U)`.
#[derive(Clone, Copy)]
pub struct Stage<'a> {
    /// The reference element.
    pub operators: &'static Operators,
    /// The low-order graph of the paper's schemes.
    pub graph: Graph,
    /// How the two updates are combined.
    pub blend: Blend,
    /// The constants.
    pub physics: Physics,
    /// One entry an element.
    pub geometry: &'a [Geometry],
    /// The nodes, element by element, then halo and boundary records.
    pub state: &'a [Record],
    /// Manning's `n` at each node.
    pub manning: Option<&'a [f64]>,
    /// The pack that the generated kernels run on.
    pub lanes: Lanes,
    /// A user's own parts, which only the oracle heeds.
    pub hooks: Option<&'a Hooks>,
}

/// One element's Euler step, and what it found.
#[derive(Clone, Copy, Debug, Default)]
pub struct ElementJob {
    /// The element.
    pub element: u32,
    /// Which element of the output it becomes.
    pub slot: u32,
    /// The length of the step.
    pub dt: f64,
    /// Whether the element went through a limiter. Beforehand it is a guess, which changes no result.
    pub is_limited: bool,
    /// The greatest magnitude of the new depths; NaN may be missed.
    pub deepest: f64,
    /// The inverse of the longest Euler step that the element allows from here.
    pub rate: f64,
    /// The step stands only if `dt * demand <= 1`.
    pub demand: f64,
    /// The volume added by raising round-off below zero to zero.
    pub clipped: f64,
}

impl ElementJob {
    /// The `rate`, with only this `share` of the bound on positivity at nodes that do not drain.
    #[inline]
    pub fn eased_rate(&self, share: f64) -> f64 {
        let binding = self.demand * STABILITY_SLACK;
        let eased = if binding > share * self.rate {
            binding
        } else {
            share * self.rate
        };
        if eased < self.rate { eased } else { self.rate }
    }
}
