//! A study of one's own: a small wave sloshes in a basin, and should keep the period of linear theory.
//!
//!     cargo run --release -p shoal-verify --example own_study

use std::f64::consts::PI;

use shoal::{Mesh, Problem};
use shoal_verify::{Norm, Study, Suite, TestCase, TestRun, starting_from};

/// So small that the nonlinear terms are below every error here.
const HEIGHT: f64 = 1e-8;

fn basin() -> TestCase {
    let exact = |x: f64, _, t: f64| {
        let ((sin_x, cos_x), (sin_t, cos_t)) = ((PI * x).sin_cos(), (PI * t).sin_cos());
        [1.0 + HEIGHT * cos_x * cos_t, HEIGHT * sin_x * sin_t, 0.0]
    };
    TestCase::new("seiche", "The first mode of a basin", move |cells| {
        let problem = Problem::new(Mesh::interval([0.0, 1.0], cells)?).gravity(1.0);
        Ok(starting_from(problem, exact))
    })
    .with_end_time(2.25)
}

fn main() {
    let case = basin();
    let study = Study::new(
        "seiche",
        "Order of accuracy between walls",
        move |context, findings| {
            for degree in [1, 2] {
                let runs = [4, 8, 16].map(|cells| TestRun::new(&case).degree(degree).cells(cells));
                let outcomes = context.run_all(runs)?;
                // This records a table, and checks each run's volume.
                for curve in findings.convergence("The error", &outcomes, Norm::L2All)? {
                    findings.at_least(curve.key("rate"), curve.last_rate(), degree as f64 + 0.5);
                }
            }
            Ok(())
        },
    );

    let report = Suite::new().run(&[study]);
    println!("{}{report}", report.studies[0]);
    assert!(report.passed());
}
