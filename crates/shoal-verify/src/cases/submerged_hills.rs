//! Still water over hills that it covers.

use shoal::{Field, Problem};

use crate::TestCase;
use crate::framework::meshes::irregular_mesh;

pub fn case() -> TestCase {
    TestCase::new(
        "submerged-hills",
        "Still water over hills, on an irregular mesh",
        |cells| {
            let bed =
                Field::of_space(|x, y| 0.4 * (3.0 * x).sin() * (5.0 * y + 1.0).cos() + 0.2 * y);
            let mesh = irregular_mesh([[0.0, 1.0]; 2], cells)?;
            Ok(Problem::new(mesh)
                .gravity(1.0)
                .bed(bed)
                .surface(1.0)
                .still_water())
        },
    )
    .with_end_time(0.1)
}
