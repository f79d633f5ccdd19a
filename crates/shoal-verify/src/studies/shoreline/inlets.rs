//! Boundaries across a sloping bank, so that part of each is dry.

use std::f64::consts::PI;

use shoal::{Boundary, Field, Mesh, Problem};
use shoal_plot::Axis;

use super::common::{elements, every_element, history, ramp, take_steps, time_chart};
use crate::cases::common::squares;
use crate::{Basis, Context, Error, Findings, Frame, Size, Study, TestCase, Value};

/// The side of the square basin.
const SIDE: f64 = 20.0;

/// The bed rises from 0 to 2 m along the left side, and a little away from it.
fn bank(x: f64, y: f64) -> f64 {
    0.1 * y + 0.01 * x
}

/// A basin filled to `level`, with `condition` on its left side.
fn basin(name: &str, level: f64, condition: Boundary) -> TestCase {
    let build = move |cells| {
        let problem = Problem::new(squares([0.0, SIDE], [0.0, SIDE], cells)?);
        let problem = problem.bed(Field::of_space(bank)).surface(level);
        Ok(problem.boundary("left", condition.clone()))
    };
    TestCase::new(name, "", build).with_cells(4)
}

/// The same along the line `y = 0`.
fn section(case: &TestCase) -> TestCase {
    let basin = case.clone();
    let build = move |cells| {
        Ok(basin
            .problem(1)?
            .with_mesh(Mesh::interval([0.0, SIDE], cells)?))
    };
    TestCase::new(&format!("{}-1d", case.name), "", build).with_cells(8)
}

pub fn discharge() -> Study {
    let about = "An inlet adds exactly its discharge, through a wet, partly dry or dry edge";
    Study::new("discharge", about, |context, findings| {
        // Each brings 40 m³. The pulse ends inside a step.
        let hydrographs = [
            ("steady", Field::from(20.0), 2.0),
            ("pulse", Field::of_time(|t| f64::from(t < 2.0) * 20.0), 2.7),
            (
                "flood",
                Field::of_time(|t| 10.0 * PI * (PI * t / 2.0).sin().max(0.0)),
                2.7,
            ),
        ];
        let mut runs = Vec::new();
        for (edge, level) in [("wet", 3.0), ("partly-dry", 0.83), ("dry", -1.0)] {
            for (k, (shape, rate, end)) in hydrographs.iter().cloned().enumerate() {
                let case = basin(
                    &format!("{shape}-{edge}"),
                    level,
                    Boundary::Discharge { rate },
                );
                let from = if k == 0 { Size::Default } else { Size::Full };
                runs.extend(elements(context, &section(&case).with_end_time(end), from));
                runs.extend(elements(context, &case.with_end_time(end), from));
            }
        }
        let mut rows = Vec::new();
        for outcome in context.run_all(runs)? {
            let (label, summary) = (&outcome.label, &outcome.summary);
            let error = (summary.volume_final - summary.volume_initial - 40.0).abs();
            findings.physical(&outcome);
            findings.by(Basis::ROUND_OFF).at_most(
                format!("{label} volume added, less 40"),
                error,
                1e-10,
            );
            let row = outcome.row().with("steps", summary.steps);
            rows.push(
                row.with("max_speed", summary.max_speed)
                    .with("error", error),
            );
        }
        findings.table("Error in 40 m³", rows);
        idle(context, findings)
    })
}

/// The conditions that hold the water outside at `surface`.
fn held_at(surface: &Field) -> [(&'static str, Boundary); 3] {
    let level = surface.clone();
    let depth = Field::of_space_time(move |x, y, t| (level.at(x, y, t) - bank(x, y)).max(0.0));
    let (surface, u, v) = (|| surface.clone(), 0.0.into(), 0.0.into());
    [
        ("level", Boundary::Level { surface: surface() }),
        ("state", Boundary::State { depth, u, v }),
        ("wave", Boundary::Wave { surface: surface() }),
    ]
}

fn idle(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    const LEVEL: f64 = 0.83;
    let mut conditions = held_at(&LEVEL.into()).to_vec();
    conditions.push(("discharge", Boundary::Discharge { rate: 0.0.into() }));
    conditions.push(("open", Boundary::Open));
    let (mut rows, steps) = (Vec::new(), context.pick(20, 50, 2000));
    for (name, condition) in conditions {
        let case = basin(&format!("idle-{name}"), LEVEL, condition);
        let runs = [every_element(&section(&case)), every_element(&case)].concat();
        let mut fastest = 0.0;
        for (outcome, ()) in context.drive_all(runs, |run, _| take_steps(run, steps))? {
            let speed = outcome.summary.max_speed;
            findings.physical(&outcome);
            findings
                .by(Basis::ROUND_OFF)
                .at_most(outcome.key("speed"), speed, 1e-10);
            fastest = speed.max(fastest);
        }
        let row = crate::Row::new()
            .with("boundary", name)
            .with("steps", steps);
        rows.push(row.with("max_speed", fastest));
    }
    findings.table(
        "A lake on a slope beside an idle boundary, on every element",
        rows,
    );
    Ok(())
}

/// The water that the basin's nodes hold at rest. On so few, it differs from the true bank's by some percent.
fn capacity(frame: &Frame, level: f64) -> f64 {
    frame.integral(|_, node| (level - node.bed).max(0.0))
}

/// The tide is slow, so the basin follows it as a level pool.
pub fn tide() -> Study {
    let about = "A basin follows a tide that wets and dries its open side";
    Study::new("tide", about, |context, findings| {
        const TURN: f64 = 200.0;
        let tide =
            |from: f64, to: f64| Field::of_time(move |t| from + (to - from) * ramp(t / TURN));
        // Names, first levels, conditions and last levels.
        let mut tides = Vec::new();
        for (way, from, to) in [
            ("flood", 0.83, 1.4),
            ("ebb", 1.4, 0.83),
            ("fill", -0.1, 0.83),
        ] {
            for (name, condition) in held_at(&tide(from, to)).into_iter().take(2) {
                tides.push((format!("{way}-{name}"), from, condition, to));
            }
        }
        // A small wave doubles as the far wall reflects it.
        let surface = tide(1.2, 1.22);
        tides.push((
            "flood-wave".to_owned(),
            1.2,
            Boundary::Wave { surface },
            1.24,
        ));

        let (mut rows, mut lines) = (Vec::new(), Vec::new());
        for (name, from, condition, to) in tides {
            let case = basin(&name, from, condition).with_end_time(2.0 * TURN);
            let results = context.drive_all(elements(context, &case, Size::Full), |run, end| {
                let pool = capacity(&Frame::of(run), to) - run.summary().volume_final;
                Ok((pool, history(run, end, |now| now.summary().volume_final)?))
            })?;
            for (outcome, (expected, volumes)) in &results {
                // A held level reflects waves, so the basin rocks for ever about its mean.
                let late = volumes.windows(2).filter(|pair| pair[0][0] >= TURN);
                let [sum, time] = late.fold([0.0; 2], |[sum, time], pair| {
                    let step = pair[1][0] - pair[0][0];
                    [sum + step * pair[1][1], time + step]
                });
                let share = (sum / time - volumes[0][1]) / expected;
                findings.physical(outcome);
                let name = outcome.key("volume in over a level pool's");
                findings
                    .by(Basis::Regression)
                    .between(name, share, [0.95, 1.05]);
                let row = outcome.row().with("max_speed", outcome.summary.max_speed);
                rows.push(row.with("volume_in_over_pool", Value::Rate(share)));
            }
            lines.push((name, results[0].1.1.clone()));
        }
        findings.table("The volume that the tide brings", rows);
        findings.figure("The basin's volume", || {
            let lines = lines.iter().map(|(name, volumes)| (name.as_str(), volumes));
            time_chart(Axis::linear("volume (m³)"), lines)
        });
        Ok(())
    })
}
