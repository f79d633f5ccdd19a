//! Dry land should cost next to nothing.

use shoal::{Field, Mesh, Problem, Simulation};
use shoal_verify::{Row, Value};

use crate::log::Log;
use crate::timing::{DEFAULT_DEGREE, shoreline, stage_times};
use crate::{Options, Result};

const SIDE: f64 = 1000.0;

/// A bed under a surface at 0, with x and y as shares of the side.
type Bed = fn(f64, f64) -> f64;

/// The first is wet throughout, and a tenth of each other one is.
const DOMAINS: [(&str, Bed); 3] = [
    ("sea", |x, _| 10.0 * (x - 2.0)),
    ("coast", |x, _| 100.0 * (x - 0.1)),
    ("lake", |x, y| {
        let area = std::f64::consts::PI * ((x - 0.5).powi(2) + (y - 0.5).powi(2));
        100.0 * (area - 0.1)
    }),
];

pub fn run(options: &Options, log: &mut Log) -> Result {
    let cells = options.pick(40, 224);
    let mesh = Mesh::rectangle([0.0, SIDE], [0.0, SIDE], [cells, cells])?;
    let mut simulations = Vec::new();
    for (_, bed) in DOMAINS {
        // The waves keep the shore moving.
        let waves = |x: f64, y: f64| 0.1 * (30.0 * x / SIDE).cos() * (20.0 * y / SIDE).cos();
        let problem = Problem::new(mesh.clone()).surface(Field::of_space(waves));
        let problem = problem.bed(Field::of_space(move |x, y| bed(x / SIDE, y / SIDE)));
        simulations.push(Simulation::new(&problem, &shoreline(DEFAULT_DEGREE))?);
    }
    let times = stage_times(options, &mut simulations)?;
    let row = |k: usize| {
        let (nodes, dry_depth) = (simulations[k].state(), simulations[k].dry_depth());
        let dry = nodes.iter().filter(|node| node.h <= dry_depth).count();
        (Row::new().with("domain", DOMAINS[k].0))
            .with("dry_share", Value::Rate(dry as f64 / nodes.len() as f64))
            .with("ns_per_node", times[k])
            .with("over_wet", Value::Rate(times[k] / times[0]))
    };
    let title = format!(
        "A stage at N = {DEFAULT_DEGREE} on {} elements",
        mesh.element_count()
    );
    log.table(title, (0..DOMAINS.len()).map(row));
    let what = "nine-tenths dry: time over a wet domain's, the worse of two";
    log.figure(what, times[1].max(times[2]) / times[0]);
    Ok(())
}
