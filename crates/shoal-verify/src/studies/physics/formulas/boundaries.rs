//! The branches of the boundaries that a smooth flow does not reach.

use shoal::{Boundary, Field, Mesh, Problem};

use super::{Branch, change, discharge};
use crate::Error;
use crate::cases::channel::root;
use crate::cases::common::GRAVITY;

pub fn all() -> Result<Vec<Branch>, Error> {
    let mut branches = ratings()?;
    branches.extend([
        shared("an inlet's share", 50.0)?,
        shared("a withdrawal's share", -50.0)?,
        jet()?,
        excess()?,
    ]);
    Ok(branches)
}

/// A uniform current that leaves by a rating.
fn river(depth: f64, speed: f64, curve: &[[f64; 2]]) -> Result<Problem, Error> {
    let problem = Problem::new(Mesh::interval([0.0, 4.0], 4)?)
        .bed(1.0)
        .depth(depth);
    let problem = problem
        .velocity(speed, 0.0)
        .boundary("left", Boundary::Open);
    Ok(problem.boundary(
        "right",
        Boundary::Rating {
            curve: curve.to_vec(),
        },
    ))
}

fn ratings() -> Result<Vec<Branch>, Error> {
    let curve = [[2.0, 0.4], [3.0, 1.4], [4.0, 3.4]];
    let passed = |depth: f64, flow: f64| {
        Ok::<_, Error>(-discharge(&river(depth, flow / depth, &curve)?, "right")?)
    };
    // A rating that passes nothing is a wall, from which a bore runs back.
    let bore = root([1.0, 2.0], |h| {
        (h - 1.0) * (0.5 * GRAVITY * (h + 1.0) / h).sqrt() - 1.0
    });
    let swept = -discharge(&river(0.5, 6.0, &[[1.1, 5.0], [2.0, 50.0]])?, "right")?;
    let stopped = change(&river(1.0, 1.0, &[[5.0, 0.0], [6.0, 1.0]])?, 1, |_| 1.0)?;
    Ok(vec![
        Branch::new("a rating below its first point", passed(0.5, 0.2)?, 0.2),
        Branch::new("a rating between two points", passed(1.5, 0.9)?, 0.9),
        Branch::new("a rating above its last point", passed(3.5, 4.4)?, 4.4),
        Branch::new("a rating that supercritical flow ignores", swept, 3.0),
        Branch::new(
            "the push of a closed rating",
            stopped,
            1.0 + 0.5 * GRAVITY * (1.0 - bore * bore),
        ),
    ])
}

/// Where a discharge crosses a sloping bank, on average. It is shared as `depth^(3/2)`.
fn shared(name: &'static str, rate: f64) -> Result<Branch, Error> {
    let bank = Problem::new(Mesh::rectangle([0.0, 20.0], [0.0, 20.0], [4, 4])?)
        .bed(Field::of_space(|_, y| 0.1 * y))
        .surface(3.0)
        .boundary("left", Boundary::Discharge { rate: rate.into() });
    // The depth runs from 3 down to 1.
    let moment = |power: f64| (3_f64.powf(power + 1.0) - 1.0) / (power + 1.0);
    let exact = 10.0 * (3.0 - moment(2.5) / moment(1.5));
    Ok(Branch::new(
        name,
        change(&bank, 0, |[_, y]| y)? / rate,
        exact,
    ))
}

/// Water enters by one half of a held level and leaves by the other. The jet pays its velocity head.
fn jet() -> Result<Branch, Error> {
    const SPEED: f64 = 1.5;
    let eddy = Problem::new(Mesh::rectangle([0.0, 2.0], [0.0, 2.0], [2, 2])?)
        .depth(1.0)
        .velocity(
            Field::of_space(|_, y| if y < 1.0 { SPEED } else { -SPEED }),
            0.0,
        )
        .boundary(
            "left",
            Boundary::Level {
                surface: 1.0.into(),
            },
        );
    let h = 1.0 - SPEED * SPEED / (2.0 * GRAVITY);
    let (still, c) = (GRAVITY.sqrt(), (GRAVITY * h).sqrt());
    // Rusanov's flux against the state of that depth which keeps the outgoing invariant.
    let inward = SPEED - 2.0 * (still - c);
    let entering = 0.5 * (SPEED + h * inward) + 0.5 * (SPEED + still) * (h - 1.0);
    Ok(Branch::new(
        "a jet through a held level",
        discharge(&eddy, "left")?,
        entering - SPEED,
    ))
}

/// A fast river carries a little more than its inlet gives. To first order, the inlet's state has the
/// given discharge and keeps the outgoing invariant, so its thrust is less by `(c - u) δq`.
fn excess() -> Result<Branch, Error> {
    const RATE: f64 = 2.5;
    const EXCESS: f64 = 1e-5;
    let river = Problem::new(Mesh::interval([0.0, 4.0], 4)?)
        .depth(1.0)
        .velocity(RATE + EXCESS, 0.0)
        .boundary("left", Boundary::Discharge { rate: RATE.into() });
    let push = change(&river, 1, |[x, _]| f64::from(x < 1.5))?;
    // The river itself carries away `2 u δq` more.
    let exact = -(GRAVITY.sqrt() - RATE) - 2.0 * RATE;
    Ok(Branch::new(
        "an inlet's answer to a disturbance",
        push / EXCESS,
        exact,
    ))
}
