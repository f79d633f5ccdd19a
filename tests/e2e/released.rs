//! Checkpoints that released versions wrote.

use std::fs;

use serde_json::Value;

use crate::folder::{Folder, expect_status};

/// A copy of a stored case, with its run's files in `out`.
fn stored(name: &str) -> Folder {
    let folder = Folder::new();
    for file in fs::read_dir(format!("{}/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap() {
        let path = file.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        let is_output = ["checkpoint.bin", "gauges.csv"].contains(&name);
        if let Ok(bytes) = fs::read(&path) {
            folder.write(
                &format!("{}/{name}", if is_output { "out" } else { "." }),
                bytes,
            );
        }
    }
    folder
}

/// The summary and the warnings.
fn resume(folder: &Folder, flags: &str) -> (Value, String) {
    let mut command = folder.command(&format!("run case.toml --out out --resume --json {flags}"));
    let (summary, warnings) = expect_status(&command.output().unwrap(), 0);
    (serde_json::from_str(&summary).unwrap(), warnings)
}

fn assert_near(summary: &Value, name: &str, right: f64) {
    let found = summary[name].as_f64().unwrap();
    assert!(
        (found - right).abs() < 1e-12 * right.max(1.0),
        "{name} is {found}, not {right}"
    );
}

#[test]
fn a_checkpoint_of_version_1_opens() {
    let folder = stored("checkpoint-v1");
    assert_eq!(resume(&folder, "").0["state_hash"], "56c6bfe98f8b86e1");
    let further = resume(&folder, "--end-time 0.5").0;
    assert_eq!(further["time"], 0.5);
    assert!((further["volume_final"].as_f64().unwrap() - 3.6).abs() < 1e-13);
}

#[test]
fn a_checkpoint_of_version_1_keeps_its_own_nodes_and_mesh() {
    let folder = stored("checkpoint-v1/triangles");
    let first = resume(&folder, "").0;
    assert_eq!(first["state_hash"], "8dce246bea2e5175");
    for end in [0.2, 0.3] {
        let further = resume(&folder, &format!("--end-time {end}")).0;
        assert_eq!(further["nodes"], first["nodes"]);
        assert!((further["volume_final"].as_f64().unwrap() - 9.6).abs() < 1e-13);
    }
    let afresh = folder.json("run case.toml --out afresh");
    assert!(afresh["elements"].as_u64() < first["elements"].as_u64());
}

/// Its release took cubic feet for cubic metres, and one run must not mix the two.
#[test]
fn a_checkpoint_of_version_1_goes_on_with_its_files_unconverted() {
    let folder = stored("checkpoint-v1/unconverted");
    for end in [12.0, 18.0] {
        let (summary, warnings) = resume(&folder, &format!("--end-time {end}"));
        assert!(warnings.contains("unconverted"), "{warnings}");
        assert_near(&summary, "volume_in", end * end / 360.0);
    }
    let afresh = folder.json("run case.toml --out afresh --end-time 18");
    assert_near(&afresh, "volume_in", 0.9 * 0.3048_f64.powi(3));
}

#[test]
fn a_checkpoint_of_version_2_resumes_on_its_polygon_and_knows_its_case() {
    let folder = stored("checkpoint-v2/polygon");
    let case = folder.read("case.toml");
    folder.write("case.toml", case.replace("0.03", "0.04"));
    folder.fails("run case.toml --out out --resume", 2, &["another case"]);
    let first = resume(folder.write("case.toml", case), "").0;
    assert_eq!(first["state_hash"], "2b13427b881062df");
    for end in [1.5, 2.0] {
        let further = resume(&folder, &format!("--end-time {end}")).0;
        assert!(further["volume_in"].as_f64() < first["volume_in"].as_f64());
        assert!(further["volume_error"].as_f64().unwrap().abs() < 1e-13);
    }
}

/// Its release took the column `cfs` for cubic metres.
#[test]
fn a_checkpoint_of_version_2_resumes_though_its_series_is_read_otherwise() {
    let folder = stored("checkpoint-v2/series");
    let first = resume(&folder, "").0;
    assert_eq!(first["state_hash"], "f9c93b110f683c71");
    assert_near(&first, "volume_in", 100.0);
    let (further, warnings) = resume(&folder, "--end-time 20");
    assert!(warnings.contains("unconverted"), "{warnings}");
    assert_near(&further, "volume_in", 200.0);
}

/// Its release passed over the zone, and so took 1 m³/s where the file gives 2.
#[test]
fn a_checkpoint_of_version_2_goes_on_with_a_warning_if_its_reading_is_lost() {
    let folder = stored("checkpoint-v2/zone");
    assert_near(&resume(&folder, "").0, "volume_in", 10.0);
    for end in [20.0, 30.0] {
        let (further, warnings) = resume(&folder, &format!("--end-time {end}"));
        assert!(warnings.contains("as they are now read"), "{warnings}");
        assert_near(&further, "volume_in", 10.0 + 2.0 * (end - 10.0));
    }
    folder.write("q.csv", folder.read("q.csv").replace("2000", "3000"));
    folder.fails(
        "run case.toml --out out --resume --end-time 40",
        2,
        &["another case"],
    );
}

/// Its release put the outline 463 m from its place.
#[test]
fn a_checkpoint_of_version_2_stays_where_its_datum_put_it() {
    let folder = stored("checkpoint-v2/datum");
    let first = resume(&folder, "").0;
    assert_eq!(first["state_hash"], "d00480733799f7db");
    for end in [2.0, 3.0] {
        let further = resume(&folder, &format!("--end-time {end}")).0;
        assert_near(
            &further,
            "volume_final",
            first["volume_final"].as_f64().unwrap(),
        );
    }
}

/// Its release took an unknown shift between datums as zero, and a flag for a zone.
#[test]
fn a_checkpoint_of_version_2_resumes_though_a_new_run_is_refused() {
    let folder = stored("checkpoint-v2/refused");
    folder.fails("check case.toml", 2, &["+towgs84"]);
    for end in [2.0, 3.0] {
        let (further, warnings) = resume(&folder, &format!("--end-time {end}"));
        assert!(
            warnings.contains("a new run would be refused"),
            "{warnings}"
        );
        assert_near(&further, "volume_in", end);
    }
}
