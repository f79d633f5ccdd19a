//! A user's fluxes and limiter are given what the library says, and what they return is used.

use shoal::{Custom, Scheme, Settings, Update, flux};

use crate::cases::stirred::{GRAVITY, channel};
use crate::framework::norms::largest;
use crate::framework::random::Random;
use crate::{Basis, Error, Row, Study};

/// `dU/dt` of one random wet state.
fn rates(scheme: Scheme, custom: Option<Custom>) -> Result<Vec<f64>, Error> {
    let mut settings = Settings::new(scheme, 2);
    settings.custom = custom;
    let mut simulation = channel(settings.operators(2)?, settings, 0.3)?;
    Random(5).stir(&mut simulation, Random::wet_node)?;
    Ok(simulation.rate_of_change()?.concat())
}

/// The high-order update, put together from the low-order one.
fn rebuilt(update: &Update, new: &mut [[f64; 3]]) {
    for i in 0..new.len() {
        let gain = |k: usize| {
            (0..new.len())
                .map(|j| update.antidiffusion(i, j)[k])
                .sum::<f64>()
        };
        new[i] = [0, 1, 2].map(|k| update.low()[i][k] + gain(k) / update.mass(i));
    }
}

/// Every component grows at the rate `g`, from its old value.
fn growing(update: &Update, new: &mut [[f64; 3]]) {
    for (new, old) in new.iter_mut().zip(update.old()) {
        *new = [old.h, old.hu, old.hv].map(|value| value + update.dt() * update.gravity());
    }
}

pub fn study() -> Study {
    let about = "A user's own fluxes and limiter take the place of the scheme's";
    Study::new("hooks", about, |_, findings| {
        let own = || Custom::new("own");
        let (high, low) = (
            rates(Scheme::HighOrder, None)?,
            rates(Scheme::LowOrder, None)?,
        );
        let doubled = own()
            .volume_flux(|g, i, j, s| flux::high_order(g, i, j, s).map(|part| 2.0 * part))
            .face_flux(|g, i, j, s| flux::face(g, i, j, s).map(|part| 2.0 * part));
        let lowered = own().limiter(|update, new| new.copy_from_slice(update.low()));
        let twice = high.iter().map(|rate| 2.0 * rate).collect();
        let mut rows = Vec::new();
        for (name, custom, expected) in [
            ("doubled fluxes double the rates", doubled, twice),
            ("the low-order update is the scheme's", lowered, low),
            (
                "the antidiffusion leads to the high order",
                own().limiter(rebuilt),
                high.clone(),
            ),
            (
                "the old nodes, the step and gravity",
                own().limiter(growing),
                vec![GRAVITY; high.len()],
            ),
        ] {
            let measured = rates(Scheme::HighOrder, Some(custom))?;
            let gaps = measured.iter().zip(&expected).map(|(a, b)| a - b);
            let difference = largest(gaps) / largest(expected);
            findings
                .by(Basis::ROUND_OFF)
                .at_most(name, difference, 1e-11);
            rows.push(
                Row::new()
                    .with("identity", name)
                    .with("difference", difference),
            );
        }
        findings.table("Relative difference in dU/dt on a random state", rows);
        Ok(())
    })
}
