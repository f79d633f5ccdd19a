//! A river pours over a broad crest 2 m high, and down a face of 1 in 2 that one cell spans.

use shoal::{Boundary, Field, Problem};

use super::common::squares;
use crate::TestCase;

pub const CREST: f64 = 2.0;
pub const WIDTH: f64 = 10.0;
pub const DISCHARGE: f64 = 6.0;

pub fn case() -> TestCase {
    let build = |cells| {
        let bed = |x: f64, _| (CREST - ((x - 100.0).abs() - 5.0) / 2.0).clamp(0.0, CREST);
        let (rate, surface) = (DISCHARGE.into(), 0.5.into());
        Ok(Problem::new(squares([0.0, 200.0], [0.0, WIDTH], cells)?)
            .bed(Field::of_space(bed))
            .manning(Field::of_space(|x, _| if x > 110.0 { 0.03 } else { 0.0 }))
            .surface(Field::of_space(|x, _| if x < 100.0 { 2.45 } else { 0.5 }))
            .boundary("left", Boundary::Discharge { rate })
            .boundary("right", Boundary::Level { surface }))
    };
    TestCase::new("spillway", "A river pours over a broad crest", build)
        .with_cells(40)
        .with_end_time(1500.0)
}
