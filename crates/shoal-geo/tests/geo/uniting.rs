//! Holes and lines as surveys give them.

use proptest::prelude::*;
use shoal_geo::{Area, Polygon, TaggedMesh};

use crate::mesh_files::boundary_faces;
use crate::polygons::{rectangle, sides};

fn town(houses: &[[f64; 4]]) -> Polygon {
    let site =
        Polygon::new(rectangle([0.0; 2], [100.0, 60.0]), 5.0).side_names(vec!["edge".into(); 4]);
    houses.iter().fold(site, |town, &[a, b, c, d]| {
        town.hole(rectangle([a, b], [c, d]), "houses")
    })
}

fn least_height(made: &TaggedMesh) -> f64 {
    let mesh = made.plain();
    let height = |element| 4.0 * mesh.jacobian(element).determinant() / sides(mesh, element)[2];
    (0..mesh.element_count())
        .map(height)
        .fold(f64::INFINITY, f64::min)
}

#[test]
fn holes_are_united() {
    let house = [10.0, 10.0, 20.0, 20.0];
    let yard = [
        [30.0, 10.0, 60.0, 20.0],
        [30.0, 30.0, 60.0, 40.0],
        [30.0, 15.0, 40.0, 35.0],
        [50.0, 15.0, 60.0, 35.0],
    ];
    for (name, houses, built) in [
        (
            "overlapping",
            &[house, [19.98, 13.0, 30.0, 23.0]][..],
            200.06,
        ),
        ("repeated", &[house; 3], 100.0),
        ("nested", &[house, [12.0, 12.0, 15.0, 15.0]], 100.0),
        ("sharing a wall", &[house, [20.0, 13.0, 30.0, 23.0]], 200.0),
        (
            "sharing a corner",
            &[house, house, [20.0, 20.0, 30.0, 30.0]],
            200.0,
        ),
        ("around a yard", &yard, 800.0),
        (
            "across the site",
            &[[40.0, 0.0, 50.0, 40.0], [42.0, 30.0, 52.0, 60.0]],
            620.0,
        ),
    ] {
        let made = town(houses).mesh().unwrap();
        let mesh = made.plain();
        assert!(
            (mesh.area() - (6000.0 - built)).abs() < 1e-9,
            "{name}: {}",
            mesh.area()
        );
        assert_eq!(made.warnings(), [""; 0], "{name}");
        let named: usize = made.groups().iter().map(|group| group.edges.len()).sum();
        assert_eq!(named, boundary_faces(mesh), "{name}");
        assert!(
            (0..mesh.element_count()).all(|k| sides(mesh, k)[2] < 10.0),
            "{name}"
        );
    }
}

#[test]
fn a_gap_closes_a_sliver_that_is_otherwise_named() {
    let two_surveys = town(&[])
        .breakline(vec![[0.0, 30.0], [100.0, 30.0]])
        .breakline(vec![[0.0, 30.05], [37.0, 29.96], [99.9, 30.05]]);
    let wedge = town(&[[10.0, 10.0, 20.0, 20.0]]).hole(
        vec![[20.0, 10.0], [30.0, 10.0], [30.0, 20.0], [20.22, 20.0]],
        "",
    );
    for polygon in [
        town(&[[10.0, 10.0, 19.999, 20.0], [20.0, 13.0, 30.0, 23.0]]),
        town(&[[10.0, 0.01, 20.0, 20.0]]),
        two_surveys,
        wedge,
    ] {
        let open = polygon.tidied(None, None).unwrap().1;
        assert!(
            open.warnings()
                .iter()
                .any(|warning| warning.contains("`gap = "))
        );
        let closed = polygon.tidied(None, Some(0.2)).unwrap().1;
        assert!(least_height(&closed) > 0.08, "{}", least_height(&closed));
        assert_eq!(closed.warnings(), [""; 0]);
        assert!((closed.plain().area() - open.plain().area()).abs() < 1.0);
    }
}

#[test]
fn a_hole_thinner_than_the_gap_still_stops_the_water() {
    let made = town(&[[10.0, 10.0, 10.1, 40.0]])
        .tidied(None, Some(0.2))
        .unwrap()
        .1;
    let wall = made.groups().iter().find(|group| group.name == "houses");
    assert_eq!(wall.unwrap().interior_edges, 6);
}

proptest! {
    #![proptest_config(crate::seeded(60))]

    #[test]
    fn any_heap_of_houses_is_cut_out(
        houses in prop::collection::vec([15.0..45.0, 15.0..45.0, 1.0..10.0, 1.0..10.0, 0.0..0.05_f64], 2..25),
        gap in prop::option::of(0.05..0.5),
    ) {
        let ring = |&[x, y, a, b, turn]: &[f64; 5]| {
            // Rounded, so that walls and corners often nearly meet.
            let [x, y, a, b] = [x, y, a, b].map(f64::round);
            let turned = |[u, v]: [f64; 2]| [x + u - turn * v, y + v + turn * u];
            rectangle([0.0; 2], [a, b]).into_iter().map(turned).collect::<Vec<_>>()
        };
        let rings: Vec<_> = houses.iter().map(ring).collect();
        let polygon = rings.iter().fold(town(&[]), |town, ring| town.hole(ring.clone(), "houses"));
        let made = polygon.tidied(Some(0.0), gap).unwrap().1;
        let area = Area::new(rings);
        let cells = (0..360_000).filter(|k| area.contains([k % 600, k / 600].map(|i| 0.1 * (f64::from(i) + 0.5))));
        let built = 0.01 * cells.count() as f64;
        let slack = 0.02 * built + 10.0 * gap.unwrap_or(0.02) * houses.len() as f64;
        prop_assert!((6000.0 - made.plain().area() - built).abs() < slack);
        prop_assert!(least_height(&made) > gap.map_or(0.0, |gap| 0.1 * gap));
    }
}
