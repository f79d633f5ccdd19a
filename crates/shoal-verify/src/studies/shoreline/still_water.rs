//! Lakes stay still, and ripples on them fade, on meshes that do not follow the shore.

use shoal::{Field, Mesh, Problem};
use shoal_plot::Axis;

use super::common::{elements, every_element, take_steps, time_chart};
use crate::cases::common::{GRAVITY, squares};
use crate::cases::island::{self, Bed, LEVEL};
use crate::framework::figures::{self, Quantity};
use crate::framework::meshes::irregular_mesh;
use crate::framework::meshes::irregular_triangles;
use crate::framework::norms::largest;
use crate::{Basis, Context, Error, Findings, Frame, Size, Study, TestCase, TestRun};

const UNIT: [f64; 2] = [0.0, 1.0];

/// A place and a height such as a survey gives.
const EASTING_NORTHING: [f64; 2] = [512_345.678, 5_432_109.876];
const DATUM: f64 = 1000.0;

fn lake(name: &str, bed: Bed, mesh: fn(usize) -> Result<Mesh, Error>) -> TestCase {
    TestCase::new(name, "", move |cells| Ok(island::lake(mesh(cells)?, bed)))
}

fn irregular(cells: usize) -> Result<Mesh, Error> {
    irregular_mesh([UNIT, UNIT], cells)
}

fn line(cells: usize) -> Result<Mesh, Error> {
    Ok(Mesh::interval(UNIT, cells)?)
}

/// The lake, 100 m wide and ten times as deep, far from the origin and high above the sea. It is
/// given by its depth, so that the surface is level only to round-off.
fn surveyed(name: &str, bed: Bed) -> TestCase {
    let [east, north] = EASTING_NORTHING;
    let ground = move |x: f64, y: f64| 10.0 * bed((x - east) / 100.0, (y - north) / 100.0);
    TestCase::new(name, "", move |cells| {
        let sides = [[east, east + 100.0], [north, north + 100.0]];
        let (vertices, triangles) = irregular_triangles(sides, cells);
        let depth = move |x, y| (10.0 * LEVEL - ground(x, y)).max(0.0);
        Ok(
            Problem::new(Mesh::from_triangles(vertices, triangles, &[])?)
                .bed(Field::of_space(move |x, y| DATUM + ground(x, y)))
                .depth(Field::of_space(depth)),
        )
    })
}

/// Lakes, each with the speed that it must stay below.
fn still_cases() -> [(TestCase, f64); 7] {
    let blocks = lake("blocks", island::blocks, |cells| squares(UNIT, UNIT, cells));
    let ridge = lake("island-1d", |x, _| island::hill(x, 0.5), line);
    [
        (island::case().with_cells(5), 1e-10),
        (lake("rough", island::rough, irregular).with_cells(4), 1e-10),
        (blocks.with_cells(4), 1e-10),
        (ridge.with_cells(13), 1e-10),
        (lake("pools-1d", island::rough, line).with_cells(13), 1e-10),
        (surveyed("island-utm", island::hill).with_cells(5), 1e-8),
        (surveyed("pools-utm", island::rough).with_cells(4), 1e-8),
    ]
}

pub fn lakes() -> Study {
    let about = "Lakes stay still where the shore cuts through elements";
    Study::new("still-water", about, |context, findings| {
        let mut rows = Vec::new();
        for (case, limit) in still_cases() {
            let mut batches = vec![(every_element(&case), context.pick(10, 50, 10_000))];
            if context.size() == Size::Default && !["blocks", "pools-utm"].contains(&&*case.name) {
                batches.push((vec![TestRun::new(&case)], 10_000));
            }
            for (runs, steps) in batches {
                for (outcome, ()) in context.drive_all(runs, |run, _| take_steps(run, steps))? {
                    let speed = outcome.summary.max_speed;
                    findings.physical(&outcome);
                    let name = outcome.key(format!("speed in {steps} steps"));
                    findings.by(Basis::ROUND_OFF).at_most(name, speed, limit);
                    rows.push(outcome.row().with("steps", steps).with("max_speed", speed));
                }
            }
        }
        findings.table("The greatest speed at any node and step", rows);
        draw_pools(findings)
    })
}

fn draw_pools(findings: &mut Findings) -> Result<(), Error> {
    let frame = Frame::of(&TestRun::new(&island::pools()).start()?);
    findings.figure("The depth of the pools", || {
        figures::top_view(&frame, Quantity::Depth, Quantity::Depth.scale(&[&frame]))
    });
    Ok(())
}

/// The energy above that of the lake at rest, summed without cancellation.
fn ripple_energy(frame: &Frame) -> f64 {
    frame.integral(|_, node| {
        let [u, v] = node.velocity();
        let potential = match node.bed - LEVEL {
            height if height < 0.0 => 0.5 * (node.h + height).powi(2),
            height => node.h * (0.5 * node.h + height),
        };
        0.5 * node.h * (u * u + v * v) + GRAVITY * potential
    })
}

/// `case` with its wet surface rippled by `amplitude`.
fn rippled(case: TestCase, amplitude: f64) -> TestCase {
    let (name, cells) = (format!("{}+{amplitude:e}", case.name), case.cells);
    let build = move |cells| {
        let problem = case.problem(cells)?;
        let bed = problem.bed_field().clone();
        Ok(problem.surface(Field::of_space(move |x, y| {
            let is_wet = bed.at(x, y, 0.0) < LEVEL;
            LEVEL + f64::from(is_wet) * amplitude * (9.0 * x + 5.0 * y).sin()
        })))
    };
    TestCase::new(&name, "", build).with_cells(cells)
}

pub fn ripples() -> Study {
    let about = "Small disturbances of those lakes do not grow";
    Study::new("ripples", about, run_ripples)
}

fn run_ripples(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    const SAMPLES: usize = 20;
    let steps = context.pick(60, 160, 10_000);
    let mut runs = Vec::new();
    for (case, _) in &still_cases()[..5] {
        runs.extend(elements(
            context,
            &rippled(case.clone(), 1e-8),
            Size::Default,
        ));
        runs.extend(elements(context, &rippled(case.clone(), 1e-4), Size::Full));
    }
    let results = context.drive_all(runs, |simulation, _| {
        let (start, mut shares) = (ripple_energy(&Frame::of(simulation)), Vec::new());
        for _ in 0..SAMPLES {
            take_steps(simulation, steps / SAMPLES)?;
            let share = ripple_energy(&Frame::of(simulation)) / start;
            shares.push([simulation.time(), share]);
        }
        Ok(shares)
    })?;
    let mut rows = Vec::new();
    for (outcome, shares) in &results {
        let most = largest(shares.iter().map(|sample| sample[1]));
        findings.physical(outcome);
        findings
            .by(Basis::Theory("a closed basin gains no energy"))
            .at_most(outcome.key("ripple energy"), most, 1.0);
        let row = outcome.row().with("steps", steps).with("greatest", most);
        rows.push(row.with("last", shares[SAMPLES - 1][1]));
    }
    findings.table("The ripples' energy, as a share of its first value", rows);
    findings.figure("Ripples round the island fade", || {
        let lines = results.iter().take(4);
        let lines = lines.map(|(outcome, shares)| (outcome.label.as_str(), shares));
        time_chart(Axis::log("share of the first energy"), lines)
    });
    Ok(())
}
