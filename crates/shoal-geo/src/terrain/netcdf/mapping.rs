//! A variable's unit and coordinate system, from its attributes and its `grid_mapping`.

use netcdf_reader::{NcAttribute, NcFile, NcVariable};
use shoal_text::{Unit, quoted};

use super::axes::{Axis, attribute};
use crate::crs::{Datum, code_named};
use crate::{Crs, Declaration};

/// CF's names of projections and of their parameters, and PROJ's.
const PROJECTIONS: [(&str, &str); 8] = [
    ("latitude_longitude", "longlat"),
    ("transverse_mercator", "tmerc"),
    ("lambert_conformal_conic", "lcc"),
    ("albers_conical_equal_area", "aea"),
    ("lambert_azimuthal_equal_area", "laea"),
    ("mercator", "merc"),
    ("polar_stereographic", "stere"),
    ("stereographic", "stere"),
];
const PARAMETERS: [(&str, &str); 11] = [
    ("longitude_of_prime_meridian", "pm"),
    ("longitude_of_central_meridian", "lon_0"),
    ("longitude_of_projection_origin", "lon_0"),
    ("straight_vertical_longitude_from_pole", "lon_0"),
    ("latitude_of_projection_origin", "lat_0"),
    ("scale_factor_at_central_meridian", "k_0"),
    ("scale_factor_at_projection_origin", "k_0"),
    ("earth_radius", "R"),
    ("semi_major_axis", "a"),
    ("semi_minor_axis", "b"),
    ("inverse_flattening", "rf"),
];

/// A system that some attributes give whole.
fn named_system(attributes: &[NcAttribute]) -> Option<Declaration> {
    let keys = [
        "crs_wkt",
        "spatial_ref",
        "esri_pe_string",
        "epsg_code",
        "epsg",
        "proj4",
        "proj4_params",
        "proj4text",
        "proj4string",
        "crs",
    ];
    let texts = keys.iter().filter_map(|key| {
        let value = &attributes
            .iter()
            .find(|own| own.name.eq_ignore_ascii_case(key))?
            .value;
        value
            .as_string()
            .or(value.as_f64().map(|code| code.to_string()))
    });
    texts
        .map(|text| Declaration::of_system(text.trim_matches('\0')))
        .find(|declared| matches!(declared.crs, Some(Ok(_))))
}

/// One that is spelt out. False eastings are in the axes' unit, of so many `metres`.
fn spelt_system(mapping: &NcVariable, metres: f64) -> Result<Crs, String> {
    let name = attribute(mapping, "grid_mapping_name").unwrap_or_default();
    let (_, projection) = PROJECTIONS
        .iter()
        .find(|known| known.0 == name)
        .ok_or_else(|| {
            format!(
                "its projection {} is not one that Shoal knows",
                quoted(&name)
            )
        })?;
    let numbers = |key: &str| {
        mapping
            .attribute(key)
            .and_then(|own| own.value.as_f64_vec())
            .unwrap_or_default()
    };
    let mut pairs: Vec<(&str, f64)> = PARAMETERS
        .iter()
        .filter_map(|&(key, own)| Some((own, *numbers(key).first()?)))
        .collect();
    pairs.retain(|&pair| pair != ("rf", 0.0) && pair != ("pm", 0.0));
    let parallels = if ["lcc", "aea"].contains(projection) {
        &["lat_1", "lat_2"][..]
    } else {
        &["lat_ts"]
    };
    pairs.extend(parallels.iter().copied().zip(numbers("standard_parallel")));
    pairs.extend(
        [("false_easting", "x_0"), ("false_northing", "y_0")]
            .iter()
            .filter_map(|&(key, own)| Some((own, metres * numbers(key).first()?))),
    );
    // The origin may go without saying: at the one parallel of a cone, or at the pole.
    if let [parallel] = numbers("standard_parallel")[..]
        && pairs.iter().all(|pair| pair.0 != "lat_0")
    {
        pairs.extend(match *projection {
            "lcc" => Some(("lat_0", parallel)),
            "stere" => Some(("lat_0", 90.0_f64.copysign(parallel))),
            _ => None,
        });
    }
    let mut words: String = pairs
        .iter()
        .map(|(name, value)| format!(" +{name}={value}"))
        .collect();
    if let shift @ [_, _, _, ..] = &numbers("towgs84")[..] {
        words += &format!(
            " +towgs84={}",
            shift
                .iter()
                .map(f64::to_string)
                .collect::<Vec<_>>()
                .join(",")
        );
    }
    let has_shape = pairs.iter().any(|pair| ["R", "a"].contains(&pair.0));
    let names = ["horizontal_datum_name", "geographic_crs_name"].map(|key| attribute(mapping, key));
    let datum = names.iter().flatten().find_map(|name| Datum::named(name));
    let shape = match datum
        .filter(|&datum| datum != Datum::WGS84)
        .and_then(Datum::ellipsoid)
    {
        _ if has_shape => String::new(),
        Some([a, f]) => format!(" +a={a} +f={f}"),
        None => " +datum=WGS84".to_owned(),
    };
    let crs = Crs::from_parameters(&format!("+proj={projection}{words}{shape}"))?;
    Ok(crs.on(datum, words.contains("+towgs84")))
}

/// CF cannot spell out every projection, nor the scale of a cone with one parallel. Its name then counts.
fn described_system(mapping: &NcVariable, metres: f64) -> Result<Crs, String> {
    let spelt = spelt_system(mapping, metres);
    let is_partial = spelt.as_ref().map_or(true, |crs| {
        crs.parameters().contains("=lcc") && !crs.parameters().contains("+lat_2")
    });
    let name = attribute(mapping, "projected_crs_name").filter(|_| is_partial);
    name.and_then(|name| code_named(&name))
        .map_or(spelt, Crs::from_epsg)
}

pub(super) fn declaration(
    file: &NcFile,
    variable: &NcVariable,
    axes: [&Axis; 2],
) -> Result<Declaration, String> {
    let is_angle = axes.iter().all(|axis| axis.is_angle);
    let length = |unit: &String| {
        let metres = Unit::parse(unit).and_then(|unit| unit.factor_to(Unit::METRE));
        metres.ok_or_else(|| {
            format!(
                "the unit {} of its coordinates is not known; set it with `ncatted`",
                quoted(unit)
            )
        })
    };
    let plan_unit = axes[0]
        .unit
        .as_ref()
        .filter(|_| !is_angle)
        .map(length)
        .transpose()?;
    let mapping = attribute(variable, "grid_mapping")
        .and_then(|names| file.variable(names.split([':', ' ']).next()?).ok());
    if mapping
        .and_then(|mapping| attribute(mapping, "grid_mapping_name"))
        .is_some_and(|name| name.starts_with("rotated"))
    {
        return Err("lies on a grid with a rotated pole; put it on longitude and latitude with `cdo remapbil`".to_owned());
    }
    let holders = [
        mapping.map(|mapping| &mapping.attributes[..]),
        Some(&variable.attributes[..]),
        file.global_attributes().ok(),
    ];
    let mut declared = holders
        .into_iter()
        .flatten()
        .find_map(named_system)
        .unwrap_or_else(|| Declaration {
            crs: mapping.map(|mapping| described_system(mapping, plan_unit.unwrap_or(1.0))),
            ..Declaration::default()
        });
    if is_angle && !matches!(&declared.crs, Some(Ok(crs)) if crs.unit().is_none()) {
        declared.crs = Some(Ok(Crs::wgs84()));
    }
    let standard = attribute(variable, "standard_name").unwrap_or_default();
    declared.is_downward = match attribute(variable, "positive") {
        Some(direction) => direction.eq_ignore_ascii_case("down"),
        None => {
            declared.is_downward
                || standard.starts_with("sea_floor_depth")
                || standard == "depth"
                || standard.starts_with("depth_below")
        }
    };
    Ok(Declaration {
        plan_unit,
        unit: attribute(variable, "units").or(declared.unit),
        ..declared
    })
}
