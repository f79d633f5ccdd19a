//! Gauges and maps claim no more than the solution and the terrain allow.

use shoal::{Boundary, Field, Mesh, Problem};
use shoal_output::{Maxima, Probe};

use super::common::degrees;
use crate::framework::meshes::irregular_mesh;
use crate::framework::norms::{larger, largest};
use crate::framework::trace::{Gauges, locate};
use crate::{Basis, Context, Error, Findings, Study, TestCase, Tolerance};

const ARRIVAL_DEPTH: f64 = 0.01;

pub fn study() -> Study {
    let about = "Maps are as sharp as the terrain, and their arrival times are the gauges'";
    Study::new("maps", about, |context, findings| {
        town(context, findings)?;
        for (case, places) in [tsunami(), tide()] {
            arrival(context, findings, &case, &places)?;
        }
        Ok(())
    })
}

/// Still water between houses whose walls cut through the elements.
fn town(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    const LEVEL: f64 = 0.3;
    let terrain = |x: f64, y: f64| 6.0 * f64::from(x % 23.0 > 11.3 && y % 19.0 > 8.6);
    let case = TestCase::new("town", "", move |cells| {
        let problem = Problem::new(irregular_mesh([[0.0, 100.0], [0.0, 60.0]], cells)?);
        Ok(problem.bed(Field::of_space(terrain)).surface(LEVEL))
    });
    let centre = |k: u32| [f64::from(k % 100) + 0.5, f64::from(k / 100) + 0.5];
    let cells: Vec<_> = (0..6000).map(centre).collect();
    let runs = degrees(context, &case.with_cells(25));
    let results = context.drive_all(runs, |simulation, end| {
        let mut maxima = Maxima::new(simulation, ARRIVAL_DEPTH);
        simulation.advance_to(end)?;
        maxima.update(simulation);
        let (n, mut deepest, mut error) = (simulation.operators().node_count(), 0.0, 0.0);
        for ([x, y], (local, at)) in cells.iter().zip(locate(simulation, &cells)?) {
            let has_water = simulation.state()[local * n..][..n]
                .iter()
                .any(|node| node.h > 0.0);
            let right = f64::from(has_water) * (LEVEL - terrain(*x, *y)).max(0.0);
            let gauge = Probe::new(simulation, local, at).read(simulation).depth;
            for depth in [gauge, maxima.at(simulation, local, at).depth] {
                (deepest, error) = (larger(deepest, depth), larger(error, (depth - right).abs()));
            }
        }
        Ok([deepest, error])
    })?;
    let mut rows = Vec::new();
    for (outcome, [deepest, error]) in results {
        // The maps hold single precision.
        findings
            .by(Basis::Theory("maps hold single precision"))
            .at_most(outcome.key("error of the depth shown"), error, 1e-7);
        rows.push(outcome.row().with("deepest", deepest).with("error", error));
    }
    findings.table(
        "A lake 0.3 m deep between houses, read at 6,000 places",
        rows,
    );
    Ok(())
}

/// A wave runs 200 m up a beach whose elements are 500 m long.
fn tsunami() -> (TestCase, Vec<[f64; 2]>) {
    let case = TestCase::new("tsunami", "", |cells| {
        let wave = |x: f64, _| 2.0 * (-((x - 4000.0) / 1500.0).powi(2)).exp();
        Ok(
            Problem::new(Mesh::rectangle([0.0, 20_000.0], [0.0, 2000.0], [cells, 2])?)
                .bed(Field::of_space(|x, _| -100.0 + 0.0055 * x))
                .manning(0.025)
                .surface(Field::of_space(wave))
                .boundary("left", Boundary::Open),
        )
    });
    let places = [18_230.0, 18_310.0, 18_100.0].map(|x| [x, 910.0]);
    (case.with_cells(40).with_end_time(1500.0), places.to_vec())
}

/// A tide creeps over a rough bank on an irregular mesh.
fn tide() -> (TestCase, Vec<[f64; 2]>) {
    let case = TestCase::new("rising-tide", "", |cells| {
        let surface = Field::of_time(|t| 0.5 * (1.0 - (t / 400.0).cos()));
        let bank = |x: f64, y: f64| 0.02 * (x - 40.0) + 0.05 * (y / 9.0).sin();
        let sides = [[0.0, 100.0], [0.0, 50.0]];
        let mesh = crate::framework::meshes::irregular_triangles(sides, cells);
        Ok(
            Problem::new(crate::framework::meshes::with_sides(mesh, sides, |at| at)?)
                .bed(Field::of_space(bank))
                .manning(0.03)
                .surface(0.0)
                .boundary("left", Boundary::Level { surface }),
        )
    });
    let places = [
        [46.0, 12.0],
        [55.0, 33.0],
        [63.0, 21.0],
        [72.0, 41.0],
        [81.0, 27.0],
    ];
    (case.with_cells(6).with_end_time(1200.0), places.to_vec())
}

fn arrival(
    context: &Context,
    findings: &mut Findings,
    case: &TestCase,
    places: &[[f64; 2]],
) -> Result<(), Error> {
    let results = context.drive_all(degrees(context, case), |simulation, end| {
        let mut maxima = Maxima::new(simulation, ARRIVAL_DEPTH);
        let mut gauges = Gauges::new(simulation, places, |reading| reading.depth)?;
        maxima.update(simulation);
        gauges.follow(simulation, end, |now| maxima.update(now))?;
        let located = locate(simulation, places)?.into_iter();
        let pair = |((local, at), record): (_, &crate::framework::trace::Trace)| {
            [
                maxima.at(simulation, local, at).arrival,
                record.first_above(ARRIVAL_DEPTH),
            ]
        };
        Ok(located.zip(&gauges.records).map(pair).collect::<Vec<_>>())
    })?;
    let mut rows = Vec::new();
    for (outcome, times) in results {
        for (&[map, gauge], [x, _]) in times.iter().zip(places) {
            let name = outcome.key(format!("arrival on the map at x = {x}"));
            findings
                .by(Basis::Regression)
                .near(name, map, gauge, Tolerance::Percent(5.0));
        }
        let late = times.iter().filter(|[_, gauge]| *gauge > 0.0);
        let worst = largest(late.map(|[map, gauge]| map / gauge - 1.0));
        let row = outcome
            .row()
            .with("map", times[0][0])
            .with("gauge", times[0][1]);
        rows.push(row.with("worst_difference", worst));
    }
    findings.table(
        format!("Arrival times on the map and at gauges: {}", case.name),
        rows,
    );
    Ok(())
}
