//! `shoal new`, and a run of each example that it writes.

use serde_json::Value;

use crate::folder::Folder;

/// 90 mm an hour, for ten minutes, on 6,000 m².
const HILLSIDE_RAIN: f64 = 90.0;

#[test]
fn examples_are_listed_and_never_overwrite() {
    let folder = Folder::new();
    assert!(folder.succeeds("new").contains("hillside"));
    folder.fails("new rivers", 2, &["did you mean `river`"]);
    folder
        .write("river-inflow.csv", "mine")
        .fails("new river", 2, &["river-inflow.csv exists"]);
    assert_eq!(folder.read("river-inflow.csv"), "mine");
    assert!(!folder.path("river.toml").exists());
}

/// Writes an example and runs it to its end. Returns each gauge's first, greatest and last depth.
fn run_example<const N: usize>(name: &str, gauges: [&str; N]) -> (Value, [[f64; 3]; N]) {
    let folder = Folder::new();
    folder.succeeds(&format!("new {name}"));
    let summary = folder.json(&format!("run {name}.toml --out out"));
    let [initial, last, added] =
        ["volume_initial", "volume_final", "volume_in"].map(|key| summary[key].as_f64().unwrap());
    let handled = initial.max(summary["volume_entered"].as_f64().unwrap());
    assert!(
        (last - initial - added).abs() <= 1e-12 * handled,
        "{summary}"
    );
    assert!(summary["min_depth"].as_f64().unwrap() >= 0.0);
    let rows = folder.read("out/gauges.csv");
    let extremes = gauges.map(|gauge| {
        let cells = rows.lines().map(|row| row.split(',').collect::<Vec<_>>());
        let depths: Vec<f64> = cells
            .filter(|row| row[1] == gauge)
            .map(|row| row[2].parse().unwrap())
            .collect();
        [
            depths[0],
            depths.iter().copied().fold(0.0, f64::max),
            depths[depths.len() - 1],
        ]
    });
    (summary, extremes)
}

#[test]
fn each_listed_example_has_a_test_below() {
    let listed = Folder::new().succeeds("new");
    let names: Vec<_> = listed
        .lines()
        .filter_map(|line| line.split(' ').next())
        .collect();
    assert_eq!(
        names,
        [
            "dam-break",
            "island",
            "river",
            "hillside",
            "catchment",
            "tide",
            "town",
            "surge"
        ]
    );
}

#[test]
fn the_dam_break_follows_ritter() {
    let (_, [[first, _, last]]) = run_example("dam-break", ["downstream"]);
    let exact = (2.0 * (9.81_f64 * 2.0).sqrt() - 9.2 / 4.0).powi(2) / (9.0 * 9.81);
    assert!(first == 0.0 && (last / exact - 1.0).abs() < 0.05, "{last}");
}

#[test]
fn the_wave_arrives_at_its_height_and_wets_the_island() {
    let (_, [approach, beach]) = run_example("island", ["approach", "beach"]);
    assert!(
        ((approach[1] - approach[0]) / 0.015 - 1.0).abs() < 0.1,
        "{approach:?}"
    );
    assert!(beach[0] == 0.0 && beach[1] > 1e-3, "{beach:?}");
}

#[test]
fn the_river_leaves_its_banks() {
    let (_, [meadow]) = run_example("river", ["meadow"]);
    assert!(meadow[0] == 0.0 && meadow[1] > 0.05, "{meadow:?}");
}

#[test]
fn the_hillside_sheds_its_rain() {
    let (summary, [gully, slope]) = run_example("hillside", ["gully", "slope"]);
    assert!(
        summary["volume_final"].as_f64().unwrap() < 0.3 * HILLSIDE_RAIN,
        "{summary}"
    );
    assert!(
        gully[1] > 5.0 * slope[1] && slope[1] > 0.0,
        "{gully:?} {slope:?}"
    );
}

#[test]
fn the_catchment_sheds_what_does_not_soak_in() {
    let (summary, [[first, greatest, last]]) = run_example("catchment", ["confluence"]);
    assert_eq!(
        (&summary["scheme"], &summary["degree"]),
        (&"subgrid".into(), &0.into())
    );
    let [fallen, left] =
        ["volume_entered", "volume_final"].map(|key| summary[key].as_f64().unwrap());
    // 42.5 mm on an ellipse of 980 by 650 m, whose ends the grid cuts off.
    assert!(
        (fallen / (0.0425 * 5e5) - 1.0).abs() < 0.03 && left < 0.03 * fallen,
        "{summary}"
    );
    // Cells of 8 m give 0.41 m. The bed falls by more than that in one of 60 m, which reads a third less.
    assert!(
        first == 0.0 && (0.25..0.41).contains(&greatest) && last < 0.3 * greatest,
        "{greatest} {last}"
    );
}

#[test]
fn another_scheme_on_the_catchment_is_told_of_subgrid() {
    let folder = Folder::new();
    folder.succeeds("new catchment");
    let text = folder.read("catchment.toml");
    folder.write(
        "nodal.toml",
        text.replace("\"subgrid\"", "\"shoreline\"\ndegree = 1"),
    );
    let warnings = folder.command("check nodal.toml").output().unwrap().stderr;
    assert!(
        String::from_utf8_lossy(&warnings)
            .contains("`scheme.name = \"subgrid\"` is the better choice")
    );
}

#[test]
fn the_tide_covers_the_flats() {
    let (_, [flats]) = run_example("tide", ["flats"]);
    // High water is 1.5 m at the mouth, and the flats lie at 0.25 m.
    assert!(
        flats[0] == 0.0 && (flats[1] - 1.25).abs() < 0.15,
        "{flats:?}"
    );
}

#[test]
fn the_town_floods_over_its_spillway_and_drains_through_its_culvert() {
    let (summary, [square]) = run_example("town", ["square"]);
    assert!(
        square[0] == 0.0 && square[1] > 0.1 && square[2] < square[1],
        "{square:?}"
    );
    let flow = |name: &str| summary["flows"][name].as_f64().unwrap();
    assert!(
        flow("spillway") < -1000.0 && flow("pipe") > 1000.0,
        "{summary}"
    );
    assert!((flow("drain") - 720.0).abs() < 1e-8 && flow("infiltration") < 0.0);
}

#[test]
fn the_surge_is_highest_to_the_right_of_the_storm() {
    let (_, [north, south]) = run_example("surge", ["north", "south"]);
    assert!(
        south[1] > north[1] + 0.2 && south[1] > south[0] + 1.0,
        "{north:?} {south:?}"
    );
}
