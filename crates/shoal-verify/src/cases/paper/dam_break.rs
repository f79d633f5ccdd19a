//! Water pours through a gap in a dam onto dry ground (Wu, Trask and Chan, section 5.4).

use shoal::{Field, Problem};

use crate::Error;
use crate::TestCase;
use crate::cases::common::{paper_settings, squares};

const HALF_GAP: f64 = 0.1;

/// The faces on `x = 0` are walls, but for those whose midpoint lies in the gap.
fn problem(cells: usize) -> Result<Problem, Error> {
    if !cells.is_multiple_of(3) {
        return Err(Error::Input(format!(
            "dam-break needs a multiple of 3 cells, so that the dam lies on mesh lines; {cells} is not"
        )));
    }
    let side = 3.0 / cells as f64;
    // On a mesh too coarse to have a midpoint in the gap, the two middle faces are open.
    let half_gap = HALF_GAP.max(0.75 * side);
    let is_dam = |[x, y]: [f64; 2]| x.abs() < side / 4.0 && y.abs() > half_gap;
    let mesh = squares([-1.0, 2.0], [-1.0, 1.0], cells)?.with_walls("dam", is_dam);
    let depth = Field::of_space(|x, _| if x < 0.0 { 5.0 } else { 0.0 });
    Ok(Problem::new(mesh).gravity(1.0).depth(depth))
}

pub fn case() -> TestCase {
    TestCase::new(
        "dam-break",
        "Water pours through a gap in a dam onto dry ground",
        problem,
    )
    .with_cells(48)
    .with_settings(paper_settings())
}
