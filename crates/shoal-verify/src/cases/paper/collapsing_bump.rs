//! A wave meets a bump that stands out of the water (Wu, Trask and Chan, section 5.5).

use shoal::{Field, Problem};

use crate::TestCase;
use crate::cases::common::{doubly_periodic, paper_settings, squares};

fn bed(x: f64, y: f64) -> f64 {
    5.0 * (-25.0 * (x * x + y * y)).exp()
}

fn depth(x: f64, y: f64) -> f64 {
    ((-25.0 * (x + 0.5).powi(2)).exp() + 2.0 - bed(x, y)).max(0.0)
}

pub fn case() -> TestCase {
    TestCase::new(
        "bump",
        "A wave meets a bump that stands out of the water",
        |cells| {
            let mesh = doubly_periodic(squares([-1.0, 1.0], [-1.0, 1.0], cells)?)?;
            let u = Field::of_space(|x, y| if depth(x, y) > 2.0 { 1.0 } else { 0.0 });
            let problem = Problem::new(mesh).gravity(1.0).bed(Field::of_space(bed));
            Ok(problem.depth(Field::of_space(depth)).velocity(u, 0.0))
        },
    )
    .with_cells(64)
    .with_settings(paper_settings())
}
