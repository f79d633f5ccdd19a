//! `shoal mesh` and `shoal check`.

use serde_json::json;

use crate::folder::Folder;

/// A square of side 4, and beside it a sliver whose centroid is at (4.1, 2).
const MESH: &str = "MESH2D\nND 1 0 0 -1\nND 2 4 0 -1\nND 3 4 4 -1\nND 4 0 4 -1\nND 9 4.3 2 -1\n\
                    E4Q 1 1 2 3 4 1\nE3T 2 2 9 3 1\nNS 4 -1 sea\n";

#[test]
fn mesh_gives_counts_area_and_boundaries() {
    let folder = Folder::new();
    let mesh = folder.write("bay.2dm", MESH).json("mesh bay.2dm");
    assert_eq!([&mesh["vertices"], &mesh["triangles"]], [5, 3]);
    assert!((mesh["area"].as_f64().unwrap() - 16.6).abs() < 1e-12);
    assert_eq!(mesh["boundaries"], json!({ "sea": 1 }));
    folder.write("bay.2dm", MESH.replace("4.3", "4"));
    folder.fails("mesh bay.2dm", 2, &["bay.2dm: element 2", "degenerate"]);
}

#[test]
fn check_finds_the_element_that_limits_the_step() {
    let folder = Folder::new();
    folder.write("model/bay.2dm", MESH);
    folder.write(
        "model/bay.toml",
        "end_time = 1\nmesh.file = 'bay.2dm'\ninitial.surface = 1",
    );
    let report = folder.succeeds("check model/bay.toml");
    for expected in [
        "3 elements, 30 nodes",
        "33.2 m³",
        "element 2 at (4.1, 2)",
        "memory",
    ] {
        assert!(report.contains(expected), "{report}");
    }
}

#[test]
fn check_lists_every_fault() {
    let folder = Folder::new();
    folder.write("bay.2dm", MESH).write("tide.csv", "0,0\n5,1\n").write(
        "bay.toml",
        "end_time = 9\nmesh.file = 'bay.2dm'\nbed.maning = 0.02\ninitial.surface = '1 / x'\n\
         boundary.see = 'open'\nboundary.sea = { type = 'level', surface.file = 'tide.csv' }\noutput.gauges.far = [9, 9]",
    );
    let expected = [
        "bay.toml:3:5",
        "`manning`?",
        "not finite",
        "`sea`?",
        "ends at t = 5",
        "outside the mesh",
    ];
    assert_eq!(
        folder.fails("check bay.toml", 2, &expected).lines().count(),
        5
    );
}

#[test]
fn check_says_where_a_mesh_misses_a_crest_or_makes_a_pit() {
    let folder = Folder::new();
    for (bed, guide, complaint) in [
        (
            "max(0, 3 - abs(x - 97))",
            "breaklines.levee = [[97, 0], [97, 100]]",
            "misses a crest at (9",
        ),
        (
            "0.02 * (200 - x) + 0.2 * abs(y - 43)",
            "bed_tolerance = 0.2",
            "m³ in pits that the terrain lacks",
        ),
    ] {
        let case = format!(
            "end_time = 1\nbed.elevation = '{bed}'\nboundary.out = 'open'\nscheme.degree = 1\n[mesh.polygon]\n\
             outline = [[0, 0], [200, 0], [200, 100], [0, 100]]\nsides = ['', 'out', '', '']\nsize = 40\n"
        );
        for (text, is_faulty) in [(case.clone(), true), (case + guide, false)] {
            let output = folder
                .write("case.toml", text)
                .command("check case.toml")
                .output()
                .unwrap();
            let (printed, warnings) = crate::folder::expect_status(&output, 0);
            assert_eq!(warnings.contains(complaint), is_faulty, "{warnings}");
            assert_eq!(
                printed.contains("no faults"),
                !is_faulty,
                "{printed}{warnings}"
            );
        }
    }
}

#[test]
fn the_report_warns_only_of_crests_that_the_water_reached() {
    let folder = Folder::new();
    // A flood beside the lower of two levees. The higher stands on a terrace.
    let case = |levee: f64| {
        format!(
            "end_time = 1\nscheme.degree = 1\ninitial.surface = 'if(x < 100, 0.5, 0)'\n\
             bed.elevation = 'max(0, {levee} - abs(x - 97)) + max(0, 3 - abs(x - 297)) + max(0, 0.01 * (x - 160))'\n\
             mesh.rectangle = {{ x = [0, 400], y = [0, 80], cells = [10, 2] }}"
        )
    };
    for (levee, is_warned_of) in [(2.0, true), (0.0, false)] {
        folder.write("case.toml", case(levee));
        let warnings = folder.fails("run case.toml --out out --overwrite", 0, &[]);
        assert!(warnings.contains("misses a crest at (29"), "{warnings}");
        let report = folder.read("out/report.html");
        assert!(!report.contains("misses a crest at (29"));
        assert_eq!(report.contains("misses a crest at (9"), is_warned_of);
    }
}

#[test]
fn a_laboratorys_metres_are_not_taken_for_degrees() {
    let folder = Folder::new();
    let case = "end_time = 1\nmesh.rectangle = { x = [0, 5.5], y = [0, 3.4], cells = [4, 4] }\n\
                bed.manning = { value = 0.01, regions = [{ outline.file = 'patch.csv', value = 0.02 }] }";
    for (patch, is_warned_of) in [
        ("4.5,1.2\n5,1.2\n5,2", false),
        ("151.7,-32.9\n151.8,-32.9\n151.8,-32.8", true),
    ] {
        folder
            .write("case.toml", case)
            .write("patch.csv", format!("x,y\n{patch}\n"));
        let said = folder.command("check case.toml").output().unwrap().stderr;
        let said = String::from_utf8_lossy(&said);
        assert_eq!(said.contains("look like degrees"), is_warned_of, "{said}");
    }
}
