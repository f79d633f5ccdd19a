//! A centimetre of water runs off a 10 m cliff onto dry ground.

use shoal::{Field, Problem};

use super::channel::Channel;
use crate::TestCase;

pub const HEIGHT: f64 = 10.0;
pub const DEPTH: f64 = 0.01;
pub const LENGTH: f64 = 20.0;

/// A cliff whose face starts at `brink` and takes `run` metres to reach the ground.
pub fn shaped(name: &str, brink: f64, run: f64, channel: Channel) -> TestCase {
    let bed = move |x: f64, _| match x - brink {
        past if past < 0.0 => HEIGHT,
        past if past < run => HEIGHT * (1.0 - past / run),
        _ => 0.0,
    };
    let pose = move |mesh| {
        let depth = Field::of_space(move |x, _| if x < brink { DEPTH } else { 0.0 });
        Ok(Problem::new(mesh).bed(Field::of_space(bed)).depth(depth))
    };
    channel
        .case(name, "A centimetre of water runs off a cliff", LENGTH, pose)
        .with_end_time(10.0)
}

pub fn case(channel: Channel) -> TestCase {
    shaped("cliff", 0.5 * LENGTH, 0.0, channel)
}
