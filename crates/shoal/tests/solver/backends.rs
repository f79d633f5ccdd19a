//! The generated kernels against the scalar oracle.

use shoal::{Backend, Boundary, Field, Graph, Problem, Scheme, Settings};

use crate::setups::{Water, elements, local, random_state, small_mesh};

fn problem(dimension: usize, with_sources: bool) -> Problem {
    let problem = Problem::new(small_mesh(dimension))
        .bed(Field::of_space(|x, y| {
            0.2 * (2.0 * x).sin() + 0.1 * y * y * x / 3.0
        }))
        .surface(1.0);
    match with_sources {
        false => problem,
        true => problem
            .manning(Field::of_space(|x, _| 0.02 + 0.01 * x))
            .rain(Field::of_space(|x, _| 0.01 * x))
            .coriolis(0.3)
            .boundary("left", Boundary::Open),
    }
}

/// The largest difference in `dU/dt` from the oracle, as a share of its largest value.
fn distance(problem: &Problem, settings: &Settings, water: Water, seed: u64) -> f64 {
    let [oracle, others @ ..] = [
        Backend::Scalar,
        Backend::Generated,
        Backend::GeneratedOneLane,
    ]
    .map(|backend| {
        let mut settings = settings.clone();
        settings.backend = backend;
        random_state(problem, &settings, water, seed)
            .rate_of_change()
            .unwrap()
            .concat()
    });
    assert!(
        oracle
            .iter()
            .chain(others.as_slice().concat().iter())
            .all(|rate| rate.is_finite())
    );
    let size = oracle.iter().fold(1.0, |size, rate| rate.abs().max(size));
    let differences = others
        .iter()
        .flat_map(|other| other.iter().zip(&oracle).map(|(a, b)| (a - b).abs()));
    differences.fold(0.0, f64::max) / size
}

#[test]
fn generated_kernels_agree_with_the_oracle_on_random_states() {
    for &scheme in Scheme::ALL {
        for (dimension, mut settings) in elements(scheme) {
            for water in [Water::Smooth, Water::Rough, Water::Mixed, Water::Dry] {
                if scheme == Scheme::HighOrder && water == Water::Mixed {
                    continue;
                }
                for seed in 0..4 {
                    settings.graph = if seed == 3 {
                        Graph::Wide
                    } else {
                        Graph::Sparse
                    };
                    let distance =
                        distance(&problem(dimension, seed % 2 == 1), &settings, water, seed);
                    assert!(
                        distance < 1e-11,
                        "{distance:e}: {dimension}D, {water:?}, seed {seed}, {settings:?}"
                    );
                }
            }
        }
    }
}

/// The generated kernels size a step by a shorter path than they take it.
#[test]
fn both_plan_the_same_local_step() {
    for degree in 1..=4 {
        for (seed, water) in (0..).zip([Water::Smooth, Water::Rough, Water::Mixed, Water::Mixed]) {
            let [oracle, generated] = [Backend::Scalar, Backend::Generated].map(|backend| {
                let mut settings = local(degree);
                settings.backend = backend;
                let mut simulation = random_state(&problem(2, true), &settings, water, seed);
                simulation.step(1e3).unwrap();
                let summary = simulation.summary();
                (summary.time, summary.stages, summary.element_updates)
            });
            assert_eq!(oracle, generated, "N = {degree}, {water:?}");
        }
    }
}
