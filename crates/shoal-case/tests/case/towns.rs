//! A catchment or a town, set up without a script.

use shoal_case::Case;
use shoal_mesh::{Locator, Neighbour};

use crate::{BASE, load};

/// A grid of 10 m cells on a slope, with data where `has_data` says.
fn grid(west: usize, has_data: impl Fn(f64, f64) -> bool) -> String {
    let mut text = format!(
        "ncols 100\nnrows 100\nxllcorner {west}\nyllcorner 0\ncellsize 10\nNODATA_value -9999\n"
    );
    for y in (0..100).rev().map(|row| 10.0 * f64::from(row) + 5.0) {
        for x in (0..100).map(|column| (west + 10 * column) as f64 + 5.0) {
            text += &format!("{} ", if has_data(x, y) { 0.01 * x } else { -9999.0 });
        }
        text += "\n";
    }
    text
}

fn along_terrain(size: f64, keys: &str, files: &[(&str, &str)]) -> Case {
    let text = format!(
        "end_time = 1\nmesh.polygon = {{ outline = 'terrain', size = {size} }}\nbed.elevation = {{ file = '*.asc'{keys} }}"
    );
    load(&text, files).unwrap()
}

fn length_of(case: &Case, name: &str) -> f64 {
    let mesh = case.problem.mesh();
    let index = mesh.boundary_names().iter().position(|own| own == name);
    let faces =
        (0..mesh.element_count()).flat_map(|element| (0..3).map(move |face| (element, face)));
    let own = faces
        .filter(|&(element, face)| mesh.neighbour(element, face) == Neighbour::Boundary(index));
    own.map(|(element, face)| {
        let [a, b] = [face, (face + 1) % 3].map(|k| mesh.corners(element)[k]);
        (a[0] - b[0]).hypot(a[1] - b[1])
    })
    .sum()
}

#[test]
fn an_outline_follows_the_edge_of_the_data() {
    let disc = grid(0, |x, y| (x - 500.0).hypot(y - 500.0) < 450.0);
    for size in [7.0, 30.0, 100.0] {
        let case = along_terrain(size, "", &[("a.asc", &disc)]);
        let (mesh, area) = (case.problem.mesh(), std::f64::consts::PI * 450.0 * 450.0);
        assert!(
            (mesh.area() / area - 1.0).abs() < 0.02,
            "{size}: {}",
            mesh.area()
        );
        assert!(
            (mesh.element_count() as f64) < 1.4 * area / (0.433 * size * size),
            "{size}"
        );
        assert!(case.warnings.is_empty(), "{:?}", case.warnings);
    }
    let [west, east] = [0, 1000].map(|west| grid(west, |_, _| true));
    let tiles = along_terrain(50.0, "", &[("a.asc", &west), ("b.asc", &east)]);
    assert_eq!(tiles.problem.bed_field().pixel(), Some(10.0));
    assert!((tiles.problem.mesh().area() - 2e6).abs() < 1e-3);
}

#[test]
fn voids_and_stray_pieces_are_reported() {
    let is_lake = |x: f64, y: f64| (x - 400.0).abs().max((y - 400.0).abs()) < 100.0;
    let dem = grid(0, |x, y| {
        !(is_lake(x, y) || [x, y] == [105.0; 2] || (800.0..850.0).contains(&x))
    });
    let case = along_terrain(40.0, "", &[("a.asc", &dem)]);
    assert!((case.problem.mesh().area() - 76e4).abs() < 1e-3);
    let warnings = case.warnings.concat();
    assert!(
        warnings.contains("1 piece(s)") && warnings.contains("1 void(s)"),
        "{warnings}"
    );
    let filled = along_terrain(40.0, ", fill = 100", &[("a.asc", &dem)]);
    assert!(
        Locator::new(filled.problem.mesh())
            .locate([400.0; 2])
            .is_some()
    );
}

#[test]
fn an_outline_names_the_outer_edges_within_it() {
    let drawn = "mesh.boundaries.outlet = { centre = [4, 0], radius = 1.2 }\nboundary.outlet = 'overfall'\n";
    let case = load(&format!("{BASE}{drawn}"), &[]).unwrap();
    assert_eq!(
        [length_of(&case, "outlet"), length_of(&case, "bottom")],
        [2.0, 3.0]
    );
    let on_edge = load(
        &format!("{BASE}mesh.boundaries.a = [[0, 0], [2, 0], [2, 2], [0, 2]]"),
        &[],
    );
    assert_eq!(length_of(&on_edge.unwrap(), "a"), 6.0);
    let astray = load(
        &format!("{BASE}{}", drawn.replace("[4, 0]", "[9, 0.5]")),
        &[],
    );
    assert!(astray.err().unwrap().contains("the nearest is at (4, 0.5)"));
}

#[test]
fn a_region_adds_once_to_what_lies_beneath() {
    let twice = r#"{"type": "MultiPolygon", "coordinates": [[[[1, 0], [4, 0], [4, 1], [1, 1]]], [[[1, 0], [4, 0], [4, 1], [1, 1]]]]}"#;
    let bed = "bed.elevation = { value = 'x', regions = [
        { outline = [[2, 0], [3, 0], [3, 2], [2, 2]], value = 10 },
        { outline = { file = 'houses.geojson' }, add = 3 },
        { outline = [[3, 0], [4, 0], [4, 2], [3, 2]], add = -1 }] }";
    let case = load(&format!("{BASE}{bed}"), &[("houses.geojson", twice)]).unwrap();
    let beds = [0.5, 1.5, 2.5, 3.5].map(|x| case.problem.bed_field().at(x, 0.5, 0.0));
    assert_eq!(beds, [0.5, 4.5, 13.0, 5.5]);
    let smooth = "bed.manning = { value = 0.03, regions = [{ outline = [0, 1], add = -0.04 }] }";
    assert!(
        load(&format!("{BASE}{smooth}"), &[])
            .err()
            .unwrap()
            .contains("the sum is negative")
    );
}
