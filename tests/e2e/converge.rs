//! `shoal converge`.

use serde_json::Value;

use crate::folder::Folder;

/// A small standing wave, whose linear solution is right to about 1e-12.
const WAVE: &str = "gravity = 1\nend_time = 0.3\nmesh.interval = { x = [0, 1], cells = 6 }\n\
                    initial.depth = '1 + 1e-6 * cos(pi * x)'\nscheme.degree = 1\n";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn an_exact_solution_gives_errors_and_rates() {
    let folder = Folder::new();
    folder.write(
        "wave.toml",
        format!("{WAVE}exact.depth = '1 + 1e-6 * cos(pi * x) * cos(pi * t)'"),
    );
    let rows = &folder.json("converge wave.toml --degree 2")["rows"];
    assert!(rows[0].get("rate").is_none());
    assert_eq!(rows[2]["elements"], 24);
    let rate = (number(&rows[1]["l2_h"]) / number(&rows[2]["l2_h"])).log2();
    assert!(
        (number(&rows[2]["rate"]) - rate).abs() < 1e-12 && rate > 2.5,
        "{rows}"
    );
}

#[test]
fn without_one_the_gauges_are_extrapolated_towards_it() {
    let folder = Folder::new();
    folder.write("wave.toml", format!("{WAVE}output.gauges.wall = 0"));
    let report = folder.json("converge wave.toml --levels 4");
    assert!(
        report["rows"][3].get("l2_h").is_none() && number(&report["rows"][3]["rate"]) > 1.5,
        "{report}"
    );
    let gauge = &report["gauges"][0];
    let error = |field: &str| {
        (number(&gauge[field]) - 1.0 - 1e-6 * (0.3 * std::f64::consts::PI).cos()).abs()
    };
    assert!(
        error("extrapolated") < error("level_4")
            && error("level_4") < number(&gauge["uncertainty"]),
        "{gauge}"
    );
}

#[test]
fn a_built_in_case_is_refined_too() {
    let rows = &Folder::new().json("converge vortex --degree 2 --cells 16 --levels 2")["rows"];
    assert_eq!(rows[1]["cells"], 32);
    assert!(number(&rows[1]["rate"]) > 2.0, "{rows}");
}

#[test]
fn no_error_has_no_rate() {
    let folder = Folder::new();
    folder.write(
        "lake.toml",
        WAVE.replace("1e-6", "0") + "exact.still_water = true",
    );
    let row = &folder.json("converge lake.toml --levels 2")["rows"][1];
    assert!(row["l2_h"] == 0.0 && row.get("rate").is_none(), "{row}");
}

#[test]
fn too_many_levels_are_refused_at_once() {
    Folder::new().fails("converge vortex --levels 12", 2, &["level 12 would have"]);
}

#[test]
fn a_manufactured_flow_converges_at_the_scheme_s_order() {
    let folder = Folder::new();
    folder.write("invented.toml", r#"
        end_time = 0.05
        mesh.rectangle = { x = [0, 1], y = [0, 1], cells = [4, 4] }
        bed = { elevation = "0.1 * sin(2 * x + y)", manning = "0.1 + 0.05 * x" }
        sources = { rain = "0.1 * (1 + t * y)", coriolis = 1 }
        exact = { manufactured = true, surface = "2 + 0.1 * cos(x - t)", u = "0.5 + 0.1 * y^2", v = "0.2 * exp(-x * t)" }
    "#);
    let rows = &folder.json("converge invented.toml")["rows"];
    assert!(number(&rows[2]["rate"]) > 2.25, "{rows}");
}
