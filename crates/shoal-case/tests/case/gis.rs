//! Terrain and shapes in many forms and systems. GDAL and PROJ made the files, so they are the reference.

use shoal_case::Case;

use crate::{BASE, load, load_beside_data};

const CORNER: [f64; 2] = [700_000.0, 4_520_000.0];
pub const SITE: &str = "end_time = 1\ncrs = 'EPSG:32618'\nmesh.rectangle = { x = [700000, 700200], y = [4520000, 4520200], cells = [3, 3] }\n";

/// The most that the bed strays from the plane that every file holds.
fn misfit(case: &Case) -> f64 {
    let points = (0..81).map(|k| [25.0 * f64::from(k % 9), 25.0 * f64::from(k / 9)]);
    let misfits = points.map(|[x, y]| {
        (case
            .problem
            .bed_field()
            .at(CORNER[0] + x, CORNER[1] + y, 0.0)
            - (10.0 + 0.01 * x + 0.02 * y))
            .abs()
    });
    misfits.max_by(f64::total_cmp).unwrap()
}

fn with_bed(keys: &str) -> Result<Case, String> {
    load_beside_data(&format!("{SITE}bed.elevation = {{ {keys} }}"))
}

#[test]
fn every_form_of_terrain_gives_the_same_ground() {
    for (keys, conversions) in [
        ("file = 'zstd.tif'", 0),
        ("file = 'lerc.tif'", 0),
        ("file = 'lerc_zstd.tif'", 0),
        ("file = 'bands.tif', band = 2", 0),
        ("file = 'world.tif'", 0),
        ("file = 'aux.tif'", 1),
        ("file = 'degrees.tif'", 1),
        ("file = 'mercator.tif'", 1),
        ("file = 'albers.tif'", 1),
        ("file = 'depths.tif'", 1),
        ("file = 'depths.tif', scale = -1", 0),
        ("file = 'feet.tif'", 2),
        ("file = 'feet.tif', scale = 0.3048006", 1),
        ("file = 'feet.asc'", 2),
        ("file = 'packed-4.nc'", 3),
        ("file = 'lambert-3.nc'", 1),
        ("file = ['mask.tif', 'degrees.tif']", 1),
    ] {
        let case = with_bed(keys).unwrap_or_else(|fault| panic!("{fault}"));
        assert!(misfit(&case) < 3e-4, "{keys}: {}", misfit(&case));
        assert_eq!(
            (case.conversions.len(), &case.warnings[..], case.epsg),
            (conversions, &[][..], Some(32618)),
            "{:?}",
            case.conversions
        );
    }
}

#[test]
fn what_a_mask_hides_is_a_void() {
    for file in ["mask.tif", "outer-mask.tif", "alpha.tif", "lerc-void.tif"] {
        let fault = with_bed(&format!("file = '{file}'")).err().unwrap();
        assert!(
            fault.contains("(NODATA) under the mesh at (700088.18"),
            "{fault}"
        );
        assert!(misfit(&with_bed(&format!("file = '{file}', fill = 30")).unwrap()) < 1e-5);
    }
}

#[test]
fn a_choice_that_is_needed_is_asked_for() {
    for (keys, words) in [
        (
            "file = 'bands.tif'",
            "has 2 band(s); choose one with `band`",
        ),
        (
            "file = 'lambert-3.nc', variable = 'elevaton'",
            "did you mean `elevation`",
        ),
        ("file = 'weather.nc'", "name one with `variable`"),
        ("file = 'weather.nc', variable = 'tp'", "has 4 times"),
        (
            "file = 'zstd.tif', crs = 'EPSG:32619'",
            "in its own coordinates",
        ),
    ] {
        let fault = with_bed(keys).err().unwrap();
        assert!(fault.contains(words), "{fault}");
    }
    let fault = load_beside_data(&SITE.replace("32618", "2263"))
        .err()
        .unwrap();
    assert!(fault.contains("EPSG:2263 is in feet"), "{fault}");
}

#[test]
fn tiles_are_joined_and_later_ones_lie_on_top() {
    let tile = |left: f64, rows: &str| {
        format!("ncols 2\nnrows 2\nxllcorner {left}\nyllcorner 0\ncellsize 1\n{rows}\n{rows}\n")
    };
    let (west, east, patch) = (tile(0.0, "0 0"), tile(2.0, "4 4"), tile(2.5, "-9999 9"));
    let files = [
        ("a1.asc", &west[..]),
        ("a2.asc", &east),
        ("a3.asc", &tile(900.0, "7 7")),
        ("patch.asc", &patch),
    ];
    let bed = |names: &str, x: f64| {
        load(&format!("{BASE}bed.elevation.file = {names}"), &files)
            .map(|case| case.problem.bed_field().at(x, 1.0, 0.0))
    };
    // Across the seam, as if they were one grid.
    assert_eq!(bed("'a*'", 1.75), Ok(1.0));
    assert_eq!(
        [3.0, 4.0].map(|x| bed("['a*', 'patch.asc']", x)),
        [Ok(4.0), Ok(9.0)]
    );
    assert_eq!(bed("['patch.asc', 'a*']", 4.0), Ok(4.0));
    assert!(
        bed("['a1.asc', 'patch.asc']", 0.0)
            .unwrap_err()
            .contains("does not cover the mesh")
    );
}

#[test]
fn shapes_are_transformed_picked_and_cut_to_the_outline() {
    let town = |top: &str, holes: &str| {
        let mesh = format!(
            "mesh.polygon = {{ size = 20, outline.file = 'site.geojson', holes = {{ file = 'houses.shp'{holes} }} }}"
        );
        load_beside_data(&format!("end_time = 1\n{top}\n{mesh}\nbed.elevation.file = 'feet.tif'\noutput.gauges.file = 'stations.shp'")).unwrap_or_else(|fault| panic!("{fault}"))
    };
    // Without `crs`, an outline in degrees chooses its UTM zone.
    for (case, holes) in [
        (town("crs = 'EPSG:32618'", ""), 400.0 + 100.0 + 1600.0),
        (town("", ", where = { use = 'café' }"), 400.0),
    ] {
        assert!(
            (case.problem.mesh().area() - (40_000.0 - 400.0 - holes)).abs() < 0.01,
            "{}",
            case.problem.mesh().area()
        );
        assert!(misfit(&case) < 1e-4 && case.epsg == Some(32618));
        let [gauge] = &case.output.gauges[..] else {
            panic!()
        };
        assert_eq!(
            (&gauge.name[..], gauge.position.map(|x| (100.0 * x).round())),
            ("Quai d'été", [70_005_000.0, 452_010_000.0])
        );
        let warnings = case.warnings.concat();
        assert!(
            warnings.contains("1 polygon(s), the first at (700190")
                && warnings.contains("1 gauge(s) are left out: `far`"),
            "{warnings}"
        );
    }
}

#[test]
fn a_region_leaves_out_its_inner_rings() {
    let case =
        with_bed("value = 0, regions = [{ outline.file = 'houses.shp', value = 1 }]").unwrap();
    let along = [70.0, 110.0, 125.0, 140.0, 155.0].map(|k| {
        case.problem
            .bed_field()
            .at(CORNER[0] + k, CORNER[1] + k + 1.0, 0.0)
    });
    assert_eq!(along, [1.0, 0.0, 1.0, 0.0, 1.0]);
}

/// A square of a fiftieth of a degree, 5 m deep.
const IN_DEGREES: &str = "bay\n2 4\n1 -72.64 40.80 5\n2 -72.62 40.80 5\n3 -72.62 40.82 5\n4 -72.64 40.82 5\n1 3 1 2 3\n2 3 1 3 4\n";

#[test]
fn a_mesh_in_degrees_is_projected() {
    let case = |top: &str, more: &str| {
        load(
            &format!("end_time = 1\n{top}\nmesh.file = 'fort.14'\n{more}"),
            &[("fort.14", IN_DEGREES)],
        )
        .unwrap_or_else(|fault| panic!("{fault}"))
    };
    let gauges = "output.gauges = { a = [-72.62772070217396, 40.807534925160354], b = [700100, 4520100], c = { at = [-72.62772070217396, 40.807534925160354], crs = 'EPSG:4326' } }";
    for case in [case("", gauges), case("crs = 'EPSG:32618'", gauges)] {
        // 1687.4 m by 2221.0 m on the ellipsoid, at a scale of 1.0001.
        assert!(
            (case.problem.mesh().area() / 3.7484e6 - 1.0).abs() < 1e-4,
            "{}",
            case.problem.mesh().area()
        );
        assert!(case.warnings.is_empty(), "{:?}", case.warnings);
        assert!(case.output.gauges.iter().all(|gauge| {
            (gauge.position[0] - 700_100.0).hypot(gauge.position[1] - 4_520_100.0) < 1e-3
        }));
    }
    assert!(case("crs = 'EPSG:32621'", "").warnings[0].contains("distorts lengths by up to 2."));
    assert!(case("", "mesh.crs = 'none'").warnings[0].contains("look like degrees"));
}

#[test]
fn the_latitude_turns_a_current() {
    let side = "mesh.rectangle = { x = [0, 1e6], y = [4e6, 6e6], cells = [6, 12] }";
    let text = format!(
        "end_time = 1\ncrs = 'EPSG:32618'\n{side}\ninitial = {{ depth = 1, u = 1 }}\nsources.coriolis = 'latitude'"
    );
    let case = load(&text, &[]).unwrap();
    let mut simulation = shoal::Simulation::new(&case.problem, &case.settings).unwrap();
    simulation.advance_to(100.0).unwrap();
    let (n, crs) = (simulation.operators().node_count(), case.crs.unwrap());
    let nodes = simulation
        .state()
        .iter()
        .enumerate()
        .map(|(k, node)| (simulation.node_position(k / n, k % n), node));
    let inner: Vec<_> = nodes
        .filter(|([x, y], _)| (x - 5e5).abs() < 1.5e5 && (y - 5e6).abs() < 6e5)
        .collect();
    assert!(inner.len() > 100);
    for (place, node) in inner {
        let f = 2.0 * 7.292_115e-5 * crs.to_degrees(place).unwrap()[1].to_radians().sin();
        assert!(
            (node.hv / -(100.0 * f).sin() - 1.0).abs() < 1e-4,
            "{}",
            node.hv
        );
    }
    assert!(
        load(&text.replace("crs = 'EPSG:32618'", ""), &[])
            .err()
            .unwrap()
            .contains("give the model's `crs`")
    );
}
