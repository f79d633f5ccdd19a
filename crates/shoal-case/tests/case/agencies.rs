//! Files as agencies publish them: units, clocks and missing values.

use shoal::Simulation;

use crate::{BASE, load};

/// The volume that enters a long channel in an hour from `q.csv`, and the conversions and warnings.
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
        case.conversions.concat() + &case.warnings.concat(),
    ))
}

#[test]
fn a_declared_unit_is_converted_once_and_reported() {
    for (heading, keys, volume, warning) in [
        ("Q (ft³/s)", "", 509.703, "multiplied by 0.02831685"),
        ("flow_cfs", "", 509.703, "`cfs`"),
        ("flow [m3/h]", "", 5.0, "`m3/h`"),
        ("flow_cfs", ", scale = 0.0283", 509.4, ""),
        (
            "flow_cfs",
            ", scale = 2",
            36_000.0,
            "takes the place of their conversion",
        ),
        ("flow_cfs", ", scale = 2, unit = 'cfs'", 1019.406, "`cfs`"),
        ("gauge_d", "", 18_000.0, ""),
        ("flow (m3/s)", "", 18_000.0, ""),
        ("flow (firkins)", ", unit = 'l/s'", 18.0, "`l/s`"),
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
fn a_unit_that_is_unknown_or_of_another_kind_is_refused() {
    for (heading, cause) in [
        ("t,Q (firkins)", "`firkins` is not known"),
        ("t,Q (ft)", "does not measure what m3/s does"),
        ("t (weeks),Q", "unit of time `weeks`"),
        ("t,1_99999", "USGS parameter 99999"),
    ] {
        let fault = inflow("", "", &[("q.csv", &format!("{heading}\n0,0\n3600,0\n"))]).unwrap_err();
        assert!(fault.contains(cause), "{fault}");
    }
}

#[test]
fn rain_in_depths_needs_to_say_what_they_are_totals_of() {
    let fallen = |keys: &str, rows: &str| {
        let case = load(
            &format!("{BASE}sources.rain = {{ file = 'r.csv'{keys} }}"),
            &[("r.csv", &format!("t,rain (mm)\n{rows}"))],
        )?;
        let mut simulation = Simulation::new(&case.problem, &case.settings).unwrap();
        simulation.advance_to(10.0).unwrap();
        Ok::<_, String>((1e9 * simulation.summary().volume_in / 8.0).round() / 1e6)
    };
    assert!(
        fallen("", "0,1\n10,2")
            .unwrap_err()
            .contains("is a depth, and not a rate")
    );
    assert_eq!(fallen(", totals = 'interval'", "3,1\n6,2\n14,4"), Ok(5.0));
    assert_eq!(
        fallen(", totals = 'running'", "0,7\n4,9\n6,1\n8,4"),
        Ok(6.0)
    );
}

#[test]
fn ratings_and_positions_are_converted_from_their_headings() {
    let files = [
        ("r.csv", "stage (ft),flow (cfs)\n0,0\n1,10\n"),
        ("b.csv", "x (km),y (km),z\n0,0,0\n1,0,1000\n0,1,0\n"),
    ];
    let case = load(&format!("{BASE}bed.elevation.file = 'b.csv'\nboundary.right = {{ type = 'rating', file = 'r.csv' }}"), &files).unwrap();
    assert!((case.problem.bed_field().at(3.0, 1.0, 0.0) - 3.0).abs() < 1e-12);
    let listed = case.conversions.concat();
    assert!(
        listed.contains("`ft`, multiplied by 0.3048")
            && listed.contains("`cfs`, multiplied by 0.0283"),
        "{listed}"
    );
}

#[test]
fn a_zone_brings_its_changes_of_the_clocks() {
    let autumn = "time,flow\n2023-11-05 01:30,0\n2023-11-05 01:00,10\n2023-11-05 01:30,0\n";
    let spring = "time,flow\n2023-03-12 01:30,0\n2023-03-12 03:00,10\n2023-03-12 03:30,0\n";
    for rows in [autumn, spring] {
        assert_eq!(
            inflow(", timezone = 'America/New_York'", "", &[("q.csv", rows)])
                .unwrap()
                .0,
            18_000.0
        );
    }
    let skipped = inflow(
        "",
        "timezone = 'America/New_York'",
        &[("q.csv", &spring.replace("03:00", "02:00"))],
    );
    assert!(
        skipped
            .unwrap_err()
            .contains("q.csv:3: the clocks went forward")
    );
    let local =
        "time (EST),flow\n3/1/24 01:00,0\n3/1/24 01:30,10\n3/1/24 02:00,0\n3/1/24 09:00,0\n";
    let start = "start = 2024-03-01T06:30:00Z";
    assert!(
        inflow("", start, &[("q.csv", local)])
            .unwrap_err()
            .contains("set `day_first`")
    );
    assert_eq!(
        inflow(", day_first = false", start, &[("q.csv", local)])
            .unwrap()
            .0,
        9000.0
    );
    let unzoned = inflow(
        "",
        "start = 2023-03-12T02:30:00+01:00",
        &[("q.csv", spring)],
    )
    .unwrap()
    .1;
    assert!(
        unzoned.contains("name no zone, though others do"),
        "{unzoned}"
    );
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
    // The second has been through a spreadsheet.
    for rows in [rdb.to_owned(), rdb.replace('\t', ",")] {
        assert_eq!(inflow("", "", &[("q.csv", &rows)]).unwrap().0, 509.703);
    }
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
        area(r#"{"type": "Point", "coordinates": [1, 2]}"#)
            .unwrap_err()
            .contains("b.json: shape 1 is a point")
    );
    assert!(
        area(&holes[..40])
            .unwrap_err()
            .contains("b.json:1: is not valid JSON")
    );
}
