//! Steady subcritical flow down a kilometre of rough channel (MacDonald et al. 1997, as in
//! SWASHES). The depth is chosen, and the bed is the one that gives it. Each run starts dry.

use shoal::{Boundary, Field, Problem};

use super::channel::Channel;
use super::common::GRAVITY;
use crate::TestCase;
use crate::framework::norms::gauss_legendre;

const LENGTH: f64 = 1000.0;
const MANNING: f64 = 0.033;

/// The discharge per width at the outlet.
const OUTFLOW: f64 = 2.0;

/// The depth and its slope.
fn depth(x: f64) -> [f64; 2] {
    let (critical, offset) = ((OUTFLOW * OUTFLOW / GRAVITY).cbrt(), x / LENGTH - 0.5);
    let swell = 0.5 * critical * (-16.0 * offset * offset).exp();
    [critical + swell, -32.0 * offset / LENGTH * swell]
}

fn discharge(rain: f64, x: f64) -> f64 {
    OUTFLOW - rain * (LENGTH - x)
}

/// From the steady momentum equation. Rain brings no momentum.
fn bed_slope(rain: f64, x: f64) -> f64 {
    let ([h, slope], q) = (depth(x), discharge(rain, x));
    (q * q / (GRAVITY * h.powi(3)) - 1.0) * slope
        - 2.0 * q * rain / (GRAVITY * h * h)
        - (MANNING * q).powi(2) / h.powf(10.0 / 3.0)
}

fn case(name: &str, description: &str, rain: f64, channel: Channel) -> TestCase {
    let pose = move |mesh| {
        let rule = gauss_legendre(48);
        let bed = move |x: f64, _| {
            let half = 0.5 * (LENGTH - x);
            let term = |&(r, weight): &(f64, f64)| weight * bed_slope(rain, x + half * (1.0 + r));
            -half * rule.iter().map(term).sum::<f64>()
        };
        let rate = (discharge(rain, 0.0) * channel.width(LENGTH)).into();
        let surface = depth(LENGTH)[0].into();
        Ok(Problem::new(mesh)
            .bed(Field::of_space(bed))
            .manning(MANNING)
            .rain(rain)
            .boundary("left", Boundary::Discharge { rate })
            .boundary("right", Boundary::Level { surface })
            .exact(move |x, _, _| [depth(x)[0], discharge(rain, x) / depth(x)[0], 0.0]))
    };
    channel
        .case(name, description, LENGTH, pose)
        .with_end_time(4000.0)
}

pub fn friction(channel: Channel) -> TestCase {
    case(
        "macdonald",
        "Steady flow down a rough channel",
        0.0,
        channel,
    )
}

pub fn rain(channel: Channel) -> TestCase {
    let about = "Steady flow down a rough channel in the rain";
    case("macdonald-rain", about, 1e-3, channel)
}
