//! The cases in `cases/files`, each of which starts with its right value.

use serde_json::Value;

use crate::folder::{Folder, expect_status};

fn case(name: &str) -> Folder {
    Folder::copy_of(&format!("cases/files/{name}"))
}

fn edited(name: &str, from: &str, to: &str) -> Folder {
    let folder = case(name);
    assert!(folder.read("case.toml").contains(from));
    folder.write("case.toml", folder.read("case.toml").replace(from, to));
    folder
}

/// What a command prints with `--json`, and its warnings.
fn answer(folder: &Folder, command: &str) -> (Value, String) {
    let output = folder
        .command(&format!("{command} --json"))
        .output()
        .unwrap();
    let (document, notes) = expect_status(&output, 0);
    let warnings = notes.lines().filter(|line| line.starts_with("warning"));
    (serde_json::from_str(&document).unwrap(), warnings.collect())
}

/// The first gauge's name, and its last value under each heading.
fn gauge<const N: usize>(folder: &Folder, headings: [&str; N]) -> (String, [f64; N]) {
    folder.succeeds("run case.toml --out out");
    let text = folder.read("out/gauges.csv");
    let [names, last] = [text.lines().next(), text.lines().last()]
        .map(|row| Vec::from_iter(row.unwrap().split(',')));
    let cell = |heading| last[names.iter().position(|name| *name == heading).unwrap()];
    (
        cell("gauge").to_owned(),
        headings.map(|heading| cell(heading).parse().unwrap()),
    )
}

#[track_caller]
fn assert_near(found: &Value, right: f64, name: &str) {
    let misfit = found.as_f64().unwrap() / right - 1.0;
    assert!(misfit.abs() < 1e-4, "{name}: {found}, not {right}");
}

#[test]
fn records_bring_the_right_water_and_check_foretells_it() {
    let flows = [
        "date-and-hour",
        "hash-in-heading",
        "rdb-upper-widths",
        "unit-in-column",
        "unit-in-name",
        "unit-m3s-1",
        "zone-from-flag",
        "zone-spaced-offset",
    ];
    let rains = [
        ("cf-one-cell", 6.0),
        ("cf-scalar-time", 4.5),
        ("cf-time-bounds", 13.0),
        ("cf-time-unit", 4.5),
        ("running-total-dip", 0.5),
    ];
    let flows = flows.map(|name| (name, 27_000.0, 27_000.0));
    for (name, total, volume) in flows
        .into_iter()
        .chain(rains.map(|(name, mm)| (name, mm, 1e5 * mm)))
    {
        let (checked, warnings) = answer(&case(name), "check case.toml");
        assert_near(&checked["inputs"][0]["total"], total, name);
        assert_eq!(warnings, "", "{name}");
        assert_near(&case(name).json("run case.toml")["volume_in"], volume, name);
    }
}

#[test]
fn what_is_not_understood_is_reported_with_the_key_that_settles_it() {
    for (name, words) in [
        ("missing-marks", "-99 stands far from all other values"),
        ("rain-outside-run", "lie outside the run"),
        ("rating-stage", "`offset`"),
        ("zone-unknown-heading", "`Time (LST)` may name a zone"),
        ("buildings-sliver", "nearly meet at (1039.99"),
        ("breaklines-near", "`gap = "),
    ] {
        let warnings = answer(&case(name), "check case.toml").1;
        assert!(warnings.contains(words), "{name}: {warnings}");
    }
    let zoned = edited(
        "zone-unknown-heading",
        ".csv\"",
        ".csv\", timezone = '-05:00'",
    );
    assert_near(
        &zoned.json("run case.toml")["volume_in"],
        27_000.0,
        "a zone",
    );
    let gauged = edited("rating-stage", ".csv\"", ".csv\", offset = 100");
    let volume = gauged.json("run case.toml")["volume_in"].as_f64().unwrap();
    assert!((volume + 360.0).abs() < 10.0, "{volume}");
    let unsettled = edited("zone-from-flag", ", timezone = \"UTC\"", "");
    unsettled.fails(
        "check case.toml",
        2,
        &["`EST` in column `quality`", "`timezone`"],
    );
    case("vrt-message").fails("check case.toml", 2, &["VRT", "gdal_translate a.vrt"]);
}

#[test]
fn places_are_where_proj_puts_them() {
    for name in [
        "datum-skipped-mga2020",
        "datum-skipped-tokyo",
        "esri-prj-ed50",
        "esri-prj-greek-grid",
        "nzmg-refused",
        "stereo70-shift",
    ] {
        let [depth, surface] = gauge(&case(name), ["depth", "surface"]).1;
        let miss = (depth - 1000.0).hypot(surface - depth);
        assert!(miss < 3.0, "{name}: {miss} m");
    }
    for (name, right) in [
        ("cf-ellipsoid-no-shift", 0.0),
        ("geotiff-towgs84-key", 0.0),
        ("cf-depth", -37.5),
    ] {
        let [surface] = gauge(&case(name), ["surface"]).1;
        assert!((surface - right).abs() < 3.0, "{name}: {surface}");
    }
    let listed = |name| case(name).json("check case.toml")["conversions"].to_string();
    assert_eq!(listed("esri-prj-greek-grid"), "[]");
    assert!(listed("stereo70-shift").contains("accurate to 3 m"));
}

#[test]
fn a_steady_wind_is_turned_with_its_grid() {
    let [u, v] = gauge(&case("wind-steady-unturned"), ["u", "v"]).1;
    assert!((v.atan2(u).to_degrees() - 13.26).abs() < 0.02, "{u} {v}");
}

#[test]
fn names_are_read_in_their_code_page() {
    let folder = case("dbf-code-page");
    for page in ["CP932", "932", "SJIS", "ANSI 932\r\n"] {
        folder.write("g.cpg", page);
        assert_eq!(gauge(&folder, []).0, "橋", "{page}");
        std::fs::remove_dir_all(folder.path("out")).unwrap();
    }
    std::fs::remove_file(folder.path("g.cpg")).unwrap();
    let mut table = folder.bytes("g.dbf");
    for (driver, name) in [(19, "橋"), (201, "‹ґ"), (2, "ï┤")] {
        table[29] = driver;
        assert_eq!(gauge(folder.write("g.dbf", &table), []).0, name);
        std::fs::remove_dir_all(folder.path("out")).unwrap();
    }
    table[29] = 0;
    assert!(
        answer(folder.write("g.dbf", &table), "check case.toml")
            .1
            .contains("code page")
    );
}

#[test]
fn buildings_mesh_as_they_come() {
    let checked = |folder: Folder| {
        let (checked, warnings) = answer(&folder, "check case.toml");
        assert_eq!(warnings, "");
        checked
    };
    let level = edited("buildings-overlap", "\"if(x < 1020, 1, 0.5)\"", "1");
    assert!((checked(level)["volume_initial"].as_f64().unwrap() - 5799.94).abs() < 1e-6);
    assert_near(
        &checked(case("buildings-share-wall"))["volume_initial"],
        9800.0,
        "a shared wall",
    );
    let closed = checked(edited(
        "buildings-sliver",
        "size = 5",
        "size = 5, gap = 0.2",
    ));
    assert!(closed["first_step"].as_f64().unwrap() > 0.25);
    let joined = checked(edited(
        "breaklines-near",
        "size = 10",
        "size = 10, gap = 0.2",
    ));
    assert!(
        joined["elements"].as_u64().unwrap() < 450 && joined["first_step"].as_f64().unwrap() > 1.2
    );
}

/// Over the 50,000 points that were once the limit.
#[test]
fn a_town_of_many_buildings_is_checked() {
    let house = |k: u32| {
        let [x, y] = [k % 115, k / 115].map(|i| 20 + 25 * i);
        format!(
            "[[[{x}, {y}], [{0}, {y}], [{0}, {1}], [{x}, {1}], [{x}, {y}]]]",
            x + 12,
            y + 10
        )
    };
    let houses = Vec::from_iter((0..12_000).map(house)).join(",");
    let folder = Folder::new();
    folder.write(
        "b.geojson",
        format!(r#"{{"type": "MultiPolygon", "coordinates": [{houses}]}}"#),
    );
    folder.write(
        "case.toml",
        "end_time = 1\nscheme.degree = 1\ninitial.depth = { value = 1, regions = [{ outline.file = 'b.geojson', value = 5 }] }
        mesh.polygon = { outline = [[0, 0], [3000, 0], [3000, 3000], [0, 3000]], size = 25, holes.file = 'b.geojson' }",
    );
    assert_near(
        &folder.json("check case.toml")["volume_initial"],
        9e6 - 12_000.0 * 120.0,
        "a town",
    );
}

#[test]
fn check_and_the_report_say_what_was_understood() {
    let folder = case("rdb-upper-widths");
    let said = "column `69928_00060`, in `cfs`; 0.499991 to ";
    let printed = folder.succeeds("check case.toml");
    for words in [
        said,
        "from 2024-02-29T12:00:00Z (t = -43200 s)",
        "at first UTC-05",
        "m³ during the run",
    ] {
        assert!(printed.contains(words), "{printed}");
    }
    folder.succeeds("run case.toml --out out");
    assert!(folder.read("out/report.html").contains("m³ during the run"));
}
