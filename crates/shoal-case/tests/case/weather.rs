//! Rain, wind and pressure from a NetCDF file that goes round the globe. `make.py` says what it holds.

use shoal::Simulation;
use shoal_case::Case;

use crate::load_beside_data;

/// A deep lake of 100 km a side, across the meridian of Greenwich at 52° north.
fn lake(more: &str) -> Result<Case, String> {
    let mesh = "mesh.rectangle = { x = [244071, 344071], y = [5715288, 5815288], cells = [6, 6] }";
    load_beside_data(&format!(
        "end_time = 9000\ncrs = 'EPSG:32631'\n{mesh}\ninitial.depth = 10\n{more}"
    ))
}

fn run(more: &str, time: f64) -> Simulation {
    let case = lake(more).unwrap_or_else(|fault| panic!("{fault}"));
    let mut simulation = Simulation::new(&case.problem, &case.settings).unwrap();
    simulation.advance_to(time).unwrap();
    simulation
}

/// The discharge at the middle, where the walls are not yet felt.
fn discharge(simulation: &Simulation) -> [f64; 2] {
    let n = simulation.operators().node_count();
    let distance = |&k: &usize| {
        let [x, y] = simulation.node_position(k / n, k % n);
        (x - 294_071.0).hypot(y - 5_765_288.0) as u64
    };
    let node = simulation.state()[(0..simulation.state().len()).min_by_key(distance).unwrap()];
    [node.hu, node.hv]
}

#[test]
fn all_the_rain_falls_whatever_its_form_and_the_steps() {
    for (keys, top, millimetres) in [
        // 1e-3 kg/m²/s more each hour, for two and a half hours.
        ("variable = 'prate'", "", 0.5 * 2.5 * 2.5 * 3.6),
        ("variable = 'prate', steps = true", "", 3.6 + 0.5 * 7.2),
        (
            "variable = 'prate'",
            "start = 2024-03-03T07:30:00+01:00",
            0.5 * (9.0 - 0.25) * 3.6,
        ),
        ("totals = 'interval'", "", 1.0 + 4.0 + 0.5 * 2.0),
    ] {
        for steps in ["shared", "local"] {
            let simulation = run(
                &format!(
                    "{top}\nscheme.steps = '{steps}'\nsources.rain = {{ file = 'weather.nc', {keys} }}"
                ),
                9000.0,
            );
            let fallen = simulation.summary().volume_in / 1e7;
            assert!(
                (fallen / millimetres - 1.0).abs() < 1e-6,
                "{keys}, {steps}: {fallen}"
            );
        }
    }
}

#[test]
fn a_south_wind_blows_along_the_meridian() {
    // Three degrees west of its zone's middle, true north is atan(tan 3° sin 52°) east of the grid's.
    let (sin, cos) = (3_f64.to_radians().tan() * 52_f64.to_radians().sin())
        .atan()
        .sin_cos();
    let speed = 36.0 * 1852.0 / 3600.0;
    let expected = discharge(&run(
        &format!(
            "sources.wind = {{ u = {}, v = {} }}",
            speed * sin,
            speed * cos
        ),
        100.0,
    ));
    let found = discharge(&run("sources.wind.file = 'weather.nc'", 100.0));
    assert!(
        (0..2).all(|k| (found[k] / expected[k] - 1.0).abs() < 2e-3),
        "{found:?} {expected:?}"
    );
}

#[test]
fn the_pressure_pushes_across_the_seam_of_the_grid() {
    // A degree of longitude is 68,678 m here, and the scale is 1.00012.
    let [qx, qy] = discharge(&run("sources.pressure.file = 'weather.nc'", 100.0));
    let expected = 100.0 * 10.0 * (100.0 / 68_686.0) / 1000.0;
    assert!(
        qx < 0.0 && (qx.hypot(qy) / expected - 1.0).abs() < 1e-3,
        "{qx} {qy}"
    );
}

#[test]
fn faults_name_the_file_and_the_frame() {
    for (more, words) in [
        (
            "sources.rain = { file = 'weather.nc', variable = 'holed' }",
            "weather.nc: frame 3, at t = 7200 s: has no data",
        ),
        (
            "sources.rain.file = 'weather.nc'",
            "`m` is a depth, and not a rate",
        ),
        (
            "sources.pressure = { file = 'weather.nc', variable = 'u10' }",
            "does not measure what Pa does",
        ),
        (
            "start = 2024-03-03T08:00:00Z\nsources.pressure.file = 'weather.nc'",
            "ends at t = 3600 s (2024-03-03T09:00:00Z)",
        ),
    ] {
        let fault = lake(more).err().unwrap();
        assert!(fault.contains(words), "{fault}");
    }
}
