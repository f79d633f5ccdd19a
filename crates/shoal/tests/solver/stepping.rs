//! Steps: their cost, their stability, and how they fail.

use shoal::{
    Axis, Boundary, Field, Integrator, Mesh, Problem, Scheme, Settings, Simulation, Steps,
};

use crate::setups::{Water, elements, flood, local, random_state, small_mesh, town};

#[test]
fn a_shared_step_allocates_nothing() {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    for &scheme in &Scheme::ALL[1..] {
        let mut settings = Settings::new(scheme, 3);
        settings.steps = Steps::Shared;
        let mut simulation = Simulation::new(&flood([16, 8]), &settings).unwrap();
        let counted =
            pool.install(|| allocation_counter::measure(|| simulation.advance_to(0.02).unwrap()));
        assert!(simulation.summary().steps > 0);
        assert_eq!(counted.count_total, 0, "{scheme}");
    }
}

#[test]
fn water_sixteen_times_as_deep_takes_four_times_the_local_steps() {
    let bed = Field::of_space(|x, _| if x < 100.0 { -16.0 } else { -1.0 });
    let sea = Problem::new(Mesh::rectangle([0.0, 400.0], [0.0, 20.0], [80, 4]).unwrap());
    let sea = sea.bed(bed).surface(0.0);
    for scheme in [Scheme::Shoreline, Scheme::Subgrid] {
        for (steps, difference) in [(Steps::Local, 2), (Steps::Shared, 0)] {
            let mut settings = Settings::new(scheme, usize::from(scheme == Scheme::Shoreline));
            settings.steps = steps;
            let mut simulation = Simulation::new(&sea, &settings).unwrap();
            (0..50).for_each(|_| simulation.step(f64::MAX).unwrap());
            let [deep, shallow] = [50.0, 300.0].map(|x| {
                let is_there = |&element: &u32| {
                    let centre = sea.mesh().centroid(element as usize);
                    (centre[0] - x).hypot(centre[1] - 10.0) < 5.0
                };
                simulation.step_level(simulation.elements().iter().position(is_there).unwrap())
            });
            assert_eq!(deep - shallow, difference, "{scheme}, {steps:?}");
        }
    }
}

#[test]
fn noise_on_deep_water_decays_at_the_chosen_step() {
    for (dimension, mut settings) in elements(Scheme::Shoreline) {
        let lake = Problem::new(small_mesh(dimension).periodic(Axis::X).unwrap()).depth(1.0);
        for integrator in [
            Some(Integrator::Heun),
            Some(Integrator::Ssp3),
            Some(Integrator::Ssp4),
            None,
        ] {
            settings.integrator = integrator;
            settings.steps = integrator.map_or(Steps::Local, |_| Steps::Shared);
            let mut simulation = random_state(&lake, &settings, Water::Smooth, 1);
            let spread = |simulation: &Simulation| {
                simulation
                    .state()
                    .iter()
                    .fold(0.0, |most, node| (node.hu - 0.3).abs().max(most))
            };
            let before = spread(&simulation);
            // The walls would reflect a flow across the channel.
            let along: Vec<_> = simulation
                .state()
                .iter()
                .map(|&node| shoal::Node { hv: 0.0, ..node })
                .collect();
            simulation.restore(&along, simulation.progress()).unwrap();
            let energy = simulation.energy();
            (0..300).for_each(|_| simulation.step(f64::MAX).unwrap());
            assert!(simulation.energy() < energy, "{dimension}D, {settings:?}");
            // Noise gathers on the lightest nodes, which the enriched rules have.
            let is_enriched = settings.quadrature == Some(shoal::Quadrature::Enriched);
            let most = if is_enriched { 2.0 * before } else { before };
            assert!(spread(&simulation) < most, "{dimension}D, {settings:?}");
        }
    }
}

#[test]
fn a_restored_run_goes_on_with_the_same_bits() {
    for (problem, settings) in [
        (flood([12, 5]), Settings::new(Scheme::Shoreline, 2)),
        (town([12, 5]), local(2)),
    ] {
        let [mut unbroken, mut restored] =
            [(); 2].map(|()| Simulation::new(&problem, &settings).unwrap());
        unbroken.advance_to(0.3).unwrap();
        restored
            .restore(unbroken.state(), unbroken.progress())
            .unwrap();
        restored
            .restore_accounts(&unbroken.accounts(), unbroken.infiltrated())
            .unwrap();
        for simulation in [&mut unbroken, &mut restored] {
            simulation.advance_to(0.6).unwrap();
        }
        assert_eq!(restored.state(), unbroken.state());
        assert_eq!(restored.flows(), unbroken.flows());
        let summary = restored.summary();
        assert_eq!(summary.volume_in, unbroken.summary().volume_in);
        assert!((summary.volume_final - summary.volume_initial - summary.volume_in).abs() < 1e-12);
    }
}

#[test]
fn a_uniform_smooth_run_keeps_its_shared_steps() {
    let mesh = Mesh::rectangle([0.0, 1.0], [0.0, 1.0], [16, 16]).unwrap();
    let swell = Problem::new(mesh).depth(Field::of_space(|x, _| 1.0 + 0.1 * (3.0 * x).cos()));
    let [auto, shared] = [Steps::Auto, Steps::Shared].map(|steps| {
        let mut settings = Settings::new(Scheme::Shoreline, 3);
        settings.steps = steps;
        let mut simulation = Simulation::new(&swell, &settings).unwrap();
        simulation.advance_to(0.05).unwrap();
        simulation.summary().state_hash
    });
    assert_eq!(auto, shared);
}

#[test]
fn a_state_that_goes_wrong_stops_the_run_with_its_time_and_place() {
    let dam = Problem::new(Mesh::interval([0.0, 10.0], 20).unwrap())
        .depth(Field::of_space(|x, _| f64::from(x < 5.0)));
    let mut simulation = Simulation::new(&dam, &Settings::new(Scheme::HighOrder, 3)).unwrap();
    let error = simulation.advance_to(1.0).unwrap_err();
    let message = error.to_string();
    assert!(
        !error.is_bad_input() && message.contains("t = ") && message.contains("x = 5"),
        "{message}"
    );
}

#[test]
fn a_step_that_collapses_stops_the_run_with_its_time_and_place() {
    let jet = Boundary::State {
        depth: 1.0.into(),
        u: Field::of_time(|t| if t < 0.1 { 1.0 } else { 1e8 }),
        v: 0.0.into(),
    };
    let channel = Problem::new(Mesh::interval([0.0, 10.0], 20).unwrap())
        .depth(1.0)
        .boundary("left", jet)
        .boundary("right", Boundary::Open);
    let mut simulation = Simulation::new(&channel, &Settings::new(Scheme::Shoreline, 2)).unwrap();
    let message = simulation.advance_to(1.0).unwrap_err().to_string();
    assert!(
        message.contains("collapsed") && message.contains("t = 1.0") && message.contains("x = "),
        "{message}"
    );
}
