//! The `subgrid` scheme keeps the invariants of the others.

use std::sync::Arc;

use shoal::{
    Backend, Custom, Field, Mesh, Problem, Scheme, Serial, Settings, Simulation, Steps, Viscosity,
};

use crate::parallel::{agrees_on_ranks, bits, run};
use crate::setups::{flood, town};

fn subgrid() -> Settings {
    Settings::new(Scheme::Subgrid, 0)
}

/// With ditches and banks that are finer than the mesh, and none of the viscosity that `subgrid` refuses.
fn rough_town(cells: [usize; 2]) -> Problem {
    let smooth = town(cells).bed_field().clone();
    let bed = Field::of_space(move |x, y| smooth.at(x, y, 0.0) + 0.1 * (17.0 * x + 4.0 * y).sin());
    town(cells)
        .bed(bed.with_pixel(0.1))
        .viscosity(Viscosity::new(0.0, 0.0))
}

fn rainy_town(cells: [usize; 2]) -> Problem {
    rough_town(cells).rain(Field::of_time(|t| 0.05 * t))
}

#[test]
fn threads_and_lanes_change_no_bit() {
    for problem in [rough_town([64, 30]), rainy_town([64, 30])] {
        let [one, two, three] = [(1, 8), (2, 4), (3, 1)].map(|(threads, lanes)| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let mut settings = subgrid();
            settings.lanes = Some(lanes);
            bits(pool.install(|| run(&problem, &settings, Arc::new(Serial)).0))
        });
        assert_eq!([one, one], [two, three]);
    }
}

#[test]
fn ranks_change_no_bit() {
    agrees_on_ranks(&rough_town([16, 7]), &subgrid(), 2);
    agrees_on_ranks(&rainy_town([16, 7]), &subgrid(), 3);
    // A lake at one end, under gravity so strong that the ranks have time to share out their cells again.
    let bank = Field::of_space(|x, y| 0.4 * x + 0.1 * (17.0 * x + 4.0 * y).sin());
    assert!(agrees_on_ranks(
        &flood([16, 7]).bed(bank).gravity(1e6),
        &subgrid(),
        3
    ));
    // Fewer cells than ranks, and an interval.
    agrees_on_ranks(&flood([1, 3]), &subgrid(), 7);
    let dam = Problem::new(Mesh::interval([0.0, 4.0], 30).unwrap())
        .depth(Field::of_space(|x, _| f64::from(x < 1.0)));
    agrees_on_ranks(&dam, &subgrid(), 3);
}

#[test]
fn the_kernels_follow_the_oracle_through_a_whole_flood() {
    for (problem, steps) in [
        (rough_town([12, 5]), Steps::Shared),
        (rainy_town([12, 5]), Steps::Local),
    ] {
        let [oracle, generated] = [Backend::Scalar, Backend::Generated].map(|backend| {
            let mut settings = subgrid();
            (settings.backend, settings.steps) = (backend, steps);
            let mut simulation = Simulation::new(&problem, &settings).unwrap();
            simulation.advance_to(0.3).unwrap();
            simulation
        });
        assert_eq!(oracle.summary().stages, generated.summary().stages);
        for (a, b) in oracle.state().iter().zip(generated.state()) {
            assert!(
                (a.h - b.h).abs() + (a.hu - b.hu).abs() + (a.hv - b.hv).abs() < 1e-9,
                "{a:?} {b:?}"
            );
        }
    }
}

#[test]
fn a_restored_run_goes_on_with_the_same_bits_and_its_volume_closes() {
    let [mut unbroken, mut restored] =
        [(); 2].map(|()| Simulation::new(&rainy_town([12, 5]), &subgrid()).unwrap());
    unbroken.advance_to(0.3).unwrap();
    restored
        .restore(unbroken.state(), unbroken.progress())
        .unwrap();
    let volume = unbroken.summary().volume_final;
    assert!((restored.summary().volume_final / volume - 1.0).abs() < 1e-14);
    restored
        .restore_accounts(&unbroken.accounts(), &unbroken.memory())
        .unwrap();
    for simulation in [&mut unbroken, &mut restored] {
        simulation.advance_to(0.6).unwrap();
    }
    assert_eq!(
        (restored.state(), restored.memory()),
        (unbroken.state(), unbroken.memory())
    );
    let summary = restored.summary();
    assert!((summary.volume_final - summary.volume_initial - summary.volume_in).abs() < 1e-12);
}

#[test]
fn a_fault_in_the_middle_of_a_step_leaves_the_last_good_state() {
    let problem =
        rough_town([12, 5]).rain(Field::of_space_time(
            |_, _, t| if t < 0.2 { 0.01 } else { f64::NAN },
        ));
    let mut simulation = Simulation::new(&problem, &subgrid()).unwrap();
    let mut last = simulation.summary();
    while simulation.step(1.0).is_ok() {
        last = simulation.summary();
    }
    assert!(last.time < 0.21 && simulation.summary().state_hash == last.state_hash);
}

#[test]
fn bad_terrain_is_named_with_its_place_and_custom_parts_are_refused() {
    let mesh = Mesh::rectangle([0.0, 8.0], [0.0, 8.0], [1, 1]).unwrap();
    // The void lies between any scheme's nodes.
    let bed = Field::of_space(|x, y| {
        if (x - 6.0).hypot(y - 1.0) < 0.2 {
            f64::NAN
        } else {
            0.0
        }
    });
    let error = Simulation::new(&Problem::new(mesh.clone()).bed(bed), &subgrid())
        .err()
        .unwrap();
    assert_eq!(
        error.to_string(),
        "the bed's elevation is not finite (NaN) at x = 6, y = 1"
    );
    let custom = subgrid().with_custom(Custom::new("mine"));
    assert!(Simulation::new(&Problem::new(mesh), &custom).is_err_and(|error| error.is_bad_input()));
}
