//! Waves keep their speed: in open water, and in a creek that is narrower than the cells.

use std::f64::consts::PI;

use shoal::{Field, Problem, Simulation};

use super::common::{pools, run, weighted_mean};
use crate::cases::common::GRAVITY;
use crate::framework::meshes::irregular_mesh;
use crate::{Basis, Context, Error, Findings, Outcome, Row, Study, Tolerance};

const DEPTH: f64 = 1.5;
const CELL: f64 = 24.0;

pub fn study() -> Study {
    let about =
        "A seiche has its period, and a wave its speed in a creek a third as wide as the cells";
    Study::new("subgrid-waves", about, |context, findings| {
        let rows = [seiche(context, findings)?, creeks(context, findings)?].concat();
        findings.table("Long waves", rows);
        Ok(())
    })
}

fn seiche(context: &Context, findings: &mut Findings) -> Result<Vec<Row>, Error> {
    const LENGTH: f64 = 20.0 * CELL;
    let (period, shape) = (2.0 * LENGTH / (GRAVITY * DEPTH).sqrt(), |x: f64| {
        (PI * x / LENGTH).cos()
    });
    let basin = run("seiche", 20, 2.0 * period, move |cells| {
        let mesh = irregular_mesh([[0.0, LENGTH], [0.0, 6.0 * CELL]], cells)?;
        Ok(Problem::new(mesh)
            .bed(-DEPTH)
            .surface(Field::of_space(move |x, _| 0.005 * shape(x))))
    });
    // The first mode passes through zero four times in two periods.
    let results = context.drive_all([basin], |simulation, end| {
        let mode = |now: &Simulation| {
            weighted_mean(
                pools(now)
                    .map(|([x, _], node, volume)| (node.surface() * shape(x), volume / node.h)),
            )
        };
        let (mut before, mut zeros) = (mode(simulation), Vec::new());
        for reading in 1..=60 {
            simulation.advance_to(end * f64::from(reading) / 60.0)?;
            let now = mode(simulation);
            if now * before < 0.0 {
                zeros.push(simulation.time() - end / 60.0 * now / (now - before));
            }
            before = now;
        }
        Ok(if let [first, _, _, last] = zeros[..] {
            (last - first) / 1.5
        } else {
            f64::NAN
        })
    })?;
    let row = |(outcome, measured): (Outcome, f64)| {
        findings.physical(&outcome);
        findings.by(Basis::Theory("Merian's formula")).near(
            outcome.key("period"),
            measured,
            period,
            Tolerance::Percent(2.0),
        );
        outcome.row().with("measured_over_exact", measured / period)
    };
    Ok(results.into_iter().map(row).collect())
}

/// A hump runs along a frictionless creek with upright banks, at some slants to the mesh.
fn creeks(context: &Context, findings: &mut Findings) -> Result<Vec<Row>, Error> {
    const LENGTH: f64 = 70.0 * CELL;
    let (speed, mut rows) = ((GRAVITY * DEPTH).sqrt(), Vec::new());
    for &slant in context.pick(&[0.12_f64][..], &[0.0, 0.22], &[0.0, 0.05, 0.12, 0.22, 0.6]) {
        let (sin, cos) = slant.sin_cos();
        let along = move |[x, y]: [f64; 2]| x * cos + (y - 1.7 * CELL) * sin;
        let creek = run(
            &format!("creek-at-{slant}"),
            70,
            0.7 * LENGTH / speed,
            move |cells| {
                let mesh = irregular_mesh(
                    [[0.0, LENGTH], [0.0, 4.0 * CELL + LENGTH * slant.tan()]],
                    cells,
                )?;
                let bed = move |x: f64, y: f64| {
                    if ((y - 1.7 * CELL) * cos - x * sin).abs() < CELL / 6.0 {
                        -DEPTH
                    } else {
                        1.0
                    }
                };
                let hump = move |x, y| 0.005 * (-(along([x, y]) / (8.0 * CELL)).powi(2)).exp();
                Ok(Problem::new(mesh)
                    .bed(Field::of_space(bed).with_pixel(CELL / 12.0))
                    .surface(Field::of_space(hump)))
            },
        );
        let results = context.drive_all([creek], |simulation, end| {
            let mut place_at = |time| {
                simulation.advance_to(time)?;
                Ok::<_, Error>(weighted_mean(pools(simulation).map(
                    |(at, node, volume)| (along(at), volume * node.surface().powi(2)),
                )))
            };
            let (first, last) = (place_at(0.4 * end)?, place_at(end)?);
            Ok((last - first) / (0.6 * end))
        })?;
        for (outcome, measured) in results {
            findings.physical(&outcome);
            findings.by(Basis::Theory("sqrt(g h)")).near(
                outcome.key("speed"),
                measured,
                speed,
                Tolerance::Percent(15.0),
            );
            findings.reference(outcome.key("speed"), measured, Tolerance::Percent(1.0));
            rows.push(outcome.row().with("measured_over_exact", measured / speed));
        }
    }
    Ok(rows)
}
