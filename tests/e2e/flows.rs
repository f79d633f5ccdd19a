//! `flows.csv`, and structures that remember what they have done.

use serde_json::Value;

use crate::folder::Folder;

/// A breach that opens at about 20 s and grows until 80 s, and a pump that starts at about 10 s and runs on
/// below the level that started it.
const POLDER: &str = r#"
end_time = 100
mesh.rectangle = { x = [0, 60], y = [0, 20], cells = [6, 2] }
bed.manning = 0.03
initial.surface = "if(x < 20, 2, 0.5)"
boundary.left = { type = "discharge", rate = { file = "river.csv", steps = true } }
output = { gauge_every = 5, sections = { levee = [[20, 0], [20, 20]] } }

[structures]
levee = { type = "weir", line = [[20, 0, 3], [20, 20, 3.2]], crest = "line", breach = { at = [20, 8], surface = 2.2, width = 6, floor = 1, duration = 60 } }
"lift, old" = { type = "pump", ends = [[10, 15], [50, 15]], rate = 0.5, on = 2.1, off = 0.2 }
"#;

fn polder() -> Folder {
    let folder = Folder::new();
    folder
        .write("polder.toml", POLDER)
        .write("river.csv", "t,q\n0,4\n32,0\n100,0\n");
    folder
}

/// The time and the discharge of each row with this name.
fn rows(file: &str, name: &str) -> Vec<[f64; 2]> {
    let row = |line: &str| {
        let (time, discharge) = line.split_once(&format!(",{name},"))?;
        Some([time, discharge].map(|cell| cell.parse().unwrap()))
    };
    file.lines().filter_map(row).collect()
}

#[test]
fn the_rows_add_up_to_the_summary_and_the_report_plots_them() {
    let folder = polder();
    let summary = folder.json("run polder.toml --out out");
    let file = folder.read("out/flows.csv");
    assert!(file.starts_with("time,name,discharge\n5.0,left,"), "{file}");
    for (name, cell) in [
        ("left", "left"),
        ("levee", "levee"),
        ("lift, old", "\"lift, old\""),
    ] {
        let volume: f64 = rows(&file, cell).iter().map(|row| 5.0 * row[1]).sum();
        let booked = summary["flows"][name].as_f64().unwrap();
        assert!(
            booked > 10.0 && (volume / booked - 1.0).abs() < 1e-12,
            "{name}: {volume} {booked}"
        );
        assert!(
            folder
                .read("out/report.html")
                .contains(&format!("{name}: discharge"))
        );
    }
    assert!((rows(&file, "left")[6][1] - 4.0 * 2.0 / 5.0).abs() < 1e-12);
    assert_eq!(rows(&file, "levee")[2], [15.0, 0.0]);
    let across = rows(&folder.read("out/sections.csv"), "levee");
    assert!(
        (across[3][1] - 0.5).abs() < 1e-12,
        "only the pump passes: {across:?}"
    );
}

#[test]
fn a_growing_breach_and_a_running_pump_resume_with_the_same_bits() {
    let folder = polder();
    let unbroken = folder.json("run polder.toml --out unbroken");
    folder.json("run polder.toml --out broken --end-time 70");
    let resumed = folder.json("run polder.toml --out broken --resume");
    let outcome = |summary: &Value| [summary["state_hash"].clone(), summary["flows"].clone()];
    assert_eq!(outcome(&resumed), outcome(&unbroken));
    for file in ["flows.csv", "sections.csv"] {
        assert_eq!(
            folder.read(&format!("broken/{file}")),
            folder.read(&format!("unbroken/{file}"))
        );
    }
}
