//! `initial.from`: starting from an earlier run's last state.

use serde_json::Value;

use crate::folder::Folder;

const RIVER: &str = r#"
mesh.rectangle = { x = [0, 200], y = [0, 60], cells = [8, 3] }
bed = { elevation = "0.002 * (200 - x) + 0.002 * (y - 30)^2", manning = 0.03 }
boundary = { left = { type = "discharge", rate = 15 }, right = { type = "normal", slope = 0.002 } }
sources.infiltration = { conductivity = 1e-5, suction = 0.1, deficit = 0.3 }
output = { raster_cell = 10, sections = { middle = [[100, 0], [100, 60]] } }
scheme.degree = 1
"#;

/// Two lakes with rough shores, at two levels, parted by a weir that no mesh here follows.
const LAKES: &str = r#"
end_time = 20
mesh.rectangle = { x = [0, 100], y = [0, 60], cells = [5, 3] }
bed.elevation = "0.06 * y + 0.4 * sin(x / 4) * cos(y / 3)"
structures.dam = { type = "weir", line = [[40, 0], [41, 60]], crest = 9 }
output.raster_cell = 10
"#;

fn number(summary: &Value, name: &str) -> f64 {
    summary[name].as_f64().unwrap()
}

fn spun_up(flags: &str) -> (Folder, Value) {
    let folder = Folder::new();
    folder.write("first.toml", format!("end_time = 400\n{RIVER}"));
    folder.write(
        "next.toml",
        format!("end_time = 5\ninitial.from = 'first-output'\n{RIVER}"),
    );
    let summary = folder.json(&format!("run first.toml {flags}"));
    (folder, summary)
}

#[test]
fn on_the_same_mesh_and_scheme_it_is_exact() {
    for flags in ["--degree 1", "--scheme subgrid"] {
        let (folder, first) = spun_up(flags);
        let start = folder.json(&format!("run next.toml --end-time 0 {flags}"));
        assert_eq!(start["state_hash"], first["state_hash"]);
        // The soil is as full as it was left.
        let next = folder.json(&format!("run next.toml --overwrite {flags}"));
        let longer = folder.json(&format!("run first.toml --resume --end-time 405 {flags}"));
        let soaked = |summary| number(&summary, "infiltration");
        let expected = soaked(longer["flows"].clone()) - soaked(first["flows"].clone());
        assert!((soaked(next["flows"].clone()) / expected - 1.0).abs() < 1e-3);
    }
}

#[test]
fn a_river_goes_on_flowing_on_another_mesh_and_degree() {
    for flags in ["--degree 1", "--scheme subgrid"] {
        let (folder, first) = spun_up(flags);
        let next = folder.json("run next.toml --cells 13 --degree 2");
        let kept = number(&next, "volume_initial") / number(&first, "volume_final");
        let rows = folder.read("next-output/sections.csv");
        let discharge: f64 = rows
            .lines()
            .nth(1)
            .unwrap()
            .rsplit(',')
            .next()
            .unwrap()
            .parse()
            .unwrap();
        assert!(
            (kept - 1.0).abs() < 0.05 && (discharge / 15.0 - 1.0).abs() < 0.15,
            "{flags}: {kept} {discharge}"
        );
        assert_eq!(
            folder.json("check next.toml")["volume_initial"]
                .as_f64()
                .map(|volume| volume > 1e3),
            Some(true)
        );
    }
}

#[test]
fn still_lakes_stay_still() {
    for (first, next) in [
        ("--degree 1", "--cells 12 --degree 2"),
        ("--degree 3", "--cells 7 --degree 1"),
        ("--scheme subgrid", "--degree 2"),
        ("--degree 2", "--scheme subgrid --cells 10"),
    ] {
        let folder = Folder::new();
        folder.write(
            "first.toml",
            format!("initial.surface = 'if(x < 40, 2, 1.2)'\n{LAKES}"),
        );
        folder.write(
            "next.toml",
            format!("initial.from = 'first-output'\n{LAKES}"),
        );
        let before = folder.json(&format!("run first.toml {first}"));
        let after = folder.json(&format!("run next.toml {next}"));
        let kept = number(&after, "volume_initial") / number(&before, "volume_final");
        assert!(
            number(&after, "max_speed") < 1e-9 && (kept - 1.0).abs() < 0.1,
            "{first} to {next}: {after}"
        );
    }
}

#[test]
fn what_cannot_be_started_from_is_named() {
    let folder = Folder::new();
    folder.write(
        "next.toml",
        format!("initial.from = 'first-output'\n{LAKES}"),
    );
    folder.fails(
        "check next.toml",
        2,
        &["`initial.from`", "run the earlier case first"],
    );
    folder.write(
        "first-output/checkpoint.bin",
        "not a checkpoint of any kind",
    );
    folder.fails(
        "run next.toml",
        2,
        &["`initial.from`", "first-output/checkpoint.bin", "damaged"],
    );
    folder.write(
        "next.toml",
        format!("initial = {{ from = 'first-output', depth = 1 }}\n{LAKES}"),
    );
    folder.fails(
        "run next.toml",
        2,
        &["`initial.depth`", "together with `from`"],
    );
}
