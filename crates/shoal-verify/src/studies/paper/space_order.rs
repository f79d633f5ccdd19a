//! Orders of accuracy that the paper does not measure: of the bed term, and on irregular meshes.

use shoal::Family;

use crate::framework::figures;
use crate::framework::meshes::irregular_mesh;
use crate::studies::common::grid;
use crate::{Basis, Context, Error, Findings, Norm, Study, TestCase, TestRun, cases};

/// Discontinuous Galerkin methods guarantee order N + ½; this allows for meshes short of the limit.
const RATE_MARGIN: f64 = 0.25;

fn spatial_order(
    context: &Context,
    findings: &mut Findings,
    case: &TestCase,
    meshes: &[usize],
) -> Result<(), Error> {
    for family in Family::ALL {
        let outcomes = context.run_all(grid(&TestRun::new(case).family(family), 1..=4, meshes))?;
        findings.store_errors(&outcomes, Norm::L2All)?;
        let title = format!("Error at T = {} on {} nodes", case.end_time, family.name());
        for curve in findings.convergence(&title, &outcomes, Norm::L2All)? {
            findings
                .by(Basis::Theory(
                    "order N + 1/2, less a margin for meshes short of the limit",
                ))
                .at_least(
                    curve.key("last rate"),
                    curve.last_rate(),
                    curve.degree as f64 + RATE_MARGIN,
                );
        }
    }
    Ok(())
}

pub fn bed_order() -> Study {
    Study::new(
        "bed-order",
        "Order of accuracy over a bed that varies along x and y",
        |context, findings| {
            spatial_order(
                context,
                findings,
                &cases::eddies::case(),
                &[8, 16, 32, 64][..context.pick(3, 3, 4)],
            )
        },
    )
}

pub fn unstructured() -> Study {
    Study::new(
        "unstructured",
        "Order of accuracy on irregular Delaunay meshes",
        |context, findings| {
            let build = |cells| cases::eddies::on(irregular_mesh(cases::eddies::DOMAIN, cells)?);
            let eddies = cases::eddies::case();
            let case = TestCase::new("irregular-eddies", &eddies.description, build)
                .with_settings(eddies.settings)
                .with_end_time(eddies.end_time);
            spatial_order(
                context,
                findings,
                &case,
                &[8, 16, 32, 64][..context.pick(3, 3, 4)],
            )?;
            let mesh = irregular_mesh(cases::eddies::DOMAIN, 16)?;
            findings.figure("The irregular mesh of 16 cells", || figures::mesh(&mesh));
            Ok(())
        },
    )
}
