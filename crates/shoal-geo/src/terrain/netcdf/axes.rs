//! Which of a variable's dimensions are `x`, `y` and time, and in which order their points lie.

use netcdf_reader::NcVariable;
use shoal_text::{Unit, quoted};

use crate::terrain::xyz::{X_NAMES, Y_NAMES};

pub(super) fn attribute(variable: &NcVariable, name: &str) -> Option<String> {
    let text = variable.attribute(name)?.value.as_string()?;
    Some(text.trim_matches(['\0', ' ']).to_owned()).filter(|text| !text.is_empty())
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// 0 for `x`, and 1 for `y`.
    Space(usize),
    Time,
}

fn role(variable: &NcVariable) -> Option<Role> {
    let [axis, standard, unit] = ["axis", "standard_name", "units"]
        .map(|key| attribute(variable, key).unwrap_or_default().to_lowercase());
    let name = variable.name.to_lowercase();
    let is = |letter: &str, names: &[&str], angle: &str, side: char| {
        let towards = unit
            .strip_prefix("degree")
            .map(|rest| rest.trim_start_matches(['s', '_']));
        axis == letter
            || standard.ends_with(angle)
            || standard == format!("projection_{letter}_coordinate")
            || towards.is_some_and(|rest| rest.starts_with(side))
            || names.contains(&name.as_str())
    };
    match () {
        _ if unit.contains(" since ") || axis == "t" || standard == "time" || name == "time" => {
            Some(Role::Time)
        }
        _ if is("x", &X_NAMES, "longitude", 'e') => Some(Role::Space(0)),
        _ if is("y", &Y_NAMES, "latitude", 'n') => Some(Role::Space(1)),
        _ => None,
    }
}

/// The variable that lists the points of one of a variable's dimensions.
pub(super) fn coordinate<'a>(
    all: &'a [NcVariable],
    variable: &NcVariable,
    place: usize,
) -> Option<(Role, &'a NcVariable)> {
    let name = &variable.dimensions[place].name;
    let along = all
        .iter()
        .filter(|other| matches!(&other.dimensions[..], [only] if only.name == *name));
    along
        .filter_map(|other| Some((role(other)?, other)))
        .min_by_key(|(_, other)| (is_reference_time(other), other.name != *name))
}

/// When a forecast was made, and not when it holds.
fn is_reference_time(variable: &NcVariable) -> bool {
    attribute(variable, "standard_name").is_some_and(|name| name == "forecast_reference_time")
}

/// The coordinates of a variable that have one value and no dimension of it, the likeliest first.
pub(super) fn scalars<'a>(
    all: &'a [NcVariable],
    variable: &NcVariable,
) -> Vec<(Role, &'a NcVariable)> {
    let listed = attribute(variable, "coordinates").unwrap_or_default();
    let is_listed = |other: &NcVariable| listed.split(' ').any(|name| name == other.name);
    let is_dated =
        |other: &NcVariable| attribute(other, "units").is_some_and(|unit| unit.contains(" since "));
    let single = all
        .iter()
        .filter(|other| other.dimensions.iter().all(|dimension| dimension.size == 1));
    let mut found: Vec<_> = single
        .filter_map(|other| Some((role(other)?, other)))
        .collect();
    found.retain(|(role, other)| {
        other.name != variable.name
            && if matches!(role, Role::Time) {
                is_dated(other)
            } else {
                is_listed(other)
            }
    });
    found.sort_by_key(|(_, other)| (is_reference_time(other), !is_listed(other)));
    found
}

pub(super) struct Axis {
    /// Its place among the variable's dimensions, unless it is a scalar.
    pub dimension: Option<usize>,
    /// Rising, each with its index in the file.
    pub centres: Vec<f64>,
    pub indices: Vec<usize>,
    pub unit: Option<String>,
    pub is_angle: bool,
}

impl Axis {
    /// `k` is 0 for `x`.
    pub(super) fn new(
        dimension: Option<usize>,
        variable: &NcVariable,
        values: &[f64],
        k: usize,
    ) -> Result<Self, String> {
        let (unit, name) = (attribute(variable, "units"), variable.name.to_lowercase());
        let is_angle = unit
            .as_ref()
            .map_or(name.starts_with("lon") || name.starts_with("lat"), |unit| {
                unit.to_lowercase().starts_with("deg")
            });
        let mut points: Vec<(f64, usize)> = values.iter().copied().zip(0..).collect();
        if let [only] = *values {
            // One cell has no spacing. It is taken to be as wide as a coarse model's.
            let metres = unit
                .as_deref()
                .and_then(Unit::parse)
                .and_then(|unit| unit.factor_to(Unit::METRE));
            let quarter = if is_angle {
                0.5
            } else {
                5e4 / metres.unwrap_or(1.0)
            };
            points = vec![(only - quarter, 0), (only + quarter, 0)];
        }
        let is_longitude = is_angle && k == 0;
        for index in (1..points.len()).filter(|_| is_longitude) {
            // A range may pass 180 or 360 degrees, and start again.
            points[index].0 += 360.0 * ((points[index - 1].0 - points[index].0) / 360.0).round();
        }
        if points.first() > points.last() {
            points.reverse();
        }
        let is_usable = points.is_sorted_by(|a, b| a.0 < b.0)
            && points
                .iter()
                .all(|point| point.0.abs() <= crate::MAX_COORDINATE);
        let (&[first, second, ..], Some(&last), true) = (&points[..], points.last(), is_usable)
        else {
            return Err(format!(
                "{} does not list its coordinates in order",
                quoted(&variable.name)
            ));
        };
        // A grid that goes round the globe is closed at both ends.
        if is_longitude && ((first.0 + 360.0 - last.0) / (second.0 - first.0) - 1.0).abs() < 0.1 {
            points.insert(0, (last.0 - 360.0, last.1));
            points.push((first.0 + 360.0, first.1));
        }
        let (centres, indices) = points.into_iter().unzip();
        Ok(Self {
            dimension,
            centres,
            indices,
            unit,
            is_angle,
        })
    }
}
