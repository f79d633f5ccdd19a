use fastrand::Rng;
use shoal::{
    Axis, Boundary, Breach, Culvert, Family, Field, Infiltration, Mesh, Node, Problem, Pump,
    Quadrature, Scheme, Settings, Simulation, Viscosity, Weir,
};

/// Every reference element, as a dimension and settings.
pub fn elements(scheme: Scheme) -> impl Iterator<Item = (usize, Settings)> {
    let shapes = [
        (1, Family::Lobatto, Quadrature::Paper),
        (2, Family::Legendre, Quadrature::Paper),
        (2, Family::Lobatto, Quadrature::Paper),
        (2, Family::Lobatto, Quadrature::Enriched),
    ];
    shapes
        .into_iter()
        .flat_map(move |(dimension, family, quadrature)| {
            (1..=4).map(move |degree| {
                let mut settings = Settings::new(scheme, degree);
                (settings.family, settings.quadrature) = (Some(family), Some(quadrature));
                (dimension, settings)
            })
        })
}

/// Element counts that leave a batch part full.
pub fn small_mesh(dimension: usize) -> Mesh {
    match dimension {
        1 => Mesh::interval([0.0, 3.0], 23).unwrap(),
        _ => Mesh::rectangle([0.0, 3.0], [0.0, 2.0], [5, 3]).unwrap(),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Water {
    Smooth,
    Rough,
    Mixed,
    Dry,
}

/// A simulation whose nodes are drawn at random, over the problem's bed.
pub fn random_state(problem: &Problem, settings: &Settings, water: Water, seed: u64) -> Simulation {
    let mut simulation = Simulation::new(problem, settings).unwrap();
    let (mut rng, mut nodes) = (Rng::with_seed(seed), simulation.state().to_vec());
    for element in nodes.chunks_mut(simulation.operators().node_count()) {
        let dry_share = [0.0, 0.3, 1.0][rng.usize(..3)];
        for node in element {
            let (h, scatter) = match water {
                Water::Smooth => (1.0 - node.bed + 1e-4 * rng.f64(), 1e-3),
                Water::Rough => (1.0 + 0.5 * rng.f64(), 1.0),
                Water::Mixed if rng.f64() >= dry_share => (1e-5 + rng.f64().powi(4), 2.0),
                _ => (0.0, 0.0),
            };
            let [hu, hv] = [(); 2].map(|()| h * (0.3 + scatter * (rng.f64() - 0.5)));
            let hv = if problem.mesh().dimension() == 1 {
                0.0
            } else {
                hv
            };
            *node = Node { h, hu, hv, ..*node };
        }
    }
    simulation.restore(&nodes, simulation.progress()).unwrap();
    simulation
}

/// A river that floods a dry slope, with every source and most boundaries.
pub fn flood(cells: [usize; 2]) -> Problem {
    let mesh = Mesh::rectangle([0.0, 8.0], [0.0, 4.0], cells).unwrap();
    let rate = Field::of_time(|t| 2.0 + t);
    Problem::new(mesh.periodic(Axis::Y).unwrap())
        .bed(Field::of_space(|x, y| {
            0.1 * x + 0.1 * (y * std::f64::consts::FRAC_PI_2).sin()
        }))
        .surface(Field::of_space(|x, _| if x < 1.0 { 0.6 } else { 0.2 }))
        .manning(0.03)
        .coriolis(0.1)
        .boundary("left", Boundary::Discharge { rate })
        .boundary("right", Boundary::Open)
}

/// The same with every other source and structure, a deep pool that makes local steps pay, and an outlet.
pub fn town(cells: [usize; 2]) -> Problem {
    let [conductivity, suction, deficit] = [1e-2, 0.1, 0.3].map(Field::from);
    let mut sill = Weir::new(vec![[1.4, -1.0], [1.6, 5.0]], 0.18);
    let mut breach = Breach::new([1.5, 2.0], 1.5, 0.15, 0.5);
    breach.surface = Some(0.3);
    sill.breaches.push(breach);
    let mut pump = Pump::new([[2.0, 1.0], [7.0, 3.0]], 0.05);
    pump.levels = Some([0.25, 0.22]);
    flood(cells)
        .bed(Field::of_space(|x, y| {
            0.1 * x - 8.0 * (-4.0 * (x - 1.0).hypot(y - 1.0)).exp()
        }))
        .rain(Field::of_space_time(|x, _, t| f64::from(x > 6.0) * 0.1 * t))
        .inflow(
            "spring",
            vec![vec![[4.0, 1.0], [5.0, 1.5], [4.5, 3.0]]],
            0.5,
        )
        .inflow("pump", vec![vec![[0.5, 1.0], [1.5, 1.5], [1.0, 3.0]]], -0.3)
        .infiltration(Infiltration::GreenAmpt {
            conductivity,
            suction,
            deficit,
        })
        .viscosity(Viscosity::new(Field::of_space(|x, _| 1e-3 * x), 0.6))
        .wind(10.0, -5.0)
        .pressure(Field::of_space_time(|x, _, t| 100.0 * x * t))
        .weir("sill", sill)
        .pump("lift", pump)
        .culvert("pipe", Culvert::pipe([[0.4, 0.5], [2.9, 3.5]], 0.3))
        .boundary(
            "right",
            Boundary::Rating {
                curve: vec![[0.8, 0.0], [1.0, 1.0]],
            },
        )
}

pub fn local(degree: usize) -> Settings {
    let mut settings = Settings::new(Scheme::Shoreline, degree);
    settings.steps = shoal::Steps::Local;
    settings
}
