//! Coordinate systems, against the figures of PROJ 9.

use shoal_geo::Crs;

const BRITISH_BY_ESRI: &str = r#"PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],UNIT["Meter",1.0]]"#;

#[test]
fn national_grids_agree_with_proj() {
    // Where a datum is shifted, PROJ may choose another of the published shifts.
    for (name, degrees, expected, tolerance) in [
        (
            "EPSG:32756",
            [151.75, -32.94],
            [383_147.418, 6_354_671.451],
            1e-3,
        ),
        (
            "urn:ogc:def:crs:EPSG::2193",
            [174.8, -41.3],
            [1_750_697.521, 5_426_376.623],
            1e-3,
        ),
        ("2154", [2.35, 48.85], [652_301.565, 6_861_302.726], 1e-3),
        (
            "EPSG:3035",
            [10.5, 52.5],
            [4_354_955.453, 3_265_752.261],
            1e-3,
        ),
        (
            "EPSG:3413",
            [-50.0, 70.0],
            [-190_690.459, -2_179_601.924],
            1e-3,
        ),
        (
            "EPSG:2056",
            [7.44, 46.95],
            [2_600_104.109, 1_199_879.628],
            0.01,
        ),
        ("EPSG:27700", [-1.5, 53.8], [433_030.084, 433_859.955], 0.01),
        (
            BRITISH_BY_ESRI,
            [-1.5, 53.8],
            [433_030.084, 433_859.955],
            0.01,
        ),
        ("EPSG:28992", [4.9, 52.37], [121_819.365, 487_013.762], 0.5),
        (
            "EPSG:31467",
            [9.5, 50.0],
            [3_535_922.360, 5_540_527.236],
            1.0,
        ),
        (
            "EPSG:26718",
            [-74.0, 41.0],
            [584_067.997, 4_539_026.594],
            10.0,
        ),
    ] {
        let crs = Crs::parse(name).unwrap();
        let [x, y] = Crs::wgs84().convert(&crs, degrees).unwrap();
        assert!(
            (x - expected[0]).hypot(y - expected[1]) < tolerance,
            "{name}: {x} {y}"
        );
        let back = crs.to_degrees([x, y]).unwrap();
        assert!(
            (back[0] - degrees[0]).hypot(back[1] - degrees[1]) < 1e-7,
            "{name}"
        );
    }
}

#[test]
fn utm_shrinks_its_middle_by_its_scale_factor() {
    let distortion = Crs::parse("EPSG:32633")
        .unwrap()
        .distortion([[500_000.0, 5e6]; 2]);
    assert!((distortion - 4e-4).abs() < 1e-8, "{distortion}");
}

#[test]
fn what_is_no_system_is_refused() {
    for text in [
        "",
        "UTM",
        "EPSG:1",
        "EPSG:4978",
        "+proj=nothing",
        "PROJCS[",
        &"A[".repeat(100_000),
    ] {
        assert!(Crs::parse(text).is_err());
    }
}
