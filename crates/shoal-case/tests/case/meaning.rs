//! Whatever bears on a value's meaning is used or reported.

use shoal_case::Case;

use crate::{BASE, load};

const CFS: f64 = 0.028_316_846_592;

fn with_flow(top: &str, keys: &str, table: &str) -> Result<Case, String> {
    let boundary =
        format!("boundary.left = {{ type = 'discharge', rate = {{ file = 'q.csv'{keys} }} }}");
    load(&format!("{top}\n{BASE}{boundary}"), &[("q.csv", table)])
}

/// The m³/s in a flow of 1, and the warnings.
fn size(keys: &str, table: &str) -> (f64, String) {
    let case = with_flow("", keys, table).unwrap_or_else(|fault| panic!("{table}: {fault}"));
    (
        case.understood[0].range.unwrap().0[1],
        case.warnings.concat(),
    )
}

/// The hours from midnight UTC to the last row, and the warnings.
fn last_hour(keys: &str, table: &str) -> (f64, String) {
    let case = with_flow("start = 2024-03-01T00:00:00Z", keys, table)
        .unwrap_or_else(|fault| panic!("{table}: {fault}"));
    (
        case.understood[0].span.unwrap()[1] / 3600.0,
        case.warnings.concat(),
    )
}

#[test]
fn a_unit_is_found_wherever_it_stands() {
    let in_heading = [
        (
            "cfs|Q/cfs|flow-cfs|Q.cfs|FlowCFS|Q_ft3s|Q ft3/s|Q_cusecs|cfs_mean|Q_cfs_obs|Gauge #1 (cfs)|Q [ft^3 s^-1]|Q{cfs}|Discharge in cfs|X_00060_00003|Q (cu. ft/s)",
            CFS,
        ),
        ("flow_MLd|Q (ML/d)|Q_ML_day|flow ML/day", 1.0 / 86.4),
        ("Q_Ls|Q l/s|flow_lps|Q (L s-1)|Q_l_s", 1e-3),
        ("Q_m3h|Q m³/h|flow_m3_per_hour", 1.0 / 3600.0),
        (
            "Q|Q100|Site 100 flow|flow|Q_m3s|Inflow 2|q1|Mean discharge|Thames (m3/s)",
            1.0,
        ),
    ];
    let in_heading = in_heading.iter().flat_map(|&(headings, size)| {
        headings
            .split('|')
            .map(move |heading| (format!("time,{heading}\n0,1\n10,1\n"), size))
    });
    let elsewhere = [
        "time,value,unit\n0,1,ft^3/s\n10,1,ft^3/s\n",
        "time,uom,value\n0,cfs,1\n10,cfs,1\n",
        "0,1,cfs\n10,1,cfs\n",
        "# Units: cfs\ntime,q\n0,1\n10,1\n",
        "time,q\ns,cusecs\n0,1\n10,1\n",
    ];
    for (table, right) in in_heading.chain(elsewhere.map(|table| (table.to_owned(), CFS))) {
        let (found, warnings) = size("", &table);
        assert!(
            (found / right - 1.0).abs() < 1e-12 && warnings.is_empty(),
            "{table}: {found} {warnings}"
        );
    }
    for table in [
        "time,stage,stage_unit,flow,flow_unit\n0,2,ft,1,cfs\n10,2,ft,1,cfs\n",
        "time,parameter_code,flow\n0,00060,1\n10,00060,1\n",
    ] {
        assert!(
            (size(", column = 'flow'", table).0 / CFS - 1.0).abs() < 1e-12,
            "{table}"
        );
    }
}

#[test]
fn what_may_be_a_unit_is_reported_until_the_key_settles_it() {
    for (top, words) in [
        ("time,Q_tcmd", "`tcmd` in its heading"),
        ("time,Q x1000 (m3/s)", "`x1000` in its heading"),
        ("time,Q (cfs) thousands", "`thousands` in its heading"),
        (
            "Daily discharge, cubic feet per second\ntime,q",
            "line 1 speaks of",
        ),
        ("time,Q_cfs (m3/s)", "`cfs` in its heading"),
        ("time,flow_1000cfs", "`1000cfs` in its heading"),
        ("time,q # in cfs", "line 1 speaks of `cfs`"),
    ] {
        let table = format!("{top}\n0,1\n10,1\n");
        let warnings = size("", &table).1;
        assert!(
            warnings.contains(words) && warnings.contains("`unit`"),
            "{top}: {warnings}"
        );
        assert_eq!(size(", unit = 'l/s'", &table), (1e-3, String::new()));
    }
    let both = "time,Q (m3/s),unit\n0,1,cfs\n10,1,cfs\n";
    assert!(
        with_flow("", "", both)
            .err()
            .unwrap()
            .contains("both in `m3/s` and in `cfs`; set `unit`")
    );
    assert_eq!(size(", unit = 'l/s'", both).0, 1e-3);
    let mixed = with_flow("", "", "time,value,unit\n0,1,cfs\n0,3,ft\n10,1,cfs\n");
    assert!(mixed.err().unwrap().contains("several units"));
}

#[test]
fn every_part_of_a_time_is_used() {
    for table in [
        "date,hour,minute,q\n2024-02-29,0,0,1\n2024-03-01,18,30,1",
        "date,hours,q\n2024-02-29,23,1\n2024-03-01,18.5,1",
        "date,site,time,q\n2024-02-29,A,00:00,1\n2024-03-01,A,18:30,1",
        "date,time,q\n2024-02-29,0000,1\n2024-03-01,1830,1",
        "date,time,half,q\n2024-02-29,12:00,AM,1\n2024-03-01,6:30,PM,1",
        "year,month,day,hour,min,q\n2024,2,29,0,0,1\n2024,3,1,18,30,1",
        "#YY MM DD hh mm q\n2024 02 29 00 00 1\n2024 03 01 18 30 1",
        "time,zone,q\n2024-02-29 00:00,EST,1\n2024-03-01 13:30,EST,1",
        "time,utc_offset,q\n2024-02-29 00:00,-0500,1\n2024-03-01 13:30,-0500,1",
        "time,q\nEST,m3/s\n2024-02-29 00:00,1\n2024-03-01 13:30,1",
        "date,time (EST),q\n2024-02-29,00:00,1\n2024-03-01,13:30,1",
    ] {
        assert_eq!(last_hour("", table), (18.5, String::new()), "{table}");
    }
    let rows = "2024-02-29 00:00,1\n2024-03-01 12:00,1\n";
    for (heading, hour) in [
        ("Time (UTC +10)", 2.0),
        ("Time (GMT -05:00)", 17.0),
        ("Time [GMT + 1]", 11.0),
        ("Time (UTC\u{2212}5)", 17.0),
        ("time_utc+1", 11.0),
        ("TimeEST", 17.0),
        ("Date Time (yyyy-mm-dd hh:mm)", 12.0),
    ] {
        let table = format!("{heading},q\n{rows}");
        assert_eq!(last_hour("", &table), (hour, String::new()), "{heading}");
        assert_eq!(
            last_hour(", timezone = '+03:00'", &table),
            (9.0, String::new())
        );
    }
    for top in [
        "Time (LST/LDT)",
        "Time (MET/CET)",
        "Time (CET/CEST)",
        "Time IST",
        "Time (MT)",
        "Time (UTC minus 5)",
        "time_local",
        "# All times are in PST\ntime",
    ] {
        let warnings = last_hour("", &format!("{top},q\n{rows}")).1;
        assert!(warnings.contains("`timezone`"), "{top}: {warnings}");
        assert_eq!(
            size("", &format!("{top},q\n{rows}")).1,
            "",
            "alone, no zone matters"
        );
    }
}

#[test]
fn a_column_that_may_bear_on_the_values_is_reported() {
    for (heading, cell, words) in [
        ("offset", "-5", "`timezone`"),
        ("clock", "LST", "`timezone`"),
        ("multiplier", "1000", "`unit`"),
        ("parameter", "Discharge in cubic feet per second", "`unit`"),
    ] {
        let table =
            format!("time,{heading},q\n2024-02-29 12:00,{cell},1\n2024-03-02 00:00,{cell},1\n");
        let warnings = last_hour(", column = 'q'", &table).1;
        assert!(warnings.contains(words), "{heading}: {warnings}");
    }
    let elapsed = last_hour("", "date,hours,q\n2024-02-29,0,1\n2024-03-01,6,1\n");
    assert!(elapsed.0 == 6.0 && elapsed.1.contains("`time_column`"));
    let hourly = "date,HE,q\n2024-03-01,1,1\n2024-03-01,13,5\n2024-03-02,1,1\n";
    assert!(
        last_hour(", column = 'q'", hourly)
            .1
            .contains("call it `hour`")
    );
}

#[test]
fn a_key_beside_the_file_wins_and_one_at_the_top_is_a_default() {
    let table = "time,q\n2024-02-29T00:00Z,1\n2024-03-01T12:00Z,1\n";
    let (hour, warnings) = last_hour(", timezone = 'EST'", table);
    assert!(hour == 17.0 && warnings.contains("offsets of their own"));
    let case = with_flow("start = 2024-03-01T00:00:00Z\ntimezone = 'EST'", "", table).unwrap();
    assert_eq!(case.understood[0].span.unwrap()[1], 12.0 * 3600.0);
    assert_eq!(last_hour(", shift = -3600", table).0, 11.0);
    assert_eq!(last_hour(", shift = -1800", "t (h),q\n0,1\n2,1\n").0, 1.5);
}

#[test]
fn a_spike_like_a_missing_mark_is_reported() {
    let with = |value: &str| {
        size(
            "",
            &format!("t,q\n0,2\n2,3.5\n4,{value}\n6,4\n8,3\n9,2.5\n10,2\n"),
        )
        .1
    };
    for mark in [
        "-99",
        "9999",
        "999999999",
        "-777",
        "-8888",
        "99.99",
        "-9",
        "-1",
        "65535",
        "1e7",
    ] {
        assert!(with(mark).contains("line 4"), "{mark}");
    }
    for value in ["0", "5", "120", "-1.5"] {
        assert_eq!(with(value), "", "{value}");
    }
    assert!(
        size("", "t,q\n0,0\n10,0\n20,5\n")
            .1
            .contains("gives no water")
    );
}

#[test]
fn a_running_total_may_dip_or_start_again() {
    for (totals, fallen, is_doubtful) in [
        ([50.0, 50.5, 49.9, 50.5, 51.0], 1.0, false),
        ([2.0, 1.4, 2.0, 2.5, 2.5], 0.5, false),
        ([7.0, 9.0, 0.0, 1.0, 4.0], 6.0, false),
        ([50.0, 46.0, 50.0, 51.0, 51.0], 1.0, true),
        ([8.0, 10.0, 6.0, 7.0, 7.0], 9.0, true),
    ] {
        let rows: String = (0..)
            .zip(totals)
            .map(|(k, total)| format!("{},{total}\n", 2.5 * f64::from(k)))
            .collect();
        let text = format!("{BASE}sources.rain = {{ file = 'r.csv', totals = 'running' }}");
        let case = load(&text, &[("r.csv", &format!("t,rain_mm\n{rows}"))]).unwrap();
        assert!(
            (case.understood[0].total.unwrap().0 - fallen).abs() < 1e-9,
            "{totals:?}"
        );
        assert_eq!(
            case.warnings.concat().contains("a new start"),
            is_doubtful,
            "{totals:?}"
        );
    }
}

#[test]
fn a_map_in_a_table_is_read_by_the_same_rules() {
    let bed = |heading: &str| {
        let table = format!("x,y,{heading}\n0,0,1\n9,0,1\n0,9,1\n");
        let case = load(
            &format!("{BASE}bed.elevation.file = 'b.csv'"),
            &[("b.csv", &table)],
        )
        .unwrap();
        (
            case.problem.bed_field().at(1.0, 1.0, 0.0),
            case.warnings.concat(),
        )
    };
    assert_eq!(bed("ElevFt"), (0.3048, String::new()));
    assert_eq!(bed("z_ft_navd88"), (0.3048, String::new()));
    assert_eq!(bed("POINT_Z"), (1.0, String::new()));
    assert!(bed("z_pies").1.contains("`pies` in its heading"));
}

#[test]
fn a_format_that_is_not_read_is_named() {
    for (name, content, words) in [
        (
            "a.img",
            "EHFA_HEADER_TAG\0",
            "Erdas Imagine raster (.img); convert it with `gdal_translate a.img",
        ),
        ("a.flt", "\0\0\0\0", "Esri float grid"),
        ("a.gpkg", "SQLite format 3\0", "GeoPackage"),
        ("a.bin", "GRIB\0\0", "GRIB"),
        ("a.grd", "DSAA\n2 2\n0 1\n0 1\n", "Surfer"),
        ("a.xyz", "\x01\x02\0\0", "gdal_translate"),
    ] {
        let fault = load(
            &format!("{BASE}bed.elevation.file = '{name}'"),
            &[(name, content)],
        );
        assert!(fault.err().unwrap().contains(words), "{name}");
    }
}

#[test]
fn an_unknown_shift_between_datums_is_refused() {
    let gauge = |crs: &str| {
        let text = format!(
            "end_time = 1\ncrs = 'EPSG:32630'\nmesh.rectangle = {{ x = [4e5, 6e5], y = [4e6, 5e6], cells = [1, 1] }}
            output.gauges.a = {{ at = [-3, 40], crs = '+proj=longlat {crs}' }}"
        );
        load(&text, &[]).map(|case| case.conversions.concat())
    };
    let unmoved = load(
        "end_time = 1\ncrs = 'EPSG:32630'\nmesh.polygon = { size = 50, outline = { centre = [5e5, 45e5], radius = 99, crs = 'EPSG:25830' } }",
        &[],
    );
    assert!(
        unmoved.unwrap().understood[0]
            .what
            .contains("`ETRS89 to WGS 84 (1)`, accurate to 1 m")
    );
    assert!(gauge("+ellps=intl").unwrap_err().contains("+towgs84"));
    assert!(
        gauge("+ellps=intl +towgs84=0,0,0")
            .unwrap()
            .contains("shifted by its +towgs84")
    );
    assert!(gauge("+ellps=GRS80").unwrap().contains("taken as WGS 84"));
}
