//! A small flood, and the means to break off its run and compare it with an unbroken one.

use std::fs;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use serde_json::Value;

use crate::folder::Folder;

/// Far too long to finish, so a signal always finds it running.
pub const ENDLESS: &str = "run flood.toml --out broken --end-time 40000";

/// A folder with `flood.toml` in it.
pub fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("flood.toml", include_str!("../cases/flood.toml"));
    folder
}

/// The same with the case that has every kind of source and structure.
pub fn town() -> Folder {
    let folder = Folder::new();
    folder.write("flood.toml", include_str!("../cases/town.toml"));
    folder
}

/// The time of the last whole gauge row in `broken`.
fn time_reached(folder: &Folder) -> f64 {
    let rows = fs::read_to_string(folder.path("broken/gauges.csv")).unwrap_or_default();
    let time = |row: &str| row.split_once(',')?.0.parse().ok();
    rows.lines().rev().find_map(time).unwrap_or(0.0)
}

/// Starts a run into `broken`, and returns once it is past its second checkpoint.
pub fn start(folder: &Folder, mut command: Command) -> Child {
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    while time_reached(folder) < 1.1 {
        assert!(
            child.try_wait().unwrap().is_none(),
            "{:?}",
            child.wait_with_output()
        );
        sleep(Duration::from_millis(5));
    }
    child
}

pub fn signal(name: &str, process: u32) {
    let kill = format!("kill -{name} {process}");
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
}

/// Resumes `broken` through `run`, which returns the summary, and compares it with an unbroken run.
#[track_caller]
pub fn assert_resumes(folder: &Folder, run: impl Fn(&str) -> Value) {
    let arguments = format!(
        "run flood.toml --end-time {}",
        time_reached(folder).ceil() + 1.0
    );
    let resumed = run(&format!("{arguments} --out broken --resume"));
    let unbroken = folder.json(&format!("{arguments} --out unbroken --overwrite"));
    assert_same_figures(&resumed, &unbroken);
    assert_same_files(folder, ["broken", "unbroken"]);
}

#[track_caller]
pub fn assert_same_figures(first: &Value, second: &Value) {
    let exact = [
        "state_hash",
        "time",
        "steps",
        "stages",
        "min_depth",
        "max_speed",
        "volume_in",
        "volume_final",
        "element_updates",
        "flows",
        "max_speed_at",
    ];
    for name in exact {
        assert!(!first[name].is_null(), "{name}");
        assert_eq!(first[name], second[name], "{name}");
    }
    assert_eq!(first["errors"], second["errors"]);
}

#[track_caller]
pub fn assert_same_files(folder: &Folder, outputs: [&str; 2]) {
    for name in [
        "gauges.csv",
        "max_depth.tif",
        "max_speed.tif",
        "arrival_time.tif",
        "max_surface.tif",
        "max_hazard.tif",
    ] {
        let [first, second] = outputs.map(|output| folder.bytes(&format!("{output}/{name}")));
        assert!(first == second, "{name} differs");
    }
    let [first, second] =
        outputs.map(|output| std::fs::read(folder.path(&format!("{output}/fields.nc"))).ok());
    assert!(first == second, "fields.nc differs");
    let [first, second] = outputs.map(|output| {
        folder
            .read(&format!("{output}/fields.pvd"))
            .replace(".pvtu", ".vtu")
    });
    assert_eq!(first, second);
}
