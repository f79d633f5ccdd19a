//! Null identities: a boundary, a source or a structure that should do nothing changes nothing.

use shoal::{Boundary, Culvert, Field, Infiltration, Mesh, Problem, Pump, Weir};

use super::basin::{END_TIME, SIDES, basin, surface};
use crate::cases::common::doubly_periodic;
use crate::{Error, Row, Study, Symmetric};

/// A name, a change to the basin, and what must then do nothing to it.
type Identity = (
    &'static str,
    fn(Problem) -> Result<Problem, Error>,
    fn(Problem) -> Problem,
);

const ENDS: [[f64; 2]; 2] = [[14.0, 12.5], [47.0, 24.0]];

/// Equal elements. A structure ties its elements to one level of local steps, which on other meshes
/// changes the steps.
fn regular() -> Result<Mesh, Error> {
    Ok(Mesh::rectangle(SIDES[0], SIDES[1], [6, 4])?)
}

/// Zero, in a form that the solver cannot see through.
fn nothing() -> Field {
    Field::of_space_time(|_, _, _| 0.0)
}

fn lake(problem: Problem) -> Result<Problem, Error> {
    Ok(problem.surface(2.0).velocity(0.0, 0.0))
}

const IDENTITIES: &[Identity] = &[
    ("no-rain", Ok, |problem| problem.rain(nothing())),
    ("no-friction", Ok, |problem| {
        problem.manning(Field::of_space(|_, _| 0.0))
    }),
    ("no-infiltration", Ok, |problem| {
        problem.infiltration(Infiltration::Rate(nothing()))
    }),
    ("sealed-soil", Ok, |problem| {
        let [conductivity, suction, deficit] = [0.0, 0.1, 0.3].map(Field::from);
        problem.infiltration(Infiltration::GreenAmpt {
            conductivity,
            suction,
            deficit,
        })
    }),
    ("no-inflow", Ok, |problem| {
        problem.inflow(
            "spring",
            vec![vec![[11.0, 9.0], [33.0, 14.0], [26.0, 31.0]]],
            0.0,
        )
    }),
    ("no-source", Ok, |problem| {
        problem.source("own", |_, _, _| [0.0; 3])
    }),
    ("uniform-pressure", Ok, |problem| {
        problem.pressure(Field::of_space_time(|_, _, t| 1e5 + 900.0 * t))
    }),
    ("density-without-air", Ok, |problem| problem.density(1025.0)),
    (
        "uniform-varying-coriolis",
        |problem| Ok(problem.coriolis(0.1)),
        |problem| problem.varying_coriolis(|_, _| 0.1),
    ),
    ("rain-that-soaks-in", lake, |problem| {
        let rate = Field::of_space(|x, y| 1e-4 * (x + 2.0 * y));
        problem
            .rain(rate.clone())
            .infiltration(Infiltration::Rate(rate))
    }),
    (
        "wind-with-the-current",
        |problem| {
            Ok(problem
                .with_mesh(doubly_periodic(regular()?)?)
                .bed(0.0)
                .surface(2.0)
                .velocity(1.5, -2.0))
        },
        |problem| problem.wind(1.5, -2.0),
    ),
    ("no-discharge-is-a-wall", lake, |problem| {
        problem.default_boundary(Boundary::Discharge { rate: 0.0.into() })
    }),
    ("level-of-the-lake", lake, |problem| {
        problem.default_boundary(Boundary::Level {
            surface: 2.0.into(),
        })
    }),
    ("rating-above-the-lake", lake, |problem| {
        problem.boundary(
            "right",
            Boundary::Rating {
                curve: vec![[2.5, 0.0], [3.0, 9.0]],
            },
        )
    }),
    (
        "no-wave-is-open",
        |problem| Ok(problem.default_boundary(Boundary::Open)),
        |problem| {
            problem.default_boundary(Boundary::Wave {
                surface: Field::of_space(surface),
            })
        },
    ),
    ("culvert-above-the-water", Ok, |problem| {
        let mut culvert = Culvert::pipe(ENDS, 0.8);
        culvert.inverts = Some([3.0, 3.0]);
        problem.culvert("culvert", culvert)
    }),
    ("crest-at-the-bed", Ok, |problem| {
        let bed = problem.bed_field().clone();
        problem.weir("weir", Weir::new(vec![[30.0, 0.0], [30.0, 40.0]], bed))
    }),
    ("pump-that-is-off", Ok, |problem| {
        let mut pump = Pump::new(ENDS, 5.0);
        pump.levels = Some([3.0, 1.0]);
        problem.pump("pump", pump)
    }),
    ("weir-in-a-lake", lake, |problem| {
        problem.weir("weir", Weir::new(vec![[17.0, -1.0], [29.0, 41.0]], 1.0))
    }),
];

pub fn study() -> Study {
    let about = "A boundary, source or structure that should do nothing changes nothing";
    Study::new("identities", about, |context, findings| {
        let mut rows: Vec<Row> = Vec::new();
        for &(name, prepare, add) in IDENTITIES {
            let pose = move |symmetry| prepare(basin(symmetry, &regular()?)?);
            rows.extend(
                Symmetric::new(name, END_TIME, pose).check_idle(context, findings, "added", add)?,
            );
        }
        findings.table("The greatest relative difference", rows);
        Ok(())
    })
}
