//! A limiter that a user supplies, between the method's own two updates.

use super::element::{Element, Nodal};
use super::shoreline;
use crate::hooks::{Limiter, Updates};
use crate::simd::Triple;
use crate::stage::{Blend, ElementJob};

pub(super) fn update(
    element: &Element,
    job: &mut ElementJob,
    limiter: &Limiter,
) -> Nodal<Triple<f64>> {
    let (stage, n, low) = (element.stage, element.n, element.low_order());
    let plain = |Triple(h, qx, qy): Triple<f64>| [h, qx, qy];
    let mut new = element.high_order(element.points()).map(plain);
    let updates = Updates {
        dt: element.dt,
        gravity: stage.physics.gravity,
        operators: stage.operators,
        jacobian: element.geometry.jacobian(),
        old: &stage.state[element.index * n..][..n],
        low: &low.map(plain)[..n],
        antidiffusion: &|i, j| {
            if i == j {
                [0.0; 3]
            } else {
                plain(element.antidiffusion(i, j))
            }
        },
    };
    limiter(&updates, &mut new[..n]);
    let mut new = new.map(|[h, qx, qy]| Triple(h, qx, qy));
    if stage.blend == Blend::Shoreline {
        return shoreline::conclude(element, job, &low, new);
    }
    job.rate = element.positivity_rate(|_, _| true);
    (job.demand, job.clipped, job.is_limited) = (job.rate, element.finish(&mut new), true);
    new
}
