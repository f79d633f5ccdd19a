//! What these studies share.

use shoal::{Node, Problem, Scheme, Settings, Simulation};

use crate::{Error, TestCase, TestRun};

/// A run of the `subgrid` scheme on the problem that `build` poses for so many cells.
pub fn run(
    name: &str,
    cells: usize,
    end_time: f64,
    build: impl Fn(usize) -> Result<Problem, Error> + Send + Sync + 'static,
) -> TestRun {
    on_subgrid(
        TestCase::new(name, "", build)
            .with_cells(cells)
            .with_end_time(end_time),
    )
}

pub fn on_subgrid(mut case: TestCase) -> TestRun {
    case.settings = Settings::new(Scheme::Subgrid, 0);
    TestRun::new(&case)
}

/// Each cell that holds water: its centre, its node and its volume.
pub fn pools(simulation: &Simulation) -> impl Iterator<Item = ([f64; 2], Node, f64)> {
    let wet = simulation
        .state()
        .iter()
        .enumerate()
        .filter(|(_, node)| node.h > 0.0);
    wet.map(|(cell, node)| {
        (
            simulation.node_position(cell, 0),
            *node,
            node.h * simulation.node_mass(cell, 0),
        )
    })
}

/// The mean of values with these weights.
pub fn weighted_mean(terms: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (sum, total) = terms.fold((0.0, 0.0), |(sum, total), (value, weight)| {
        (sum + weight * value, total + weight)
    });
    sum / total
}
