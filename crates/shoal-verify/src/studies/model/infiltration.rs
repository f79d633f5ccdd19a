//! Ponded water soaks in at a given rate, or along Green and Ampt's curve.

use shoal::{Field, Infiltration, Problem};

use super::common::{at_end, within_percent};
use crate::cases::channel::root;
use crate::framework::meshes::irregular_rectangle;
use crate::{Study, TestCase};

const SIDE: f64 = 1000.0;

/// A sandy loam's conductivity, suction and deficit.
const SOIL: [f64; 3] = [3e-6, 0.11, 0.3];

fn pond(name: &str, law: Infiltration, tilt: f64) -> TestCase {
    let build = move |cells| {
        let problem = Problem::new(irregular_rectangle([[0.0, SIDE]; 2], cells)?).manning(0.03);
        Ok(problem
            .bed(Field::of_space(move |x, _| tilt * x / SIDE))
            .surface(0.1)
            .infiltration(law.clone()))
    };
    TestCase::new(name, "", build)
        .with_cells(3)
        .with_end_time(3600.0)
}

pub fn study() -> Study {
    let about = "Water soaks in at a given rate or by Green-Ampt, and never beyond what is there";
    Study::new("infiltration", about, |context, findings| {
        let soaked = at_end(|simulation| simulation.summary().volume_left / (SIDE * SIDE));
        let steady = pond("soak", Infiltration::Rate(1e-5.into()), 0.0);
        let mut rows = within_percent("depth soaked in", 0.036, 1e-8)
            .check(context, findings, &steady, &soaked)?;
        let drying = pond("soak-dry", Infiltration::Rate(1e-4.into()), 0.1);
        rows.extend(
            within_percent("depth soaked in", 0.05, 0.1)
                .check(context, findings, &drying, &soaked)?,
        );
        let ([conductivity, suction, deficit], head) = (SOIL.map(Field::from), SOIL[1] * SOIL[2]);
        let law = Infiltration::GreenAmpt {
            conductivity,
            suction,
            deficit,
        };
        for time in [60.0, 3600.0] {
            let exact = root([0.0, 1.0], |f| {
                f - head * (f / head).ln_1p() - SOIL[0] * time
            });
            let case = pond(&format!("green-ampt-{time}s"), law.clone(), 0.0).with_end_time(time);
            rows.extend(
                within_percent("depth soaked in", exact, 1.0)
                    .check(context, findings, &case, &soaked)?,
            );
        }
        findings.table("Infiltration from a pond", rows);
        Ok(())
    })
}
