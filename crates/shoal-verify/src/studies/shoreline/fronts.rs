//! A flood whose front friction holds up.

use super::common::{degrees, refined};
use crate::cases::friction_front::{self, SLANT_WIDTHS};
use crate::{Basis, Norm, Study};

pub fn friction() -> Study {
    let about = "A front that friction holds up is not mistaken for a shock";
    Study::new("friction-front", about, |context, findings| {
        for (case, widths) in [
            (friction_front::case(), 1.0),
            (friction_front::slanting(), SLANT_WIDTHS),
        ] {
            let meshes = &[20, 80][..context.pick(1, if widths == 1.0 { 2 } else { 1 }, 2)];
            let outcomes = context.run_all(refined(degrees(context, &case), meshes))?;
            findings.convergence(&format!("Error of {}", case.name), &outcomes, Norm::L1Depth)?;
            findings.store_errors(&outcomes, Norm::L1Depth)?;
            for outcome in &outcomes {
                let coarse = if outcome.case.settings.degree == 1 {
                    50.0
                } else {
                    25.0
                };
                findings.by(Basis::Regression).at_most(
                    outcome.key("l1_h in 50 m of width"),
                    Norm::L1Depth.of(outcome)? / widths,
                    coarse * 20.0 / outcome.case.cells as f64,
                );
            }
        }
        Ok(())
    })
}
