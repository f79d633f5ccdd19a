//! The paper's element-wise limiter, written as a user would write their own.
//!
//!     cargo run --release -p shoal --example own_limiter

use shoal::{Custom, Field, Mesh, Problem, Scheme, Settings, Simulation, Update};

/// `new` holds the high-order update.
fn element_wise(update: &Update, new: &mut [[f64; 3]]) {
    let (n, low) = (new.len(), update.low());
    if (0..n).all(|i| new[i][0] - 0.5 * update.old()[i].h >= -1e-14) {
        return;
    }
    // Each other node may take an equal share of what the low order leaves, down to a floor.
    let mut factor: f64 = 1.0;
    for i in 0..n {
        let allowance = (1.0 - 0.5) * low[i][0].max(0.0) * update.mass(i) / (n - 1) as f64;
        for loss in (0..n).map(|j| -update.antidiffusion(i, j)[0]) {
            if loss > allowance {
                factor = factor.min(allowance / loss);
            }
        }
    }
    for (new, low) in new.iter_mut().zip(low) {
        *new = [0, 1, 2].map(|k| low[k] + factor * (new[k] - low[k]));
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let column = Field::of_space(|x, y| if x.hypot(y) < 0.5 { 1.0 } else { 0.0 });
    let problem = Problem::new(Mesh::rectangle([-1.0, 1.0], [-1.0, 1.0], [6, 6])?).depth(column);
    let depths = |settings: &Settings| {
        let mut simulation = Simulation::new(&problem, settings)?;
        simulation.advance_to(0.02)?;
        Ok::<Vec<f64>, shoal::Error>(simulation.state().iter().map(|node| node.h).collect())
    };

    // The hook replaces the node-wise limiter, and keeps the rest of that scheme.
    let node_wise = Settings::new(Scheme::PaperNode, 2);
    let ours = depths(
        &node_wise
            .clone()
            .with_custom(Custom::new("ours").limiter(element_wise)),
    )?;
    let from = |other: Vec<f64>| {
        ours.iter()
            .zip(other)
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max)
    };
    let same = from(depths(&Settings::new(Scheme::PaperElement, 2))?);
    let other = from(depths(&node_wise)?);

    println!("depths differ by {same:.1e} from paper-element, and {other:.1e} from paper-node");
    assert!(same < 1e-13 && other > 1e-3);
    Ok(())
}
