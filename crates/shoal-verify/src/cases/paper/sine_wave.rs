//! A standing wave that steepens (Wu, Trask and Chan, Appendix B).

use std::f64::consts::PI;

use shoal::{Field, Problem};

use crate::TestCase;
use crate::cases::common::{doubly_periodic, paper_settings, squares};

pub fn case() -> TestCase {
    TestCase::new("sine-wave", "A standing wave that steepens", |cells| {
        let mesh = doubly_periodic(squares([-1.0, 1.0], [-1.0, 1.0], cells)?)?;
        // The paper's depth, sin(πx), is negative on half the domain; the 2 is ours.
        let depth = Field::of_space(|x, _| 2.0 + (PI * x).sin());
        Ok(Problem::new(mesh).gravity(1.0).depth(depth))
    })
    .with_cells(16)
    .with_settings(paper_settings())
    .with_end_time(0.1)
}
