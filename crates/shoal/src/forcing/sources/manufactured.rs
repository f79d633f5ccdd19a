//! Manufactured solutions: the forcing that makes any smooth flow exact, by automatic differentiation.

use std::sync::Arc;

use num_dual::Dual64;

use super::user::UserSource;
use crate::{Boundary, Field, Problem};

type Formula<const N: usize> = Arc<dyn Fn(Dual64, Dual64, Dual64) -> [Dual64; N] + Send + Sync>;

/// A flow that is invented, as formulas in dual numbers.
#[derive(Clone)]
pub struct Manufactured {
    flow: Formula<3>,
    bed: Formula<1>,
}

/// The reach of a central difference, as a share of the domain. Its error and its round-off are then both
/// near 1e-10.
const DIFFERENCE: f64 = 3e-6;

/// A value, and its derivatives along `x`, `y` and `t`.
type Jet = [f64; 4];

impl Manufactured {
    /// `flow(x, y, t) = [surface, u, v]` over a flat bed at 0. The water must stay deep.
    pub fn new(
        flow: impl Fn(Dual64, Dual64, Dual64) -> [Dual64; 3] + Send + Sync + 'static,
    ) -> Self {
        Self {
            flow: Arc::new(flow),
            bed: Arc::new(|_, _, _| [0.0.into()]),
        }
    }

    /// Sets the bed's elevation, as `bed(x, y)`.
    pub fn bed(self, bed: impl Fn(Dual64, Dual64) -> Dual64 + Send + Sync + 'static) -> Self {
        Self {
            bed: Arc::new(move |x, y, _| [bed(x, y)]),
            ..self
        }
    }

    /// `[h, u, v]`.
    fn at(&self, x: f64, y: f64, t: f64) -> [f64; 3] {
        let [surface, u, v] = (self.flow)(x.into(), y.into(), t.into());
        [
            (surface - (self.bed)(x.into(), y.into(), t.into())[0]).re,
            u.re,
            v.re,
        ]
    }

    /// The surface, the depth, `u` and `v`.
    fn jets(&self, point: [f64; 3]) -> [Jet; 4] {
        let mut jets = [[0.0; 4]; 4];
        for axis in 0..3 {
            let [x, y, t] = [0, 1, 2].map(|k| Dual64::new(point[k], f64::from(k == axis)));
            let [surface, u, v] = (self.flow)(x, y, t);
            let depth = surface - (self.bed)(x, y, t)[0];
            for (jet, dual) in jets.iter_mut().zip([surface, depth, u, v]) {
                (jet[0], jet[1 + axis]) = (dual.re, dual.eps);
            }
        }
        jets
    }

    /// `∇·(ν h ∇u)` for both components, from exact stresses a `reach` to each side, given `ν` for a place, a
    /// speed and a depth.
    fn mixing(
        &self,
        point: [f64; 3],
        reach: f64,
        nu: impl Fn([f64; 2], f64, f64) -> f64,
    ) -> [f64; 2] {
        let mut total = [0.0; 2];
        for (axis, side) in [(0, -reach), (0, reach), (1, -reach), (1, reach)] {
            let [x, y, t] = [0, 1, 2].map(|k| {
                let is_along = f64::from(k == axis);
                Dual64::new(point[k] + is_along * side, is_along)
            });
            let [surface, u, v] = (self.flow)(x, y, t);
            let depth = (surface - (self.bed)(x, y, t)[0]).re;
            let weight = nu([x.re, y.re], u.re.hypot(v.re), depth) * depth / (2.0 * side);
            total = [total[0] + weight * u.eps, total[1] + weight * v.eps];
        }
        total
    }
}

impl Problem {
    /// Makes `solution` exact: sets its bed, starts from it, gives it to every boundary that has no
    /// condition of its own, and adds what the equations then lack.
    ///
    /// Call it last. It allows for the gravity, friction, rain, rotation and viscosity set so far, and for no
    /// other source.
    pub fn manufactured(self, solution: Manufactured) -> Self {
        let part = |k: usize| {
            let solution = solution.clone();
            Field::of_space_time(move |x, y, t| solution.at(x, y, t)[k])
        };
        let (bed, exact) = (solution.bed.clone(), solution.clone());
        let problem = self
            .bed(Field::of_space(move |x, y| {
                bed(x.into(), y.into(), 0.0.into())[0].re
            }))
            .depth(part(0))
            .velocity(part(1), part(2))
            .default_boundary(Boundary::State {
                depth: part(0),
                u: part(1),
                v: part(2),
            })
            .exact(move |x, y, t| exact.at(x, y, t));
        let (gravity, middle, rest) = (
            problem.gravity,
            problem.coriolis,
            problem.coriolis_rest.clone(),
        );
        let (manning, rain) = (problem.manning.clone(), problem.rain.clone());
        let (viscosity, reach) = (
            problem.viscosity.clone(),
            DIFFERENCE
                * problem
                    .mesh
                    .area()
                    .powf(1.0 / problem.mesh.dimension() as f64),
        );
        // The equations are written out afresh, so that they check the kernels.
        let law = move |[x, y]: [f64; 2], t, _| {
            let [surface, h, u, v] = solution.jets([x, y, t]);
            let f = middle + rest.at(x, y, t);
            let mass = h[3] + h[0] * (u[1] + v[2]) + u[0] * h[1] + v[0] * h[2];
            let friction = gravity * manning.at(x, y, t).powi(2) * u[0].hypot(v[0]) / h[0].cbrt();
            let mixing = viscosity.as_ref().map_or([0.0; 2], |viscosity| {
                let nu = |at @ [x, y]: [f64; 2], speed, h| {
                    viscosity.at(at, gravity, manning.at(x, y, t), speed, h)
                };
                solution.mixing([x, y, t], reach, nu)
            });
            let momentum = |w: Jet, slope: f64, turning: f64| {
                let acceleration = w[3] + u[0] * w[1] + v[0] * w[2];
                h[0] * (acceleration + gravity * slope - turning) + w[0] * (mass + friction)
            };
            [
                mass - rain.at(x, y, t),
                momentum(u, surface[1], f * v[0]) - mixing[0],
                momentum(v, surface[2], -f * u[0]) - mixing[1],
            ]
        };
        let forcing = UserSource {
            label: "the manufactured forcing".into(),
            law: Arc::new(law),
        };
        problem.with_source("manufactured", move |_| Ok(Box::new(forcing.clone())))
    }
}
