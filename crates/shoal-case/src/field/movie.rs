//! Maps in time, from NetCDF files. Each frame is read when the run comes to it.

use std::sync::Arc;

use shoal::Field;
use shoal_geo::{Declaration, Transform};
use shoal_mesh::Locator;
use shoal_text::{InputError, Origin};

use super::map::{self, Tile};
use super::spec::FileSpec;
use super::tabular;
use super::totals::Totals;
use crate::clock;

/// The frames that are tried before the run have about this many elements in all.
const CHECKED_ELEMENTS: usize = 1_000_000;
const MOST_CHECKED: usize = 500;

type Read = Arc<dyn Fn(usize) -> Result<Field, String> + Send + Sync>;

pub(super) struct Movie {
    times: Vec<f64>,
    is_stepped: bool,
    read: Read,
    variable: String,
    /// From the axes of a vector's components to the model's.
    axes: Option<Transform>,
}

/// Each frame's time, tile and index there, in order of time. Of two at one time, the later file's is kept.
fn schedule(spec: &FileSpec, tiles: &[Tile]) -> Option<Vec<(f64, usize, usize)>> {
    let (document, mut frames, mut is_dated) = (spec.entry.document, Vec::new(), false);
    for (index, tile) in tiles.iter().enumerate() {
        let times = tile.file.times().or_else(|| {
            spec.fail(
                tile.file.path(),
                "has no times, though other files do".to_owned(),
            )
        })?;
        let (origin, times) = document.check(times)?;
        if std::mem::replace(&mut is_dated, origin != Origin::Undated) != is_dated && index > 0 {
            return spec.fail(
                tile.file.path(),
                "some of these files have dates, and some have none".to_owned(),
            );
        }
        frames.extend(
            times
                .iter()
                .enumerate()
                .map(|(frame, time)| (origin.instant().unwrap_or(0.0) + time, index, frame)),
        );
    }
    frames.reverse();
    frames.sort_by(|a, b| a.0.total_cmp(&b.0));
    frames.dedup_by_key(|frame| frame.0);
    if let Some(&(first, tile, _)) = frames.first().filter(|_| is_dated) {
        let delay = clock::delay(document, tiles[tile].file.path(), Origin::Zoned(first));
        frames
            .iter_mut()
            .for_each(|frame| frame.0 = frame.0 - first + delay);
    }
    Some(frames)
}

impl Movie {
    pub fn new(spec: &FileSpec, tiles: Vec<Tile>, locator: &Locator) -> Option<Self> {
        spec.refuse(
            &["time_column", "time_scale", "timezone", "day_first"],
            "a NetCDF file, whose times have their own unit",
        );
        let (document, frames, path) = (
            spec.entry.document,
            schedule(spec, &tiles)?,
            tiles[0].file.path().to_owned(),
        );
        let times: Vec<f64> = frames.iter().map(|frame| frame.0).collect();
        if times.len() < 2 {
            return spec.fail(
                &path,
                "these files are all of one time; join them first, with `cdo collgrid`".to_owned(),
            );
        }
        tabular::check_span(spec, &path, &times, true)?;
        if let Some((frame, length)) = tabular::long_hole(&times) {
            document.warn(
                &path,
                format!(
                    "there is a hole of {length} s before t = {} s",
                    times[frame]
                ),
            );
        }
        let factors: Vec<_> = tiles
            .iter()
            .map(|tile| spec.factor(tile.file.path(), tile.file.declared()))
            .collect::<Option<_>>()?;
        let axes = match tiles[0].file.is_by_compass() {
            true => Transform::new(
                &Declaration::of_system("EPSG:4326"),
                document.siting.borrow().crs.as_ref(),
                [[-180.0, -90.0], [180.0, 90.0]],
            ),
            false => tiles[0]
                .transform
                .clone()
                .filter(|transform| transform.systems().is_some()),
        };
        let (variable, doubts) = (
            tiles[0].file.variable().unwrap_or_default().to_owned(),
            document.doubts_about(&path),
        );
        let checked = (CHECKED_ELEMENTS / locator.mesh().element_count()).clamp(2, MOST_CHECKED);
        let (finish, locator) = (map::finish(spec)?, Locator::owning(locator.mesh().clone()));
        let read: Read = Arc::new(move |index| {
            let (time, tile, frame) = frames[index];
            let Tile {
                file,
                transform,
                needed,
            } = &tiles[tile];
            let terrain = file
                .frame(frame, needed)
                .map_err(|fault| fault.to_string())?;
            let field = finish.field(
                terrain.converted(transform.clone(), factors[tile]),
                &locator,
                &doubts,
            );
            field.map_err(|cause| {
                InputError::new(
                    file.path(),
                    format!("frame {}, at t = {time} s: {cause}", frame + 1),
                )
                .to_string()
            })
        });
        let first = times.partition_point(|&time| time <= 0.0).saturating_sub(1);
        let last = times
            .partition_point(|&time| time < spec.end_time)
            .clamp(first, times.len() - 1);
        for index in (first..last)
            .step_by((last - first).div_ceil(checked).max(1))
            .chain([last])
        {
            spec.entry.check(read(index))?;
        }
        let movie = Self {
            times,
            is_stepped: spec.is_stepped(),
            read,
            variable,
            axes,
        };
        Some(match spec.totals {
            Some(totals) => movie.into_rates(totals),
            None => movie,
        })
    }

    fn into_rates(self, totals: Totals) -> Self {
        let (starts, count, depths) = (
            Totals::starts(&self.times),
            self.times.len(),
            self.read.clone(),
        );
        let times = starts.clone();
        let read = move |block: usize| {
            let Some((own, before)) = totals.rows(block, count) else {
                return Ok(0.0.into());
            };
            let (before, own, seconds) = (
                before.map(&*depths).transpose()?,
                depths(own)?,
                starts[block + 1] - starts[block],
            );
            Ok(Field::of_space(move |x, y| {
                Totals::rate(
                    own.at(x, y, 0.0),
                    before.as_ref().map(|before| before.at(x, y, 0.0)),
                    seconds,
                )
            }))
        };
        Self {
            times,
            is_stepped: true,
            read: Arc::new(read),
            ..self
        }
    }

    pub fn into_field(self) -> Field {
        Field::of_frames(self.times, self.is_stepped, move |index| (self.read)(index))
    }

    /// Both components of a vector, along the model's axes.
    pub fn with_second_component(self, other: Self) -> Result<[Field; 2], &'static str> {
        let Some(axes) = self.axes.clone() else {
            return Ok([self, other].map(Self::into_field));
        };
        if self.times != other.times {
            return Err(
                "`u` and `v` must have the same times, as they are turned to the model's axes together",
            );
        }
        Ok([0, 1].map(|k| {
            let (parts, axes) = ([self.read.clone(), other.read.clone()], axes.clone());
            Field::of_frames(self.times.clone(), self.is_stepped, move |index| {
                let (u, v, axes) = (parts[0](index)?, parts[1](index)?, axes.clone());
                Ok(Field::of_space(move |x, y| {
                    let north = axes.north_at([x, y]);
                    u.at(x, y, 0.0) * [north[1], -north[0]][k] + v.at(x, y, 0.0) * north[k]
                }))
            })
        }))
    }

    pub fn variable(&self) -> &str {
        &self.variable
    }
}
