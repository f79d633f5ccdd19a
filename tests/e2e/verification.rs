//! `shoal verify`, `shoal operators` and `shoal score`.

use crate::folder::{Folder, expect_status};

#[test]
fn verify_needs_no_files_and_writes_each_kind_of_report() {
    let folder = Folder::new();
    let document =
        folder.json("verify parabolic-bowl operators --quick --junit ci/junit.xml --report report");
    assert_eq!(document["passed"], true);
    let bowl = &document["studies"][1];
    assert_eq!(
        (&bowl["name"], &bowl["passed"]),
        (&"parabolic-bowl".into(), &true.into())
    );
    assert_eq!(bowl["rows"][1]["cells"], 64);
    assert!(bowl["rows"][1]["rate"].is_f64());
    assert!(
        folder
            .read("ci/junit.xml")
            .contains(r#"<testsuite name="parabolic-bowl""#)
    );
    let page = folder.read("report/index.html");
    assert!(page.find("Studies:").unwrap() < page.find("<svg").unwrap());
    assert!(!page.contains("<script") && !page.contains("href=\"http") && !page.contains("src="));
    assert!(
        folder
            .read("report/tables/parabolic-bowl-1.csv")
            .starts_with("case,scheme,degree,cells,steps,l2_h,rate\n")
    );
    assert!(
        folder
            .read("report/tables/ledger.tex")
            .contains(r"\begin{tabular}")
    );
}

#[test]
fn a_moved_reference_fails_by_name_until_it_is_blessed() {
    let (folder, snapshot) = (
        Folder::new(),
        "reference-data/snapshots/parabolic-bowl.snap",
    );
    let name = "parabolic-bowl paper-node N=3 cells=64 l2_h";
    folder.fails(
        "verify parabolic-bowl --quick --bless",
        2,
        &["--references"],
    );
    folder.write(
        snapshot,
        format!("---\nsource: a\n---\nformat 1\n{name} = 1.000e-2 ± 15%\n"),
    );
    let output = folder
        .command("verify parabolic-bowl --quick")
        .output()
        .unwrap();
    let (printed, _) = expect_status(&output, 1);
    assert!(
        printed.contains(&format!(
            "{name} (reference): expected 1.000e-2 ± 10%, measured 3."
        )),
        "{printed}"
    );
    folder.succeeds("verify parabolic-bowl --quick --bless");
    assert!(folder.read(snapshot).contains(&format!("{name} = 3.")));
    folder.succeeds("verify parabolic-bowl --quick");
    folder.write(snapshot, "damaged");
    let output = folder.command("verify parabolic-bowl").output().unwrap();
    assert!(expect_status(&output, 2).1.contains("parabolic-bowl.snap"));
}

#[test]
fn a_line_that_no_check_reads_a_missing_one_and_an_edited_band_each_fail() {
    let (folder, snapshot) = (
        Folder::new(),
        "reference-data/snapshots/parabolic-bowl.snap",
    );
    let stored = include_str!("../../reference-data/snapshots/parabolic-bowl.snap");
    let line = stored
        .lines()
        .find(|line| line.contains("cells=32") && line.contains('%'))
        .unwrap();
    for edited in [
        format!("{line}\n{}", line.replace("cells=32", "cells=33")),
        String::new(),
        line.replace("± ", "± 1"),
    ] {
        let output = folder
            .write(snapshot, stored.replace(line, &edited))
            .command("verify parabolic-bowl --quick")
            .output();
        let (printed, _) = expect_status(&output.unwrap(), 1);
        assert_eq!(printed.matches("(reference)").count(), 1, "{printed}");
    }
}

#[test]
fn references_of_format_1_open() {
    let folder = Folder::new();
    folder.write(
        "old/parabolic-bowl.snap",
        include_str!("../references-v1/parabolic-bowl.snap"),
    );
    folder.succeeds("verify parabolic-bowl --quick --references old");
    // As if the study had gained its runs on 64 cells since.
    let stored = folder.read("old/parabolic-bowl.snap");
    let older: Vec<_> = stored
        .lines()
        .filter(|line| !line.contains("cells=64"))
        .collect();
    folder
        .write("old/parabolic-bowl.snap", older.join("\n"))
        .succeeds("verify parabolic-bowl --quick --references old");
}

#[test]
fn references_of_format_2_open() {
    let stored = include_str!("../references-v2/parabolic-bowl.snap");
    Folder::new()
        .write("old/parabolic-bowl.snap", stored)
        .succeeds("verify parabolic-bowl --quick --references old");
}

#[test]
fn format_1_does_not_hide_a_moved_value_behind_a_wide_band() {
    let (folder, stored) = (
        Folder::new(),
        include_str!("../../reference-data/snapshots/sine-wave.snap"),
    );
    let line = stored
        .lines()
        .find(|line| line.contains("cells=8 "))
        .unwrap();
    let (name, rest) = line.split_once(" = ").unwrap();
    let value: f64 = rest.split(' ').next().unwrap().parse().unwrap();
    for (factor, status) in [(1.0, 0), (1.12, 1)] {
        let text = format!(
            "---\n---\nformat 1\n{name} = {:.3e} ± 15%\n",
            factor * value
        );
        let mut command = folder
            .write("old/sine-wave.snap", text)
            .command("verify sine-wave --quick --references old");
        expect_status(&command.output().unwrap(), status);
    }
}

#[test]
fn a_named_study_needs_its_data() {
    Folder::new().write("data/other.txt", "").fails(
        "verify monai --data data",
        2,
        &["Benchmark_2_input.txt"],
    );
}

#[test]
fn bad_arguments_get_one_line_before_anything_runs() {
    let folder = Folder::new();
    folder.write("file", "");
    let faults = [
        ("verify vortx", "did you mean"),
        ("verify --data nowhere", "nowhere"),
        ("verify --report file/report", "cannot write"),
        ("verify --junit .", "cannot write"),
        ("operators --degree 5", "1 to 4"),
        ("operators --degree 2 --nodes gauss", "legendre"),
        ("score vortx file", "did you mean"),
        ("score vortex missing.csv", "missing.csv"),
        ("score bump file", "no exact solution"),
    ];
    for (arguments, complaint) in faults {
        assert_eq!(
            folder.fails(arguments, 2, &[complaint]).lines().count(),
            1,
            "{arguments}"
        );
    }
}

#[test]
fn the_printed_operators_sum_by_parts() {
    let folder = Folder::new();
    let document = folder.json("operators --degree 3 --nodes lobatto");
    assert_eq!(document["weights"].as_array().unwrap().len(), 15);
    for (matrix, boundary) in [
        ("q_r", "b_r"),
        ("q_s", "b_s"),
        ("q_low_r", "b_r"),
        ("q_low_s", "b_s"),
    ] {
        let q: Vec<Vec<f64>> = serde_json::from_value(document[matrix].clone()).unwrap();
        for j in 0..15 {
            let column: f64 = q.iter().map(|row| row[j]).sum();
            assert!((column - document[boundary][j].as_f64().unwrap()).abs() < 1e-15);
        }
    }
    assert!(
        folder
            .succeeds("operators --degree 2 --interval")
            .contains("1.333333333333333")
    );
}

#[test]
fn score_finds_the_order_of_a_planted_error() {
    let folder = Folder::new();
    for cells in [20, 40] {
        let dx = 10.0 / f64::from(cells);
        let row = |k| {
            // The bowl at t = 0, centred on x = -1.
            let x = -5.0 + dx * (f64::from(k) + 0.5);
            format!(
                "{x} {}\n",
                (8.0 - 2.0 * (x + 1.0) * (x + 1.0)).max(0.0) + dx * dx
            )
        };
        folder.write(
            &format!("{cells}.txt"),
            format!("# x h\n{}", (0..cells).map(row).collect::<String>()),
        );
    }
    let rows = &folder.json("score parabolic-bowl 20.txt 40.txt --end-time 0")["rows"];
    assert!((rows[0]["l2_h"].as_f64().unwrap() - 0.25 * 10.0_f64.sqrt()).abs() < 1e-12);
    assert!((rows[1]["rate"].as_f64().unwrap() - 2.0).abs() < 1e-12);
}

#[test]
fn score_takes_the_exact_solution_of_a_case_file() {
    let folder = Folder::new();
    folder.write(
        "rain.toml",
        "end_time = 2\n[mesh]\nrectangle = { x = [0, 2], y = [0, 2], cells = [2, 2] }\n\
         [initial]\ndepth = 1\n[sources]\nrain = 0.25\n[exact]\ndepth = \"1 + t / 4\"\n",
    );
    folder.write("out.csv", "x,y,h,area\n1,1,1.75,4\n");
    assert_eq!(
        folder.json("score rain.toml out.csv")["rows"][0]["l2_h"],
        0.5
    );
}
