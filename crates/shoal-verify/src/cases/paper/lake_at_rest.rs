//! Still water round a dry hump (Wu, Trask and Chan, section 5.1).

use shoal::{Axis, Field, Mesh, Problem};

use crate::TestCase;
use crate::cases::common::paper_settings;

/// The hump meets the surface at `x = ±1/8`, so a multiple of 16 cells fits the shore.
fn bed(x: f64, _y: f64) -> f64 {
    (2.0 - 20.0 * (x - 0.125) * (x + 0.125)).max(0.0)
}

pub fn case() -> TestCase {
    TestCase::new(
        "lake-at-rest",
        "Still water round a dry hump, in 1D",
        |cells| {
            let mesh = Mesh::interval([-1.0, 1.0], cells)?.periodic(Axis::X)?;
            let problem = Problem::new(mesh)
                .gravity(1.0)
                .bed(Field::of_space(bed))
                .surface(2.0);
            Ok(problem
                .exact(|x, y, _| [(2.0 - bed(x, y)).max(0.0), 0.0, 0.0])
                .still_water())
        },
    )
    .with_cells(128)
    .with_settings(paper_settings())
}
