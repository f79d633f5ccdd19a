//! A section across a steady river measures its inflow, and the accounts say where the water went.

use shoal::{Boundary, Field, Problem, Section, Simulation};

use super::common::{moved, within_percent};
use crate::framework::meshes::irregular_rectangle;
use crate::{Study, TestCase};

const INFLOW: f64 = 60.0;

pub fn study() -> Study {
    let about = "A section measures a river's discharge, and the accounts add up";
    Study::new("sections", about, |context, findings| {
        let build = |cells| {
            let bed = |x: f64, y: f64| -0.002 * x + ((y - 50.0) / 40.0).powi(2);
            let problem = Problem::new(irregular_rectangle([[0.0, 300.0], [0.0, 100.0]], cells)?);
            Ok(problem
                .bed(Field::of_space(bed))
                .manning(0.035)
                .surface(Field::of_space(|x, _| 0.9 - 0.002 * x))
                .boundary(
                    "left",
                    Boundary::Discharge {
                        rate: INFLOW.into(),
                    },
                )
                .boundary("right", Boundary::Normal { slope: 0.002 }))
        };
        let case = TestCase::new("river", "", build)
            .with_cells(6)
            .with_end_time(1200.0);
        let discharge = |simulation: &mut Simulation, end| {
            simulation.advance_to(end)?;
            Ok(
                Section::new(simulation, &[[130.0, 0.0], [190.0, 40.0], [160.0, 100.0]])?
                    .discharge(simulation),
            )
        };
        let mut rows =
            within_percent("discharge", INFLOW, 1.0).check(context, findings, &case, discharge)?;
        let booked = |simulation: &mut Simulation, _| {
            simulation.advance_to(100.0)?;
            let summary = simulation.summary();
            Ok(summary.volume_final - summary.volume_initial - moved(simulation, "right"))
        };
        rows.extend(
            within_percent("gain plus the outlet's account", 100.0 * INFLOW, 1e-10)
                .check(context, findings, &case, booked)?,
        );
        findings.table("A steady river with dry banks", rows);
        Ok(())
    })
}
