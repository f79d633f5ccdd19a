//! A dam in the middle of a channel vanishes: onto dry ground (Ritter 1892), onto still water
//! (Stoker 1957), and at a step in the bed. The sizes are those of SWASHES (Delestre et al. 2013).

use shoal::{Field, Problem};

use super::channel::{Channel, root};
use super::common::GRAVITY;
use crate::{TestCase, starting_from};

/// `[h, u, v]` at `x / t = speed` in the rarefaction that drains still water on its left.
pub fn rarefaction(depth: f64, speed: f64) -> [f64; 3] {
    let still = (GRAVITY * depth).sqrt();
    let c = ((2.0 * still - speed) / 3.0).clamp(0.0, still);
    [depth * (c / still).powi(2), 2.0 * (still - c), 0.0]
}

/// The velocity where that rarefaction has lowered `depth` to `h`.
fn drained_velocity(depth: f64, h: f64) -> f64 {
    2.0 * GRAVITY.sqrt() * (depth.sqrt() - h.sqrt())
}

/// The velocity behind a bore that raises still water of `depth` to `h`.
fn bore_velocity(depth: f64, h: f64) -> f64 {
    (h - depth) * (0.5 * GRAVITY * (h + depth) / (h * depth)).sqrt()
}

/// Still water on either side of a dam at half the length.
#[derive(Clone, Copy)]
pub struct Dam {
    pub length: f64,
    pub upstream: f64,
    pub downstream: f64,
    /// How far the bed rises at the dam. The flow over a step must stay subcritical.
    pub step: f64,
    pub end_time: f64,
}

/// The uniform flow between the rarefaction and the bore.
#[derive(Clone, Copy)]
pub struct Plateau {
    /// `[h, u]` before and after the step; equal if there is none.
    pub states: [[f64; 2]; 2],
    /// The speeds of the rarefaction's tail and of the bore.
    pub edges: [f64; 2],
}

impl Dam {
    pub const RITTER: Self = Self {
        length: 10.0,
        upstream: 0.005,
        downstream: 0.0,
        step: 0.0,
        end_time: 6.0,
    };

    pub const STEP: Self = Self {
        length: 20.0,
        upstream: 4.0,
        downstream: 1.0,
        step: 1.0,
        end_time: 1.0,
    };

    /// Ritter's dam, with water `ratio` times shallower below it.
    pub fn stoker(ratio: f64) -> Self {
        Self {
            downstream: Self::RITTER.upstream / ratio,
            ..Self::RITTER
        }
    }

    /// Discharge and head are the same on both sides of the step.
    pub fn plateau(self) -> Plateau {
        let (upstream, downstream) = (self.upstream, self.downstream);
        if downstream == 0.0 {
            let front = drained_velocity(upstream, 0.0);
            return Plateau {
                states: [[0.0, front]; 2],
                edges: [front; 2],
            };
        }
        let drained = |h| [h, drained_velocity(upstream, h)];
        let raised = |h| [h, bore_velocity(downstream, h)];
        let discharge = |[h, u]: [f64; 2]| h * u;
        let head = |[h, u]: [f64; 2]| h + u * u / (2.0 * GRAVITY);
        let states = if self.step == 0.0 {
            [raised(root([downstream, upstream], |h| {
                raised(h)[1] - drained(h)[1]
            })); 2]
        } else {
            let after = |before| {
                raised(root([downstream, upstream], |h| {
                    discharge(raised(h)) - discharge(before)
                }))
            };
            let before = drained(root([upstream * 4.0 / 9.0, upstream], |h| {
                head(drained(h)) - head(after(drained(h))) - self.step
            }));
            [before, after(before)]
        };
        let [[h, u], after] = states;
        let bore = discharge(after) / (after[0] - downstream);
        Plateau {
            states,
            edges: [u - (GRAVITY * h).sqrt(), bore],
        }
    }

    pub fn case(self, name: &str, description: &str, channel: Channel) -> TestCase {
        let (Plateau { states, edges }, dam) = (self.plateau(), 0.5 * self.length);
        let exact = move |x: f64, _, t: f64| match (x - dam) / t {
            speed if speed < edges[0] => rarefaction(self.upstream, speed),
            speed if speed < edges[1] => {
                let [h, u] = states[usize::from(x >= dam)];
                [h, u, 0.0]
            }
            _ => [self.downstream, 0.0, 0.0],
        };
        let pose = move |mesh| {
            let bed = Field::of_space(move |x, _| if x < dam { 0.0 } else { self.step });
            Ok(starting_from(Problem::new(mesh).bed(bed), exact))
        };
        channel
            .case(name, description, self.length, pose)
            .with_end_time(self.end_time)
    }
}

pub fn ritter(channel: Channel) -> TestCase {
    Dam::RITTER.case("ritter", "A dam breaks onto dry ground", channel)
}

pub fn stoker(channel: Channel) -> TestCase {
    let about = "A dam breaks onto water a fifth as deep";
    Dam::stoker(5.0).case("stoker", about, channel)
}

pub fn step(channel: Channel) -> TestCase {
    Dam::STEP.case("step", "A dam breaks at a step in the bed", channel)
}
