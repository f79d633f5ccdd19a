use proptest::prelude::*;
use shoal_geo::Polygon;
use shoal_mesh::Mesh;

use crate::mesh_files::{boundary_faces, groups};

pub fn rectangle([west, south]: [f64; 2], [east, north]: [f64; 2]) -> Vec<[f64; 2]> {
    vec![[west, south], [east, south], [east, north], [west, north]]
}

pub fn sides(mesh: &Mesh, element: usize) -> [f64; 3] {
    let corners = mesh.corners(element);
    let mut sides = [0, 1, 2].map(|k| {
        (corners[k][0] - corners[(k + 1) % 3][0]).hypot(corners[k][1] - corners[(k + 1) % 3][1])
    });
    sides.sort_by(f64::total_cmp);
    sides
}

#[test]
fn holes_walls_names_and_sizes_are_honoured() {
    for [x, y] in [[0.0, 0.0], [512_345.6, 6_123_456.7]] {
        let at = |dx: f64, dy: f64| [x + dx, y + dy];
        let made = Polygon::new(rectangle(at(0.0, 0.0), at(40.0, 20.0)), 2.0)
            .side_names(["bank", "outlet", "bank", ""].map(String::from).to_vec())
            .hole(rectangle(at(5.0, 5.0), at(9.0, 8.0)), "pier")
            .wall(vec![at(15.3, 0.0), at(15.3, 12.0)], "groyne")
            .refine(rectangle(at(25.0, -5.0), at(35.0, 10.0)), 0.5)
            .mesh()
            .unwrap();
        let mesh = made.plain();
        assert!((mesh.area() - 788.0).abs() < 1e-6);
        assert_eq!(made.warnings(), [""; 0]);

        let length = |&[a, b]: &[u32; 2]| {
            let [a, b] = [a, b].map(|vertex| mesh.vertices()[vertex as usize]);
            (a[0] - b[0]).hypot(a[1] - b[1])
        };
        let expected = [
            ("bank", 80.0),
            ("outlet", 20.0),
            ("pier", 14.0),
            ("groyne", 12.0),
        ];
        for (index, (name, total)) in expected.into_iter().enumerate() {
            let group = &made.groups()[index];
            assert_eq!(group.name, name);
            assert!((group.edges.iter().map(length).sum::<f64>() - total).abs() < 1e-6);
            assert_eq!(
                group.interior_edges,
                if name == "groyne" {
                    group.edges.len()
                } else {
                    0
                }
            );
        }
        for element in 0..mesh.element_count() {
            let ([a, b, c], [cx, cy]) = (sides(mesh, element), mesh.centroid(element));
            let is_refined = (25.5..34.5).contains(&(cx - x)) && cy - y < 9.5;
            assert!(c < if is_refined { 1.0 } else { 4.0 }, "{c}");
            assert!(
                ((b * b + c * c - a * a) / (2.0 * b * c))
                    .acos()
                    .to_degrees()
                    > 25.0
            );
        }
        assert!(mesh.element_count() < 2000, "{}", mesh.element_count());
    }
}

#[test]
fn faulty_polygons_are_refused() {
    let square = |size| Polygon::new(rectangle([0.0; 2], [10.0; 2]), size);
    for (polygon, expected) in [
        (square(1e-4), "the limit is"),
        (square(0.0), "too small"),
        (
            square(1.0).side_names(vec!["a".into()]),
            "4 sides, but 1 names",
        ),
        (
            square(1.0).hole(rectangle([20.0; 2], [22.0; 2]), ""),
            "must lie inside",
        ),
        (
            square(1.0).hole(rectangle([8.3; 2], [12.1; 2]), ""),
            "cross near",
        ),
        (
            Polygon::new(vec![[0.0, 0.0], [3.0, 3.1], [3.0, 0.0], [0.0, 2.0]], 1.0),
            "cross near",
        ),
        (
            Polygon::new(vec![[0.0, 0.0], [1.0, 1.0]], 1.0),
            "at least 3 points",
        ),
    ] {
        let error = polygon.mesh().unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(40))]

    #[test]
    fn any_star_is_filled_and_its_whole_outline_named(radii in prop::collection::vec(1.0..6.0_f64, 3..14), size in 0.7..9.0) {
        let turn = std::f64::consts::TAU / radii.len() as f64;
        let points = radii.iter().enumerate().map(|(k, r)| [r * (k as f64 * turn).cos(), r * (k as f64 * turn).sin()]);
        let made = Polygon::new(points.collect(), size).side_names(vec!["shore".into(); radii.len()]).mesh().unwrap();
        let area: f64 = (0..radii.len()).map(|k| 0.5 * radii[k] * radii[(k + 1) % radii.len()] * turn.sin()).sum();
        prop_assert!((made.plain().area() - area).abs() < 1e-10);
        prop_assert_eq!(groups(&made), [("shore", boundary_faces(made.plain()), 0)]);
    }

    #[test]
    fn tangled_lines_give_a_mesh_or_an_error(points in prop::collection::vec([0..6, 0..6], 3..11), size in 0.6..3.0) {
        let points: Vec<[f64; 2]> = points.iter().map(|point| point.map(f64::from)).collect();
        let (outline, wall) = points.split_at(points.len().min(6));
        let polygon = Polygon::new(outline.to_vec(), size);
        let polygon = if wall.is_empty() { polygon } else { polygon.wall(wall.to_vec(), "wall") };
        if let Ok(made) = polygon.mesh() {
            prop_assert!(made.plain().area() <= 25.0 + 1e-9);
        }
    }
}

/// The length of the edges that lie along a segment, each counted from both sides.
fn followed(mesh: &Mesh, [a, b]: [[f64; 2]; 2]) -> f64 {
    let is_on =
        |p: [f64; 2]| ((b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])).abs() < 1e-6;
    let edges = (0..mesh.element_count())
        .flat_map(|e| (0..3).map(move |k| [k, (k + 1) % 3].map(|k| mesh.corners(e)[k])));
    edges
        .filter(|edge| edge.iter().all(|&end| is_on(end)))
        .map(|[p, q]| (p[0] - q[0]).hypot(p[1] - q[1]))
        .sum()
}

#[test]
fn breaklines_may_cross_the_outline_holes_and_each_other() {
    let lines = [[[-5.0, 7.0], [45.0, 7.0]], [[10.0, -4.0], [31.0, 24.0]]];
    let polygon = Polygon::new(rectangle([0.0, 0.0], [40.0, 20.0]), 3.0)
        .hole(rectangle([5.0, 5.0], [9.0, 9.0]), "pier");
    let made = lines
        .iter()
        .fold(polygon, |polygon, line| polygon.breakline(line.to_vec()))
        .mesh()
        .unwrap();
    for (line, length) in lines.into_iter().zip([36.0, 25.0]) {
        assert!((followed(made.plain(), line) - 2.0 * length).abs() < 1e-9);
    }
    assert_eq!(made.groups().len(), 1);
}

#[test]
fn a_mesh_follows_its_terrain_within_the_tolerance() {
    let ridge = |x: f64, y: f64| 3.0 * (-((x - 17.0 - 0.3 * y) / 3.0).powi(2)).exp();
    let outline = vec![[0.0, 0.0], [40.0, 3.0], [37.0, 20.0], [1.0, 18.0]];
    let made = Polygon::new(outline, 8.0)
        .side_names(vec!["rim".to_owned(); 4])
        .following(ridge, 0.1, 0.2)
        .mesh()
        .unwrap();
    let mesh = made.plain();
    assert_eq!(made.warnings(), [""; 0]);
    assert!(mesh.element_count() < 2500, "{}", mesh.element_count());
    for element in 0..mesh.element_count() {
        let ([x, y], [shortest, _, longest]) = (mesh.centroid(element), sides(mesh, element));
        let plane = mesh
            .corners(element)
            .map(|[x, y]| ridge(x, y))
            .iter()
            .sum::<f64>()
            / 3.0;
        assert!((plane - ridge(x, y)).abs() < 0.1 && longest < 3.0 * shortest);
    }
}

#[test]
fn a_traced_outline_is_thinned_and_keeps_its_names() {
    let traced = (0..2000).map(|k| [0.05 * f64::from(k), 0.1 * f64::from(k % 3)]);
    let outline: Vec<_> = traced
        .chain([[100.0, 0.0], [100.0, 60.0], [0.0, 60.0]])
        .collect();
    let names = (0..outline.len()).map(|k| if k < 801 { "quay" } else { "" }.to_owned());
    let polygon = Polygon::new(outline.clone(), 10.0).side_names(names.collect());
    let made = polygon.thinned(None).unwrap().mesh().unwrap();
    let mesh = made.plain();
    assert!((0..mesh.element_count()).all(|element| sides(mesh, element)[0] > 2.0));
    assert!((mesh.area() - 5990.0).abs() <= 10.0);
    let ends = made.groups()[0]
        .edges
        .iter()
        .flatten()
        .map(|&vertex| mesh.vertices()[vertex as usize][0]);
    assert_eq!(ends.fold(0.0, f64::max), outline[801][0]);
    assert!(polygon.thinned(Some(0.0)).is_none());
}

#[test]
fn a_polygon_can_be_meshed_under_catch_unwind() {
    let triangle = Polygon::new(vec![[0.0, 0.0], [2.0, 0.0], [0.0, 1.0]], 5.0);
    let area = std::panic::catch_unwind(|| triangle.mesh().unwrap().plain().area());
    assert_eq!(area.unwrap(), 1.0);
}
