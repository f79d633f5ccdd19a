//! One element: its nodes, its faces, and the sums over its pairs.

use shoal_operators::{LowOrder, Matrix};

use crate::hooks::Flux;
use crate::physics::{Point, flux, sources};
use crate::rules::ROUND_OFF;
use crate::simd::{Triple, dot};
use crate::stage::{Across, Blend, ElementJob, Geometry, Stage};

/// One value a node, with room for the largest element.
pub(super) type Nodal<V> = [V; 27];

pub(super) const ZERO: Triple<f64> = Triple(0.0, 0.0, 0.0);

pub(super) struct Element<'a> {
    pub stage: &'a Stage<'a>,
    pub index: usize,
    pub n: usize,
    pub dt: f64,
    pub geometry: &'a Geometry,
    points: Nodal<Point<f64>>,
    pub faces: Faces,
}

/// Sums over the faces.
pub(super) struct Faces {
    pub flux: Nodal<Triple<f64>>,
    pub viscosity: Nodal<f64>,
    pub speed: f64,
    pub jump: f64,
    /// The largest `h [u·n]²`, with the lesser depth.
    pub impact: f64,
    pub gentle: bool,
}

/// A pair of the low-order graph.
pub(super) struct Edge {
    pub i: usize,
    pub j: usize,
    pub s: [f64; 2],
    pub d: f64,
}

/// A user's flux. A thin node's surface may have been extended, so its bed is taken to lie under that.
fn call(flux: &Flux, gravity: f64, i: &Point<f64>, j: &Point<f64>, s: [f64; 2]) -> Triple<f64> {
    let [i, j] = [i, j].map(|p| {
        [
            p.h,
            p.q[0],
            p.q[1],
            if p.eta == p.h + p.b { p.b } else { p.eta - p.h },
        ]
    });
    let [mass, x, y] = flux(gravity, i, j, s);
    Triple(mass, x, y)
}

impl<'a> Element<'a> {
    pub fn new(stage: &'a Stage<'a>, job: &ElementJob) -> Self {
        let index = job.element as usize;
        let (n, gravity) = (stage.operators.node_count(), stage.physics.gravity);
        let mut element = Self {
            stage,
            index,
            n,
            dt: job.dt,
            geometry: &stage.geometry[index],
            points: [Point::new([0.0; 4], gravity); _],
            faces: Faces {
                flux: [ZERO; _],
                viscosity: [0.0; _],
                speed: 0.0,
                jump: 0.0,
                impact: 0.0,
                gentle: true,
            },
        };
        for i in 0..n {
            element.points[i] = Point::new(stage.state[index * n + i], gravity);
        }
        (0..stage.operators.faces.len()).for_each(|face| element.add_face(face));
        element
    }

    fn add_face(&mut self, face: usize) {
        let Stage {
            operators,
            physics,
            state,
            blend,
            ..
        } = *self.stage;
        let (gravity, dry_depth) = (physics.gravity, physics.dry_depth);
        let across = self.geometry.across[face];
        let (nodes, normal) = (
            operators.faces[face],
            self.geometry.normal(operators.dimension, face),
        );
        let mut speed = 0.0_f64;
        for (k, &i) in nodes.iter().enumerate() {
            let inner = &self.points[i];
            let record = state[self.geometry.outer(face, k, nodes.len())];
            let outer = match across {
                Across::Face | Across::Halo => record,
                Across::Flux => state[self.index * self.n + i],
                Across::Wall => {
                    let twice = 2.0 * dot(inner.q, normal) / dot(normal, normal);
                    [
                        inner.h,
                        inner.q[0] - twice * normal[0],
                        inner.q[1] - twice * normal[1],
                        inner.b,
                    ]
                }
            };
            let outer = &Point::new(outer, gravity);
            let weight = 0.5 * operators.face_weights[k];
            let s = normal.map(|component| component * weight);
            let mut d = flux::viscosity(inner, outer, s, dot(s, s).sqrt());
            let gentle = flux::is_gentle(dry_depth, inner, outer);
            let mut flux = match (
                self.stage.hooks.and_then(|hooks| hooks.face.as_deref()),
                blend,
            ) {
                (Some(own), _) => call(own, gravity, inner, outer, s),
                (_, Blend::Shoreline) => flux::shoreline_face(physics, inner, outer, s),
                _ => flux::penalised(gravity, inner, outer, s, d, outer.h - inner.h),
            };
            if across == Across::Flux {
                let [mass, x, y, given] = record.map(|value| value * weight);
                (flux, d) = (Triple(mass, x, y), given);
            }
            self.faces.flux[i] = self.faces.flux[i] + flux;
            self.faces.viscosity[i] += d;
            self.faces.jump = self.faces.jump.max((outer.eta - inner.eta).abs());
            let closing = (dot(outer.u, s) - dot(inner.u, s)).powi(2) / dot(s, s);
            self.faces.impact = self.faces.impact.max(closing * inner.h.min(outer.h));
            self.faces.gentle &= gentle;
            speed = speed.max(d / weight);
        }
        self.faces.speed = self.faces.speed.hypot(speed);
    }

    pub fn points(&self) -> &[Point<f64>] {
        &self.points[..self.n]
    }

    pub fn mass(&self, i: usize) -> f64 {
        self.geometry.jacobian() * self.stage.operators.weights[i]
    }

    /// `Σ_i w_i value(i)`.
    pub fn integral(&self, value: impl Fn(usize) -> f64) -> f64 {
        (0..self.n)
            .map(|i| self.stage.operators.weights[i] * value(i))
            .sum()
    }

    /// `(S_x, S_y)_ij` of a pair of operators. Off the diagonal, `Q` is its own skew part.
    pub fn skew(&self, [q_r, q_s]: [Matrix; 2], i: usize, j: usize) -> [f64; 2] {
        self.geometry.map([q_r[i][j], q_s[i][j]])
    }

    /// The derivatives of `(0, u, v)` at node `i`, along `x` and along `y`.
    pub fn velocity_gradient(&self, i: usize) -> [Triple<f64>; 2] {
        let (operators, mut x, mut y) = (self.stage.operators, ZERO, ZERO);
        for (j, point) in self.points().iter().enumerate() {
            let q = self
                .geometry
                .map([operators.q_r[i][j], operators.q_s[i][j]]);
            let values = Triple(0.0, point.u[0], point.u[1]) * self.mass(i).recip();
            (x, y) = (x + values * q[0], y + values * q[1]);
        }
        [x, y]
    }

    /// `U_i - dt/m_i flux_i`.
    pub fn advance(&self, mut flux: Nodal<Triple<f64>>) -> Nodal<Triple<f64>> {
        for (i, point) in self.points().iter().enumerate() {
            flux[i] = point.conserved() - flux[i] * (self.dt / self.mass(i));
        }
        flux
    }

    #[inline]
    pub fn volume_flux(&self, i: &Point<f64>, j: &Point<f64>, s: [f64; 2]) -> Triple<f64> {
        let gravity = self.stage.physics.gravity;
        match self.stage.hooks.and_then(|hooks| hooks.volume.as_deref()) {
            Some(own) => call(own, gravity, i, j, s),
            None => flux::high_order(gravity, i, j, s),
        }
    }

    /// The low-order `[F_ij, F_ji]` of the stage's method.
    pub fn low_fluxes(&self, &Edge { i, j, s, d }: &Edge) -> [Triple<f64>; 2] {
        let (physics, a, b) = (self.stage.physics, &self.points[i], &self.points[j]);
        match self.stage.blend {
            Blend::Shoreline => flux::hydrostatic(physics.gravity, physics.dry_depth, a, b, s, d),
            _ => [
                flux::low_order(physics.gravity, a, b, s, d),
                flux::low_order(physics.gravity, b, a, [-s[0], -s[1]], d),
            ],
        }
    }

    /// `A_ij = dt (F^L_ij - F^H_ij)`, with the `g h_i² s` that both fluxes leave out.
    pub fn antidiffusion(&self, i: usize, j: usize) -> Triple<f64> {
        let (stage, a, b) = (self.stage, &self.points[i], &self.points[j]);
        let (high, edge) = (
            self.skew([stage.operators.q_r, stage.operators.q_s], i, j),
            self.edge(i, j),
        );
        let pressure = Triple(0.0, edge.s[0] - high[0], edge.s[1] - high[1])
            * (stage.physics.gravity * a.h * a.h);
        (self.low_fluxes(&edge)[0] - self.volume_flux(a, b, high) + pressure) * self.dt
    }

    /// The high-order update, with its volume term taken between `points`.
    pub fn high_order(&self, points: &[Point<f64>]) -> Nodal<Triple<f64>> {
        let operators = self.stage.operators;
        let mut sum = self.faces.flux;
        for i in 0..self.n {
            for j in i + 1..self.n {
                let s = self.skew([operators.q_r, operators.q_s], i, j);
                sum[i] = sum[i] + self.volume_flux(&points[i], &points[j], s);
                sum[j] = sum[j] + self.volume_flux(&points[j], &points[i], [-s[0], -s[1]]);
            }
        }
        self.advance(sum)
    }

    pub fn keeps_half(&self, new: &Nodal<Triple<f64>>) -> bool {
        (0..self.n).all(|i| new[i].0 - 0.5 * self.points[i].h >= -ROUND_OFF)
    }

    fn graph(&self) -> &'static LowOrder {
        match self.stage.blend {
            Blend::Shoreline => &self.stage.operators.symmetric,
            _ => self.stage.operators.low_order(self.stage.graph),
        }
    }

    fn edge(&self, i: usize, j: usize) -> Edge {
        let s = self.skew([self.graph().q_r, self.graph().q_s], i, j);
        let d = flux::viscosity(&self.points[i], &self.points[j], s, dot(s, s).sqrt());
        Edge { i, j, s, d }
    }

    fn edges(&self) -> impl Iterator<Item = Edge> {
        self.graph().edges.iter().map(|&[i, j]| self.edge(i, j))
    }

    pub fn low_order(&self) -> Nodal<Triple<f64>> {
        self.advance(self.low_sums())
    }

    /// Each node's `Σ F` in that update.
    pub fn low_sums(&self) -> Nodal<Triple<f64>> {
        let mut sum = self.faces.flux;
        for edge in self.edges() {
            let [forth, back] = self.low_fluxes(&edge);
            (sum[edge.i], sum[edge.j]) = (sum[edge.i] + forth, sum[edge.j] + back);
        }
        sum
    }

    /// The greatest `Σ_j d_ij / m_i` among the nodes that `count`, given `i` and `Σ_j d_ij`.
    pub fn positivity_rate(&self, count: impl Fn(usize, f64) -> bool) -> f64 {
        let mut sum = self.faces.viscosity;
        for Edge { i, j, d, .. } in self.edges() {
            (sum[i], sum[j]) = (sum[i] + d, sum[j] + d);
        }
        greatest(
            (0..self.n)
                .filter(|&i| count(i, sum[i]))
                .map(|i| sum[i] / self.mass(i)),
        )
        .max(0.0)
    }
}

impl Element<'_> {
    /// Clips round-off, adds the sources and settles dry nodes. Returns the volume clipped.
    pub fn finish(&self, new: &mut Nodal<Triple<f64>>) -> f64 {
        let (Stage { physics, blend, .. }, dt) = (*self.stage, self.dt);
        let mut clipped = 0.0;
        for (i, old) in self.points().iter().enumerate() {
            let (mut state, node) = (new[i], self.index * self.n + i);
            if state.0 < 0.0 && (blend != Blend::High || state.0 > -ROUND_OFF) {
                clipped -= state.0 * self.mass(i);
                state.0 = 0.0;
            }
            state = sources::coriolis(old, state, dt * physics.coriolis);
            if let Some(manning) = self.stage.manning {
                let drag = sources::drag(
                    old.h,
                    state.0,
                    manning[node],
                    dt * physics.gravity,
                    physics.dry_depth,
                );
                let left = sources::explicit_friction(old, &mut state, drag);
                state = sources::implicit_friction(state, left);
            }
            let [h, qx, qy, _] =
                blend.settle([state.0, state.1, state.2, old.b], physics.dry_depth);
            new[i] = Triple(h, qx, qy);
        }
        clipped
    }
}

pub(super) fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

pub(super) fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}
