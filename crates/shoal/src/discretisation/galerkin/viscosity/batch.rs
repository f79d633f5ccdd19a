//! The viscous term on batches of elements, one in each SIMD lane.
//!
//! With `κ = ν h`, each component of the velocity gets the symmetric interior penalty form of `∇·(κ ∇u)`.
//! On a face the two sides are weighted by each other's `c = κ_max / J`, so the weaker side sets the
//! stress. The penalty is the least with which the form can only remove energy.

use shoal_kernels::{Geometry, MAX_FACE_NODES, Pack, Record, Work};

use crate::Operators;
use crate::forcing::sources::source::MAX_NODES;

/// The outward normals of the reference faces, as long as half their edges, by dimension.
const NORMALS: [[[f64; 2]; 3]; 2] = [
    [[-1.0, 0.0], [1.0, 0.0], [0.0, 0.0]],
    [[0.0, -1.0], [1.0, 1.0], [-1.0, 0.0]],
];

/// `κ` counts no more than this many times the element's least depth, so that a stress cannot throw thin
/// water about. Smooth flow does not meet the limit.
const DEEPEST: f64 = 2.0;

/// A reference element, laid out for the loops.
pub(super) struct Stencil {
    pub n: usize,
    pub face_nodes: usize,
    dimension: usize,
    /// The nodes up to the last that lies on a face.
    outer_nodes: usize,
    /// `W⁻¹ Q` along `r` and `s`, row by row; and the same for `W⁻¹ Qᵀ`.
    gradient: Vec<[f64; 2]>,
    divergence: Vec<[f64; 2]>,
    /// For each face and point: its node, its weight over the node's, and its penalty.
    points: Vec<(usize, f64, f64)>,
}

impl Stencil {
    pub fn new(operators: &Operators) -> Self {
        let (n, weights) = (operators.node_count(), operators.weights);
        let entry = |i: usize, j: usize, row: usize| {
            [operators.q_r[i][j], operators.q_s[i][j]].map(|q| q / weights[row])
        };
        let point = |(&node, weight): (&usize, &f64)| {
            let faces = operators
                .faces
                .iter()
                .filter(|face| face.contains(&node))
                .count();
            (
                node,
                weight / weights[node],
                faces as f64 * weight / weights[node],
            )
        };
        let faces = operators.faces.iter();
        Self {
            n,
            face_nodes: operators.face_weights.len(),
            dimension: operators.dimension,
            outer_nodes: operators
                .faces
                .concat()
                .into_iter()
                .max()
                .map_or(0, |last| last + 1),
            gradient: (0..n * n).map(|k| entry(k / n, k % n, k / n)).collect(),
            divergence: (0..n * n).map(|k| entry(k % n, k / n, k / n)).collect(),
            points: faces
                .flat_map(|face| face.iter().zip(operators.face_weights).map(point))
                .collect(),
        }
    }

    /// The points on all of an element's faces.
    pub fn trace_count(&self) -> usize {
        self.points.len()
    }
}

/// What both passes read.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub stencil: &'a Stencil,
    pub geometry: &'a [Geometry],
    pub state: &'a [Record],
    /// `[a, b]` of `ν = a + b |u| h^(5/6)` at each node, two nodes to a record.
    pub coefficients: &'a [Record],
    /// The records from one element's to the next; 0 if all are alike.
    pub stride: usize,
    pub has_friction: bool,
    pub dry_depth: f64,
}

/// A batch's velocities, and their stresses along `r` and `s`.
struct Batch<T, const N: usize> {
    velocity: [[T; 2]; N],
    /// `[F_r(u), F_r(v), F_s(u), F_s(v)]`.
    stress: [[T; 4]; N],
    depth: [T; N],
    mixing: [T; N],
    /// `J ∇r·∇r`, `J ∇r·∇s` and `J ∇s·∇s`.
    metric: [T; 3],
    inverse_jacobian: T,
    least_depth: T,
    most_mixing: T,
}

impl<T: Pack, const N: usize> Batch<T, N> {
    /// The nodes of an element: `N`, unless that is only the room for them.
    #[inline(always)]
    fn count(stencil: &Stencil) -> usize {
        if N == MAX_NODES { stencil.n.min(N) } else { N }
    }

    #[inline(always)]
    fn new(zero: T) -> Self {
        Self {
            velocity: [[zero; 2]; _],
            stress: [[zero; 4]; _],
            depth: [zero; _],
            mixing: [zero; _],
            metric: [zero; 3],
            inverse_jacobian: zero,
            least_depth: zero,
            most_mixing: zero,
        }
    }

    #[inline(always)]
    fn load(&mut self, zero: T, inputs: &Inputs, elements: &[usize; 8]) {
        let (n, dry_depth) = (Self::count(inputs.stencil), zero.splat(inputs.dry_depth));
        let mut nodes = [&inputs.state[..n]; 8];
        for lane in 0..T::LANES {
            nodes[lane] = &inputs.state[elements[lane] * n..][..n];
        }
        let [a, b, c, d] = zero.gather(
            #[inline(always)]
            |lane| &inputs.geometry[elements[lane]].metric,
        );
        self.inverse_jacobian = zero.splat(1.0) / (a * d - b * c);
        let products = [
            a.mul_add(a, b * b),
            a.mul_add(c, b * d),
            c.mul_add(c, d * d),
        ];
        for k in 0..3 {
            self.metric[k] = products[k] * self.inverse_jacobian;
        }
        let (mut least, mut most, mut pair) = (zero.splat(f64::MAX), zero, [zero; 4]);
        for i in 0..n {
            let [h, qx, qy, _] = zero.gather(
                #[inline(always)]
                |lane| &nodes[lane][i],
            );
            let depth = h.max(dry_depth);
            let inverse = zero.splat(1.0) / depth;
            let [u, v] = [qx * inverse, qy * inverse];
            (least, self.depth[i], self.velocity[i]) = (least.min(h), depth, [u, v]);
            pair = match inputs.stride {
                0 => [
                    zero.splat(inputs.coefficients[0][0]),
                    zero.splat(inputs.coefficients[0][1]),
                    zero,
                    zero,
                ],
                _ if i % 2 == 1 => [pair[2], pair[3], zero, zero],
                stride => zero.gather(
                    #[inline(always)]
                    |lane| &inputs.coefficients[elements[lane] * stride + i / 2],
                ),
            };
            self.mixing[i] = pair[0];
            if inputs.has_friction {
                let speed = (u.mul_add(u, v * v) * depth.inverse_cbrt()).sqrt();
                self.mixing[i] = (pair[1] * depth).mul_add(speed, pair[0]);
            }
        }
        let deepest = (least * DEEPEST).only(dry_depth.below(least));
        for i in 0..n {
            self.mixing[i] = self.mixing[i] * self.depth[i].min(deepest);
            most = most.max(self.mixing[i]);
        }
        (self.least_depth, self.most_mixing) = (least.max(dry_depth), most);
    }

    /// `κ J ∇r·∇w` and `κ J ∇s·∇w` at a node, from the derivatives of `w` along `r` and `s`.
    #[inline(always)]
    fn stress_of(&self, node: usize, [along_r, along_s]: [T; 2]) -> [T; 2] {
        let [rr, rs, ss] = self.metric;
        [
            rr.mul_add(along_r, rs * along_s) * self.mixing[node],
            rs.mul_add(along_r, ss * along_s) * self.mixing[node],
        ]
    }

    #[inline(always)]
    fn differentiate(&mut self, zero: T, stencil: &Stencil, rows: usize) {
        let n = Self::count(stencil);
        for (i, row) in stencil.gradient[..n * n]
            .chunks_exact(n)
            .enumerate()
            .take(rows)
        {
            let mut sums = [zero; 4];
            for (&[r, s], &[u, v]) in row.iter().zip(&self.velocity) {
                let [r, s] = [zero.splat(r), zero.splat(s)];
                sums = [
                    r.mul_add(u, sums[0]),
                    r.mul_add(v, sums[1]),
                    s.mul_add(u, sums[2]),
                    s.mul_add(v, sums[3]),
                ];
            }
            let ([ur, us], [vr, vs]) = (
                self.stress_of(i, [sums[0], sums[2]]),
                self.stress_of(i, [sums[1], sums[3]]),
            );
            self.stress[i] = [ur, vr, us, vs];
        }
    }

    /// The stress on `u` and `v` out through a face at a node.
    #[inline(always)]
    fn outward(&self, node: usize, [r, s]: [f64; 2]) -> [T; 2] {
        let [ur, vr, us, vs] = self.stress[node];
        [ur * r + us * s, vr * r + vs * s]
    }
}

/// The elements of a batch; the last fills the lanes that are left.
#[inline(always)]
fn lanes_of(elements: &[u32]) -> [usize; 8] {
    std::array::from_fn(|lane| elements[lane.min(elements.len() - 1)] as usize)
}

/// Asks for `count` records from `start`, which would otherwise be waited for one by one.
#[inline(always)]
fn prefetch<T: Pack>(zero: T, records: &[Record], start: usize, count: usize) {
    for k in (0..count).step_by(2).chain([count - 1]) {
        zero.prefetch(records.as_ptr().wrapping_add(start + k));
    }
}

/// The default elements of degrees 1 to 3 get loops of a fixed length.
macro_rules! sized_work {
    ($pass:ident) => {
        impl Work for $pass<'_> {
            #[inline(always)]
            fn run<T: Pack>(self, zero: T) {
                match self.inputs.stencil.n {
                    _ if self.elements.is_empty() => {}
                    7 if T::LANES > 1 => self.sized::<T, 7>(zero),
                    10 if T::LANES > 1 => self.sized::<T, 10>(zero),
                    15 if T::LANES > 1 => self.sized::<T, 15>(zero),
                    _ => self.sized::<T, MAX_NODES>(zero),
                }
            }
        }
    };
}

/// The first pass: what each element shows its neighbours.
pub(super) struct Show<'a> {
    pub inputs: Inputs<'a>,
    pub elements: &'a [u32],
    /// The element at which the two outputs start.
    pub first: usize,
    /// `[u, v]` and the outward stress on each, at every point of every face.
    pub traces: &'a mut [Record],
    /// Each element's `c`.
    pub weights: &'a mut [f64],
}

sized_work!(Show);

impl Show<'_> {
    #[inline(always)]
    fn sized<T: Pack, const N: usize>(self, zero: T) {
        let (stencil, mut batch) = (self.inputs.stencil, Batch::<T, N>::new(zero));
        let (n, width) = (Batch::<T, N>::count(stencil), stencil.trace_count());
        for (index, elements) in self.elements.chunks(T::LANES).enumerate() {
            let elements = lanes_of(elements);
            let later = || {
                self.elements
                    .iter()
                    .skip((index + 1) * T::LANES)
                    .take(T::LANES)
            };
            for &element in later() {
                prefetch(zero, self.inputs.state, element as usize * n, n);
            }
            batch.load(zero, &self.inputs, &elements);
            for &element in later() {
                prefetch(
                    zero,
                    self.traces,
                    (element as usize - self.first) * width,
                    width,
                );
            }
            batch.differentiate(zero, stencil, stencil.outer_nodes);
            for (face, points) in stencil.points.chunks_exact(stencil.face_nodes).enumerate() {
                for (k, &(node, ..)) in points.iter().enumerate() {
                    let ([u, v], [on_u, on_v]) = (
                        batch.velocity[node],
                        batch.outward(node, NORMALS[stencil.dimension - 1][face]),
                    );
                    let point = face * stencil.face_nodes + k;
                    T::scatter(
                        [u, v, on_u, on_v],
                        #[inline(always)]
                        |lane, trace| {
                            self.traces
                                [(elements[lane] - self.first) * stencil.trace_count() + point] =
                                trace;
                        },
                    );
                }
            }
            T::scatter(
                [batch.most_mixing * batch.inverse_jacobian; 4],
                #[inline(always)]
                |lane, weight| {
                    self.weights[elements[lane] - self.first] = weight[0];
                },
            );
        }
    }
}

/// What lies across a face: its first trace, and its weight.
#[derive(Clone, Copy)]
pub(super) struct Beyond {
    pub trace: u32,
    pub weight: u32,
}

/// The second pass: adds an Euler step of the term to some elements' new nodes.
pub(super) struct Spread<'a> {
    pub inputs: Inputs<'a>,
    pub beyond: &'a [[Beyond; 3]],
    pub traces: &'a [Record],
    pub weights: &'a [f64],
    pub elements: &'a [u32],
    /// For each of them: where its nodes lie in `new`, and the length of its step.
    pub slots: &'a [u32],
    pub dts: &'a [f64],
    pub new: &'a mut [Record],
    /// Receives each one's greatest `κ / h`, times the square of the inverse of its least height.
    pub stiffness: &'a mut [f64],
}

sized_work!(Spread);

impl Spread<'_> {
    #[inline(always)]
    fn sized<T: Pack, const N: usize>(self, zero: T) {
        let (stencil, mut batch) = (self.inputs.stencil, Batch::<T, N>::new(zero));
        let (n, mut pushes) = (Batch::<T, N>::count(stencil), [[zero; 2]; N]);
        let mut jumps = [[zero; 2]; 3 * MAX_FACE_NODES];
        for start in (0..self.elements.len()).step_by(T::LANES) {
            let count = T::LANES.min(self.elements.len() - start);
            let (elements, slots) = (
                lanes_of(&self.elements[start..][..count]),
                lanes_of(&self.slots[start..][..count]),
            );
            for &element in &elements[..T::LANES] {
                for beyond in &self.beyond[element] {
                    prefetch(zero, self.traces, beyond.trace as usize, stencil.face_nodes);
                }
            }
            batch.load(zero, &self.inputs, &elements);
            for &element in self.elements.iter().skip(start + T::LANES).take(T::LANES) {
                prefetch(zero, self.inputs.state, element as usize * n, n);
                zero.prefetch(&self.beyond[element as usize]);
            }
            batch.differentiate(zero, stencil, n);
            pushes[..n].fill([zero; 2]);
            let (own, [rr, rs, ss]) = (batch.most_mixing * batch.inverse_jacobian, batch.metric);
            for (face, points) in stencil.points.chunks_exact(stencil.face_nodes).enumerate() {
                let normal @ [r, s] = NORMALS[stencil.dimension - 1][face];
                let beyond = elements.map(
                    #[inline(always)]
                    |element| self.beyond[element][face],
                );
                let other = zero.load(
                    #[inline(always)]
                    |lane| self.weights[beyond[lane].weight as usize],
                );
                let (is_joined, inverse) = (zero.below(other), zero.splat(1.0) / (own + other));
                let (own_share, other_share) = (other * inverse, own * inverse);
                let squared = rr * (r * r) + rs * (2.0 * r * s) + ss * (s * s);
                let penalty = squared * batch.most_mixing * own_share;
                for (k, &(node, lift, spread)) in points.iter().enumerate() {
                    let point = stencil.face_nodes - 1 - k;
                    let trace = zero.gather(
                        #[inline(always)]
                        |lane| &self.traces[beyond[lane].trace as usize + point],
                    );
                    let outward = batch.outward(node, normal);
                    for part in 0..2 {
                        let jump = (trace[part] - batch.velocity[node][part]).only(is_joined);
                        let mean = own_share * outward[part]
                            - other_share * trace[2 + part].only(is_joined);
                        pushes[node][part] =
                            pushes[node][part] + (penalty * spread).mul_add(jump, mean) * lift;
                        jumps[face * stencil.face_nodes + k][part] = jump * own_share * lift;
                    }
                }
            }
            // The jumps join the gradient, which makes the form symmetric.
            for (point, &(node, ..)) in stencil.points.iter().enumerate() {
                let [r, s] = NORMALS[stencil.dimension - 1][point / stencil.face_nodes];
                for part in 0..2 {
                    let more =
                        batch.stress_of(node, [jumps[point][part] * r, jumps[point][part] * s]);
                    batch.stress[node][part] = batch.stress[node][part] + more[0];
                    batch.stress[node][2 + part] = batch.stress[node][2 + part] + more[1];
                }
            }
            let dt = zero.load(
                #[inline(always)]
                |lane| self.dts[start + lane.min(count - 1)],
            ) * batch.inverse_jacobian;
            for (i, row) in stencil.divergence[..n * n].chunks_exact(n).enumerate() {
                let mut sums = [zero; 4];
                for (&[r, s], stress) in row.iter().zip(&batch.stress) {
                    let [r, s] = [zero.splat(r), zero.splat(s)];
                    sums = [
                        r.mul_add(stress[0], sums[0]),
                        r.mul_add(stress[1], sums[1]),
                        s.mul_add(stress[2], sums[2]),
                        s.mul_add(stress[3], sums[3]),
                    ];
                }
                let [h, qx, qy, bed] = zero.gather(
                    #[inline(always)]
                    |lane| &self.new[slots[lane] * n + i],
                );
                // A node that has all but drained in this step has lost the water that the stress acted on.
                let is_full = batch.depth[i].below(h * 2.0);
                let mut dt = dt.only(zero.splat(self.inputs.dry_depth).below(h));
                if !T::all(is_full) {
                    dt = T::select(is_full, dt, dt * h * 2.0 / batch.depth[i]);
                }
                let [x, y] = [
                    pushes[i][0] - sums[0] - sums[2],
                    pushes[i][1] - sums[1] - sums[3],
                ];
                T::scatter(
                    [h, dt.mul_add(x, qx), dt.mul_add(y, qy), bed],
                    #[inline(always)]
                    |lane, node| {
                        self.new[slots[lane] * n + i] = node;
                    },
                );
            }
            // The greater eigenvalue of the sum of `n nᵀ` over the faces, over `J`.
            let size = match stencil.dimension {
                1 => rr,
                _ => {
                    let half_trace = rr + rs + ss;
                    half_trace + (half_trace * half_trace - zero.splat(3.0)).max(zero).sqrt()
                }
            };
            T::scatter(
                [size * own / batch.least_depth; 4],
                #[inline(always)]
                |lane, stiffness| {
                    self.stiffness[start + lane.min(count - 1)] = stiffness[0];
                },
            );
        }
    }
}
