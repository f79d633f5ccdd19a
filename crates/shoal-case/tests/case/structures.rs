//! Structures, and what is said of those that cannot be honoured.

use shoal::Simulation;

use crate::{BASE, load};

const LEVEES: &str = r#"{ "type": "MultiLineString", "coordinates": [[[1, 0, 30], [1, 2, 30]], [[3, 0, 10], [3, 2, 10]]] }"#;
const FLAT: &str = r#"{ "type": "LineString", "coordinates": [[1, 0], [1, 2]] }"#;

fn case(lines: &str) -> Result<shoal_case::Case, String> {
    load(
        &format!("{BASE}{lines}"),
        &[("levees.json", LEVEES), ("flat.json", FLAT)],
    )
}

#[test]
fn each_line_of_a_file_has_its_own_heights_in_the_unit_given() {
    let text = "initial.surface = 'if(abs(x - 2) < 1, 0.2, 0)'\n\
        structures.banks = { type = 'weir', line = { file = 'levees.json', unit = 'cm' }, crest = 'line' }";
    let case = case(text).unwrap();
    let mut simulation = Simulation::new(&case.problem, &case.settings).unwrap();
    simulation.advance_to(1.0).unwrap();
    let flow = &simulation.flows()[0];
    // Only the eastern bank is topped, by 0.1 m along 2 m at first.
    assert!(
        flow.left == 0.0 && (0.05..0.108).contains(&flow.entered),
        "{flow:?}"
    );
}

#[test]
fn a_structure_that_the_mesh_cannot_honour_is_named() {
    for (lines, expected) in [
        (
            "structures.pipe = { type = 'culvert', ends = [[0.6, 0.2], [0.8, 0.2]], diameter = 0.05 }",
            "`structures.pipe`: has both ends in one element",
        ),
        (
            "structures.a = { type = 'weir', line = [[2, 0], [2, 1]], crest = 1 }\n\
             structures.b = { type = 'weir', line = [[2.1, 0], [2.1, 2]], crest = 2 }",
            "`structures.b`: has no edge of the mesh near x = 2.1, y = 0.5",
        ),
        (
            "structures.a = { type = 'weir', line = [[2, 0], [2, 2]], crest = 1, breach = { at = [2, 1], start = 0, width = 1, floor = -1, duration = 0 } }",
            "does not cut the bed",
        ),
    ] {
        let warnings = case(lines).unwrap().warnings.concat();
        assert!(warnings.contains(expected), "{lines}: {warnings}");
    }
}

#[test]
fn faults_name_their_key() {
    let weir = "structures.a = { type = 'weir', line = [[2, 0], [2, 2]], crest";
    let pump = "structures.a = { type = 'pump', ends = [[1, 1], [3, 1]], rate";
    for (lines, expected) in [
        (
            format!("{weir} = 'line' }}"),
            "needs each point as `[x, y, height]`",
        ),
        (
            format!(
                "{weir} = 1, breach = {{ at = [2, 1], width = 1, floor = 0, duration = 0 }} }}"
            ),
            "needs `start` or `surface`",
        ),
        (
            format!(
                "{weir} = 1, breach = {{ at = [9, 1], start = 0, width = 1, floor = 0, duration = 0 }} }}"
            ),
            "`structures.a.breach.at`: (9, 1) is outside",
        ),
        (
            "structures.a = { type = 'weir', line = { file = 'flat.json' }, crest = 'line' }"
                .into(),
            "shape 1 is not a line with a height",
        ),
        (
            format!("{pump} = -1 }}"),
            "`structures.a.rate`: is negative",
        ),
        (format!("{pump} = 1, on = 1 }}"), "needs `off`"),
        (
            format!("{pump} = 1, on = 1, off = 2 }}"),
            "cannot be below `off`",
        ),
        (
            "boundary.left = { type = 'level', surface = 0, mean_pressure = 101300 }".into(),
            "needs the air's pressure",
        ),
    ] {
        let fault = case(&lines).err().unwrap_or_default();
        assert!(fault.contains(expected), "{lines}: {fault}");
    }
}

#[test]
fn rain_that_is_lost_on_holes_is_warned_of_unless_roofs_are_chosen() {
    let block = "end_time = 1\nsources.rain = 1e-4\nmesh.polygon = { outline = [[0, 0], [10, 0], [10, 10], [0, 10]], size = 3, \
        holes = { a = [[1, 1], [5, 1], [5, 5], [1, 5]], b = [[6, 6], [9, 6], [9, 9], [6, 9]] } }\n";
    let plain = load(block, &[]).unwrap();
    assert!(
        plain
            .warnings
            .concat()
            .contains("25% of it falls on the mesh's holes")
    );
    assert!((plain.problem.roof_area() - 25.0).abs() < 1e-12);
    for choice in ["true", "false"] {
        let case = load(&format!("{block}sources.roofs = {choice}"), &[]).unwrap();
        assert!(!case.warnings.concat().contains("holes"));
    }
}
