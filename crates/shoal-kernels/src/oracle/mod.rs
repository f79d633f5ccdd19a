//! The plain scalar implementation: one element at a time, pair by pair, straight from the
//! operators' matrices. It shares only the pointwise physics and the thresholds with the
//! generated kernels, and is both their test oracle and their baseline.

mod custom;
mod damping;
mod element;
mod paper;
mod shock;
mod shoreline;

use self::element::{Element, greatest};
use crate::simd::Triple;
use crate::stage::{Blend, ElementJob, Record, Stage};

pub(crate) fn sweep(stage: &Stage, jobs: &mut [ElementJob], output: &mut [Record]) {
    for job in jobs {
        let element = Element::new(stage, job);
        let new = match (
            stage.hooks.and_then(|hooks| hooks.limiter.as_deref()),
            stage.blend,
        ) {
            (Some(limiter), _) => custom::update(&element, job, limiter),
            (_, Blend::Shoreline) => shoreline::update(&element, job),
            _ => paper::update(&element, job),
        };
        for (i, point) in element.points().iter().enumerate() {
            let Triple(h, qx, qy) = new[i];
            output[job.slot as usize * element.n + i] = [h, qx, qy, point.b];
        }
        job.deepest = greatest(new[..element.n].iter().map(|state| state.0.abs()));
    }
}
