//! A levee passes what its crest lets through: at a gap, along a surveyed line, and through a breach.

use shoal::{Boundary, Breach, Field, Problem, Simulation, Weir};

use super::common::{at_end, moved, settled_discharge, within_percent};
use crate::cases::common::GRAVITY;
use crate::framework::meshes::irregular_rectangle;
use crate::{Basis, Study, TestCase};

const LEVEL: f64 = 3.0;
const AREA: f64 = 100.0 * 100.0;

/// The levee runs at a slant through the middle of the mesh, which does not follow it.
const LINE: [[f64; 2]; 2] = [[80.0, 0.0], [120.0, 100.0]];
const LENGTH: f64 = 107.703_296_142_690_08;

const WEIR_LAW: Basis = Basis::Theory("the weir's law, but for the flow's speed towards it");

fn broad_crest(head: f64) -> f64 {
    (8.0 / 27.0 * GRAVITY).sqrt() * head.max(0.0).powf(1.5)
}

/// A pool behind the levee, and dry ground that ends at a brink beyond it.
fn pool(name: &str, weir: Weir, is_held: bool) -> TestCase {
    let build = move |cells| {
        let problem = Problem::new(irregular_rectangle([[0.0, 200.0], [0.0, 100.0]], cells)?)
            .manning(0.02)
            .weir("levee", weir.clone())
            .boundary("right", Boundary::Overfall);
        // The pool ends at the edges that the levee takes.
        let (mesh, locator) = (
            problem.mesh().clone(),
            shoal_mesh::Locator::owning(problem.mesh().clone()),
        );
        let is_behind = move |x, y| {
            let [x, y] = locator
                .locate([x, y])
                .map_or([x, y], |found| mesh.centroid(found.0));
            x < 80.0 + 0.4 * y
        };
        let problem = problem.surface(Field::of_space(move |x, y| {
            LEVEL * f64::from(is_behind(x, y))
        }));
        Ok(match is_held {
            true => problem.boundary(
                "left",
                Boundary::Level {
                    surface: LEVEL.into(),
                },
            ),
            false => problem,
        })
    };
    TestCase::new(name, "", build)
        .with_cells(6)
        .with_end_time(300.0)
}

/// What has left a pool of some area by `end`, through a breach that opens at time 0.
fn drained(breach: &Breach, crest: f64, area: f64, end: f64) -> f64 {
    let discharge = |t: f64, volume: f64| {
        let growth = (t / breach.duration).min(1.0);
        let floor = crest + growth * (breach.floor - crest);
        growth * breach.width * broad_crest(LEVEL - volume / area - floor)
    };
    let dt = end / 4000.0;
    (0..4000).fold(0.0, |volume, step| {
        let t = dt * f64::from(step);
        volume + dt * discharge(t + 0.5 * dt, volume + 0.5 * dt * discharge(t, volume))
    })
}

pub fn study() -> Study {
    let about = "A levee passes what its gaps, its surveyed crest and a growing breach let through";
    Study::new("levees", about, |context, findings| {
        let mut rows = Vec::new();
        let discharge = |simulation: &mut _, end| settled_discharge(simulation, end, "levee");
        for middle in context.pick(
            &[47.0][..],
            &[43.0, 47.0, 51.0],
            &[5.0, 33.3, 43.0, 47.0, 51.0],
        ) {
            let middle = *middle;
            let crest =
                Field::of_space(move |_, y| if (y - middle).abs() < 2.0 { 2.0 } else { 4.0 });
            let case = pool(
                &format!("gap-at-{middle}"),
                Weir::new(LINE.to_vec(), crest),
                true,
            );
            let known = within_percent("discharge", 0.04 * LENGTH * broad_crest(1.0), 5.0);
            rows.extend(
                known
                    .by(WEIR_LAW)
                    .costly()
                    .check(context, findings, &case, discharge)?,
            );
        }

        // A shallow V, in two lines of which the second is in many pieces.
        let point = |y: f64| [80.0 + 0.4 * y, y, 2.7 + 0.02 * (y - 50.0).abs()];
        let pieces = (50..100).map(|y| [y, y + 1].map(|y| point(y.into())).to_vec());
        let notch = Weir::surveyed(pieces.chain([vec![point(0.0), point(50.0)]]).collect());
        let exact = 2.0 * 0.15 * LENGTH * 0.4 * broad_crest(0.3);
        let known = within_percent("discharge", exact, 3.0)
            .by(WEIR_LAW)
            .costly();
        rows.extend(known.check(context, findings, &pool("surveyed", notch, true), discharge)?);

        let breached = |name, start, surface, rain: f64| {
            let mut weir = Weir::new(LINE.to_vec(), 3.5);
            let mut breach = Breach::new([100.0, 50.0], 12.0, 1.5, 200.0);
            (breach.start, breach.surface) = (start, surface);
            weir.breaches.push(breach.clone());
            let plain = pool(name, weir, false);
            let rain =
                Field::of_time(move |t| f64::from(t < 100.0) * rain).with_knots(vec![0.0, 100.0]);
            let rain = Field::choosing(vec![0.0.into(), rain], |x, _| usize::from(x < 60.0));
            let build = move |cells| Ok(plain.problem(cells)?.rain(rain.clone()));
            (
                TestCase::new(name, "", build)
                    .with_cells(6)
                    .with_end_time(500.0),
                breach,
            )
        };
        let (case, breach) = breached("breach-at-a-time", Some(100.0), None, 0.0);
        let share = at_end(|simulation| {
            let area = simulation.summary().volume_initial / LEVEL;
            moved(simulation, "levee") / drained(&breach, 3.5, area, 400.0)
        });
        let known = within_percent("volume over the equation's", 1.0, 3.0)
            .by(WEIR_LAW)
            .costly();
        rows.extend(known.check(context, findings, &case, share)?);

        // Rain raises the pool by about 6 cm in 100 s.
        for (name, surface, opens) in [
            ("breach-at-a-level", 3.03, 1.0),
            ("breach-not-reached", 3.1, 0.0),
        ] {
            let (case, _) = breached(name, None, Some(surface), 1e-3);
            let has_opened = |simulation: &mut Simulation, _| {
                simulation.advance_to(150.0)?;
                Ok(f64::from(moved(simulation, "levee") > 1e-6 * AREA))
            };
            let known = within_percent("has opened", opens, 0.0)
                .by(Basis::ROUND_OFF)
                .costly();
            rows.extend(known.check(context, findings, &case, has_opened)?);
        }
        findings.table("A slanting levee that the mesh does not follow", rows);
        Ok(())
    })
}
