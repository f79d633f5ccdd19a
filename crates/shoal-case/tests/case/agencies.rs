//! Files as agencies publish them: units, clocks and missing values.

use shoal::Simulation;

use crate::{BASE, load};

/// The volume that enters a long channel in an hour from `q.csv`, and the warnings.
fn inflow(keys: &str, more: &str, files: &[(&str, &str)]) -> Result<(f64, String), String> {
    let case = load(
        &format!(
            "end_time = 3600\nmesh.interval = {{ x = [0, 1e7], cells = 2 }}\ninitial.depth = 1\n\
         boundary.left = {{ type = 'discharge', rate = {{ file = 'q.csv'{keys} }} }}\n{more}"
        ),
        files,
    )?;
    let mut simulation = Simulation::new(&case.problem, &case.settings).unwrap();
    simulation.advance_to(3600.0).unwrap();
    Ok((
        (1e3 * simulation.summary().volume_in).round() / 1e3,
        case.warnings.concat(),
    ))
}

#[test]
fn a_declared_unit_is_converted_once_and_reported() {
    for (heading, keys, volume, warning) in [
        ("Q (ft³/s)", "", 509.703, "multiplied by 2.83"),
        ("flow_cfs", "", 509.703, "`cfs`"),
        ("flow [m3/h]", "", 5.0, "`m3/h`"),
        ("flow_cfs", ", scale = 0.03", 540.0, ""),
        ("flow (m3/s)", "", 18_000.0, ""),
        ("flow (firkins)", "", 18_000.0, "is not known"),
    ] {
        let (found, warnings) = inflow(
            keys,
            "",
            &[("q.csv", &format!("time,{heading}\n0,0\n1800,10\n3600,0\n"))],
        )
        .unwrap();
        assert_eq!(found, volume, "{heading}");
        assert!(
            warnings.contains(warning) && warnings.is_empty() == warning.is_empty(),
            "{warnings}"
        );
    }
}

#[test]
fn heights_in_feet_are_converted_and_north_is_y() {
    let files = [(
        "survey.csv",
        "N,E,Depth (ft)\n0,0,0\n0,4,0\n2,0,10\n2,4,10\n",
    )];
    let case = load(
        &format!("{BASE}bed.elevation = {{ file = 'survey.csv', scale = -1 }}"),
        &files,
    )
    .unwrap();
    assert_eq!(case.problem.bed_field().at(3.0, 1.0, 0.0), -1.524);
}

#[test]
fn a_prj_file_is_read() {
    let grid = "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 2\n10 10\n";
    let plan = |unit| format!(r#"PROJCS["a",GEOGCS["b",UNIT["Degree",0.017]],UNIT[{unit}]]"#);
    let read = |prj: String| {
        load(
            &format!("{BASE}bed.elevation = {{ file = 'a.asc' }}"),
            &[("a.asc", grid), ("a.prj", &prj)],
        )
        .unwrap()
    };
    assert!(read(plan(r#""Meter",1"#)).warnings.is_empty());
    assert!(read(plan(r#""Foot_US",0.3048"#)).warnings[0].contains("in feet"));
    let heights = read(plan(r#""Meter",1"#) + r#",VERTCS["c",UNIT["Foot",0.3048]]"#);
    assert_eq!(heights.problem.bed_field().at(1.0, 1.0, 0.0), 3.048);
}

#[test]
fn times_are_read_with_their_zones_and_units() {
    for rows in [
        "time (mm:ss),flow\n00:00,0\n30:00,10\n60:00,0\n",
        "time,flow\n2024-03-01T06:00:00+0100,0\n2024-03-01T06:30:00+01,10\n2024-03-01T06:00:00Z,0\n",
        "time,tz,flow\n2023-03-12 01:30,EST,0\n2023-03-12 03:00,EDT,10\n2023-03-12 03:30,EDT,0\n",
    ] {
        assert_eq!(
            inflow("", "", &[("q.csv", rows)]).unwrap().0,
            18_000.0,
            "{rows}"
        );
    }
    let rdb = "# A gauge\nagency_cd\tsite_no\tdatetime\ttz_cd\t1_00060\t1_00060_cd\n5s\t15s\t20d\t6s\t14n\t10s\n\
        USGS\t099\t2023-03-12 01:30\tEST\t0\tA\nUSGS\t099\t2023-03-12 03:00\tEDT\t10\tA\nUSGS\t099\t2023-03-12 03:30\tEDT\t0\tA\n";
    assert_eq!(inflow("", "", &[("q.csv", rdb)]).unwrap().0, 509.703);
}

#[test]
fn dated_files_share_one_clock() {
    let files = [
        (
            "q.csv",
            "time,flow\n2024-03-01 06:00,0\n2024-03-01 06:30,10\n2024-03-01 07:00,0\n2024-03-01 09:00,0\n",
        ),
        (
            "early.csv",
            "time,flow\n2024-03-01 05:30,0\n2024-03-01 12:00,0\n",
        ),
    ];
    let other = "boundary.right = { type = 'discharge', rate = { file = 'early.csv' } }";
    for (more, volume) in [
        ("", 18_000.0),
        (other, 9000.0),
        ("start = 2024-03-01T07:45:00+01:00", 2250.0),
    ] {
        assert_eq!(inflow("", more, &files).unwrap().0, volume, "{more}");
    }
}

#[test]
fn missing_marks_and_long_holes_are_reported_with_their_line() {
    for mark in ["-999.9", "-9999", "9999.99", "-32768", "1e36"] {
        let fault = inflow(
            "",
            "",
            &[("q.csv", &format!("t,q\n0,0\n900,{mark}\n3600,0\n"))],
        )
        .unwrap_err();
        assert!(fault.contains("q.csv:3: a value is missing"), "{fault}");
    }
    let rows: String = (0..12)
        .chain(50..=60)
        .map(|minute| format!("{},999\n", 60 * minute))
        .collect();
    assert!(
        inflow("", "", &[("q.csv", &rows)])
            .unwrap()
            .1
            .contains("a hole of 2340 s before line 13")
    );
}

#[test]
fn rasters_in_degrees_and_a_boundless_mesh_are_refused() {
    assert!(
        load(&format!("{BASE}output.epsg = 4326"), &[])
            .err()
            .unwrap()
            .contains("degrees")
    );
    assert!(
        load(&BASE.replace("[0, 4]", "[0, 1e14]"), &[])
            .err()
            .unwrap()
            .contains("beyond the limit")
    );
}

#[test]
fn outlines_and_holes_come_from_geojson() {
    let square = |low: f64, high: f64| {
        format!(
            "[[{low}, {low}, 7], [{high}, {low}], [{high}, {high}], [{low}, {high}], [{low}, {low}]]"
        )
    };
    let outline = format!(
        r#"{{"type": "FeatureCollection", "features": [{{"type": "Feature", "geometry": {{"type": "Polygon", "coordinates": [{}]}}}}]}}"#,
        square(0.0, 9.0)
    );
    let holes = format!(
        r#"{{"type": "MultiPolygon", "coordinates": [[{}], [{}]]}}"#,
        square(1.0, 3.0),
        square(5.0, 6.0)
    );
    let text =
        "end_time = 1\nmesh.polygon = { size = 1, outline.file = 'a.json', holes.file = 'b.json' }";
    let area = |holes: &str| {
        load(text, &[("a.json", &outline), ("b.json", holes)])
            .map(|case| case.problem.mesh().area())
    };
    assert!((area(&holes).unwrap() - 76.0).abs() < 1e-10);
    assert!(
        area(&holes.replace("MultiPolygon", "MultiPoint"))
            .unwrap_err()
            .contains("b.json: shape 1 is not")
    );
    assert!(
        area(&holes[..40])
            .unwrap_err()
            .contains("b.json:1: is not valid JSON")
    );
}
