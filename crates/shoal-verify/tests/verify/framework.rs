//! Checks can fail, blessing has limits, and reports keep text as text.

use std::fs;
use std::sync::{Arc, Barrier, Mutex};

use shoal::{Mesh, Problem};
use shoal_verify::{Error, Event, Report, Row, Study, Suite, TestCase, TestRun, Tolerance};

fn study(error: f64, rate: f64) -> [Study; 1] {
    [Study::new("trial", "A trial", move |_, findings| {
        findings.reference("wave N=3 cells=64 l2_h", error, Tolerance::Percent(1.0));
        findings.at_least("rate", rate, 3.0);
        Ok(())
    })]
}

fn failures(report: &Report) -> String {
    report.studies[0]
        .failures()
        .map(|check| format!("{check}\n"))
        .collect()
}

#[test]
fn a_reference_holds_within_its_tolerance_and_a_failure_gives_both_values() {
    let folder = tempfile::tempdir().unwrap();
    let run = |error| {
        Suite::new()
            .references(folder.path())
            .run(&study(error, 4.0))
    };
    assert!(failures(&run(2e-3)).contains("--bless"));
    assert!(
        Suite::new()
            .bless(folder.path())
            .run(&study(2e-3, 4.0))
            .passed()
    );
    assert!(run(2.019e-3).passed());
    assert_eq!(
        run(2.019e-3).studies[0].snapshot(),
        run(2e-3).studies[0].snapshot()
    );
    assert_eq!(
        failures(&run(2.03e-3)),
        "wave N=3 cells=64 l2_h (reference): expected 2.000e-3 ± 1%, measured 2.030e-3\n"
    );
    assert!(!run(1.9e-3).passed() && !run(f64::NAN).passed());
}

#[test]
fn blessing_cannot_hide_a_lost_order_or_a_nan() {
    let folder = tempfile::tempdir().unwrap();
    for (error, rate) in [(2e-3, 2.0), (2e-3, f64::NAN), (f64::NAN, 4.0)] {
        assert!(
            !Suite::new()
                .bless(folder.path())
                .run(&study(error, rate))
                .passed()
        );
        assert!(!folder.path().join("trial.snap").exists());
    }
}

#[test]
fn a_damaged_snapshot_is_named() {
    let folder = tempfile::tempdir().unwrap();
    for (body, complaint) in [
        ("format 3\n", "format 2"),
        ("format 1\na = x ± 1%\n", "line 5"),
        ("format 1\na = 1 ± 1\na = 2 ± 1\n", "twice"),
    ] {
        fs::write(
            folder.path().join("trial.snap"),
            format!("---\nsource: a\n---\n{body}"),
        )
        .unwrap();
        let failures = failures(&Suite::new().references(folder.path()).run(&study(1.0, 4.0)));
        assert!(
            failures.contains("trial.snap") && failures.contains(complaint),
            "{failures}"
        );
    }
}

#[test]
fn a_study_that_stops_or_checks_nothing_fails() {
    let stops = Study::new("stops", "", |_, _| Err(Error::Input("no luck".to_owned())));
    assert!(failures(&Suite::new().run(&[stops])).contains("no luck"));
    assert!(
        !Suite::new()
            .run(&[Study::new("idle", "", |_, _| Ok(()))])
            .passed()
    );
}

#[test]
fn reports_keep_text_as_text() {
    let study = Study::new("../a<b", "", |_, findings| {
        findings.table(
            "T",
            [Row::new()
                .with("l2_h", -1.5e-3)
                .with("name", "=1|<b>&\"x\",5%")],
        );
        findings.at_most("<b>\u{1}", 2.0, 1.0);
        Ok(())
    });
    let (report, folder) = (
        Suite::new().figures().run(&[study]),
        tempfile::tempdir().unwrap(),
    );
    report.write(folder.path()).unwrap();
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(
        read("tables/---a-b-1.csv"),
        "l2_h,name\n-1.5e-3,\"'=1|<b>&\"\"x\"\",5%\"\n"
    );
    assert!(read("tables/---a-b-1.md").contains(r#"| -1.500e-3 | =1\|\<b\>\&"x",5% |"#));
    assert!(
        read("tables/---a-b-1.tex")
            .contains(r"$-1.500 \times 10^{-3}$ & =1\textbar{}\textless{}b\textgreater{}\&")
    );
    for page in [read("index.html"), report.junit()] {
        assert!(page.contains("&lt;b&gt;") && !page.contains("<b>") && !page.contains('\u{1}'));
    }
    assert!(report.junit().contains(r#"failures="1""#));
    let json = report.json();
    assert_eq!(json["passed"], false);
    assert_eq!(json["studies"][0]["rows"][0]["l2_h"], -1.5e-3);
}

#[test]
fn two_cases_of_one_name_do_not_share_their_runs() {
    let study = Study::new("sweep", "", |context, findings| {
        for depth in [1.0, 2.0] {
            let pond =
                move |cells| Ok(Problem::new(Mesh::interval([0.0, 1.0], cells)?).depth(depth));
            let pond = TestCase::new("pond", "", pond).with_end_time(0.0);
            let volume = context.run(TestRun::new(&pond))?.summary.volume_final;
            findings.near("volume", volume, depth, Tolerance::Absolute(1e-12));
        }
        Ok(())
    });
    assert_eq!(failures(&Suite::new().run(&[study])), "");
}

#[test]
fn studies_run_at_once_and_are_reported_in_order() {
    // The first cannot end until the last has begun, by when the second has ended.
    let meeting = Arc::new(Barrier::new(2));
    let studies = ["a", "b", "c"].map(|name| {
        let meeting = meeting.clone();
        Study::new(name, "", move |_, findings| {
            if name != "b" {
                meeting.wait();
            }
            findings.at_least("one", 1.0, 0.0);
            Ok(())
        })
    });
    let heard = Arc::new(Mutex::new(String::new()));
    let log = heard.clone();
    let suite = Suite::new().observe(move |event| match event {
        Event::Started(study) => *log.lock().unwrap() += &format!("({}", study.name),
        Event::Finished(findings) => *log.lock().unwrap() += &format!("{})", findings.name),
        _ => {}
    });
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build()
        .unwrap();
    let report = pool.install(|| suite.run(&studies));
    assert_eq!(*heard.lock().unwrap(), "(aa)(bb)(cc)");
    assert!(
        report
            .studies
            .iter()
            .map(|study| &study.name)
            .eq(["a", "b", "c"])
    );
}
