//! Tests of the public interface.

mod damaged;
mod mesh_files;
mod polygons;
mod systems;
mod terrain;
mod uniting;

use proptest::test_runner::{Config, RngSeed};

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// `PROPTEST_CASES` asks for a longer search.
fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |text| text.parse().unwrap());
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
