//! The wind's two components, turned from their grid's axes to the model's.

use shoal::Field;
use shoal_geo::Transform;

use super::file::Reading;
use crate::entry::Entry;

type Names = &'static [&'static str];

/// The names and standard names that the components usually have in NetCDF files.
const NAMES: [Names; 2] = [
    &[
        "u10",
        "u",
        "uwnd",
        "10u",
        "uas",
        "wind_u",
        "ugrd_10maboveground",
        "eastward_wind",
        "x_wind",
    ],
    &[
        "v10",
        "v",
        "vwnd",
        "10v",
        "vas",
        "wind_v",
        "vgrd_10maboveground",
        "northward_wind",
        "y_wind",
    ],
];

/// The component along the model's axis `k`, of two that are steady.
fn turned([u, v]: [Field; 2], axes: Transform, k: usize) -> Field {
    Field::of_space(move |x, y| {
        let north = axes.north_at([x, y]);
        u.at(x, y, 0.0) * [north[1], -north[0]][k] + v.at(x, y, 0.0) * north[k]
    })
}

pub(super) fn read(
    wind: &Entry,
    read: &dyn Fn(&Entry, Names) -> Option<Reading>,
) -> Option<[Field; 2]> {
    let is_one_file = wind.names_file();
    if !is_one_file {
        wind.allow(&["u", "v"]);
    }
    let component = |k: usize| match wind
        .get(["u", "v"][k])
        .or(is_one_file.then(|| wind.clone()))
    {
        Some(entry) => read(&entry, NAMES[k]),
        None => Some(Reading::Field(0.0.into())),
    };
    match [component(0)?, component(1)?] {
        [Reading::Movie(u), Reading::Movie(v)] if is_one_file && u.variable == v.variable => {
            wind.fail("the file's two components cannot be told apart; give `u` and `v`, each with its `file` and `variable`")
        }
        [Reading::Movie(u), Reading::Movie(v)] => match u.axes.clone() {
            None => Some([u.into_field(), v.into_field()]),
            Some(_) if u.times != v.times => {
                wind.fail("`u` and `v` must have the same times, as they are turned to the model's axes together")
            }
            Some(axes) => Some([0, 1].map(|k| {
                let (parts, axes) = ([u.read.clone(), v.read.clone()], axes.clone());
                Field::of_frames(u.times.clone(), u.is_stepped, move |index| {
                    Ok(turned([parts[0](index)?, parts[1](index)?], axes.clone(), k))
                })
            })),
        },
        _ if is_one_file => wind.fail("one file for both components must be NetCDF in time; else give `u` and `v`"),
        [Reading::Map(u, Some(axes)), Reading::Map(v, Some(_))] => {
            Some([0, 1].map(|k| turned([u.clone(), v.clone()], axes.clone(), k)))
        }
        apart => {
            let needs_turning = |part: &Reading| match part {
                Reading::Map(_, axes) => axes.is_some(),
                Reading::Movie(movie) => movie.axes.is_some(),
                Reading::Field(_) => false,
            };
            if apart.iter().any(needs_turning) {
                wind.warn("its components are not turned from their grid's axes to the model's, as they are not maps of one kind");
            }
            Some(apart.map(Reading::into_field))
        }
    }
}
