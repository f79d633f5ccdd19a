//! Units as headings write them.

const FOOT: f64 = 0.3048;

const LENGTHS: [(&[&str], f64); 7] = [
    (
        &[
            "m", "metre", "metres", "meter", "meters", "masl", "maod", "mahd",
        ],
        1.0,
    ),
    (&["cm"], 0.01),
    (&["mm"], 0.001),
    (&["km"], 1000.0),
    (&["ft", "foot", "feet"], FOOT),
    (&["ftus", "us-ft"], 1200.0 / 3937.0),
    (&["in", "inch", "inches"], 0.0254),
];

const TIMES: [(&[&str], f64); 4] = [
    (&["s", "sec", "second"], 1.0),
    (&["min", "minute"], 60.0),
    (&["h", "hr", "hour"], 3600.0),
    (&["d", "day"], 86_400.0),
];

const OTHERS: [(&[&str], f64); 8] = [
    (&["", "-", "pa", "cms", "cumec", "cumecs"], 1.0),
    (&["cfs", "cusecs"], FOOT * FOOT * FOOT),
    (&["l", "litre", "litres", "liter", "liters"], 0.001),
    (&["hpa", "mb", "mbar"], 100.0),
    (&["kpa"], 1000.0),
    (&["kn", "kt", "kts", "knots"], 1852.0 / 3600.0),
    (&["mph"], 0.44704),
    (&["kph"], 1.0 / 3.6),
];

fn among(units: &[(&[&str], f64)], word: &str) -> Option<f64> {
    units
        .iter()
        .find(|unit| unit.0.contains(&word))
        .map(|unit| unit.1)
}

/// What turns a value in this unit into SI: `ft`, `m AOD`, `ft³/s`, `m3 s-1`, `mm/h`, `hPa` and the
/// like. `None` if it is not known.
pub fn si_factor(unit: &str) -> Option<f64> {
    let unit = unit
        .to_lowercase()
        .replace('³', "3")
        .replace('²', "2")
        .replace("⁻¹", "-1")
        .replace('^', "");
    let (amount, time) = match (unit.split_once('/'), unit.strip_suffix("-1")) {
        (Some((amount, time)), _) => (amount.trim(), among(&TIMES, time.trim())?),
        (_, Some(product)) => {
            let (amount, time) = product.rsplit_once([' ', '.'])?;
            (amount, among(&TIMES, time)?)
        }
        // A datum may follow a length.
        _ => match unit.split_once([' ', ',']) {
            Some((length, rest)) if !rest.contains("per") => {
                return among(&LENGTHS, length).filter(|_| length != "in");
            }
            _ => (&unit[..], 1.0),
        },
    };
    let power =
        |digit: char, power| Some(among(&LENGTHS, amount.strip_suffix(digit)?)?.powi(power));
    let amount = among(&LENGTHS, amount).or(among(&OTHERS, amount));
    Some(amount.or(power('2', 2)).or(power('3', 3))? / time)
}

/// The unit that ends a name such as `flow_cfs` or `rain_mm_h`, or that a USGS parameter's code implies.
pub(crate) fn in_name(name: &str) -> Option<String> {
    let words: Vec<&str> = name.split(['_', ' ']).collect();
    let unit = match words[..] {
        [_, "00060", ..] => "cfs".to_owned(),
        [_, "00065", ..] => "ft".to_owned(),
        [_, .., amount, time] if si_factor(&format!("{amount}/{time}")).is_some() => {
            format!("{amount}/{time}")
        }
        // These end names for other reasons, as in `flow_in`.
        [_, .., last] if !["in", "l", "mb", "kn"].contains(&last) => last.to_owned(),
        _ => return None,
    };
    si_factor(&unit).map(|_| unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_read_as_agencies_write_them() {
        for (units, factor) in [
            (&["m", "m AOD", "m³/s", "m3 s-1", "m^3/s", "Pa"][..], 1.0),
            (&["ft³/s", "cfs", "ft3/sec"], 0.028_316_846_592),
            (&["mm/h", "mm hr-1", "l/h"], 1e-3 / 3600.0),
            (&["ft, NAVD88", "feet"], 0.3048),
        ] {
            assert!(
                units
                    .iter()
                    .all(|unit| (si_factor(unit).unwrap() / factor - 1.0).abs() < 1e-15),
                "{units:?}"
            );
        }
        assert_eq!(
            ["fathoms", "mm/15min", "mm per hour", "in metres"].map(si_factor),
            [None; 4]
        );
        let named = ["flow_cfs", "rain_mm_h", "69928_00065", "flow_in", "ft"]
            .map(|name| in_name(name).unwrap_or_default());
        assert_eq!(named, ["cfs", "mm/h", "ft", "", ""]);
    }
}
