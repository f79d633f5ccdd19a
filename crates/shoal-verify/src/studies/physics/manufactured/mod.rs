//! Invented flows, which the forcing derived from them makes exact.

pub mod boundaries;
pub mod sources;

use shoal::{Dual64, DualNum, Manufactured, Problem};

use crate::framework::meshes::{regular_triangles, with_sides};
use crate::{Basis, Context, Error, Findings, Norm, TestCase, TestRun};

const UNIT: [[f64; 2]; 2] = [[0.0, 1.0]; 2];
const MANNING: f64 = 0.1;
const END_TIME: f64 = 0.05;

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
    TestCase::new(name, "", build).with_end_time(END_TIME)
}

fn unsteady(x: Dual64, y: Dual64, t: Dual64) -> [Dual64; 3] {
    [
        (x * 2.0 + y - t * 3.0).sin() * 0.1 + 1.0,
        (x - y * 2.0 + t).cos() * 0.2 + 0.8,
        (x * 2.0 + y * 2.0 + t * 2.0).sin() * 0.2 + 0.5,
    ]
}

/// Runs each of `runs` on finer and finer meshes, and checks its order in space.
fn converge(
    context: &Context,
    findings: &mut Findings,
    title: &str,
    runs: impl IntoIterator<Item = TestRun>,
    meshes: [usize; 3],
) -> Result<(), Error> {
    let meshes = &meshes[..context.pick(2, 2, 3)];
    let series = |run: TestRun| {
        meshes
            .iter()
            .map(move |&cells| with_short_steps(run.clone().cells(cells), cells))
    };
    let outcomes = context.run_all(runs.into_iter().flat_map(series))?;
    findings.store_errors(&outcomes, Norm::L2All)?;
    for curve in findings.convergence(title, &outcomes, Norm::L2All)? {
        let basis = Basis::Theory("order N + 1/2, less a margin for meshes short of the limit");
        findings.by(basis).at_least(
            curve.key("rate"),
            curve.last_rate(),
            curve.degree as f64 + 0.25,
        );
    }
    Ok(())
}

/// A Runge-Kutta method falls to second order beside a boundary whose values vary in time. At degree 4
/// that error would pass the one in space, so the step shrinks as the square of the cells' size.
fn with_short_steps(run: TestRun, cells: usize) -> TestRun {
    run.adjust(|settings| {
        if settings.degree == 4 {
            settings.fixed_step = Some(END_TIME / (cells * cells / 6).max(2 * cells) as f64);
        }
    })
}
