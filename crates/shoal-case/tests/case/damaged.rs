//! Fuzzing: a damaged binary file gives a fault or a case, and never a panic.

use std::fs;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use shoal_case::{Case, Overrides};

/// Each file that is damaged, and the key that reads it or the file beside it.
const FILES: [(&str, &str); 13] = [
    ("zstd.tif", "bed.elevation.file = 'zstd.tif'"),
    ("lerc.tif", "bed.elevation.file = 'lerc.tif'"),
    (
        "mask.tif",
        "bed.elevation = { file = 'mask.tif', fill = 30 }",
    ),
    ("albers.tif", "bed.elevation.file = 'albers.tif'"),
    ("aux.tif.aux.xml", "bed.elevation.file = 'aux.tif'"),
    ("feet.prj", "bed.elevation.file = 'feet.asc'"),
    ("packed-4.nc", "bed.elevation.file = 'packed-4.nc'"),
    ("lambert-3.nc", "bed.elevation.file = 'lambert-3.nc'"),
    ("weather.nc", "sources.wind.file = 'weather.nc'"),
    ("site.geojson", "output.sections.file = 'site.geojson'"),
    ("houses.shp", "output.sections.file = 'houses.shp'"),
    ("houses.dbf", "output.sections.file = 'houses.shp'"),
    ("stations.shp", "output.gauges.file = 'stations.shp'"),
];

fn config() -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(400, |text| text.parse().unwrap());
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn files_from_a_gis(
        (name, key) in select(&FILES[..]),
        edits in prop::collection::vec((any::<Index>(), prop_oneof![any::<u8>(), select(&[0, 1, 127, 255][..])]), 1..4),
        cut in prop::option::weighted(0.1, any::<Index>()),
    ) {
        let folder = tempfile::tempdir().unwrap();
        for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data")).unwrap().map(Result::unwrap) {
            if file.file_name().to_str().unwrap().split('.').next() == name.split('.').next() {
                fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
            }
        }
        let mut bytes = fs::read(folder.path().join(name)).unwrap();
        for (place, byte) in edits {
            *place.get_mut(&mut bytes) = byte;
        }
        bytes.truncate(cut.map_or(bytes.len(), |cut| cut.index(bytes.len())));
        fs::write(folder.path().join(name), bytes).unwrap();
        match Case::parse(&format!("{}{key}", crate::gis::SITE), &folder.path().join("case.toml"), &Overrides::default()) {
            Ok(case) => prop_assert!(case.problem.bed_field().at(700_000.0, 4_520_000.0, 0.0).is_finite()),
            Err(faults) => prop_assert!([name.split('.').next().unwrap(), "outside the mesh"].iter().any(|words| faults.to_string().contains(words)), "{faults}"),
        }
    }
}
