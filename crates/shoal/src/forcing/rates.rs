//! Rates of inflow over a step, adjusted so that the step adds their exact integral even when a
//! hydrograph has a corner or a jump inside it.

use std::fmt::Display;

use crate::error::{Allowed, Spot};
use crate::stepping::tableau::{MAX_STAGES, Tableau};
use crate::{Error, Field};

/// One step's span of time.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub start: f64,
    pub end: f64,
}

impl Span {
    pub fn at(self, fraction: f64) -> f64 {
        (self.start + fraction * (self.end - self.start)).min(self.end)
    }
}

/// The value of a function of time for each stage.
pub(crate) fn stage_rates(
    name: impl Display + Copy,
    allowed: Allowed,
    rate: &Field,
    tableau: &Tableau,
    span: Span,
) -> Result<[f64; MAX_STAGES], Error> {
    let at_time = |t: f64| {
        allowed.check(name, rate.at(0.0, 0.0, t), || Spot {
            time: Some(t),
            ..Spot::default()
        })
    };
    let at = |fraction: f64| at_time(rate.time_within_step(span.at(fraction), fraction == 0.0));
    let mut rates = [at(0.0)?; MAX_STAGES];
    if !rate.varies_in_time || span.start == span.end {
        return Ok(rates);
    }
    for k in 1..tableau.stages {
        rates[k] = at(tableau.times[k])?;
    }
    let mean = if let Some(knots) = &rate.knots {
        let volume = |[from, to]: [f64; 2]| {
            Ok((to - from) * at_time((0.5 * (from + to)).min(to.next_down()))?)
        };
        let volumes = knots.pieces(span.start, span.end).map(volume);
        volumes.sum::<Result<f64, Error>>()? / (span.end - span.start)
    } else {
        let values = [at(0.0)?, at(0.5)?, at(1.0)?];
        let size = rates
            .iter()
            .chain(&values)
            .fold(0.0, |size, rate| rate.abs().max(size));
        simpson(&at, [0.0, 1.0], values, size, &mut 2000)?
    };
    let factor = mean
        / rates
            .iter()
            .zip(tableau.weights)
            .map(|(rate, weight)| rate * weight)
            .sum::<f64>();
    // For a smooth rate the factor is 1 to the integrator's order.
    Ok(if (factor - 1.0).abs() < 0.1 {
        rates.map(|rate| rate * factor)
    } else {
        [mean; MAX_STAGES]
    })
}

/// Adaptive Simpson's rule, given the values at both ends and the middle, and their typical `size`.
fn simpson(
    at: &impl Fn(f64) -> Result<f64, Error>,
    [a, b]: [f64; 2],
    [fa, fm, fb]: [f64; 3],
    size: f64,
    budget: &mut usize,
) -> Result<f64, Error> {
    let middle = 0.5 * (a + b);
    let (left, right) = (at(0.5 * (a + middle))?, at(0.5 * (middle + b))?);
    let coarse = (b - a) / 6.0 * (fa + 4.0 * fm + fb);
    let fine = (b - a) / 12.0 * (fa + 4.0 * left + 2.0 * fm + 4.0 * right + fb);
    let size = size.max(left.abs()).max(right.abs());
    if (fine - coarse).abs() <= 1e-14 * size || *budget == 0 {
        return Ok(fine);
    }
    *budget -= 1;
    Ok(simpson(at, [a, middle], [fa, left, fm], size, budget)?
        + simpson(at, [middle, b], [fm, right, fb], size, budget)?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Integrator;

    #[test]
    fn a_step_adds_the_exact_integral_of_a_rate_with_a_jump_or_a_corner() {
        let jump = Field::of_time(|t| if t < 2.0 { 20.0 } else { 0.0 });
        let corner = Field::of_time(|t| t.min(2.0));
        for integrator in [Integrator::Heun, Integrator::Ssp3, Integrator::Ssp4] {
            let tableau = Tableau::new(integrator);
            for (rate, volume) in [(&jump, 6.0), (&corner, 1.955)] {
                let rates = stage_rates(
                    "rate",
                    Allowed::Finite,
                    rate,
                    &tableau,
                    Span {
                        start: 1.7,
                        end: 2.7,
                    },
                )
                .unwrap();
                let added: f64 = rates
                    .iter()
                    .zip(tableau.weights)
                    .map(|(rate, weight)| rate * weight)
                    .sum();
                assert!((added - volume).abs() < 1e-12, "{integrator:?}: {added}");
            }
        }
    }
}
