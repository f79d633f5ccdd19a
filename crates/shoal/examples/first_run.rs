//! A dam breaks onto dry ground, and the result is held against Ritter's exact solution.
//!
//!     cargo run --release -p shoal --example first_run

use shoal::{Field, Mesh, Problem, Scheme, Settings, Simulation};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mesh = Mesh::rectangle([-10.0, 10.0], [0.0, 1.0], [60, 3])?;
    let lake = Field::of_space(|x, _| if x < 0.0 { 1.0 } else { 0.0 });
    let problem = Problem::new(mesh).depth(lake);

    let mut simulation = Simulation::new(&problem, &Settings::new(Scheme::Shoreline, 2))?;
    simulation.advance_to(1.0)?;

    // The state lists each element's nodes in turn.
    let nodes = simulation.operators().node_count();
    let mut passed = 0.0;
    for (index, node) in simulation.state().iter().enumerate() {
        let (element, own) = (index / nodes, index % nodes);
        let [x, _] = problem
            .mesh()
            .centroid(simulation.elements()[element] as usize);
        if x > 0.0 {
            passed += node.h * simulation.node_mass(element, own);
        }
    }

    let exact = 8.0 / 27.0 * 9.81_f64.sqrt();
    let steps = simulation.summary().steps;
    println!("{passed:.4} m³ passed the dam in {steps} steps; Ritter has {exact:.4}");
    assert!((passed / exact - 1.0).abs() < 0.02);
    Ok(())
}
