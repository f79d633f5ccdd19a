//! The studies on outside data, given stand-ins for it.

use std::fs;

use shoal_verify::{Findings, Size, Suite, studies};

fn run(study: &str, files: &[(&str, String)]) -> Findings {
    let data = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = data.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let suite = Suite::new().size(Size::Quick).data(data.path());
    suite
        .run(&[studies::find(study).unwrap()])
        .studies
        .remove(0)
}

fn failures(findings: &Findings) -> String {
    findings
        .failures()
        .map(|check| format!("{check}\n"))
        .collect()
}

/// A level tank 1 cm deep, in which nothing happens but that gauge 7 reads 3 cm at the end.
fn calm_monai() -> [(&'static str, String); 3] {
    [
        (
            "monai/Benchmark_2_Bathymetry.txt",
            "0 0 0.01\n6 0 0.01\n0 4 0.01\n6 4 0.01",
        ),
        ("monai/Benchmark_2_input.txt", "0 0\n22.5 0"),
        (
            "monai/output_ch5-7-9.txt",
            "0 0 0 0\n1 0 0 0\n2 0 0 0\n22.5 0 3 0\n30 9 9 9",
        ),
    ]
    .map(|(name, text)| (name, text.to_owned()))
}

#[test]
fn absent_data_skips_each_study_and_says_so() {
    for study in ["monai", "plane-beach", "sill"] {
        let findings = run(study, &[]);
        assert!(findings.checks.is_empty());
        assert!(findings.skipped.unwrap().contains("where to get it"));
    }
}

#[test]
fn damaged_data_is_refused_by_name() {
    for (file, text, expected) in [
        (
            0,
            "0 0 1\n3 0 1\n0 4 1\n3 4 1",
            "Bathymetry.txt: does not cover the mesh at (5.488, 0)",
        ),
        (
            1,
            "0 0\n9 0",
            "input.txt: runs from 0 to 9, but must cover 0 to 22.5",
        ),
        (1, "0 0\n1 x\n2 0\n23 0", "input.txt:2: column 2 holds `x`"),
        (
            2,
            "0 0 0\n23 0 0",
            "7-9.txt: has 3 column(s), but 4 are needed",
        ),
        (2, "", "7-9.txt: is empty"),
    ] {
        let mut files = calm_monai();
        files[file].1 = text.to_owned();
        let failures = failures(&run("monai", &files));
        assert!(failures.contains(expected), "{failures}");
    }
    assert!(failures(&run("monai", &calm_monai()[1..])).contains("Bathymetry.txt is missing"));
}

#[test]
fn monai_fails_where_the_records_disagree() {
    let failures = failures(&run("monai", &calm_monai()));
    for expected in [
        "gauge 7 RMS (cm): expected at most 4.000e-1, measured 1.500",
        "gauge 7 peak (cm): expected 3.000 ± 10%",
        "run-up (cm): expected between 8.000 and 10.00",
        "measured -1.000",
    ] {
        assert!(failures.contains(expected), "{failures}");
    }
    assert!(!failures.contains("gauge 5 RMS"), "{failures}");
}

#[test]
fn the_beach_follows_the_run_up_law() {
    // Synolakis's R = 2.831 sqrt(cot β) H^(5/4), as the highest point of otherwise flat profiles.
    let law = 2.831 * 19.85_f64.sqrt() * 0.019_f64.powf(1.25);
    let row = |x: f64, surface: f64| format!("{x}{}\n", format!(" {surface}").repeat(8));
    let files = [
        ("canonical_profiles.txt", row(-1.8, law) + &row(20.0, 0.0)),
        ("canonical_ts.txt", "0 0 0 0\n120 0 120 0".to_owned()),
    ];
    let findings = run("plane-beach", &files);
    assert!(findings.checks[0].name.ends_with("run-up") && findings.checks[0].passed);
    assert!(failures(&findings).contains("worst RMS"));
}
