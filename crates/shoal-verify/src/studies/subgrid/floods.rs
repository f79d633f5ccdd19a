//! A river and a storm in a valley whose channel, road and hummocks are all finer than the mesh.

use shoal::{Boundary, Field, Problem};

use super::common::run;
use crate::cases::common::GRAVITY;
use crate::framework::meshes::irregular_rectangle;
use crate::framework::norms::{largest, range};
use crate::{Basis, Study, TestRun, Tolerance};

const SIDES: [[f64; 2]; 2] = [[0.0, 480.0], [-120.0, 120.0]];
const END_TIME: f64 = 3000.0;
const READINGS: u32 = 25;

fn centre_line(x: f64) -> f64 {
    35.0 * (x / 47.0).sin()
}

/// A winding channel 9 m wide, and a road on a bank that it passes through.
fn terrain(x: f64, y: f64) -> f64 {
    let from_channel = (y - centre_line(x)).abs() / (35.0 / 47.0 * (x / 47.0).cos()).hypot(1.0);
    let channel = ((6.0 - from_channel) / 3.0).clamp(0.0, 1.0);
    let road = ((5.0 - (x - 290.0 + 0.35 * y).abs()) / 3.0).clamp(0.0, 1.0)
        * ((from_channel - 6.0) / 3.0).clamp(0.0, 1.0);
    let hummocks = 0.08 * (0.21 * x + (0.13 * y).sin()).sin() * (0.17 * y - 0.05 * x).cos();
    -0.004 * x + 1.2 * (y / 120.0).powi(2) - channel + road + hummocks * (1.0 - channel)
}

fn valley(is_storm: bool, cells: usize) -> TestRun {
    run(
        if is_storm {
            "storm-in-a-valley"
        } else {
            "river-in-a-valley"
        },
        cells,
        END_TIME,
        move |cells| {
            let problem = Problem::new(irregular_rectangle(SIDES, cells)?)
                .bed(Field::of_space(terrain).with_pixel(2.0))
                .manning(0.045)
                .boundary("right", Boundary::Overfall);
            let pulse = |peak: f64| {
                Field::of_time(move |t| peak * (1.0 - (t / 900.0 - 1.0).abs()).max(0.0))
            };
            let spring = [[12.0, 7.0], [20.0, 11.0], [20.0, 17.0], [12.0, 13.0]];
            Ok(match is_storm {
                true => problem.rain(pulse(0.15 / 3600.0)),
                false => problem.inflow("river", vec![spring.to_vec()], pulse(22.0)),
            })
        },
    )
}

pub fn study() -> Study {
    let about = "Floods in a rough valley keep their water, are no faster than their head, and hardly depend on the mesh";
    Study::new("subgrid-floods", about, |context, findings| {
        let meshes = context.pick(&[15, 30][..], &[15, 30, 60], &[15, 30, 60, 120]);
        let mut rows = Vec::new();
        for is_storm in [false, true] {
            let results = context.drive_all(
                meshes.iter().map(|&cells| valley(is_storm, cells)),
                |simulation, end| {
                    let (mut hydrograph, mut left, mut fall) = (Vec::new(), 0.0, 0.0_f64);
                    for reading in 1..=READINGS {
                        simulation.advance_to(end * f64::from(reading) / f64::from(READINGS))?;
                        let now = simulation.summary().volume_left;
                        hydrograph.push(
                            (now - std::mem::replace(&mut left, now)) * f64::from(READINGS) / end,
                        );
                        let [low, high] = range(
                            simulation
                                .state()
                                .iter()
                                .filter(|node| node.h > 0.0)
                                .map(|node| node.surface()),
                        );
                        fall = fall.max(high - low);
                    }
                    Ok((hydrograph, fall))
                },
            )?;
            let finest = &results[results.len() - 1].1.0;
            let peak_of = |hydrograph: &[f64]| largest(hydrograph.iter().copied());

            for (outcome, (hydrograph, fall)) in &results {
                findings.physical(outcome);
                let summary = &outcome.summary;
                let head = Basis::Theory("free fall through the whole range of levels");
                findings.by(head).at_most(
                    outcome.key("greatest speed"),
                    summary.max_speed,
                    (2.0 * GRAVITY * fall).sqrt(),
                );
                findings.reference(
                    outcome.key("peak"),
                    peak_of(hydrograph),
                    Tolerance::Percent(2.0),
                );
                let squares = hydrograph
                    .iter()
                    .zip(finest)
                    .map(|(own, finest)| (own - finest).powi(2));
                let difference =
                    (squares.sum::<f64>() / f64::from(READINGS)).sqrt() / peak_of(finest);
                findings.by(Basis::Regression).at_most(
                    outcome.key("difference from the finest mesh"),
                    difference,
                    1.5 / outcome.case.cells as f64,
                );
                let row = outcome
                    .row()
                    .with("peak", peak_of(hydrograph))
                    .with("difference", difference);
                rows.push(
                    row.with("share_left", summary.volume_final / summary.volume_entered)
                        .with("speed", summary.max_speed),
                );
            }
        }
        findings.table("The outlet's hydrograph, and its RMS difference from the finest mesh's over that one's peak", rows);
        Ok(())
    })
}
