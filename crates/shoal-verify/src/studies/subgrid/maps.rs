//! Maps show the level less the terrain at each pixel, where the water can reach it.

use shoal::{Boundary, Field, Problem, Simulation};
use shoal_output::{Maxima, Probe};

use super::common::run;
use crate::framework::meshes::{irregular_mesh, irregular_rectangle};
use crate::framework::norms::{larger, largest};
use crate::framework::trace::locate;
use crate::{Basis, Context, Error, Findings, Row, Study};

pub fn study() -> Study {
    let about = "Maps follow the terrain, have no steps on a river, and leave dry what is cut off";
    Study::new("subgrid-maps", about, |context, findings| {
        let mut rows = Vec::new();
        for part in [lake, river, stream, topped_wall] {
            rows.extend(part(context, findings)?);
        }
        findings.table("The worst error of the maps and gauges", rows);
        Ok(())
    })
}

/// The present depth, the greatest depth and the present speed at each place.
fn read(simulation: &Simulation, places: &[[f64; 2]]) -> Result<Vec<[f64; 3]>, Error> {
    let mut maxima = Maxima::new(simulation, 0.01);
    maxima.update(simulation);
    let one = |(local, at)| {
        let reading = Probe::new(simulation, local, at).read(simulation);
        [
            reading.depth,
            maxima.at(simulation, local, at).depth,
            reading.velocity[0].hypot(reading.velocity[1]),
        ]
    };
    Ok(locate(simulation, places)?.into_iter().map(one).collect())
}

/// A lake behind a slanting wall. Beyond the wall the ground is as low, and dry; so is a walled yard.
fn lake(context: &Context, findings: &mut Findings) -> Result<Vec<Row>, Error> {
    let beyond = |x: f64, y: f64| x - 70.0 - 0.4 * y;
    let from_yard = |x: f64, y: f64| (x - 33.0).hypot(y - 47.0);
    // Within this of a wall's middle, the ground is the wall's.
    let to_wall = move |x, y| beyond(x, y).abs().min((from_yard(x, y) - 5.5).abs());
    let floor = move |x: f64, y: f64| {
        0.2 * (0.11 * x).sin() * (0.13 * y).cos() + 0.5 * f64::from(from_yard(x, y) < 5.5)
    };
    let case = run("lake-behind-a-wall", 7, 60.0, move |cells| {
        let bed = Field::of_space(move |x, y| {
            if to_wall(x, y) < 2.0 {
                3.0
            } else {
                floor(x, y)
            }
        });
        let surface = Field::of_space(move |x, y| {
            if beyond(x, y) < 0.0 && from_yard(x, y) > 5.5 {
                1.0
            } else {
                -1.0
            }
        });
        Ok(
            Problem::new(irregular_mesh([[0.0, 175.0], [0.0, 100.0]], cells)?)
                .bed(bed)
                .surface(surface),
        )
    });
    let places =
        (0..87 * 50).map(|k| [f64::from(k % 87) * 2.0 + 1.0, f64::from(k / 87) * 2.0 + 1.0]);
    let places: Vec<_> = places.filter(|&[x, y]| to_wall(x, y) > 2.5).collect();
    let mut rows = Vec::new();
    for (outcome, readings) in context.drive_all([case], |simulation, end| {
        simulation.advance_to(end)?;
        read(simulation, &places)
    })? {
        let (mut false_water, mut error, mut missed, mut wet) = (0.0, 0.0, 0.0, 0.0);
        for (&[x, y], [now, most, _]) in places.iter().zip(readings) {
            if beyond(x, y) > 0.0 || from_yard(x, y) < 5.5 {
                false_water = larger(false_water, now.max(most));
            } else if now > 0.0 {
                (wet, error) = (
                    wet + 1.0,
                    larger(
                        error,
                        largest([now, most].map(|depth| depth - (1.0 - floor(x, y)))),
                    ),
                );
            } else {
                missed += 1.0;
            }
        }
        findings
            .by(Basis::Theory("water does not pass a wall"))
            .at_most(outcome.key("depth where it is cut off"), false_water, 0.0);
        findings
            .by(Basis::ROUND_OFF)
            .at_most(outcome.key("error of the depth"), error, 1e-12);
        let second_hand = Basis::Theory("only ground that is two cells from its pool is missed");
        findings.by(second_hand).at_most(
            outcome.key("share of the lake that is shown dry"),
            missed / (wet + missed),
            0.01,
        );
        rows.push(
            outcome
                .row()
                .with("error", error)
                .with("shown_dry", missed / (wet + missed)),
        );
    }
    Ok(rows)
}

/// Uniform flow down a shallow V, whose surface falls by 4 cm in each cell.
fn river(context: &Context, findings: &mut Findings) -> Result<Vec<Row>, Error> {
    const SLOPE: f64 = 0.002;
    const MANNING: f64 = 0.04;
    let depth = |y: f64| 1.2 - (y - 50.0).abs() / 30.0;
    let case = run("sloping-river", 20, 3000.0, move |cells| {
        let rate = 0.75 * 30.0 * 1.2_f64.powf(8.0 / 3.0) * SLOPE.sqrt() / MANNING;
        Ok(
            Problem::new(irregular_rectangle([[0.0, 400.0], [0.0, 100.0]], cells)?)
                .bed(Field::of_space(move |x, y| -SLOPE * x - depth(y)))
                .manning(MANNING)
                .boundary("left", Boundary::Discharge { rate: rate.into() })
                .boundary("right", Boundary::Normal { slope: SLOPE }),
        )
    });
    let lines = [50.0, 61.0, 74.0];
    let places: Vec<_> = lines
        .iter()
        .flat_map(|&y| (200..600).map(move |k| [0.5 * f64::from(k), y]))
        .collect();
    let mut rows = Vec::new();
    for (outcome, readings) in context.drive_all([case], |simulation, end| {
        simulation.advance_to(end)?;
        read(simulation, &places)
    })? {
        for (y, line) in lines.into_iter().zip(readings.chunks(400)) {
            let step = largest(line.array_windows().map(|[a, b]| b[0] - a[0]));
            let level =
                Basis::Theory("a level cell would step by its fall, which is twenty times this");
            findings.by(level).at_most(
                outcome.key(format!("step in half a metre at y = {y}")),
                step,
                0.002,
            );
            let [mean_depth, speed] =
                [0, 2].map(|k| line.iter().map(|reading| reading[k]).sum::<f64>() / 400.0);
            let by_manning = depth(y).powf(2.0 / 3.0) * SLOPE.sqrt() / MANNING;
            let uniform = Basis::Theory("Manning's law at each depth");
            findings.by(uniform).near(
                outcome.key(format!("depth at y = {y}")),
                mean_depth,
                depth(y),
                crate::Tolerance::Absolute(0.06),
            );
            findings.by(uniform).near(
                outcome.key(format!("speed at y = {y}")),
                speed,
                by_manning,
                crate::Tolerance::Percent(15.0),
            );
            rows.push(
                outcome
                    .row()
                    .with("y", y)
                    .with("step", step)
                    .with("error", mean_depth - depth(y))
                    .with("speed_over_exact", speed / by_manning),
            );
        }
    }
    Ok(rows)
}

/// A flood rises slowly in a winding V, whose floor falls by about the water's depth in each cell. The
/// pools are then a staircase, but the stream is not.
fn stream(context: &Context, findings: &mut Findings) -> Result<Vec<Row>, Error> {
    const SLOPE: f64 = 0.02;
    const MANNING: f64 = 0.05;
    const BANKS: f64 = 12.0;
    const DEPTH: f64 = 0.5;
    const RISE: f64 = 3000.0;
    const READINGS: u32 = 100;
    let middle = |x: f64| 50.0 + 12.0 * (x / 70.0).sin();
    let case = run("steep-stream", 20, 1.2 * RISE, move |cells| {
        let peak = 0.75 * BANKS * DEPTH.powf(8.0 / 3.0) * SLOPE.sqrt() / MANNING;
        let rate = Field::of_time(move |t| peak * (t / RISE).min(1.0));
        let bed = move |x: f64, y: f64| (y - middle(x)).abs() / BANKS - SLOPE * x;
        Ok(
            Problem::new(irregular_rectangle([[0.0, 400.0], [0.0, 100.0]], cells)?)
                .bed(Field::of_space(bed))
                .manning(MANNING)
                .boundary("left", Boundary::Discharge { rate })
                .boundary("right", Boundary::Normal { slope: SLOPE }),
        )
    });
    let places = (20..80).map(|k| 4.0 * f64::from(k)).map(|x| [x, middle(x)]);
    let places: Vec<_> = places.collect();
    let mut rows = Vec::new();
    for (outcome, profiles) in context.drive_all([case], |simulation, end| {
        let gauge = |(local, at)| Probe::new(simulation, local, at);
        let gauges: Vec<_> = locate(simulation, &places)?
            .into_iter()
            .map(gauge)
            .collect();
        let profile_at = |reading: u32| {
            simulation.advance_to(end * f64::from(reading) / f64::from(READINGS))?;
            Ok(gauges
                .iter()
                .map(|gauge| gauge.read(simulation).depth)
                .collect())
        };
        // In the first trickle the pools themselves fill and drain by turns.
        (READINGS / 5..=READINGS)
            .map(profile_at)
            .collect::<Result<Vec<Vec<_>>, _>>()
    })? {
        let (first, last) = (&profiles[0], &profiles[profiles.len() - 1]);
        let squares = last.iter().map(|depth| (depth - DEPTH).powi(2));
        let error = (squares.sum::<f64>() / last.len() as f64).sqrt();
        let step = largest(first.array_windows().map(|[a, b]| b - a));
        let falls = profiles
            .array_windows()
            .flat_map(|[a, b]| a.iter().zip(b).map(|(a, b)| a - b));
        for (quantity, value, limit) in [
            ("r.m.s. error of the depth on its floor", error, 0.1),
            ("step in 4 m at low flow", step, 0.1),
            (
                "a gauge's fall while the flood rises",
                falls.fold(0.0, larger),
                0.03,
            ),
        ] {
            findings
                .by(Basis::Regression)
                .at_most(outcome.key(quantity), value, limit);
        }
        rows.push(outcome.row().with("error", error).with("step", step));
    }
    Ok(rows)
}

/// A lake spills over a slanting wall into one that is far lower.
fn topped_wall(context: &Context, findings: &mut Findings) -> Result<Vec<Row>, Error> {
    const LEVELS: [f64; 2] = [3.15, 1.0];
    let beyond = |x: f64, y: f64| x - 70.0 - 0.4 * y;
    let level = move |x, y| LEVELS[usize::from(beyond(x, y) > 0.0)];
    let case = run("topped-wall", 7, 600.0, move |cells| {
        let [left, right] = LEVELS.map(|level| Boundary::Level {
            surface: level.into(),
        });
        let bed = move |x, y| 3.0 * f64::from(beyond(x, y).abs() < 2.0);
        Ok(
            Problem::new(irregular_rectangle([[0.0, 175.0], [0.0, 100.0]], cells)?)
                .bed(Field::of_space(bed))
                .manning(0.03)
                .surface(Field::of_space(level))
                .boundary("left", left)
                .boundary("right", right),
        )
    });
    let beside = |offset: f64| {
        (5..45)
            .map(move |k| 2.0 * f64::from(k))
            .map(move |y| [70.0 + 0.4 * y + offset, y])
    };
    let places: Vec<_> = [-4.0, 4.0].into_iter().flat_map(beside).collect();
    let mut rows = Vec::new();
    for (outcome, readings) in context.drive_all([case], |simulation, end| {
        simulation.advance_to(end)?;
        read(simulation, &places)
    })? {
        let errors = places.iter().zip(readings);
        let error = largest(errors.map(|(&[x, y], [now, ..])| now - level(x, y)));
        findings.by(Basis::Regression).at_most(
            outcome.key("error of the level beside it"),
            error,
            0.03,
        );
        rows.push(outcome.row().with("error", error));
    }
    Ok(rows)
}
