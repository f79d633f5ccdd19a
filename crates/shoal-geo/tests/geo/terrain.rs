use shoal_geo::{ColumnChoice, Terrain};
use shoal_mesh::{Locator, Mesh};
use shoal_text::InputError;

use crate::fixture;

pub const EVERYWHERE: [[f64; 2]; 2] = [[-1e9; 2], [1e9; 2]];

fn parse(bytes: impl AsRef<[u8]>) -> Result<Terrain, InputError> {
    Terrain::parse(bytes.as_ref(), "t", None, EVERYWHERE)
}

fn gap(terrain: &Terrain, x: [f64; 2], y: [f64; 2]) -> Option<String> {
    terrain.find_gap(&Locator::owning(Mesh::rectangle(x, y, [1, 1]).unwrap()))
}

#[test]
fn every_format_gives_the_same_plane() {
    let plane = |x: f64, y: f64| (x - 1000.0) + 2.0 * (y - 2000.0);
    let row = |[x, y]: [f64; 2]| format!("{};{y};{x}\n", plane(x, y));
    let table = |points: &[[f64; 2]]| {
        "Z;Northing;Easting\n".to_owned() + &points.iter().copied().map(row).collect::<String>()
    };
    let corners = [
        [1000.0, 2000.0],
        [1040.0, 2036.0],
        [1000.0, 2036.0],
        [1040.0, 2000.0],
    ];
    let corner_grid = String::from_utf8(fixture("plane.asc")).unwrap();
    let mut files = ["tiled.tif", "points.tif", "scaled.tif"]
        .map(fixture)
        .to_vec();
    files.extend(
        [
            corner_grid
                .replace("xllcorner 1000", "XLLCENTER 1001,0")
                .replace("yllcorner 2000", "yllcenter 2001"),
            corner_grid,
            table(&corners),
            table(
                &[
                    &corners[..],
                    &[[1011.5, 2003.0], [1030.0, 2000.0], [1022.0, 2030.25]],
                ]
                .concat(),
            ),
        ]
        .map(String::into_bytes),
    );
    for (index, file) in files.iter().enumerate() {
        for [x, y] in corners.into_iter().chain([
            [1003.3, 2004.1],
            [1032.0, 2031.7],
            [1017.0, 2000.0 - 1e-12],
        ]) {
            for needed in [EVERYWHERE, [[x, y]; 2]] {
                let terrain = Terrain::parse(file, "t", None, needed).unwrap();
                assert!(
                    (terrain.at(x, y) - plane(x, y)).abs() < 1e-9,
                    "file {index} at {x}, {y}"
                );
                assert!(terrain.at(900.0, y).is_nan());
                assert_eq!(terrain.epsg(), (index < 3).then_some(32633));
            }
        }
    }
}

#[test]
fn gaps_matter_only_under_the_mesh() {
    let grid = "ncols 3\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value -99\n1 1 1\n1 -9.9e1 1\n1 1 1";
    let terrain = parse(grid).unwrap();
    assert_eq!(gap(&terrain, [0.0, 3.0], [0.0, 1.0]), None);
    assert_eq!(terrain.at(1.5, 1.0), 1.0);
    assert!(
        gap(&terrain, [0.0, 3.0], [0.0, 3.0])
            .unwrap()
            .contains("(NODATA) under the mesh at (1.5, 1.5)")
    );
    assert!(
        gap(&terrain, [0.0, 3.5], [0.0, 1.0])
            .unwrap()
            .contains("does not cover the mesh at (3.5, 0)")
    );

    let tiff = parse(fixture("gap.tif")).unwrap();
    assert!(
        gap(&tiff, [1000.0, 1040.0], [2000.0, 2036.0])
            .unwrap()
            .contains("(1001, 2001)")
    );
    let holed: String = (0..25)
        .filter(|&k| k != 12)
        .map(|k| format!("{} {} 1\n", k % 5, k / 5))
        .collect();
    assert!(
        gap(&parse(holed).unwrap(), [0.0, 4.0], [0.0, 4.0])
            .unwrap()
            .contains("(2, 2)")
    );
    let triangle = parse("0 0 1\n2 0 1\n0 2 1\n").unwrap();
    assert!(
        gap(&triangle, [0.0, 2.0], [0.0, 2.0])
            .unwrap()
            .contains("(2, 2)")
    );
}

#[test]
fn a_tiff_gives_its_values_and_not_its_shades() {
    for name in ["inverted.tif", "masked.tif"] {
        assert_eq!(parse(fixture(name)).unwrap().at(1003.0, 2005.0), 13.0);
    }
}

#[test]
fn a_value_does_not_depend_on_the_places_asked_before() {
    let mesh = Mesh::rectangle([0.0, 1.0], [0.0, 1.0], [7, 7]).unwrap();
    let height = |&[x, y]: &[f64; 2]| (9.0 * x + 20.0 * x * y).sin();
    let skewed = |point @ [x, y]: &[f64; 2]| format!("{} {y} {}\n", x * (1.0 + y), height(point));
    let scattered = parse(mesh.vertices().iter().map(skewed).collect::<String>()).unwrap();
    let on_mesh = Terrain::on_mesh(mesh.clone(), mesh.vertices().iter().map(height).collect());
    for terrain in [scattered, on_mesh] {
        // Many of the places lie on edges and vertices.
        let at = |k: u32| {
            terrain
                .at(f64::from(k % 29) / 28.0, f64::from(k / 29) / 28.0)
                .to_bits()
        };
        let forwards: Vec<_> = (0..841).map(at).collect();
        assert!((0..841).rev().all(|k| at(k) == forwards[k as usize]));
    }
}

#[test]
fn columns_are_chosen_and_repeats_averaged() {
    let text = b"x,y,a,b\n0,0,1,5\n0,0,1,7\n1,0,1,5\n0,1,1,5\n";
    for choice in [ColumnChoice::Name("B".into()), ColumnChoice::Number(4)] {
        let terrain = Terrain::parse(text, "t", Some(&choice), EVERYWHERE).unwrap();
        assert_eq!(terrain.at(0.0, 0.0), 6.0);
        assert!(terrain.warnings()[0].contains("averaged"));
    }
    assert!(
        parse(text)
            .unwrap_err()
            .to_string()
            .contains("choose one with `column`")
    );
}

#[test]
fn faults_name_their_place_and_cause() {
    let grid = "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n";
    for (text, expected) in [
        (
            grid.replace("nrows 1", "nrows 1000000000"),
            "more than the file can hold",
        ),
        (
            grid.replace("nrows 1", "nrows 2"),
            "claims 2 by 2 cells, but 2 values follow",
        ),
        (
            grid.replace("cellsize", "celsize"),
            "t:5: unknown key `celsize`; did you mean `cellsize`",
        ),
        (grid.replace("cellsize 1", "cellsize 0"), "above 0"),
        (grid.replace("1 2", "1 x"), "t:6: `x` is not a number"),
        ("0 0 1\n1 1 1\n2 2 1\n".to_owned(), "on one line"),
        ("0 1\n1 1\n".to_owned(), "three columns"),
    ] {
        let error = parse(text).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
    assert!(parse(&fixture("tiled.tif")[..600]).is_err());
}
