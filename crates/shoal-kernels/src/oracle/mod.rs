//! The plain scalar implementation: one element at a time, pair by pair, straight from the
//! operators' matrices. It shares only the pointwise physics and the thresholds with the
//! generated kernels, and is both their test oracle and their baseline.

mod element;
mod paper;
mod shock;
mod shoreline;

use self::element::{Element, Nodal};
use crate::physics::sources;
use crate::rules::ROUND_OFF;
use crate::simd::Triple;
use crate::stage::{Job, Method, Record, Stage};

pub(crate) fn sweep(stage: &Stage, jobs: &mut [Job], output: &mut [Record]) {
    for job in jobs {
        let element = Element::new(stage, job);
        let new = match stage.method {
            Method::Shoreline => shoreline::update(&element, job),
            _ => paper::update(&element, job),
        };
        for (i, point) in element.points().iter().enumerate() {
            let Triple(h, qx, qy) = new[i];
            output[job.slot as usize * element.n + i] = [h, qx, qy, point.b];
        }
        job.deepest = greatest(new[..element.n].iter().map(|state| state.0.abs()));
    }
}

impl Element<'_> {
    /// Clips round-off, adds the sources and settles dry nodes. Returns the volume clipped.
    fn finish(&self, new: &mut Nodal<Triple<f64>>) -> f64 {
        let (
            Stage {
                physics, method, ..
            },
            dt,
        ) = (*self.stage, self.dt);
        let mut clipped = 0.0;
        for (i, old) in self.points().iter().enumerate() {
            let (mut state, node) = (new[i], self.index * self.n + i);
            if state.0 < 0.0 && (method != Method::High || state.0 > -ROUND_OFF) {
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
                method.settle([state.0, state.1, state.2, old.b], physics.dry_depth);
            new[i] = Triple(h, qx, qy);
        }
        clipped
    }
}

fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}
