//! Sources, structures, and fields by regions, classes, steps and harmonics.

use shoal::Simulation;

use crate::{BASE, load};

const FILES: [(&str, &str); 9] = [
    (
        "cover.asc",
        "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 2\n41 82\n",
    ),
    (
        "holed.asc",
        "ncols 3\nnrows 2\nxllcorner 0.5\nyllcorner 0\ncellsize 1\nNODATA_value -9\n5 -9 5\n5 5 5\n",
    ),
    ("rain.csv", "t,rain\n0,0.004\n3,0.001\n7,0\n"),
    (
        "tide.csv",
        "x,y,period (min),amplitude (cm/s),phase\n0,0,1,10,0\n0,2,1,30,0\n0,0,2,5,90\n0,2,2,5,90\n",
    ),
    (
        "lacking.csv",
        "x,y,period,amplitude,phase\n0,0,1,1,0\n0,2,1,1,0\n0,0,2,1,0\n",
    ),
    ("falling.csv", "surface,discharge\n0,0\n1,5\n2,4\n"),
    ("house-a.csv", "1,0.5\n1.5,0.5\n1.5,1.5\n1,1.5\n"),
    ("house-b.csv", "x,y\n2.5,0.5\n3,0.5\n3,1.5\n"),
    (".house-c.csv", "not data"),
];

fn case(lines: &str) -> shoal_case::Case {
    load(&format!("{BASE}{lines}"), &FILES).unwrap()
}

fn bed(field: &str, x: f64) -> f64 {
    case(&format!("bed.elevation = {field}"))
        .problem
        .bed_field()
        .at(x, 1.0, 0.0)
}

#[test]
fn later_regions_lie_on_top() {
    let field = "{ value = 'x', regions = [{ outline = [1, 3], value = 7 }, { outline = { centre = [3, 1], radius = 0.6 }, value = '10 * x' }] }";
    assert_eq!(
        [0.5, 1.5, 2.75, 3.75].map(|x| bed(field, x)),
        [0.5, 7.0, 27.5, 3.75]
    );
}

#[test]
fn classes_are_not_interpolated() {
    let field = "{ file = 'cover.asc', classes = { 41 = 0.1, 82 = 0.035 } }";
    assert_eq!(
        [0.0, 1.9, 2.1, 4.0].map(|x| bed(field, x)),
        [0.1, 0.1, 0.035, 0.035]
    );
}

#[test]
fn fill_bridges_voids_and_edges() {
    assert_eq!(
        [0.0, 2.0, 4.0].map(|x| bed("{ file = 'holed.asc', fill = 0.5 }", x)),
        [5.0; 3]
    );
}

#[test]
fn a_series_in_steps_adds_its_blocks() {
    let case = case("sources.rain = { file = 'rain.csv', steps = true }");
    let mut simulation = Simulation::new(&case.problem, &case.settings).unwrap();
    simulation.advance_to(10.0).unwrap();
    assert!((simulation.summary().volume_final - 8.0 * 0.016).abs() < 1e-10);
}

#[test]
fn harmonics_vary_between_their_stations() {
    let case = case("sources.rain = { harmonics = 'tide.csv', offset = 1 }");
    let mut simulation = Simulation::new(&case.problem, &case.settings).unwrap();
    simulation.advance_to(0.5).unwrap();
    // The mean amplitude is 0.2, and the second constituent is a sine.
    let w = std::f64::consts::TAU / 60.0;
    let fallen = 0.5 + 0.2 * (0.5 * w).sin() / w + 0.05 * (1.0 - (0.25 * w).cos()) / (0.5 * w);
    assert!((simulation.summary().volume_final / (8.0 * fallen) - 1.0).abs() < 1e-6);
}

#[test]
fn a_pattern_of_paths_gives_every_hole() {
    let text = "end_time = 1\n[mesh.polygon]\noutline = [[0, 0], [4, 0], [4, 2], [0, 2]]\nsize = 0.5\nholes = { file = '*house-?.csv' }";
    assert!((load(text, &FILES).unwrap().problem.mesh().area() - 7.25).abs() < 1e-12);
    let fault = load(&text.replace("house", "barn"), &FILES).err().unwrap();
    assert!(
        fault.contains("case.toml:5:") && fault.contains("no file matches"),
        "{fault}"
    );
}

#[test]
fn bad_input_names_its_line_and_cause() {
    for (line, expected) in [
        (
            "structures.a = { type = 'culvert', ends = [[1, 1], [9, 1]], diameter = 1 }",
            "case.toml:3:52: `structures.a.ends`: (9, 1) is outside the mesh",
        ),
        (
            "structures.a = { type = 'culvert', ends = [[1, 1], [3, 1]], width = 1 }",
            "needs `height`",
        ),
        (
            "structures.a = { type = 'wier', line = [[2, 0], [2, 2]], crest = 1 }",
            "did you mean `weir`?",
        ),
        (
            "structures.a = { type = 'weir', line = [[7, 0], [7, 2]], crest = 1 }",
            "passes between no two elements",
        ),
        ("structures.a = 3", "expected a table with a `type`"),
        (
            "output.sections.a = [[1, 1]]",
            "passes between no two elements",
        ),
        (
            "sources.inflows.a = { outline = { centre = [9, 9], radius = 1 }, rate = 1 }",
            "lies outside the mesh",
        ),
        (
            "sources.inflows.a = { outline = [1, 2], rate = 'x' }",
            "is a total",
        ),
        (
            "sources.infiltration = { conductivity = 1e-6, suction = 0.1 }",
            "needs `deficit`",
        ),
        ("sources.infiltration = -1", "is negative"),
        ("sources.wind = 20", "expected a table"),
        (
            "bed.manning = { file = 'cover.asc', classes = { 41 = 0.1 } }",
            "has the class 82 at (3, 1)",
        ),
        (
            "bed.manning = { file = 'cover.asc', classes = { wood = 0.1 } }",
            "a class is a whole number",
        ),
        ("bed.elevation = { file = 'holed.asc' }", "`fill = 5`"),
        (
            "boundary.left = { type = 'rating', file = 'falling.csv' }",
            "falling.csv:4: the rating falls",
        ),
        (
            "boundary.left = { type = 'level', surface = { harmonics = 'lacking.csv' } }",
            "lacking.csv:3: this place lacks the period of 2 s",
        ),
        (
            "exact = { manufactured = true, depth = 'x - 1' }",
            "must stay wet",
        ),
        (
            "exact = { manufactured = true, depth = 1 }\nsources.wind.u = 3",
            "cannot be given with `manufactured`",
        ),
    ] {
        let fault = load(&format!("{BASE}{line}"), &FILES)
            .err()
            .unwrap_or_default();
        assert!(fault.contains(expected), "{line}: {fault}");
    }
}

#[test]
fn an_absurd_value_is_warned_of_with_its_line() {
    for line in [
        "bed.manning = { file = 'cover.asc' }",
        "sources.infiltration = 41",
    ] {
        let warnings = case(line).warnings.concat();
        assert!(
            warnings.contains("line 3") && warnings.contains(" is "),
            "{warnings}"
        );
    }
}
