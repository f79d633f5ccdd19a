//! A variable on a grid in a NetCDF file, by the CF conventions. It may have a dimension of time.

mod axes;
mod mapping;

use std::path::Path;

use netcdf_reader::{NcFile, NcSliceInfo, NcSliceInfoElem, NcType, NcVariable};
use shoal_text::{Calendar, Origin, quoted, suggestion};

use super::choice::{ColumnChoice, Wanted};
use super::grid::{Grid, Ticks, unless_void};
use super::window;
use crate::Declaration;
use crate::plane::Bounds;
use axes::{Axis, Role, attribute};

pub(super) fn is_netcdf(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [b'C', b'D', b'F', 1 | 2 | 5, ..] | [0x89, b'H', b'D', b'F', ..]
    )
}

fn complaint(cause: netcdf_reader::Error) -> String {
    format!(
        "is damaged, cut short or packed in a way that cannot be read ({cause}); if other programs read it, copy it with `nccopy -k classic`"
    )
}

pub(super) struct NetCdf {
    file: NcFile,
    variable: NcVariable,
    axes: [Axis; 2],
    /// The place of time among the variable's dimensions unless it is a scalar, and the variable of the times.
    time: Option<(Option<usize>, NcVariable)>,
}

fn choose<'a>(all: &'a [NcVariable], wanted: &Wanted) -> Result<&'a NcVariable, String> {
    let serves_another = |name: &str| {
        let mut lists = all
            .iter()
            .flat_map(|other| ["bounds", "coordinates"].map(|key| attribute(other, key)))
            .flatten();
        lists.any(|list| list.split(' ').any(|word| word == name))
    };
    let is_map = |variable: &&NcVariable| {
        variable
            .dimensions
            .iter()
            .filter(|dimension| dimension.size > 1)
            .count()
            >= 2
            && variable.dtype.is_primitive()
            && !serves_another(&variable.name)
    };
    let mut maps: Vec<_> = all.iter().filter(is_map).collect();
    // A grid that was cut to a small model may have one cell.
    let has_place = |variable: &&NcVariable| {
        let own = (0..variable.ndim()).filter_map(|place| axes::coordinate(all, variable, place));
        let roles: Vec<_> = own.chain(axes::scalars(all, variable)).collect();
        (0..2).all(|k| roles.iter().any(|(role, _)| *role == Role::Space(k)))
            && variable.dtype.is_primitive()
            && !serves_another(&variable.name)
    };
    if maps.is_empty() {
        maps = all.iter().filter(has_place).collect();
    }
    let is_usual = |variable: &&&NcVariable| {
        let names = [
            Some(variable.name.to_lowercase()),
            attribute(variable, "standard_name"),
        ];
        names
            .iter()
            .flatten()
            .any(|name| wanted.usual_names.contains(&name.as_str()))
    };
    let names = || maps.iter().map(|variable| &variable.name);
    match (
        wanted.choice,
        &maps[..],
        &maps.iter().filter(is_usual).collect::<Vec<_>>()[..],
    ) {
        (_, [], _) => Err("holds no variable on a grid".to_owned()),
        (Some(ColumnChoice::Name(name)), ..) => maps
            .iter()
            .find(|variable| variable.name == *name)
            .copied()
            .ok_or_else(|| {
                format!(
                    "has no variable {} on a grid; {}",
                    quoted(name),
                    suggestion(name, names())
                )
            }),
        (None, [only], _) | (None, _, &[only]) => Ok(only),
        _ => Err(format!(
            "holds several variables; name one with `variable`; {}",
            suggestion("", names())
        )),
    }
}

impl NetCdf {
    /// Reads the header and the coordinates. Without `bytes`, the file stays on the disk.
    pub(super) fn open(
        path: &Path,
        bytes: Option<Vec<u8>>,
        wanted: &Wanted,
    ) -> Result<(Self, Declaration), String> {
        let file = bytes
            .map_or_else(|| NcFile::open(path), NcFile::from_vec)
            .map_err(complaint)?;
        let all = file.variables().map_err(complaint)?;
        let variable = choose(all, wanted)?.clone();
        let (mut axes, mut time) = ([None, None], None);
        for (place, dimension) in variable.dimensions.iter().enumerate() {
            match axes::coordinate(all, &variable, place) {
                Some((Role::Space(k), own)) if axes[k].is_none() => {
                    axes[k] = Some(Axis::new(Some(place), own, &values(&file, own)?, k)?)
                }
                Some((Role::Time, own)) if time.is_none() && dimension.size > 0 => {
                    time = Some((Some(place), own.clone()))
                }
                _ if dimension.size == 1 => {}
                _ => {
                    return Err(format!(
                        "the dimension {} of {} has no list of x, y or time; take one level with `ncks -d`, or put a curved grid on longitude and latitude with `cdo remapbil`",
                        quoted(&dimension.name),
                        quoted(&variable.name)
                    ));
                }
            }
        }
        for (role, own) in axes::scalars(all, &variable) {
            match role {
                Role::Space(k) if axes[k].is_none() => {
                    axes[k] = Some(Axis::new(None, own, &values(&file, own)?, k)?)
                }
                Role::Time if time.is_none() => time = Some((None, own.clone())),
                _ => {}
            }
        }
        let [Some(x), Some(y)] = axes else {
            return Err(format!(
                "{} does not lie on axes of x and y",
                quoted(&variable.name)
            ));
        };
        let declared = mapping::declaration(&file, &variable, [&x, &y])?;
        Ok((
            Self {
                file,
                variable,
                axes: [x, y],
                time,
            },
            declared,
        ))
    }

    pub(super) fn name(&self) -> &str {
        &self.variable.name
    }

    pub(super) fn standard_name(&self) -> Option<String> {
        attribute(&self.variable, "standard_name")
    }

    /// The span that each frame is the sum or the mean of, as [`Self::times`] counts; empty if it gives none.
    pub(super) fn time_bounds(&self) -> Result<Vec<[f64; 2]>, String> {
        let is_instant = attribute(&self.variable, "cell_methods")
            .is_some_and(|methods| methods.replace(' ', "").contains("time:point"));
        let Some((_, time)) = self.time.as_ref().filter(|_| !is_instant) else {
            return Ok(Vec::new());
        };
        // Tools that cut a file often drop the bounds, and keep their name.
        let Some(bounds) =
            attribute(time, "bounds").and_then(|name| self.file.variable(&name).ok())
        else {
            return Ok(Vec::new());
        };
        // They may have a unit of their own.
        let [(own, origin), (_, start)] =
            [attribute(bounds, "units").map_or(time, |_| bounds), time]
                .map(time_unit)
                .map(|unit| unit.unwrap_or((f64::NAN, Origin::Undated)));
        let lead = origin
            .instant()
            .zip(start.instant())
            .map_or(0.0, |(own, start)| own - start);
        let ends: Vec<f64> = values(&self.file, bounds)?
            .iter()
            .map(|end| (1e3 * (own * end + lead)).round() / 1e3)
            .collect();
        let spans: Vec<[f64; 2]> = ends
            .as_chunks()
            .0
            .iter()
            .map(|&[a, b]| if a < b { [a, b] } else { [b, a] })
            .collect();
        if spans.len() != self.frame_count() || !ends.iter().all(|end| end.abs() < 1e12) {
            return Err(format!(
                "{} does not give two ends for each of its times",
                quoted(&bounds.name)
            ));
        }
        Ok(if spans.iter().any(|[from, to]| from == to) {
            Vec::new()
        } else {
            spans
        })
    }

    /// What the format leaves in a cell that was never written, once unpacked, unless the file says otherwise.
    fn default_fill(&self) -> Option<f64> {
        let packed = match self.variable.dtype {
            _ if self.variable.attribute("_FillValue").is_some() => return None,
            NcType::Short => -32_767.0,
            NcType::UShort => 65_535.0,
            NcType::Int => -2_147_483_647.0,
            NcType::UInt => 4_294_967_295.0,
            NcType::Int64 => -9_223_372_036_854_775_806.0,
            NcType::UInt64 => 18_446_744_073_709_551_614.0,
            NcType::Float | NcType::Double => 9.969_209_968_386_869e36,
            _ => return None,
        };
        let number = |key| self.variable.attribute(key)?.value.as_f64();
        Some(packed * number("scale_factor").unwrap_or(1.0) + number("add_offset").unwrap_or(0.0))
    }

    /// Whether it is a component along true east or north, whatever the grid's own axes.
    pub(super) fn is_by_compass(&self) -> bool {
        attribute(&self.variable, "standard_name")
            .is_some_and(|name| name.contains("eastward") || name.contains("northward"))
    }

    pub(super) fn bounds(&self) -> Bounds {
        let [x, y] = self
            .axes
            .each_ref()
            .map(|axis| Ticks::listed(axis.centres.clone()).range(0.0));
        [[x[0], y[0]], [x[1], y[1]]]
    }

    pub(super) fn frame_count(&self) -> usize {
        let place = self.time.as_ref().and_then(|(place, _)| *place);
        place.map_or(1, |place| self.variable.dimensions[place].size as usize)
    }

    /// The origin of the times, and each frame's seconds after it.
    pub(super) fn times(&self) -> Option<Result<(Origin, Vec<f64>), String>> {
        self.time
            .as_ref()
            .map(|(_, variable)| self.times_in(variable))
    }

    fn times_in(&self, variable: &NcVariable) -> Result<(Origin, Vec<f64>), String> {
        let unit = attribute(variable, "units").unwrap_or_default();
        let (scale, origin) = time_unit(variable)?;
        let kind = attribute(variable, "calendar")
            .unwrap_or("standard".to_owned())
            .to_lowercase();
        // The standard calendar is Julian before October 1582.
        let is_gregorian = kind == "proleptic_gregorian"
            || ["standard", "gregorian"].contains(&kind.as_str())
                && origin.instant().is_none_or(|instant| instant > -1.2219e10);
        if !is_gregorian {
            return Err(format!(
                "its times, in {} of the calendar {}, are not Gregorian; convert them with `cdo setcalendar,standard -setreftime,2000-01-01,00:00`",
                quoted(&unit),
                quoted(&kind)
            ));
        }
        let times = values(&self.file, variable)?;
        if !(times.is_sorted_by(|a, b| a < b)
            && times.iter().all(|time| (scale * time).abs() < 1e12))
        {
            return Err(
                "its times do not rise from frame to frame; sort them with `cdo sorttimestamp`"
                    .to_owned(),
            );
        }
        // Fractions of a day miss the second by round-off.
        Ok((
            origin,
            times
                .iter()
                .map(|time| (1e3 * scale * time).round() / 1e3)
                .collect(),
        ))
    }

    pub(super) fn read(&self, frame: usize, needed: &[Bounds]) -> Result<Grid, String> {
        let [low, high] = window::union(needed);
        let spans = [0, 1].map(|k| window::covering(&self.axes[k].centres, [low[k], high[k]]));
        window::check_size(spans.each_ref().map(ExactSizeIterator::len))?;
        let ticks = [0, 1].map(|k| Ticks::listed(self.axes[k].centres[spans[k].clone()].to_vec()));
        let has_mark = ["_FillValue", "missing_value"]
            .iter()
            .any(|key| self.variable.attribute(key).is_some());
        let fill = self.default_fill();
        window::read(ticks, needed, 8, |columns, rows| {
            let indices = [(0, columns), (1, rows)]
                .map(|(k, part)| &self.axes[k].indices[spans[k].clone()][part]);
            let starts = indices.map(|indices| indices.iter().copied().min().unwrap_or(0));
            let counts = [0, 1].map(|k| {
                indices[k]
                    .iter()
                    .fold(0, |most, index| most.max(index + 1 - starts[k]))
            });
            let selection = |place: usize| match (
                self.axes
                    .iter()
                    .position(|axis| axis.dimension == Some(place)),
                &self.time,
            ) {
                (Some(k), _) => NcSliceInfoElem::Slice {
                    start: starts[k] as u64,
                    end: (starts[k] + counts[k]) as u64,
                    step: 1,
                },
                (_, Some((time, _))) if *time == Some(place) => {
                    NcSliceInfoElem::Index(frame as u64)
                }
                _ => NcSliceInfoElem::Index(0),
            };
            let selections = (0..self.variable.ndim()).map(selection).collect();
            let block = self
                .file
                .read_variable_slice_unpacked_masked(
                    &self.variable.name,
                    &NcSliceInfo { selections },
                )
                .map_err(complaint)?;
            let block: Vec<f64> = block.iter().copied().collect();
            let strides = if self.axes[0].dimension > self.axes[1].dimension {
                [1, counts[0]]
            } else {
                [counts[1], 1]
            };
            let value = |column: usize, row: usize| {
                block.get((column - starts[0]) * strides[0] + (row - starts[1]) * strides[1])
            };
            let values = indices[1].iter().flat_map(|&row| {
                indices[0]
                    .iter()
                    .filter_map(move |&column| value(column, row))
            });
            Ok(values
                .map(|&value| if fill == Some(value) { f64::NAN } else { value })
                .map(|value| unless_void(value, has_mark.then_some(f64::NAN)))
                .collect())
        })
    }
}

/// The seconds in a variable's unit of time, and its origin.
fn time_unit(variable: &NcVariable) -> Result<(f64, Origin), String> {
    let unit = attribute(variable, "units").unwrap_or_default();
    // CF takes a date without a zone as UTC.
    let mut in_utc = Calendar::default();
    in_utc.zone = shoal_text::Zone::named("UTC");
    in_utc.time_unit(&unit).ok_or_else(|| {
        format!(
            "the unit of time {} is not known; it should be like `hours since 2024-03-01 00:00`",
            quoted(&unit)
        )
    })
}

/// All of a small variable.
fn values(file: &NcFile, variable: &NcVariable) -> Result<Vec<f64>, String> {
    window::check_size([
        variable.dimensions.iter().fold(1_usize, |count, own| {
            count.saturating_mul(own.size as usize)
        }),
        1,
    ])?;
    Ok(file
        .read_variable_unpacked(&variable.name)
        .map_err(complaint)?
        .iter()
        .copied()
        .collect())
}
