//! SSP Runge-Kutta methods as lists of Euler steps and convex combinations, so that whatever holds
//! for one Euler step holds for the whole step.
//!
//! The methods of third and fourth order are those of Ketcheson (2008).

use crate::Integrator;
use crate::discretisation::galerkin::register::RegisterName::{self, Outcome, Spare, Stage, Start};

pub(crate) const MAX_STAGES: usize = 10;

/// An operation on registers.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Euler {
        from: RegisterName,
        to: RegisterName,
    },
    /// `to = from + share (other - from)`.
    Mix {
        from: RegisterName,
        other: RegisterName,
        share: f64,
        to: RegisterName,
    },
}

const fn euler(from: RegisterName, to: RegisterName) -> Operation {
    Operation::Euler { from, to }
}

const fn mix(from: RegisterName, other: RegisterName, share: f64, to: RegisterName) -> Operation {
    Operation::Mix {
        from,
        other,
        share,
        to,
    }
}

const FORWARD: &[Operation] = &[euler(Start, Outcome)];

const HEUN: &[Operation] = &[
    euler(Start, Stage),
    euler(Stage, Outcome),
    mix(Outcome, Start, 0.5, Outcome),
];

#[rustfmt::skip]
const SSP2: &[Operation] = &[
    euler(Start, Stage), euler(Stage, Spare), euler(Spare, Outcome),
    mix(Start, Outcome, 2.0 / 3.0, Outcome),
];

#[rustfmt::skip]
const SSP3: &[Operation] = &[
    euler(Start, Spare), euler(Spare, Stage), euler(Stage, Outcome), euler(Outcome, Stage), euler(Stage, Outcome), euler(Outcome, Stage),
    mix(Stage, Spare, 0.6, Stage),
    euler(Stage, Outcome), euler(Outcome, Stage), euler(Stage, Outcome),
];

#[rustfmt::skip]
const SSP4: &[Operation] = &[
    euler(Start, Stage), euler(Stage, Outcome), euler(Outcome, Stage), euler(Stage, Outcome), euler(Outcome, Spare),
    mix(Spare, Start, 0.6, Stage),
    mix(Spare, Start, 0.1, Spare),
    euler(Stage, Outcome), euler(Outcome, Stage), euler(Stage, Outcome), euler(Outcome, Stage), euler(Stage, Outcome),
    mix(Outcome, Spare, 0.4, Outcome),
];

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
    /// One forward Euler step.
    pub fn euler() -> Self {
        Self::of(FORWARD, 2, 1.0)
    }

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
                    times[stages] = shares[from as usize].iter().sum::<f64>().min(1.0);
                    shares[to as usize] = shares[from as usize];
                    shares[to as usize][stages] = 1.0 / reach;
                    stages += 1;
                }
                Operation::Mix {
                    from,
                    other,
                    share,
                    to,
                } => {
                    shares[to as usize] = std::array::from_fn(|k| {
                        shares[from as usize][k]
                            + share * (shares[other as usize][k] - shares[from as usize][k])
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
            weights: shares[Outcome as usize],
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
