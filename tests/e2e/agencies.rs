//! Ordinary files that are easily misread. Each gives the right result, or a message that names the cause.

use std::fs;

use crate::folder::{Folder, expect_status};

/// A copy of a folder in `cases/agencies`.
fn case(name: &str) -> Folder {
    Folder::copy_of(&format!("cases/agencies/{name}"))
}

fn edited(name: &str, file: &str, from: &str, to: &str) -> Folder {
    let folder = case(name);
    assert!(folder.read(file).contains(from));
    folder.write(file, folder.read(file).replace(from, to));
    folder
}

/// All that `check` prints.
fn checked(folder: &Folder) -> String {
    let (out, err) = expect_status(&folder.command("check case.toml").output().unwrap(), 0);
    out + &err
}

#[track_caller]
fn assert_near(found: &serde_json::Value, expected: f64, name: &str) {
    assert!(
        (found.as_f64().unwrap() - expected).abs() <= 1e-5 * expected,
        "{name}: {found}"
    );
}

#[test]
fn terrain_and_meshes_hold_the_right_water() {
    for (name, volume) in [
        ("geotiff-z-scale", 1600.0 * (20.0 - 12.5)),
        ("dem-in-feet", 180.0 * 180.0 * (12.0 - 10.0)),
        ("2dm-element-heights", 200.0),
        ("gis-outline", 64_800.0),
        ("xyz-north-east", 5000.0),
    ] {
        assert_near(
            &case(name).json("check case.toml")["volume_initial"],
            volume,
            name,
        );
    }
    let bridged = edited(
        "geotiff-alpha-advice",
        "case.toml",
        ".tif\"",
        ".tif\", fill = 10",
    );
    assert_near(
        &bridged.json("check case.toml")["volume_initial"],
        16_000.0,
        "the void",
    );
}

#[test]
fn series_bring_the_right_water() {
    for (name, volume) in [
        ("dated-series-misaligned", 0.0),
        ("usgs-rdb", 203_881.0),
        ("usgs-clock-change", 203_881.0),
        ("series-mm-ss", 18_000.0),
        ("series-iso-zone", 18_000.0),
        ("series-unit-unwarned", 18_000.0 * 0.3048_f64.powi(3)),
        ("rain-blocks", 100_000.0),
    ] {
        assert_near(&case(name).json("run case.toml")["volume_in"], volume, name);
    }
    let as_it_comes = edited(
        "usgs-clock-change",
        "case.toml",
        ", column = 5, time_column = 3, scale = 0.0283168",
        "",
    );
    assert_near(
        &as_it_comes.json("run case.toml")["volume_in"],
        203_881.0,
        "no keys",
    );
}

#[test]
fn check_lists_conversions_and_doubts() {
    for (name, words) in [
        (
            "dem-in-feet",
            "converted   dem.tif: values in `ftUS`, multiplied by 0.3048006",
        ),
        (
            "dated-series-misaligned",
            "late.csv: it begins at 2024-03-01T06:00:00Z, which is t = 21600 s",
        ),
        (
            "asc-prj-feet",
            "dem.asc: the coordinates are in feet, but are taken as metres",
        ),
        // 1 / cos(53.09°) is 1.665, and the ellipsoid adds a little.
        (
            "geotiff-web-mercator",
            "(Web Mercator) distorts lengths by up to 66.6%",
        ),
        ("landcover-as-manning", "is 41 at"),
        (
            "adcirc-river",
            "`land_2` is marked as a river, but has no condition",
        ),
    ] {
        let printed = checked(&case(name));
        assert!(printed.contains(words), "{printed}");
    }
    for mended in [
        edited(
            "adcirc-river",
            "case.toml",
            "[boundary]",
            "[boundary]\nland_2 = { type = 'discharge', rate = 1 }",
        ),
        edited(
            "landcover-as-manning",
            "case.toml",
            ".asc\"",
            ".asc\", classes = { 41 = 0.1, 82 = 0.035 }",
        ),
    ] {
        assert!(!checked(&mended).contains("warning"));
    }
}

#[test]
fn a_palette_gives_its_indices() {
    let hash = |folder: Folder| {
        folder.write("case.toml", folder.read("case.toml") + "u = 1\n");
        folder.json("run case.toml")["state_hash"].clone()
    };
    let with_n = |n| {
        hash(edited(
            "geotiff-palette",
            "case.toml",
            "{ file = \"cover.tif\", scale = 0.01 }",
            n,
        ))
    };
    let found = hash(case("geotiff-palette"));
    assert!(found == with_n("0.03") && found != with_n("0.04"));
}

#[test]
fn partitions_leave_the_boundaries_their_numbers() {
    let folder = case("gmsh-partition-numbers");
    let mesh = folder.json("mesh m.msh");
    assert_eq!(
        mesh["boundaries"]
            .as_object()
            .unwrap()
            .keys()
            .collect::<Vec<_>>(),
        ["1", "2", "3", "4"]
    );
    folder.succeeds("check case.toml");
}

#[test]
fn what_cannot_be_right_is_refused() {
    for (name, words) in [
        (
            "geotiff-alpha-advice",
            "dem.tif: has no data (NODATA) under the mesh at (500015, 4000025)",
        ),
        ("series-missing-mark", "q.csv:3: a value is missing"),
        ("epsg-geographic", "is a system in degrees"),
        ("rectangle-past-limit", "beyond the limit"),
    ] {
        case(name).fails("check case.toml", 2, &[words]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_job_that_does_not_fit_is_refused_before_it_allocates() {
    let refusal = |folder: &Folder| {
        let limited = ["sh", "-c", "ulimit -v 2000000; exec \"$0\" \"$@\""];
        expect_status(
            &folder
                .command_under(&limited, "run case.toml --threads 2")
                .output()
                .unwrap(),
            2,
        )
        .1
    };
    let folder = case("memory-abort");
    assert!(refusal(&folder).contains("allows, 1953 MiB"));
    let small = folder.read("case.toml").replace("4000", "2");
    folder.write("case.toml", small.clone() + "[output]\nraster_cell = 0.001");
    assert!(refusal(&folder).contains("raster_cell"));
    folder.write("case.toml", small + "[bed]\nelevation.file = 'huge.asc'");
    fs::File::create(folder.path("huge.asc"))
        .unwrap()
        .set_len(3 << 30)
        .unwrap();
    assert!(refusal(&folder).contains("cut it to the model's area"));
}
