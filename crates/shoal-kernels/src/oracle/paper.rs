//! The paper's schemes.

use super::element::{Edge, Element, Nodal, ZERO};
use crate::physics::flux;
use crate::rules::PAPER_FLOOR;
use crate::simd::{Triple, dot};
use crate::stage::{Job, Method};

pub(super) fn update(element: &Element, job: &mut Job) -> Nodal<Triple<f64>> {
    let (method, points) = (element.stage.method, element.points());
    let low = || {
        let gravity = element.stage.physics.gravity;
        element.low_order(|&Edge { i, j, s, d }| {
            [
                flux::low_order(gravity, &points[i], &points[j], s, d),
                flux::low_order(gravity, &points[j], &points[i], [-s[0], -s[1]], d),
            ]
        })
    };
    let (mut new, limited) = match method {
        Method::Low => (low(), true),
        _ => match element.high_order(points) {
            high if method == Method::High || element.keeps_half(&high) => (high, false),
            _ => (limit(element, low()), true),
        },
    };
    job.rate = element.positivity_rate(|_| true);
    (job.demand, job.clipped, job.is_limited) = (job.rate, element.finish(&mut new), limited);
    new
}

/// `A_ij = dt (F^L_ij - F^H_ij)`, with the `g h_i² s` that both fluxes leave out.
fn antidiffusion(element: &Element, i: usize, j: usize) -> Triple<f64> {
    let (stage, a, b) = (element.stage, &element.points()[i], &element.points()[j]);
    let (gravity, graph) = (
        stage.physics.gravity,
        stage.operators.low_order(stage.graph),
    );
    let high = element.skew([stage.operators.q_r, stage.operators.q_s], i, j);
    let low = element.skew([graph.q_r, graph.q_s], i, j);
    let d = flux::viscosity(a, b, low, dot(low, low).sqrt());
    let pressure = Triple(0.0, low[0] - high[0], low[1] - high[1]) * (gravity * a.h * a.h);
    (flux::low_order(gravity, a, b, low, d) - flux::high_order(gravity, a, b, high) + pressure)
        * element.dt
}

/// `U^L_i + Σ_j l_ij A_ij / m_i`.
fn limit(element: &Element, mut low: Nodal<Triple<f64>>) -> Nodal<Triple<f64>> {
    let n = element.n;
    let others = |i: usize| (0..n).filter(move |&j| j != i);
    let one_sided = |i: usize, j: usize| {
        let allowance = (1.0 - PAPER_FLOOR) * low[i].0.max(0.0) * element.mass(i) / (n - 1) as f64;
        match -antidiffusion(element, i, j).0 {
            loss if loss > allowance => allowance / loss,
            _ => 1.0,
        }
    };
    let least = super::least((0..n).flat_map(|i| others(i).map(move |j| one_sided(i, j))));
    let mut gains: Nodal<_> = [ZERO; _];
    for i in 0..n {
        for j in others(i) {
            let factor = match element.stage.method {
                Method::PaperNode => one_sided(i, j).min(one_sided(j, i)),
                _ => least,
            };
            gains[i] = gains[i] + antidiffusion(element, i, j) * factor;
        }
    }
    for i in 0..n {
        low[i] = low[i] + gains[i] * (1.0 / element.mass(i));
    }
    low
}
