//! What `shoal run` prints and writes. `readback.py` checks the fields and rasters with VTK and GDAL.

use std::fs;

use serde_json::Value;

use crate::flood;
use crate::folder::Folder;

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// A gauge's `[time, depth, surface, u, v]` at each reading.
fn readings(table: &str, gauge: &str) -> Vec<[f64; 5]> {
    assert!(table.starts_with("time,gauge,depth,surface,u,v\n"));
    let rows = table
        .lines()
        .filter_map(|row| row.split_once(&format!(",{gauge},")));
    let numbers = |(time, rest): (&str, &str)| {
        let cells = [time].into_iter().chain(rest.split(','));
        cells
            .map(|cell| cell.parse().unwrap())
            .collect::<Vec<_>>()
            .try_into()
            .unwrap()
    };
    rows.map(numbers).collect()
}

#[test]
fn a_built_in_case_takes_its_flags_and_writes_nothing_unasked() {
    let folder = Folder::new();
    let arguments =
        "run vortex --degree 1 --cells 8 --nodes lobatto --scheme high-order --end-time 0.1";
    let summary = folder.json(arguments);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 0);
    assert_eq!(summary["scheme"], "high-order");
    assert_eq!(summary["time"], 0.1);
    assert_eq!([&summary["elements"], &summary["nodes"]], [64, 6 * 64]);
    for name in [
        "steps",
        "stages",
        "stepping_seconds",
        "min_depth",
        "max_speed",
        "volume_initial",
    ] {
        assert!(number(&summary[name]) > 0.0, "{name}");
    }
    for name in ["l1_h", "l2_h", "linf_h", "l2_all"] {
        assert!(number(&summary["errors"][name]) > 0.0, "{name}");
    }
    // Output that the case does not time leaves the steps alone.
    flood::assert_same_figures(&folder.json(&format!("{arguments} --out out")), &summary);
    folder.fails("run vortex --resume", 2, &["--out"]);
}

#[test]
fn a_flood_is_accounted_for_and_gauged() {
    let folder = flood::folder();
    let summary = folder.json("run flood.toml --out out");
    assert_eq!(
        serde_json::from_str::<Value>(&folder.read("out/summary.json")).unwrap(),
        summary
    );
    let [initial, inflow, last] =
        ["volume_initial", "volume_in", "volume_final"].map(|name| number(&summary[name]));
    assert!((inflow - 1.75).abs() < 1e-12 && (last - initial - inflow).abs() < 1e-12);

    let table = folder.read("out/gauges.csv");
    let near = readings(&table, "near");
    assert!(
        near.iter()
            .map(|row| row[0])
            .eq((0..=80).map(|k| f64::from(k) / 20.0))
    );
    assert!((near[0][1] - 0.03).abs() < 1e-12 && (near[0][2] - 0.05).abs() < 1e-12);
    assert!(near[80][1] > 0.05 && near[80][3] > 0.1);
    let dry = readings(&table, "\"far, <b>dry</b>\"");
    assert_eq!(dry.len(), 81);
    for [_, depth, surface, u, v] in dry {
        assert_eq!([depth, u, v], [0.0; 3]);
        assert!((surface - 0.3029).abs() < 1e-12);
    }
    assert_eq!(folder.read("out/fields.pvd").matches("<DataSet").count(), 5);
    let report = folder.read("out/report.html");
    assert!(report.contains("far, &lt;b&gt;dry") && !report.contains("<b>dry"));
}

#[test]
fn the_maxima_of_a_dam_break_follow_ritters_solution() {
    let case = r#"
        end_time = 1
        gravity = 1
        mesh.interval = { x = [-3, 3], cells = 800 }
        initial.depth = "if(x < 0, 1, 0)"
        output = { arrival_depth = 0.04, raster_cell = 0.4, gauges.at = 0.8 }
    "#;
    let folder = Folder::new();
    folder
        .write("dam.toml", case)
        .succeeds("run dam.toml --out out");
    let table = folder.read("out/maxima.csv");
    let row = |x: &str| table.lines().find_map(|row| row.strip_prefix(x)).unwrap();
    let found: Vec<f64> = row("0.8,")
        .split(',')
        .map(|cell| cell.parse().unwrap())
        .collect();
    // h = (2 - x/t)²/9 grows with time, and passes 0.04 at x/t = 1.4.
    assert!((found[0] - 0.16).abs() < 0.006, "{found:?}");
    let gauged = readings(&folder.read("out/gauges.csv"), "at")
        .pop()
        .unwrap();
    assert!((found[0] - gauged[1]).abs() < 1e-7, "{found:?}");
    assert!((found[2] - 0.8 / 1.4).abs() < 0.01, "{found:?}");
    // u = 2 (1 + x/t)/3 falls with time from the front's 2.
    assert!((1.55..2.0).contains(&found[1]), "{found:?}");
    assert_eq!(row("2.8,"), "0.0,0.0,");
}

#[test]
fn earlier_results_are_never_overwritten_unasked() {
    let folder = flood::folder();
    let run = "run flood.toml --end-time 0";
    folder
        .write("out/notes.txt", "mine")
        .succeeds("run flood.toml --end-time 1 --out out");
    let before = folder.read("out/gauges.csv");
    folder.fails(
        &format!("{run} --out out"),
        2,
        &["earlier results", "--overwrite"],
    );
    folder.fails(
        "run missing.toml --out out --overwrite",
        2,
        &["missing.toml"],
    );
    assert_eq!(folder.read("out/gauges.csv"), before);

    folder.succeeds(&format!("{run} --out out --overwrite"));
    assert!(!folder.path("out/fields-00001.vtu").exists());
    assert_eq!(folder.read("out/notes.txt"), "mine");
    folder.fails(&format!("{run} --out out/notes.txt"), 2, &["it is a file"]);

    assert!(folder.succeeds(run).contains("flood-output/"));
    assert!(folder.succeeds(run).contains("flood-output-2/"));
    assert!(
        folder
            .succeeds(&format!("{run} --resume"))
            .contains("flood-output-2/")
    );
}

#[test]
fn a_failed_run_says_when_and_where() {
    let folder = Folder::new();
    folder.fails(
        "run parabolic-bowl --scheme high-order --out out",
        1,
        &["t = ", "x = ", "last good state"],
    );
    assert!(!folder.path("out/summary.json").exists());
}

#[test]
fn the_report_opens_with_the_land_that_was_flooded() {
    // The sea rises by 0.5 m up a beach of 1 in 100 that is 100 m wide.
    let case = r#"
        end_time = 6000
        mesh.rectangle = { x = [-60, 90], y = [0, 100], cells = [15, 4] }
        bed = { elevation = "x / 100", manning = 0.03 }
        initial.surface = 0
        boundary.left = { type = "level", surface = "0.5 * min(t / 5000, 1)" }
        output.arrival_depth = 0.01
        scheme.degree = 1
    "#;
    let folder = Folder::new();
    folder.write("beach.toml", case);
    for scheme in ["shoreline", "subgrid"] {
        folder.succeeds(&format!("run beach.toml --scheme {scheme} --out {scheme}"));
        let report = folder.read(&format!("{scheme}/report.html"));
        let fact = |name: &str, unit: &str| -> f64 {
            let (_, rest) = report.split_once(&format!("<dt>{name}</dt><dd>")).unwrap();
            rest.split_once(unit).unwrap().0.parse().unwrap()
        };
        let (area, depth) = (
            fact("Land flooded", " m²"),
            fact("Greatest depth on it", " m"),
        );
        assert!((area / 5000.0 - 1.0).abs() < 0.05, "{scheme}: {area}");
        assert!((depth - 0.51).abs() < 0.02, "{scheme}: {depth}");
    }
}
