//! An oblique flow through each kind of boundary.

use shoal::{Boundary, Dual64, DualNum, Field};

use super::{Flow, MANNING, bed, case, converge, turned, unsteady};
use crate::Study;
use crate::studies::common::few_degrees;

const SLOPE: f64 = 0.01;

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

pub fn study() -> Study {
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
        let runs = cases.iter().flat_map(|case| few_degrees(context, case));
        converge(
            context,
            findings,
            "Error with each boundary",
            runs,
            [6, 12, 24],
        )
    })
}
