//! The paper's schemes.
//!
//! Wu, Trask and Chan (2021), sections 3.1 and 4.2.

use super::element::{Element, Nodal, ZERO};
use crate::rules::PAPER_FLOOR;
use crate::simd::Triple;
use crate::stage::{Blend, ElementJob};

pub(super) fn update(element: &Element, job: &mut ElementJob) -> Nodal<Triple<f64>> {
    let (blend, points) = (element.stage.blend, element.points());
    let (mut new, limited) = match blend {
        Blend::Low => (element.low_order(), true),
        _ => match element.high_order(points) {
            high if blend == Blend::High || element.keeps_half(&high) => (high, false),
            _ => (limit(element, element.low_order()), true),
        },
    };
    job.rate = element.positivity_rate(|_, _| true);
    (job.demand, job.clipped, job.is_limited) = (job.rate, element.finish(&mut new), limited);
    new
}

/// `U^L_i + Σ_j l_ij A_ij / m_i`.
fn limit(element: &Element, mut low: Nodal<Triple<f64>>) -> Nodal<Triple<f64>> {
    let n = element.n;
    let others = |i: usize| (0..n).filter(move |&j| j != i);
    let one_sided = |i: usize, j: usize| {
        let allowance = (1.0 - PAPER_FLOOR) * low[i].0.max(0.0) * element.mass(i) / (n - 1) as f64;
        match -element.antidiffusion(i, j).0 {
            loss if loss > allowance => allowance / loss,
            _ => 1.0,
        }
    };
    let least = super::element::least((0..n).flat_map(|i| others(i).map(move |j| one_sided(i, j))));
    let mut gains: Nodal<_> = [ZERO; _];
    for i in 0..n {
        for j in others(i) {
            let factor = match element.stage.blend {
                Blend::PaperNode => one_sided(i, j).min(one_sided(j, i)),
                _ => least,
            };
            gains[i] = gains[i] + element.antidiffusion(i, j) * factor;
        }
    }
    for i in 0..n {
        low[i] = low[i] + gains[i] * (1.0 / element.mass(i));
    }
    low
}
