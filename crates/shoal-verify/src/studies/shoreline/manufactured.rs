//! Invented flows, which the forcing derived from them makes exact.

use shoal::{Boundary, Dual64, DualNum, Field, Manufactured, Problem};

use super::common::{degrees, refined};
use crate::framework::meshes::{regular_triangles, with_sides};
use crate::{Context, Error, Findings, Norm, Study, TestCase};

const UNIT: [[f64; 2]; 2] = [[0.0, 1.0]; 2];
const MANNING: f64 = 0.1;
const SLOPE: f64 = 0.01;

/// The cosine and sine by which the square is turned, so that no side lies along an axis.
const TURN: [f64; 2] = [0.8, 0.6];

fn turned<T: std::ops::Mul<f64, Output = T> + std::ops::Add<Output = T> + Copy>(
    [x, y]: [T; 2],
    sense: f64,
) -> [T; 2] {
    let [cos, sin] = [TURN[0], sense * TURN[1]];
    [x * cos + y * -sin, x * sin + y * cos]
}

/// `[depth, u, v]` along the square's own axes.
type Flow = fn(Dual64, Dual64, Dual64) -> [Dual64; 3];

/// The bed is level along the side `x = 1`.
fn bed(x: Dual64, y: Dual64) -> Dual64 {
    (x * 2.0 - y * 3.0).sin() * (-x + 1.0) * 0.1
}

/// `flow` on the turned square. `before` sets what the forcing must allow for.
fn case(
    name: &str,
    flow: Flow,
    before: impl Fn(Problem) -> Problem + Send + Sync + 'static,
) -> TestCase {
    let build = move |cells| {
        let mesh = with_sides(regular_triangles(UNIT, [cells; 2])?, UNIT, |at| {
            turned(at, 1.0)
        })?;
        let solution = Manufactured::new(move |x, y, t| {
            let [x, y] = turned([x, y], -1.0);
            let [h, u, v] = flow(x, y, t);
            let [u, v] = turned([u, v], 1.0);
            [h + bed(x, y), u, v]
        });
        let solution = solution.bed(|x, y| {
            let [x, y] = turned([x, y], -1.0);
            bed(x, y)
        });
        Ok(before(Problem::new(mesh).manning(MANNING)).manufactured(solution))
    };
    TestCase::new(name, "", build).with_end_time(0.05)
}

fn unsteady(x: Dual64, y: Dual64, t: Dual64) -> [Dual64; 3] {
    [
        (x * 2.0 + y - t * 3.0).sin() * 0.1 + 1.0,
        (x - y * 2.0 + t).cos() * 0.2 + 0.8,
        (x * 2.0 + y * 2.0 + t * 2.0).sin() * 0.2 + 0.5,
    ]
}

fn steady(x: Dual64, y: Dual64, _: Dual64) -> [Dual64; 3] {
    unsteady(x, y, 0.0.into())
}

/// On `x = 1` the depth is `1 + t`, and `u` is what `speed` gives for it.
fn level_at_outlet(x: Dual64, y: Dual64, t: Dual64, speed: fn(Dual64) -> Dual64) -> [Dual64; 3] {
    let ([h, u, v], depth, inland) = (unsteady(x, y, t), t + 1.0, -x + 1.0);
    [
        depth + inland * (h - 1.0),
        speed(depth) + inland * (u - 0.8),
        v,
    ]
}

fn converge(
    context: &Context,
    findings: &mut Findings,
    title: &str,
    cases: &[TestCase],
) -> Result<(), Error> {
    let runs = cases
        .iter()
        .flat_map(|case| degrees(context, case))
        .collect();
    let outcomes = context.run_all(refined(runs, &[6, 12, 24][..context.pick(2, 2, 3)]))?;
    findings.store_errors(&outcomes, Norm::L2All)?;
    for curve in findings.convergence(title, &outcomes, Norm::L2All)? {
        findings.at_least(
            curve.key("rate"),
            curve.last_rate(),
            curve.degree as f64 + 0.25,
        );
    }
    Ok(())
}

pub fn every_term() -> Study {
    let about = "Order of accuracy with a bed, friction, rain and rotation all at once";
    Study::new("manufactured", about, |context, findings| {
        let all = case("every-term", unsteady, |problem| {
            let manning = Field::of_space(|x, y| 0.2 + 0.1 * (3.0 * x - 2.0 * y).sin());
            let rain = Field::of_space_time(|x, y, t| 0.3 + 0.2 * (2.0 * x + y + 5.0 * t).cos());
            problem.manning(manning).rain(rain).coriolis(2.0)
        });
        converge(context, findings, "Error of a manufactured flow", &[all])
    })
}

pub fn boundaries() -> Study {
    let about = "Order of accuracy of an oblique flow through each kind of boundary";
    Study::new("oblique-boundaries", about, |context, findings| {
        let surface = |flow: Flow| {
            Field::of_space_time(move |x, y, t| {
                let [x, y] = turned([x, y], -1.0).map(Dual64::from);
                (flow(x, y, t.into())[0] + bed(x, y)).re
            })
        };
        // Sides that are not named take the exact state. Water enters by the left and the bottom.
        let (all, outlet) = (&["left", "right", "bottom", "top"][..], &["right"][..]);
        let kinds: [(&str, Flow, Boundary, &[&str]); 8] = [
            (
                "wall",
                |x, y, t| level_at_outlet(x, y, t, |_| 0.0.into()),
                Boundary::Wall,
                outlet,
            ),
            ("open", steady, Boundary::Open, all),
            (
                "wave",
                steady,
                Boundary::Wave {
                    surface: surface(steady),
                },
                all,
            ),
            (
                "level",
                unsteady,
                Boundary::Level {
                    surface: surface(unsteady),
                },
                &["right", "top"],
            ),
            (
                "discharge",
                |x, y, t| level_at_outlet(x, y, t, |_| 0.8.into()),
                Boundary::Discharge {
                    rate: Field::of_time(|t| -0.8 * (1.0 + t)),
                },
                outlet,
            ),
            (
                "normal",
                |x, y, t| {
                    level_at_outlet(x, y, t, |h| h.powf(2.0 / 3.0) * (SLOPE.sqrt() / MANNING))
                },
                Boundary::Normal { slope: SLOPE },
                outlet,
            ),
            (
                "rating",
                |x, y, t| level_at_outlet(x, y, t, |h| (h * 2.0 - 1.0) / h),
                Boundary::Rating {
                    curve: vec![[0.5, 0.0], [2.0, 3.0]],
                },
                outlet,
            ),
            (
                "overfall",
                |x, y, t| level_at_outlet(x, y, t, |_| 4.0.into()),
                Boundary::Overfall,
                outlet,
            ),
        ];
        let cases = kinds.map(|(name, flow, condition, sides)| {
            case(&format!("oblique-{name}"), flow, move |problem| {
                sides.iter().fold(problem, |problem, &side| {
                    problem.boundary(side, condition.clone())
                })
            })
        });
        converge(context, findings, "Error with each boundary", &cases)
    })
}
