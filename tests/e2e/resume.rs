//! Checkpoints: what resumes, and what is refused.

#![cfg(unix)]

use std::fs;

use crate::flood::{self, ENDLESS};
use crate::folder::expect_status;

const CHECKPOINT: &str = "out/checkpoint.bin";
const SHORT: &str = "run flood.toml --out out --end-time 0.5";

#[test]
fn a_stopped_run_resumes_with_the_same_bits() {
    for signal in ["INT", "TERM"] {
        let folder = flood::folder();
        let child = flood::start(&folder, folder.command(ENDLESS));
        flood::signal(signal, child.id());
        let (_, message) = expect_status(&child.wait_with_output().unwrap(), 1);
        assert!(message.contains("--resume"), "{message}");
        flood::assert_resumes(&folder, |arguments| folder.json(arguments));
    }
}

#[test]
fn a_killed_run_resumes_with_the_same_bits_on_other_threads() {
    let folder = flood::folder();
    let mut child = flood::start(&folder, folder.command(&format!("{ENDLESS} --threads 2")));
    child.kill().unwrap();
    child.wait().unwrap();
    folder.write("broken/checkpoint.bin.part", "cut short");
    flood::assert_resumes(&folder, |arguments| {
        folder.json(&format!("{arguments} --threads 1"))
    });
}

#[test]
fn sources_structures_and_local_steps_resume_with_the_same_bits() {
    let folder = flood::town();
    let mut child = flood::start(&folder, folder.command(ENDLESS));
    child.kill().unwrap();
    child.wait().unwrap();
    flood::assert_resumes(&folder, |arguments| folder.json(arguments));
    let rows = folder.read("broken/sections.csv");
    assert_eq!(rows, folder.read("unbroken/sections.csv"));
    assert!(
        rows.starts_with(
            "time,section,discharge,date\n0.0,\"bridge, old\",0.0,2024-03-01T06:00:00Z\n"
        ),
        "{rows}"
    );
}

#[test]
fn subgrid_resumes_with_the_same_bits_and_maps() {
    let folder = flood::town();
    folder.write(
        "flood.toml",
        folder
            .read("flood.toml")
            .replace("[scheme]", "[scheme]\nname = \"subgrid\""),
    );
    let mut child = flood::start(&folder, folder.command(ENDLESS));
    child.kill().unwrap();
    child.wait().unwrap();
    flood::assert_resumes(&folder, |arguments| folder.json(arguments));
    assert!(folder.read("broken/summary.json").contains("subgrid"));
    assert_eq!(
        folder.read("broken/sections.csv"),
        folder.read("unbroken/sections.csv")
    );
}

/// A limit on a file's size fails a write half-way, as a full disk does.
#[test]
fn a_run_that_could_not_write_resumes_with_the_same_bits() {
    for (blocks, file) in [(8, "fields-00000.vtu"), (200, "gauges.csv")] {
        let folder = flood::folder();
        let limit = format!("ulimit -f {blocks}; exec \"$0\" \"$@\"");
        let output = folder
            .command_under(&["sh", "-c", &limit], ENDLESS)
            .output();
        let (_, message) = expect_status(&output.unwrap(), 1);
        assert!(
            message.contains(&format!("cannot write broken/{file}")),
            "{message}"
        );
        assert!(folder.read("broken/gauges.csv").ends_with('\n'));
        flood::assert_resumes(&folder, |arguments| folder.json(arguments));
    }
}

#[test]
fn a_signal_is_heeded_while_a_large_raster_is_made() {
    let folder = flood::folder();
    folder.write(
        "flood.toml",
        folder.read("flood.toml") + "raster_cell = 0.001\n",
    );
    let mut command = folder.command("run flood.toml --out out --end-time 0.01");
    let child = command
        .stderr(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    // The last checkpoint holds the nodes, and comes just before the rasters.
    while fs::metadata(folder.path(CHECKPOINT)).map_or(true, |file| file.len() < 10_000) {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    flood::signal("TERM", child.id());
    let (_, message) = expect_status(&child.wait_with_output().unwrap(), 1);
    assert!(
        message.contains("add --resume to write them")
            && !folder.path("out/max_depth.tif").exists(),
        "{message}"
    );
}

#[test]
fn two_runs_do_not_share_a_folder() {
    let folder = flood::folder();
    let mut child = flood::start(&folder, folder.command(ENDLESS));
    let second = folder.command(&format!("{ENDLESS} --resume")).output();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(expect_status(&second.unwrap(), 2).1.contains("another run"));
}

#[test]
fn a_damaged_checkpoint_is_refused_by_name() {
    let folder = flood::folder();
    let first = folder.json(SHORT);
    let (whole, resume) = (folder.bytes(CHECKPOINT), format!("{SHORT} --resume"));
    let length = whole.len();
    for place in [0, 16, 20, length / 2, length - 100, length - 6, length - 1] {
        let mut flipped = whole.clone();
        flipped[place] ^= 1;
        for damaged in [&flipped, &whole[..place]] {
            folder
                .write(CHECKPOINT, damaged)
                .fails(&resume, 2, &[CHECKPOINT]);
        }
    }
    flood::assert_same_figures(&folder.write(CHECKPOINT, whole).json(&resume), &first);
    folder
        .write("out/gauges.csv", "time\n")
        .fails(&resume, 2, &["gauges.csv", "changed"]);
    fs::remove_file(folder.path(CHECKPOINT)).unwrap();
    folder.fails(&resume, 2, &["no checkpoint", CHECKPOINT]);
}

#[test]
fn a_foreign_checkpoint_is_refused_by_name() {
    let folder = flood::folder();
    folder.succeeds(SHORT);
    let (case, before) = (folder.read("flood.toml"), folder.bytes(CHECKPOINT));
    let resume = format!("{SHORT} --resume");
    folder.fails(
        &format!("{resume} --degree 1"),
        2,
        &[CHECKPOINT, "another scheme"],
    );
    folder.fails(
        "run vortex --out out --resume",
        2,
        &[CHECKPOINT, "another mesh"],
    );
    folder.fails(
        "run flood.toml --out out --resume --end-time 0.1",
        2,
        &["past the end time"],
    );
    for (old, new, cause) in [
        ("size = 1.1", "size = 2", "another mesh"),
        ("0.03", "0.04", "another case"),
    ] {
        folder
            .write("flood.toml", case.replace(old, new))
            .fails(&resume, 2, &[CHECKPOINT, cause]);
    }
    assert!(folder.bytes(CHECKPOINT) == before);
    folder
        .write("flood.toml", format!("# A new comment\n{case}"))
        .succeeds(&resume);
}
