//! The attributes of the CF conventions that bear on a value's meaning.

use netcdf3::{DataSet, FileWriter, Version};
use shoal_case::{Case, Overrides};

/// A name, its dimensions, its attributes and its values.
type Variable<'a> = (&'a str, &'a [&'a str], &'a [(&'a str, &'a str)], &'a [f64]);

const HOURS: (&str, &str) = ("units", "hours since 2024-03-01");

/// Three hours under a grid of one cell. A variable called `packed` is of 16 bits, in hundredths.
fn load(keys: &str, variables: &[Variable]) -> Result<Case, String> {
    let (folder, mut header) = (tempfile::tempdir().unwrap(), DataSet::new());
    let plan: [Variable; 2] = [("x", &["x"], &[], &[50.0]), ("y", &["y"], &[], &[50.0])];
    for (name, size) in [("x", 1), ("y", 1), ("time", 3), ("ends", 2)] {
        header.add_fixed_dim(name, size).unwrap();
    }
    for &(name, dimensions, attributes, _) in plan.iter().chain(variables) {
        if name == "packed" {
            header.add_var_i16(name, dimensions).unwrap();
            header
                .add_var_attr_f64(name, "scale_factor", vec![0.01])
                .unwrap();
        } else {
            header.add_var_f64(name, dimensions).unwrap();
        }
        for (key, value) in attributes {
            header.add_var_attr_string(name, key, value).unwrap();
        }
    }
    let mut file = FileWriter::open(folder.path().join("a.nc")).unwrap();
    file.set_def(&header, Version::Classic, 0).unwrap();
    for &(name, .., values) in plan.iter().chain(variables) {
        match name {
            "packed" => file.write_var_i16(
                name,
                &Vec::from_iter(values.iter().map(|&value| value as i16)),
            ),
            _ => file.write_var_f64(name, values),
        }
        .unwrap();
    }
    file.close().unwrap();
    let text = format!(
        "end_time = 10800\nstart = 2024-03-01T00:00:00Z\nmesh.rectangle = {{ x = [0, 100], y = [0, 100], cells = [1, 1] }}\n{keys}"
    );
    Case::parse(
        &text,
        &folder.path().join("case.toml"),
        &Overrides::default(),
    )
    .map_err(|faults| faults.to_string())
}

#[test]
fn a_time_counts_from_any_reference_that_udunits_allows() {
    for (unit, times) in [
        (
            "seconds since 2024-03-01 00:00:00 0:00",
            [0.0, 3600.0, 10_800.0],
        ),
        ("hours since 2024-03-01T00Z", [0.0, 1.0, 3.0]),
        ("hours since 2024-03-01 UTC", [0.0, 1.0, 3.0]),
        ("hours since 2024-2-29 18:0:0.0 -6:00", [0.0, 1.0, 3.0]),
        (
            "days since 0001-01-01",
            [738_945.0, 738_945.062_5, 738_945.125],
        ),
    ] {
        let time: Variable = (
            "time",
            &["time"],
            &[("units", unit), ("calendar", "proleptic_gregorian")],
            &times,
        );
        let rain: Variable = ("pr", &["time", "y", "x"], &[("units", "mmh-1")], &[2.0; 3]);
        let case = load("sources.rain.file = 'a.nc'", &[time, rain]).unwrap();
        assert_eq!(case.understood[0].span, Some([0.0, 10_800.0]), "{unit}");
    }
}

#[test]
fn rain_falls_within_the_bounds_of_its_times() {
    let fallen = |keys: &str, unit, bounds: [f64; 6]| {
        let variables: [Variable; 3] = [
            (
                "time",
                &["time"],
                &[HOURS, ("bounds", "spans")],
                &[0.5, 1.5, 2.5],
            ),
            ("spans", &["time", "ends"], &[], &bounds),
            (
                "pr",
                &["time", "y", "x"],
                &[("units", unit)],
                &[1.0, 2.0, 4.0],
            ),
        ];
        let case = load(
            &format!("sources.rain = {{ file = 'a.nc'{keys} }}"),
            &variables,
        )?;
        Ok::<_, String>((1e6 * case.understood[0].total.unwrap().0).round() / 1e6)
    };
    let (interval, hourly) = (", totals = 'interval'", [0.0, 1.0, 1.0, 2.0, 2.0, 3.0]);
    assert_eq!(fallen(interval, "mm", hourly), Ok(7.0));
    assert_eq!(
        fallen(interval, "mm", [0.0, 1.0, 1.0, 1.5, 2.0, 4.0]),
        Ok(5.0)
    );
    assert_eq!(fallen("", "mm/h", hourly), Ok(7.0));
    let from_start = [0.0, 0.5, 0.0, 1.5, 0.0, 2.5];
    assert!(
        fallen(interval, "mm", from_start)
            .unwrap_err()
            .contains("\"running\"")
    );
    assert_eq!(fallen(", totals = 'running'", "mm", from_start), Ok(4.0));
}

#[test]
fn a_default_fill_is_no_value_and_a_depth_no_height() {
    let bed = |variable: Variable| load("bed.elevation.file = 'a.nc'", &[variable]);
    assert!(
        bed(("packed", &["y", "x"], &[], &[-32_767.0]))
            .err()
            .unwrap()
            .contains("NODATA")
    );
    let deep = bed((
        "packed",
        &["y", "x"],
        &[("standard_name", "depth")],
        &[500.0],
    ))
    .unwrap();
    assert_eq!(deep.problem.bed_field().at(1.0, 1.0, 0.0), -5.0);
    let unsure = bed(("bathymetry", &["y", "x"], &[], &[5.0])).unwrap();
    assert!(unsure.warnings[0].contains("`scale = -1`"));
}
