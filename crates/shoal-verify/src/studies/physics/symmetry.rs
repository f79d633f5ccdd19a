//! Every boundary, source and structure gives the same answer wherever it lies, and at any size.

use shoal::{Boundary, Breach, Culvert, Infiltration, Problem, Pump, Scheme, Settings, Weir};

use super::basin::{END_TIME, basin, bed, graded, pattern, surface};
use crate::Unit::{Discharge, Elevation, Length, Pressure, Rotation, Roughness, Speed, Time};
use crate::{Context, Error, Findings, Study, Symmetric, Symmetry};

/// A name, and what it adds to the basin.
type Part = (&'static str, fn(Symmetry, Problem) -> Problem);

const ABOUT: &str = "Turning, mirroring, moving, raising or scaling a problem changes nothing";

pub fn study() -> Study {
    Study::new("symmetry", ABOUT, |context, findings| {
        for &degree in context.pick(&[2][..], &[1, 2], &[1, 2, 3, 4]) {
            check(&Settings::new(Scheme::Shoreline, degree), context, findings)?;
        }
        check(&Settings::new(Scheme::Subgrid, 0), context, findings)
    })
}

/// A study of the scheme that `settings` choose: with each boundary, source and structure, a problem
/// must give the same answer under every [`Symmetry`]. It rests on no stored value.
pub fn symmetry_of(settings: &Settings) -> Study {
    let settings = settings.clone();
    Study::new("scheme-symmetry", ABOUT, move |context, findings| {
        check(&settings, context, findings)
    })
}

fn check(settings: &Settings, context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let mut rows = Vec::new();
    let can_run_dry = matches!(settings.scheme, Scheme::Shoreline | Scheme::Subgrid);
    let flows = &FLOWS[..if can_run_dry { FLOWS.len() } else { 1 }];
    for &(name, add) in [flows, BOUNDARIES, SOURCES, STRUCTURES].concat().iter() {
        if name == "viscosity" && settings.scheme == Scheme::Subgrid {
            continue;
        }
        let pose = move |symmetry| Ok(add(symmetry, basin(symmetry, &graded()?)?));
        let mut problem = Symmetric::new(name, END_TIME, pose).with_settings(settings.clone());
        // The wind's drag depends on its speed in m/s, and the dry depth is a micrometre at any size.
        if ["wind", "shore"].contains(&name) {
            problem = problem.except(Symmetry::SCALED);
        }
        rows.extend(problem.check(context, findings)?);
    }
    findings.table(
        format!(
            "The greatest relative difference at N = {}",
            settings.degree
        ),
        rows,
    );
    Ok(())
}

const FLOWS: &[Part] = &[
    ("walls", |_, problem| problem),
    ("bore", |s, problem| {
        problem.surface(s.of_space(Elevation, |x, y| {
            surface(x, y) + f64::from(x + 0.4 * y < 31.0)
        }))
    }),
    ("shore", |s, problem| {
        problem.bed(s.of_space(Elevation, |x, y| bed(x, y) + 0.05 * x))
    }),
];

fn rough(s: Symmetry, problem: Problem) -> Problem {
    problem.manning(s.of_space(Roughness, |x, y| 0.03 + 0.02 * pattern(x, y, 0.0)))
}

fn tide(s: Symmetry) -> shoal::Field {
    s.of_space_time(Elevation, |x, y, t| {
        surface(x, y) + 0.02 * t * pattern(x, y, t)
    })
}

/// Water enters by the left and leaves by the right, and crosses the other two sides both ways.
const BOUNDARIES: &[Part] = &[
    ("open", |_, problem| {
        problem.default_boundary(Boundary::Open)
    }),
    ("wave", |s, problem| {
        problem.default_boundary(Boundary::Wave { surface: tide(s) })
    }),
    ("level", |s, problem| {
        problem.default_boundary(Boundary::Level { surface: tide(s) })
    }),
    ("state", |s, problem| {
        let depth = s.of_space_time(Length, |x, y, t| surface(x, y) - bed(x, y) + 0.02 * t);
        let [u, v] = s.velocity(|x, y, t| [0.4 + 0.1 * pattern(x, y, t), 0.2]);
        problem.default_boundary(Boundary::State { depth, u, v })
    }),
    ("discharge", |s, problem| {
        let flow = |sign: f64| Boundary::Discharge {
            rate: s.of_time(Discharge, move |t| sign * (40.0 + 3.0 * t)),
        };
        problem
            .boundary("left", flow(1.0))
            .boundary("right", flow(-1.0))
    }),
    ("normal", |s, problem| {
        rough(s, problem).boundary("right", Boundary::Normal { slope: 4e-4 })
    }),
    ("rating", |s, problem| {
        let curve = [[1.0, 5.0], [1.8, 30.0], [2.5, 70.0]];
        let curve =
            curve.map(|[level, flow]| [s.value(Elevation, level), s.value(Discharge, flow)]);
        problem.boundary(
            "right",
            Boundary::Rating {
                curve: curve.to_vec(),
            },
        )
    }),
    ("overfall", |_, problem| {
        problem.boundary("right", Boundary::Overfall)
    }),
];

fn outline(s: Symmetry) -> Vec<Vec<[f64; 2]>> {
    vec![s.line(&[[11.0, 9.0], [33.0, 14.0], [26.0, 31.0], [19.0, 18.0]])]
}

const SOURCES: &[Part] = &[
    ("friction", rough),
    ("coriolis", |s, problem| {
        problem.coriolis(s.value(Rotation, 0.1))
    }),
    ("varying-coriolis", |s, problem| {
        let field = s.of_space(Rotation, |x, y| 0.1 * pattern(x, y, 0.0));
        problem.varying_coriolis(move |x, y| field.at(x, y, 0.0))
    }),
    ("rain", |s, problem| {
        problem.rain(s.of_space_time(Speed, |x, y, t| 0.01 * pattern(x, y, t)))
    }),
    ("wind", |s, problem| {
        // Linear in time: a long step is cut where a component bends, and the components turn with the axes.
        let [u, v] = s.velocity(|x, y, t| [(20.0 + t) * pattern(x, y, 0.0), 5.0 * t - 25.0]);
        rough(s, problem).wind(u, v)
    }),
    ("pressure", |s, problem| {
        problem.pressure(s.of_space_time(Pressure, |x, y, t| 1e5 + 500.0 * pattern(x, y, t)))
    }),
    ("infiltration", |s, problem| {
        let rate = s.of_space_time(Speed, |x, y, t| 0.01 * pattern(x, y, t));
        problem.infiltration(Infiltration::Rate(rate))
    }),
    ("green-ampt", |s, problem| {
        problem.infiltration(Infiltration::GreenAmpt {
            conductivity: s.of_space(Speed, |x, y| 1e-3 * (0.5 + pattern(x, y, 0.0))),
            suction: s.of_space(Length, |x, y| 0.1 + 0.1 * pattern(y, x, 0.0)),
            deficit: 0.3.into(),
        })
    }),
    ("viscosity", |s, problem| {
        let constant = s.of_space(crate::Unit::Viscosity, |x, y| pattern(x, y, 0.0));
        rough(s, problem).viscosity(shoal::Viscosity::new(constant, 0.6))
    }),
    ("storm", |s, problem| {
        let block = s.of_time(Speed, |t| 0.1 * f64::from((0.7..1.1).contains(&t)));
        problem.rain(block.with_knots([0.7, 1.1].map(|t| s.value(Time, t)).to_vec()))
    }),
    ("inflow", |s, problem| {
        problem.inflow("spring", outline(s), s.of_time(Discharge, |t| 5.0 + t))
    }),
    ("withdrawal", |s, problem| {
        problem.inflow("drain", outline(s), s.of_time(Discharge, |t| -5.0 - t))
    }),
];

/// A slanting weir, with the water behind it lowered by `drop`.
fn weir(s: Symmetry, problem: Problem, drop: f64) -> Problem {
    let line = s.line(&[[17.0, -1.0], [29.0, 41.0]]);
    let crest = s.of_space(Elevation, |_, y| 1.3 + 0.004 * y);
    let behind = |x: f64| (0.5 + (x - 23.0) / 10.0).clamp(0.0, 1.0);
    let start = s.of_space(Elevation, move |x, y| surface(x, y) - drop * behind(x));
    problem.surface(start).weir("weir", Weir::new(line, crest))
}

/// A culvert down a surface that falls by 0.3 m.
fn culvert(s: Symmetry, problem: Problem, barrel: impl Fn([[f64; 2]; 2]) -> Culvert) -> Problem {
    let mut culvert = barrel([[14.0, 12.5], [47.0, 24.0]].map(|end| s.point(end)));
    culvert.manning = s.value(Roughness, 0.02);
    let start = s.of_space(Elevation, |x, y| surface(x, y) - 0.01 * x);
    problem.surface(start).culvert("culvert", culvert)
}

const STRUCTURES: &[Part] = &[
    ("free-weir", |s, problem| weir(s, problem, 1.0)),
    ("drowned-weir", |s, problem| weir(s, problem, 0.05)),
    ("kerb", |s, problem| {
        let crest = s.of_space(Elevation, |x, y| bed(x, y) + 0.1);
        problem.weir(
            "kerb",
            Weir::new(s.line(&[[9.0, -1.0], [38.0, 41.0]]), crest),
        )
    }),
    ("gate", |s, problem| {
        let crest = s.of_space_time(Elevation, |_, y, t| 2.0 - 0.3 * t + 0.01 * y);
        let gate = Weir::new(s.line(&[[17.0, -1.0], [29.0, 41.0]]), crest);
        weir(s, problem, 1.0).weir("weir", gate)
    }),
    ("breach", |s, problem| {
        let mut levee = Weir::new(
            s.line(&[[17.0, -1.0], [29.0, 41.0]]),
            s.value(Elevation, 2.3),
        );
        let [width, floor, duration] = [(Length, 13.0), (Elevation, 0.9), (Time, 1.3)]
            .map(|(unit, value)| s.value(unit, value));
        let mut breach = Breach::new(s.point([22.0, 17.0]), width, floor, duration);
        breach.surface = Some(s.value(Elevation, 1.0));
        levee.breaches.push(breach);
        weir(s, problem, 1.0).weir("weir", levee)
    }),
    ("pump", |s, problem| {
        let ends = [[14.0, 12.5], [47.0, 24.0]].map(|end| s.point(end));
        let mut pump = Pump::new(ends, s.of_time(Discharge, |t| 5.0 + t));
        pump.levels = Some([1.5, 1.0].map(|level| s.value(Elevation, level)));
        problem.pump("pump", pump)
    }),
    ("pipe", |s, problem| {
        culvert(s, problem, |ends| Culvert::pipe(ends, s.value(Length, 0.8)))
    }),
    ("box-culvert", |s, problem| {
        culvert(s, problem, |ends| {
            Culvert::rectangular(ends, s.value(Length, 0.6), s.value(Length, 2.5))
        })
    }),
];
