//! A source of one's own: the drag of a forest, `du/dt = -k |u| u`, which slows a current as `1 / (1 + k t)`.
//!
//!     cargo run --release -p shoal --example own_source

use shoal::{Axis, ErrorKind, Mesh, Problem, Scheme, Settings, Simulation};

const DRAG: f64 = 0.5;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let channel = Mesh::interval([0.0, 10.0], 20)?.periodic(Axis::X)?;
    let current = Problem::new(channel).depth(2.0).velocity(1.0, 0.0);
    let settings = Settings::new(Scheme::Shoreline, 3);

    // A source gives the rates of change of h, hu and hv.
    let forest = current.clone().source("trees", |_place, _time, node| {
        let [u, v] = node.velocity();
        let slowing = -DRAG * u.hypot(v);
        [0.0, slowing * node.hu, slowing * node.hv]
    });
    let mut simulation = Simulation::new(&forest, &settings)?;
    simulation.advance_to(2.0)?;
    let ([speed, _], exact) = (simulation.state()[0].velocity(), 1.0 / (1.0 + DRAG * 2.0));
    println!("the current has slowed to {speed:.8} m/s; the exact speed is {exact}");
    assert!((speed - exact).abs() < 1e-7);

    // A fault comes back with its kind, place and time.
    let faulty = current.source("spring", |[x, _], time, _| {
        [(9.0 + x - 10.0 * time).sqrt(), 0.0, 0.0]
    });
    let error = Simulation::new(&faulty, &settings)?
        .advance_to(2.0)
        .unwrap_err();
    println!("{error}");
    assert_eq!(
        (error.kind(), error.place()),
        (ErrorKind::Input, Some([0.0, 0.0]))
    );
    assert!(error.time().is_some_and(|time| (0.9..1.0).contains(&time)));
    Ok(())
}
