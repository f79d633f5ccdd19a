//! No input is stepped over, however short it is and however long the steps before it.

use shoal::{Boundary, Field, Mesh, Problem, Simulation, Steps, Weir};

use super::common::moved;
use crate::cases::common::GRAVITY;
use crate::framework::norms::largest;
use crate::framework::random::Random;
use crate::{Basis, Context, Error, Findings, Row, Study, TestCase, TestRun};

const TWO_DAYS: f64 = 172_800.0;

/// The depth that each pulse brings, over the part of the ground that it acts on.
const DEPTH: f64 = 0.005;

/// A height, from one time for so long.
#[derive(Clone, Copy)]
struct Pulse {
    start: f64,
    length: f64,
}

impl Pulse {
    fn block(self, t: f64) -> f64 {
        f64::from(self.start <= t && t < self.start + self.length)
    }

    /// As a record has it: a row every five minutes, and those of the pulse.
    fn series(self, value: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Field {
        let rows = (0..=576).map(|row| 300.0 * f64::from(row));
        let own = [0.0, 0.5, 1.0].map(|share| self.start + share * self.length);
        Field::of_time(value).with_knots(rows.chain(own).collect())
    }

    /// A block and a triangle, each with this integral.
    fn blocks(self, total: f64) -> Field {
        self.series(move |t| total / self.length * self.block(t))
    }

    fn peak(self, total: f64) -> Field {
        let height =
            move |t: f64| (1.0 - (2.0 * (t - self.start) / self.length - 1.0).abs()).max(0.0);
        self.series(move |t| 2.0 * total / self.length * height(t))
    }

    fn formula(self, total: f64) -> Field {
        Field::of_time(move |t| total / self.length * self.block(t))
    }
}

/// A name, and what brings `DEPTH` over a quarter of the area of 4 by 2 squares of this size.
type Input = (&'static str, fn(Problem, Pulse, f64) -> Problem);

fn in_the_west(size: f64, field: Field) -> Field {
    Field::choosing(vec![0.0.into(), field], move |x, _| usize::from(x < size))
}

const SERIES: &[Input] = &[
    ("rain", |problem, pulse, _| {
        problem.rain(pulse.blocks(0.25 * DEPTH))
    }),
    ("rain by regions", |problem, pulse, size| {
        problem.rain(in_the_west(size, pulse.peak(DEPTH)))
    }),
    (
        "rain from maps",
        |problem, Pulse { start, length }, size| {
            let map = move |frame| {
                Ok(in_the_west(
                    size,
                    (f64::from(frame == 1) * DEPTH / length).into(),
                ))
            };
            problem.rain(Field::of_frames(
                vec![0.0, start, start + length],
                true,
                map,
            ))
        },
    ),
    ("inflow", |problem, pulse, size| {
        let outline = [[0.0, 0.0], [size, 0.0], [size, size], [0.0, size]];
        problem.inflow(
            "spring",
            vec![outline.to_vec()],
            pulse.peak(2.0 * size * size * DEPTH),
        )
    }),
    ("boundary", |problem, pulse, size| {
        let rate = pulse.blocks(2.0 * size * size * DEPTH);
        problem.boundary("left", Boundary::Discharge { rate })
    }),
];

const FORMULAS: &[Input] = &[
    ("rain", |problem, pulse, _| {
        problem.rain(pulse.formula(0.25 * DEPTH))
    }),
    ("rain in space", |problem, pulse, size| {
        let rate = move |x, _, t| f64::from(x < size) * DEPTH / pulse.length * pulse.block(t);
        problem.rain(Field::of_space_time(rate))
    }),
    ("boundary", |problem, pulse, size| {
        let rate = pulse.formula(2.0 * size * size * DEPTH);
        problem.boundary("left", Boundary::Discharge { rate })
    }),
];

fn ground(size: f64) -> Result<Problem, Error> {
    Ok(Problem::new(Mesh::rectangle(
        [0.0, 4.0 * size],
        [0.0, 2.0 * size],
        [4, 2],
    )?)
    .manning(0.05))
}

/// The same case with shared steps, with local ones and with `subgrid`, to the end of two days.
fn three_ways(case: TestCase) -> [TestRun; 3] {
    let run = TestRun::new(&case.with_cells(4).with_end_time(TWO_DAYS)).degree(1);
    let [shared, local] = [Steps::Shared, Steps::Local]
        .map(|steps| run.clone().adjust(|settings| settings.steps = steps));
    [shared, local, run.scheme(shoal::Scheme::Subgrid).degree(0)]
}

/// The worst relative error in the volume that an input brings, over sizes of element and these lengths.
fn worst_error(context: &Context, (name, add): Input, lengths: &[f64]) -> Result<f64, Error> {
    let (mut random, mut runs) = (Random(name.len() as u64), Vec::new());
    for &size in context.pick(&[50.0][..], &[50.0, 1000.0], &[50.0, 200.0, 1000.0]) {
        for &length in lengths {
            let start = 0.5 * TWO_DAYS * (1.0 + 0.95 * random.vector()[0]);
            let build = move |_| Ok(add(ground(size)?, Pulse { start, length }, size));
            runs.extend(three_ways(TestCase::new(name, "", build)));
        }
    }
    let error = |simulation: &mut Simulation, end| {
        simulation.advance_to(end)?;
        Ok(simulation.summary().volume_final / (0.25 * DEPTH * simulation.mesh().area()) - 1.0)
    };
    Ok(largest(
        context.drive_all(runs, error)?.into_iter().map(|run| run.1),
    ))
}

/// A level on a dry boundary and a gate in a pool, each for five minutes, as a series and as a formula.
fn check_levels(context: &Context, findings: &mut Findings) -> Result<Vec<Row>, Error> {
    const HEAD: f64 = 0.01;
    let (pulse, mut rows) = (
        Pulse {
            start: 100_123.0,
            length: 300.0,
        },
        Vec::new(),
    );
    let total = HEAD * pulse.length;
    for (form, field) in [
        ("series", pulse.blocks(total)),
        ("formula", pulse.formula(total)),
    ] {
        let (surface, opening) = (field.clone(), field);
        let level = TestCase::new("level", "", move |_| {
            Ok(ground(1000.0)?.boundary(
                "left",
                Boundary::Level {
                    surface: surface.clone(),
                },
            ))
        });
        let gate = TestCase::new("gate", "", move |_| {
            let opening = opening.clone();
            let crest = Field::of_time(move |t| 2.5 * HEAD - 1.5 * opening.at(0.0, 0.0, t));
            let crest = if form == "series" {
                pulse.series(move |t| crest.at(0.0, 0.0, t))
            } else {
                crest
            };
            let pool = Field::of_space(|x, _| 2.0 * HEAD * f64::from(x < 2000.0));
            let gate = Weir::new(vec![[2000.0, 0.0], [2000.0, 2000.0]], crest);
            Ok(ground(1000.0)?.depth(pool).weir("left", gate))
        });
        // Critical flow: at the held depth, and under the head over the crest.
        let critical = (GRAVITY * HEAD).sqrt() * total * 2000.0;
        for (case, most) in [
            (level, critical),
            (gate, (8.0_f64 / 27.0).sqrt() * critical),
        ] {
            let share = |simulation: &mut Simulation, end| {
                // The water runs back once the level has fallen.
                simulation.advance_to(end)?;
                let entered = simulation.flows()[0].entered;
                Ok(entered.max(moved(simulation, "left")) / most)
            };
            for (outcome, share) in context.drive_all(three_ways(case), share)? {
                let steps = rows.len() % 3;
                let key = outcome.key(format!(
                    "share of critical flow, {form}, {} steps",
                    ["shared", "local", "automatic"][steps]
                ));
                let basis = Basis::Theory(
                    "flow is at most critical, and a pulse that is missed brings none",
                );
                // `subgrid` holds a level for a whole step, and its flux onto dry ground is 1.5 times critical.
                let (basis, most) = if steps == 2 {
                    (Basis::Regression, 3.0)
                } else {
                    (basis, 1.02)
                };
                findings.by(basis).between(key, share, [0.5, most]);
                rows.push(outcome.row().with("form", form).with("share", share));
            }
        }
    }
    Ok(rows)
}

pub fn study() -> Study {
    let about = "A short pulse in two dry days brings all its water, from a series or a formula";
    Study::new("pulses", about, |context, findings| {
        let mut rows = Vec::new();
        let seen = Basis::Theory("a formula is sampled ahead, and a jump in it is stepped finely");
        for (form, inputs, lengths, limit, basis) in [
            ("series", SERIES, [60.0, 1800.0], 1e-10, Basis::ROUND_OFF),
            ("formula", FORMULAS, [300.0, 1800.0], 0.01, seen),
        ] {
            for &input in inputs {
                let error = worst_error(context, input, &lengths)?;
                findings.by(basis).at_most(
                    format!("{} as a {form}: volume error", input.0),
                    error,
                    limit,
                );
                rows.push(
                    Row::new()
                        .with("input", input.0)
                        .with("form", form)
                        .with("error", error),
                );
            }
        }
        findings.table("The worst relative error in a pulse's volume", rows);
        let rows = check_levels(context, findings)?;
        findings.table("Pulses of a level and of a crest", rows);
        Ok(())
    })
}
