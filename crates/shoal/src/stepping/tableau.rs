//! SSP Runge-Kutta methods as lists of Euler steps and convex combinations, so that whatever holds
//! for one Euler step holds for the whole step.

use crate::Integrator;

pub(crate) const MAX_STAGES: usize = 10;

/// An operation on registers. Register 0 holds the start of the step and is never written.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Euler {
        from: usize,
        to: usize,
    },
    /// `to = from + share (other - from)`.
    Mix {
        from: usize,
        other: usize,
        share: f64,
        to: usize,
    },
}

const fn euler(from: usize, to: usize) -> Operation {
    Operation::Euler { from, to }
}

const HEUN: &[Operation] = &[
    euler(0, 1),
    euler(1, 2),
    Operation::Mix {
        from: 2,
        other: 0,
        share: 0.5,
        to: 2,
    },
];

#[rustfmt::skip]
const SSP2: &[Operation] = &[
    euler(0, 1), euler(1, 3), euler(3, 2),
    Operation::Mix { from: 0, other: 2, share: 2.0 / 3.0, to: 2 },
];

#[rustfmt::skip]
const SSP3: &[Operation] = &[
    euler(0, 3), euler(3, 1), euler(1, 2), euler(2, 1), euler(1, 2), euler(2, 1),
    Operation::Mix { from: 1, other: 3, share: 0.6, to: 1 },
    euler(1, 2), euler(2, 1), euler(1, 2),
];

#[rustfmt::skip]
const SSP4: &[Operation] = &[
    euler(0, 1), euler(1, 2), euler(2, 1), euler(1, 2), euler(2, 3),
    Operation::Mix { from: 3, other: 0, share: 0.6, to: 1 },
    Operation::Mix { from: 3, other: 0, share: 0.1, to: 3 },
    euler(1, 2), euler(2, 1), euler(1, 2), euler(2, 1), euler(1, 2),
    Operation::Mix { from: 2, other: 3, share: 0.4, to: 2 },
];

/// Every method leaves its result here.
pub(crate) const RESULT: usize = 2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tableau {
    pub operations: &'static [Operation],
    pub registers: usize,
    /// How many Euler steps long a step is: the SSP coefficient.
    pub reach: f64,
    pub stages: usize,
    /// Butcher's `c`.
    pub times: [f64; MAX_STAGES],
    /// Butcher's `b`.
    pub weights: [f64; MAX_STAGES],
}

impl Tableau {
    /// SSP(3, 2), which local steps take apart stage by stage.
    pub fn local() -> Self {
        Self::of(SSP2, 4, 2.0)
    }

    pub fn new(integrator: Integrator) -> Self {
        match integrator {
            Integrator::Heun => Self::of(HEUN, 3, 1.0),
            Integrator::Ssp3 => Self::of(SSP3, 4, 6.0),
            Integrator::Ssp4 => Self::of(SSP4, 4, 6.0),
        }
    }

    fn of(operations: &'static [Operation], registers: usize, reach: f64) -> Self {
        // Each register's share of each stage's derivative.
        let mut shares = [[0.0; MAX_STAGES]; 4];
        let (mut times, mut stages) = ([0.0; MAX_STAGES], 0);
        for &operation in operations {
            match operation {
                Operation::Euler { from, to } => {
                    times[stages] = shares[from].iter().sum::<f64>().min(1.0);
                    shares[to] = shares[from];
                    shares[to][stages] = 1.0 / reach;
                    stages += 1;
                }
                Operation::Mix {
                    from,
                    other,
                    share,
                    to,
                } => {
                    shares[to] = std::array::from_fn(|k| {
                        shares[from][k] + share * (shares[other][k] - shares[from][k])
                    });
                }
            }
        }
        Self {
            operations,
            registers,
            reach,
            stages,
            times,
            weights: shares[RESULT],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_method_integrates_polynomials_below_its_order() {
        for (integrator, order) in [
            (Integrator::Heun, 2),
            (Integrator::Ssp3, 3),
            (Integrator::Ssp4, 4),
        ] {
            let Tableau { times, weights, .. } = Tableau::new(integrator);
            for power in 0..order {
                let integral: f64 = times
                    .iter()
                    .zip(weights)
                    .map(|(c, b)| b * c.powi(power))
                    .sum();
                assert!(
                    (integral - 1.0 / f64::from(power + 1)).abs() < 1e-15,
                    "{integrator:?} t^{power}"
                );
            }
        }
    }
}
