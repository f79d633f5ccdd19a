//! Each key of a weir and of a culvert, and each way in which a barrel can run.

use std::f64::consts::PI;

use shoal::{Culvert, Field, Mesh, Problem, Weir};

use super::{Branch, discharge};
use crate::Error;
use crate::cases::channel::root;
use crate::cases::common::GRAVITY;

const SIDE: f64 = 200.0;

pub fn all() -> Result<Vec<Branch>, Error> {
    let mut branches = weirs()?;
    branches.push(weir_that_would_gain()?);
    branches.extend(culverts()?);
    Ok(branches)
}

/// Two square ponds that meet at `x = 0`.
fn ponds(mesh: Mesh, surfaces: [f64; 2]) -> Problem {
    Problem::new(mesh).surface(Field::of_space(move |x, _| surfaces[usize::from(x > 0.0)]))
}

fn squares() -> Result<Mesh, Error> {
    Ok(Mesh::rectangle([-SIDE, SIDE], [0.0, SIDE], [4, 2])?)
}

fn weirs() -> Result<Vec<Branch>, Error> {
    const CREST: f64 = 1.0;
    const COEFFICIENT: f64 = 1.4;
    // The ponds already flow as they would in the steady state.
    let steady = |name, surfaces @ [upper, _]: [f64; 2], law: &dyn Fn(f64) -> f64| {
        let q = root([0.0, 2.0], |q| {
            q - law(upper - CREST + (q / upper).powi(2) / (2.0 * GRAVITY))
        });
        let mut weir = Weir::new(vec![[0.0, -1.0], [0.0, SIDE + 1.0]], CREST);
        weir.coefficient = Some(COEFFICIENT);
        let speed = Field::of_space(move |x, _| q / surfaces[usize::from(x > 0.0)]);
        let problem = ponds(squares()?, surfaces)
            .velocity(speed, 0.0)
            .weir("weir", weir);
        Ok::<_, Error>(Branch::new(name, discharge(&problem, "weir")?, SIDE * q))
    };
    let broad = (8.0 / 27.0 * GRAVITY).sqrt();
    let drowned = |head: f64| COEFFICIENT / broad * 0.7 * (2.0 * GRAVITY * (head - 0.7)).sqrt();
    Ok(vec![
        steady(
            "a free weir's coefficient and approach",
            [1.8, 0.7],
            &|head| COEFFICIENT * head.powf(1.5),
        )?,
        steady("a drowned weir's coefficient", [1.8, 1.7], &drowned)?,
    ])
}

/// Fast water drops over a low ogee, whose law alone would pass a tenth more than the energy allows.
fn weir_that_would_gain() -> Result<Branch, Error> {
    let (depths, speeds) = ([2.0, 1.0], [2.0, 3.0]);
    // A side gains `λ u (q - h u)` from its flux's penalty, and the water loses `g q ΔH`.
    let gain = |q: f64| {
        let [left, right] = [0, 1].map(|k| {
            let (h, u) = (depths[k], speeds[k]);
            (
                (u + f64::sqrt(GRAVITY * h)) * u * (q - h * u),
                q * (GRAVITY * h + 0.5 * u * u),
            )
        });
        left.0 + right.0 - (left.1 - right.1)
    };
    let mut weir = Weir::new(vec![[0.0, -1.0], [0.0, SIDE + 1.0]], 0.25);
    weir.coefficient = Some(2.1);
    let problem = ponds(squares()?, depths)
        .velocity(
            Field::of_space(move |x, _| speeds[usize::from(x > 0.0)]),
            0.0,
        )
        .weir("weir", weir);
    let exact = SIDE * root([0.0, 10.0], gain);
    Ok(Branch::new(
        "a weir that would make energy",
        discharge(&problem, "weir")?,
        exact,
    ))
}

fn culverts() -> Result<Vec<Branch>, Error> {
    const MANNING: f64 = 0.05;
    const ENTRANCE_LOSS: f64 = 0.9;
    // 50 m apart, at a slant.
    let ends = [[-20.0, 30.0], [20.0, 60.0]];
    let (pipe, conduit) = (
        Culvert::pipe(ends, 2.0),
        Culvert::rectangular(ends, 1.5, 2.0),
    );
    let passed = |barrel: &Culvert, inverts: [f64; 2], surfaces| {
        let mut barrel = barrel.clone();
        (barrel.manning, barrel.entrance_loss, barrel.inverts) =
            (MANNING, ENTRANCE_LOSS, Some(inverts));
        let mesh = squares()?.with_walls("bank", |[x, _]| x == 0.0);
        discharge(&ponds(mesh, surfaces).culvert("culvert", barrel), "culvert")
    };
    let driven = |[area, perimeter]: [f64; 2], drop: f64| {
        let friction =
            2.0 * GRAVITY * MANNING * MANNING * 50.0 * (perimeter / area).powf(4.0 / 3.0);
        area * (2.0 * GRAVITY * drop / (1.0 + ENTRANCE_LOSS + friction)).sqrt()
    };
    // A pipe that is a quarter full wets a third of its wall, and one three quarters full the rest.
    let segment = PI / 3.0 - 0.75_f64.sqrt() / 2.0;
    let (low, high, open_box) = (
        [segment, 2.0 * PI / 3.0],
        [PI - segment, 4.0 * PI / 3.0],
        [1.5 * 0.9, 3.3],
    );
    let level = [1.0; 2];
    Ok(vec![
        Branch::new(
            "a pipe a quarter full",
            passed(&pipe, level, [1.5, 1.45])?,
            driven(low, 0.05),
        ),
        Branch::new(
            "a pipe three quarters full",
            passed(&pipe, level, [2.5, 2.4])?,
            driven(high, 0.1),
        ),
        Branch::new(
            "a box partly full",
            passed(&conduit, level, [1.9, 1.8])?,
            driven(open_box, 0.1),
        ),
        Branch::new(
            "a box with a free outfall",
            passed(&conduit, level, [1.9, 0.5])?,
            driven(open_box, 0.3),
        ),
        Branch::new(
            "a box that climbs",
            passed(&conduit, [0.6, 1.0], [1.9, 1.8])?,
            driven(open_box, 0.1),
        ),
        Branch::new(
            "a box that falls, backwards",
            passed(&conduit, [0.8, 1.0], [0.5, 1.9])?,
            -driven(open_box, 0.5),
        ),
    ])
}
