//! Dam breaks onto wet and dry ground, against Stoker's and Ritter's solutions.

use super::common::on_subgrid;
use crate::cases::channel::Channel;
use crate::cases::riemann::{ritter, stoker};
use crate::{Basis, Norm, Study, Tolerance};

pub fn study() -> Study {
    Study::new(
        "subgrid-dams",
        "Stoker's and Ritter's dam breaks converge",
        |context, findings| {
            let meshes = context.pick(&[50, 100, 200][..], &[50, 100, 200], &[50, 100, 200, 400]);
            for case in [stoker, ritter]
                .iter()
                .flat_map(|case| Channel::BOTH.map(case))
            {
                let outcomes = context.run_all(
                    meshes
                        .iter()
                        .map(|&cells| on_subgrid(case.clone().with_cells(cells))),
                )?;
                for curve in findings.convergence(
                    &format!("Error of {}", case.name),
                    &outcomes,
                    Norm::L1Depth,
                )? {
                    let basis = Basis::Theory(
                        "a monotone scheme has a rate of at least a half (Kuznetsov 1976)",
                    );
                    findings
                        .by(basis)
                        .at_least(curve.key("rate"), curve.fitted_rate(), 0.5);
                }
                for outcome in &outcomes {
                    findings.physical(outcome);
                    findings.reference(
                        outcome.key("l1_h"),
                        Norm::L1Depth.of(outcome)?,
                        Tolerance::Percent(1.0),
                    );
                }
            }
            Ok(())
        },
    )
}
