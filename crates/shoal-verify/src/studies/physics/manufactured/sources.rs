//! Each source, varying along both axes and in time.
//!
//! `Problem::manufactured` allows for friction, rain and rotation. Every other source is cancelled by
//! one that is written afresh here from its formula, and given the exact state.

use shoal::{Dual64, Field, Infiltration, Problem, Steps};

use super::{UNIT, case, converge, turned, unsteady};
use crate::framework::meshes::{regular_triangles, with_sides};
use crate::framework::norms::gauss_legendre;
use crate::studies::common::{degrees, grid};
use crate::{Basis, Context, Error, Findings, Norm, Study, TestCase, TestRun};

/// So light that the air moves it as much as gravity does.
const DENSITY: f64 = 4.0;

/// `[h, u, v]` at a place of the turned square.
fn exact([x, y]: [f64; 2], t: f64) -> [f64; 3] {
    let [x, y] = turned([x, y], -1.0).map(Dual64::from);
    let [h, u, v] = unsteady(x, y, t.into()).map(|part| part.re);
    let [u, v] = turned([u, v], 1.0);
    [h, u, v]
}

/// Adds the opposite of `term(place, time, [h, u, v])`.
fn cancelled(
    problem: Problem,
    term: impl Fn([f64; 2], f64, [f64; 3]) -> [f64; 3] + Send + Sync + 'static,
) -> Problem {
    problem.source("opposite", move |at, t, _| {
        term(at, t, exact(at, t)).map(|rate| -rate)
    })
}

/// What takes water at a `rate`, and its momentum with it.
fn drained(rate: f64, [_, u, v]: [f64; 3]) -> [f64; 3] {
    [-rate, -rate * u, -rate * v]
}

fn wave(x: f64, y: f64, t: f64) -> f64 {
    (2.0 * x - 3.0 * y + 5.0 * t).cos()
}

/// A wind of about this speed, under Garratt's drag or its cap.
fn windy(problem: Problem, speed: f64, drag: fn(f64) -> f64) -> Problem {
    let u = move |x, y, t| speed * (0.8 + 0.1 * wave(x, y, t));
    let v = move |x, y, t: f64| speed * (-0.6 + 0.1 * wave(y, x, -t));
    let problem = problem.manning(0.0).density(DENSITY);
    cancelled(
        problem.wind(Field::of_space_time(u), Field::of_space_time(v)),
        move |[x, y], t, [_, own_u, own_v]| {
            let [u, v] = [u(x, y, t) - own_u, v(x, y, t) - own_v];
            let stress = 1.225 / DENSITY * drag(u.hypot(v)) * u.hypot(v);
            [0.0, stress * u, stress * v]
        },
    )
}

/// The volume in the square.
fn volume(t: f64) -> f64 {
    let rule = gauss_legendre(6);
    let points = rule.iter().flat_map(|a| rule.iter().map(move |b| (a, b)));
    let term = |(&(r, a), &(s, b)): (&(f64, f64), &(f64, f64))| {
        0.25 * a * b * exact(turned([0.5 * (1.0 + r), 0.5 * (1.0 + s)], 1.0), t)[0]
    };
    points.map(term).sum()
}

fn everywhere() -> Vec<Vec<[f64; 2]>> {
    vec![vec![[-2.0, -2.0], [2.0, -2.0], [2.0, 2.0], [-2.0, 2.0]]]
}

/// A name, and what it adds.
type Source = (&'static str, fn(Problem) -> Problem);

const EVERY_TERM: Source = ("every-term", |problem| {
    let manning = Field::of_space(|x, y| 0.2 + 0.1 * (3.0 * x - 2.0 * y).sin());
    let rain = Field::of_space_time(|x, y, t| 0.3 + 0.2 * (2.0 * x + y + 5.0 * t).cos());
    problem.manning(manning).rain(rain).coriolis(2.0)
});

/// These are found from the stage's old state, so they keep its order.
const EXPLICIT: [Source; 6] = [
    ("varying-coriolis", |problem| {
        problem.varying_coriolis(|x, y| 1.0 + 2.0 * wave(x, y, 0.0))
    }),
    ("gale", |problem| {
        windy(problem, 25.0, |speed| 0.75e-3 + 0.067e-3 * speed)
    }),
    ("hurricane", |problem| windy(problem, 55.0, |_| 3.5e-3)),
    ("pressure", |problem| {
        let problem = problem
            .density(DENSITY)
            .pressure(Field::of_space_time(wave));
        cancelled(problem, |[x, y], t, [h, ..]| {
            let push = h / DENSITY * (2.0 * x - 3.0 * y + 5.0 * t).sin();
            [0.0, 2.0 * push, -3.0 * push]
        })
    }),
    ("rain-maps", |problem| {
        let map = |index: usize| Ok(Field::of_space(move |x, y| 1.1 + wave(x, y, index as f64)));
        problem.rain(Field::of_frames(vec![-0.02, 0.08], false, map))
    }),
    ("inflow", |problem| {
        let rate = |t: f64| 1.0 + (20.0 * t).sin();
        let problem = problem.inflow("spring", everywhere(), Field::of_time(rate));
        cancelled(problem, move |_, t, _| [rate(t), 0.0, 0.0])
    }),
];

/// These take their share of the stage's new state, which is of first order in time. So they run
/// at degree 1.
const SINKS: [Source; 2] = [
    ("infiltration", |problem| {
        let rate = |x, y, t| 0.5 + 0.4 * wave(x, y, t);
        let problem = problem.infiltration(Infiltration::Rate(Field::of_space_time(rate)));
        cancelled(problem, move |[x, y], t, state| {
            drained(rate(x, y, t), state)
        })
    }),
    ("withdrawal", |problem| {
        let share = |t: f64| 0.6 + 4.0 * t;
        let problem = problem.inflow(
            "drain",
            everywhere(),
            Field::of_time(move |t| -share(t) * volume(t)),
        );
        cancelled(problem, move |_, t, state| {
            drained(share(t) * state[0], state)
        })
    }),
];

fn posed((name, add): Source) -> TestCase {
    case(name, unsteady, add)
}

pub fn study() -> Study {
    let about = "Order of accuracy with each source, under shared and local steps";
    Study::new("manufactured", about, |context, findings| {
        let runs = degrees(context, &posed(EVERY_TERM));
        converge(
            context,
            findings,
            "Error with friction, rain and rotation",
            runs,
            [6, 12, 24],
        )?;
        let at = |source, degree| TestRun::new(&posed(source)).degree(degree);
        let explicit = (2..=context.pick(2, 2, 3))
            .flat_map(|degree| EXPLICIT.map(|source| at(source, degree)));
        let runs = explicit.chain(SINKS.map(|source| at(source, 1)));
        converge(
            context,
            findings,
            "Error with each other source",
            runs,
            [6, 9, 18],
        )?;
        with_local_steps(context, findings)
    })
}

/// On a square whose columns are several times as wide on one side as on the other.
fn with_local_steps(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let graded = |source: Source| {
        let plain = posed(source);
        let (name, end_time) = (format!("{}-local", plain.name), plain.end_time);
        let case = TestCase::new(&name, "", move |cells| {
            let stretch = |[x, y]: [f64; 2]| turned([x * (0.25 + 0.75 * x), y], 1.0);
            Ok(plain.problem(1)?.with_mesh(with_sides(
                regular_triangles(UNIT, [cells; 2])?,
                UNIT,
                stretch,
            )?))
        });
        let run = TestRun::new(&case)
            .end_time(end_time)
            .adjust(|settings| settings.steps = Steps::Local);
        grid(&run, [1], &[4, 8, 16][..context.pick(2, 2, 3)])
    };
    let all = [EVERY_TERM].into_iter().chain(EXPLICIT).chain(SINKS);
    let outcomes = context.run_all(all.flat_map(graded))?;
    findings.store_errors(&outcomes, Norm::L2All)?;
    for curve in findings.convergence("Error with local steps", &outcomes, Norm::L2All)? {
        let basis = Basis::Theory("the second order of local steps, less a margin");
        findings
            .by(basis)
            .at_least(curve.key("rate"), curve.last_rate(), 1.75);
    }
    Ok(())
}
