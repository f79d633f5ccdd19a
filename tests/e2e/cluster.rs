//! Runs under a real `mpirun`, on this machine alone.

use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use crate::flood::{self, ENDLESS};
use crate::folder::{Folder, expect_status};

fn mpirun(folder: &Folder, ranks: usize, arguments: &str) -> Command {
    let launcher = concat!(env!("CARGO_MANIFEST_DIR"), "/mpirun-here");
    folder.command_under(&[launcher, "-n", &ranks.to_string()], arguments)
}

#[track_caller]
fn json(folder: &Folder, ranks: usize, arguments: &str) -> Value {
    let output = mpirun(folder, ranks, &format!("{arguments} --json")).output();
    let summary: Value = serde_json::from_str(&expect_status(&output.unwrap(), 0).0).unwrap();
    assert_eq!(summary["ranks"], ranks);
    summary
}

/// A run without a launcher, by the build without MPI if `SHOAL_SERIAL` names one.
fn serial(folder: &Folder, arguments: &str) -> Value {
    let Some(program) = env::var_os("SHOAL_SERIAL") else {
        return folder.json(arguments);
    };
    let mut command = Command::new(program);
    command
        .args(arguments.split(' '))
        .arg("--json")
        .current_dir(folder.path(""));
    serde_json::from_str(&expect_status(&command.output().unwrap(), 0).0).unwrap()
}

/// The one message of a run that must fail with `status`.
#[track_caller]
fn message(mut command: Command, status: i32) -> String {
    let (out, err) = expect_status(&command.output().unwrap(), status);
    let lines: Vec<_> = err
        .lines()
        .filter(|line| line.starts_with("error: "))
        .collect();
    assert!(out.is_empty() && lines.len() == 1, "{out}\n{err}");
    lines[0].to_owned()
}

#[test]
fn built_in_cases_give_the_same_bits_on_any_ranks() {
    let folder = Folder::new();
    for arguments in [
        "run vortex --cells 16 --end-time 0.1",
        "run thacker --cells 12 --end-time 0.5",
    ] {
        let alone = serial(&folder, arguments);
        for ranks in 1..=4 {
            flood::assert_same_figures(&json(&folder, ranks, arguments), &alone);
        }
    }
}

#[test]
fn sources_structures_and_local_steps_write_the_same_files_on_any_ranks() {
    let folder = flood::town();
    let alone = serial(&folder, "run flood.toml --out alone");
    for ranks in 2..=3 {
        let summary = json(&folder, ranks, &format!("run flood.toml --out {ranks}"));
        flood::assert_same_figures(&summary, &alone);
        flood::assert_same_files(&folder, ["alone", &ranks.to_string()]);
        assert!(
            folder.read("alone/report-frames.txt")
                == folder.read(&format!("{ranks}/report-frames.txt"))
        );
        assert_eq!(
            folder.read(&format!("{ranks}/sections.csv")),
            folder.read("alone/sections.csv")
        );
    }
}

/// The inlet is a whole side, which the curve's two ends share, and the far ranks start dry.
#[test]
fn a_flood_writes_the_same_files_on_any_ranks() {
    let folder = flood::folder();
    let alone = serial(&folder, "run flood.toml --out alone");
    for ranks in 1..=4 {
        let summary = json(&folder, ranks, &format!("run flood.toml --out {ranks}"));
        flood::assert_same_figures(&summary, &alone);
        flood::assert_same_files(&folder, ["alone", &ranks.to_string()]);
        assert!((summary["volume_in"].as_f64().unwrap() - 1.75).abs() < 1e-12);
    }
    assert_eq!(
        folder.read("4/fields-00004.pvtu").matches("<Piece").count(),
        4
    );
}

#[test]
fn rain_and_threads_inside_ranks_change_nothing() {
    let case = r#"
        end_time = 0.05
        mesh.rectangle = { x = [0, 4], y = [0, 4], cells = [40, 40] }
        initial.depth = "if(x + y < 3, 1, 0)"
        boundary.left = "open"
        sources.rain = 0.01
        scheme.degree = 1
        output.every = 1
    "#;
    let folder = Folder::new();
    let alone = serial(folder.write("rain.toml", case), "run rain.toml");
    flood::assert_same_figures(&json(&folder, 2, "run rain.toml --threads 2"), &alone);
}

#[test]
fn a_rank_may_have_no_elements() {
    let folder = Folder::new();
    let arguments = "run thacker --cells 1 --end-time 0.1";
    let alone = serial(&folder, &format!("{arguments} --out alone"));
    flood::assert_same_figures(&json(&folder, 4, &format!("{arguments} --out 4")), &alone);
    flood::assert_same_files(&folder, ["alone", "4"]);
    flood::assert_same_figures(
        &json(&folder, 3, &format!("{arguments} --out 4 --resume")),
        &alone,
    );
}

#[test]
fn a_checkpoint_resumes_on_any_ranks() {
    let folder = flood::folder();
    json(&folder, 3, "run flood.toml --out broken --end-time 1");
    flood::assert_resumes(&folder, |arguments| serial(&folder, arguments));
    flood::assert_resumes(&folder, |arguments| json(&folder, 4, arguments));
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_to_one_rank_ends_all_and_the_run_resumes() {
    for signal in ["KILL", "TERM"] {
        let folder = flood::folder();
        let launcher = flood::start(&folder, mpirun(&folder, 3, ENDLESS));
        let ranks =
            fs::read_to_string(format!("/proc/{0}/task/{0}/children", launcher.id())).unwrap();
        flood::signal(signal, ranks.split(' ').nth(1).unwrap().parse().unwrap());
        assert!(!launcher.wait_with_output().unwrap().status.success());
        flood::assert_resumes(&folder, |arguments| json(&folder, 2, arguments));
    }
}

#[test]
fn a_fault_ends_all_ranks_with_one_message() {
    let folder = flood::folder();
    folder.write("taken/summary.json", "{}");
    for (arguments, status, words) in [
        ("run vortex --degree 5", 2, "1 to 4"),
        ("run missing.toml", 2, "missing.toml"),
        ("run flood.toml --out taken", 2, "earlier results"),
        ("list", 2, "only `shoal run`"),
        ("run parabolic-bowl --scheme high-order", 1, "x = "),
    ] {
        let message = message(mpirun(&folder, 3, arguments), status);
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_fault_on_one_rank_ends_all_with_one_message() {
    let folder = flood::folder();
    let case = folder.read("flood.toml");
    folder
        .write("missing/notes.txt", "")
        .write("changed/flood.toml", case.replace("0.03", "0.04"))
        .write("apart/flood.toml", case);
    // The second rank works in another folder, as on a cluster without a shared file system.
    for (elsewhere, status, words) in [
        ("missing", 2, ["flood.toml", "on rank 1"]),
        ("changed", 2, ["different cases", "0 and 1"]),
        ("apart", 1, ["cannot write", "on rank 1"]),
    ] {
        let (mut command, second) = (
            mpirun(&folder, 1, "run flood.toml"),
            folder.command("run flood.toml"),
        );
        command
            .args([":", "-n", "1", "-wdir"])
            .arg(folder.path(elsewhere));
        command.arg(second.get_program()).args(second.get_args());
        let message = message(command, status);
        assert!(words.iter().all(|word| message.contains(word)), "{message}");
    }
}
