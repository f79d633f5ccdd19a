//! Maps in time, from NetCDF files. Each frame is read when the run comes to it.

use std::path::Path;
use std::sync::Arc;

use shoal::Field;
use shoal_geo::Transform;
use shoal_mesh::{Locator, Mesh};
use shoal_text::{InputError, Origin};

use super::map::{self, Tile};
use super::series::Series;
use super::span;
use super::spec::FileSpec;
use super::totals::{self, Block, Totals};
use crate::clock;
use crate::understood::{Understood, extremes};
use crate::units::Measure;

/// The frames that are tried before the run have about this many elements in all, within these counts.
const CHECKED_ELEMENTS: usize = 1_000_000;
const FEWEST_CHECKED: usize = 2;
const MOST_CHECKED: usize = 500;
/// A frame's range and mean are taken at no more elements than this.
const SAMPLED_ELEMENTS: usize = 2000;

pub(super) type Read = Arc<dyn Fn(usize) -> Result<Field, String> + Send + Sync>;

pub(super) struct Movie {
    pub times: Vec<f64>,
    pub is_stepped: bool,
    pub read: Read,
    pub variable: String,
    /// From the axes of a vector's components to the model's.
    pub axes: Option<Transform>,
}

/// One time of one file.
#[derive(Clone, Copy)]
struct Slot {
    time: f64,
    /// The span that its values are the sum or the mean of.
    bounds: Option<[f64; 2]>,
    tile: usize,
    index: usize,
}

/// The frames in order of time, and whether they are dated. Of two at one time, the later file's is kept.
fn schedule(spec: &FileSpec, tiles: &[Tile]) -> Option<(Vec<Slot>, bool)> {
    let (document, mut slots, mut is_dated) = (spec.entry.document, Vec::new(), false);
    for (tile, Tile { file, .. }) in tiles.iter().enumerate() {
        let fail = |cause: &str| spec.fail(file.path(), cause.to_owned());
        let (origin, times) = document.check(
            file.times()
                .or_else(|| fail("has no times, though other files do"))?,
        )?;
        if std::mem::replace(&mut is_dated, origin != Origin::Undated) != is_dated && tile > 0 {
            return spec.fail(
                file.path(),
                "some of these files have dates, and some have none".to_owned(),
            );
        }
        let (bounds, start) = (
            document.check(file.time_bounds())?,
            origin.instant().unwrap_or(0.0),
        );
        slots.extend(times.iter().enumerate().map(|(index, time)| Slot {
            time: start + time,
            bounds: bounds.get(index).map(|span| span.map(|end| start + end)),
            tile,
            index,
        }));
    }
    slots.reverse();
    slots.sort_by(|a, b| a.time.total_cmp(&b.time));
    slots.dedup_by_key(|slot| slot.time);
    let (first, path) = (slots.first()?.time, tiles[slots[0].tile].file.path());
    let (first, delay) = match is_dated {
        true => (first, clock::delay(document, path, Origin::Zoned(first))),
        false => (0.0, 0.0),
    };
    for slot in &mut slots {
        let in_run = |time: f64| time - first + delay + spec.shift;
        (slot.time, slot.bounds) = (in_run(slot.time), slot.bounds.map(|span| span.map(in_run)));
    }
    Some((slots, is_dated))
}

/// The blocks in which rain falls, if it is given as totals, or as means between bounds.
fn blocks(spec: &FileSpec, path: &Path, slots: &[Slot]) -> Option<Option<Vec<Block>>> {
    let fail = |cause: &str| spec.fail(path, cause.to_owned());
    let spans: Option<Vec<[f64; 2]>> = slots.iter().map(|slot| slot.bounds).collect();
    let is_rain = spec.quantity.measure == Measure::Rate;
    let overlap = |spans: &[[f64; 2]]| spans.array_windows().any(|[a, b]| b[0] < a[1] - 1.0);
    let times: Vec<f64> = slots.iter().map(|slot| slot.time).collect();
    match (spec.totals, spans) {
        (Some(Totals::Interval), Some(spans)) if overlap(&spans) => fail(
            "the bounds of its times overlap, so its totals are not each of their own interval; if they add up, set `totals = \"running\"`",
        ),
        (Some(Totals::Interval), Some(spans)) => {
            Some(Some(totals::blocks(spans.into_iter().enumerate())))
        }
        (None, Some(spans)) if is_rain && spec.entry.get("steps").is_none() && !overlap(&spans) => {
            Some(Some(totals::blocks(spans.into_iter().enumerate())))
        }
        _ if times.len() < 2 => {
            fail("has only one time, with no bounds, so what its totals are of is not known")
        }
        (Some(totals), spans) => {
            if spans.is_some_and(|spans| !overlap(&spans)) {
                spec.entry.document.warn(path, "the bounds of its times follow each other, as those of `totals = \"interval\"` do");
            }
            // The first total counts too, if it is known when that began.
            let first = slots[0]
                .bounds
                .filter(|_| totals == Totals::Running)
                .map(|[start, _]| (0, [start, times[0]]));
            let first = first.filter(|(_, [start, end])| start < end);
            Some(Some(first.map_or_else(
                || totals.blocks(&times),
                |first| {
                    totals::blocks(
                        [first]
                            .into_iter()
                            .chain((1..).zip(times.array_windows().copied())),
                    )
                },
            )))
        }
        (None, _) => {
            let is_askew = |slot: &Slot| {
                slot.bounds.is_some_and(|[from, to]| {
                    (0.5 * (from + to) - slot.time).abs() > 0.1 * (to - from)
                })
            };
            if slots.iter().any(is_askew)
                && spec
                    .entry
                    .get("steps")
                    .or(spec.entry.get("shift"))
                    .is_none()
            {
                spec.entry.document.warn(path, "its values are means between bounds, but each is taken at its own time, which is not their middle; `shift` moves them");
            }
            Some(None)
        }
    }
}

impl Movie {
    pub fn new(spec: &FileSpec, tiles: Vec<Tile>, locator: &Locator) -> Option<Self> {
        spec.refuse(
            &["time_column", "time_scale", "timezone", "day_first"],
            "a NetCDF file, whose times have their own unit",
        );
        let (document, path) = (spec.entry.document, tiles[0].file.path().to_owned());
        let (slots, is_dated) = schedule(spec, &tiles)?;
        let times: Vec<f64> = slots.iter().map(|slot| slot.time).collect();
        let blocks = blocks(spec, &path, &slots)?;
        let covered = match &blocks {
            Some(blocks) => blocks[1..].iter().map(|block| block.start).collect(),
            None => times.clone(),
        };
        span::check_span(spec, &path, &covered, true, blocks.is_some())?;
        if let Some((frame, length)) = span::long_hole(&times) {
            document.warn(
                &path,
                format!(
                    "there is a hole of {length} s before t = {} s",
                    times[frame]
                ),
            );
        }
        let first = &tiles[0];
        first.warn_of_names(spec);
        let (what, declared) = (
            format!("{} frame(s) of {}", times.len(), first.describe()),
            first.file.declared().clone(),
        );
        let mut movie = Self {
            times,
            is_stepped: spec.is_stepped(),
            variable: first.file.variable().unwrap_or_default().to_owned(),
            axes: first.axes(document),
            read: reader(spec, tiles, slots, locator)?,
        };
        if let Some(blocks) = blocks {
            movie = movie.into_blocks(blocks, spec.totals);
        }
        let (range, integral) = movie.try_frames(spec, locator.mesh())?;
        let input = Understood {
            span: Some(extremes(covered.into_iter())),
            start: is_dated.then_some(0.0),
            ..spec.understood(&path, what, &declared, range)
        };
        span::conclude(spec, &path, input, integral);
        Some(movie)
    }

    /// Reads frames of the run, evenly spread. Returns their least and greatest value at some of the
    /// elements and, if no frame was passed over, the integral of their mean over the run.
    fn try_frames(&self, spec: &FileSpec, mesh: &Mesh) -> Option<([f64; 2], Option<f64>)> {
        let (times, count) = (&self.times, mesh.element_count());
        let first = times.partition_point(|&time| time <= 0.0).saturating_sub(1);
        let last = times
            .partition_point(|&time| time < spec.end_time)
            .clamp(first, times.len() - 1);
        let stride = (last - first)
            .div_ceil((CHECKED_ELEMENTS / count).clamp(FEWEST_CHECKED, MOST_CHECKED))
            .max(1);
        let elements = (0..count).step_by(count.div_ceil(SAMPLED_ELEMENTS));
        let samples: Vec<_> = elements
            .map(|element| (mesh.centroid(element), mesh.jacobian(element).determinant()))
            .collect();
        let area: f64 = samples.iter().map(|sample| sample.1).sum();
        let (mut range, mut means) = ([f64::NAN; 2], Vec::new());
        for index in (first..last).step_by(stride).chain([last]) {
            let field = spec.entry.check((self.read)(index))?;
            let values: Vec<f64> = samples
                .iter()
                .map(|&([x, y], _)| field.at(x, y, 0.0))
                .collect();
            range = extremes(values.iter().copied().chain(range));
            let mean: f64 = values
                .iter()
                .zip(&samples)
                .map(|(value, sample)| value * sample.1 / area)
                .sum();
            means.push([times[index], mean]);
        }
        let integral =
            || Series::of_points(means).integral(spec.end_time, self.is_stepped, &|mean| mean);
        Some((range, (stride == 1).then(integral)))
    }

    /// One rate for each block, from rates or from `totals`.
    fn into_blocks(self, blocks: Vec<Block>, totals: Option<Totals>) -> Self {
        let (frames, times) = (
            self.read.clone(),
            blocks.iter().map(|block| block.start).collect(),
        );
        let read = move |index: usize| {
            let Some(row) = blocks[index].row else {
                return Ok(0.0.into());
            };
            let (own, seconds) = (frames(row)?, blocks[index + 1].start - blocks[index].start);
            Ok(match totals {
                None => own,
                Some(Totals::Running) if row > 0 => {
                    let before = frames(row - 1)?;
                    Field::of_space(move |x, y| {
                        Totals::between(before.at(x, y, 0.0), own.at(x, y, 0.0)) / seconds
                    })
                }
                Some(_) => Field::of_space(move |x, y| own.at(x, y, 0.0) / seconds),
            })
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
}

/// Reads and checks a frame.
fn reader(spec: &FileSpec, tiles: Vec<Tile>, slots: Vec<Slot>, locator: &Locator) -> Option<Read> {
    let factors = tiles
        .iter()
        .map(|tile| spec.factor(tile.file.path(), tile.file.declared()));
    let factors: Vec<f64> = factors.collect::<Option<_>>()?;
    let doubts = spec.entry.document.doubts_about(tiles[0].file.path());
    let (finish, locator) = (map::finish(spec)?, Locator::owning(locator.mesh().clone()));
    Some(Arc::new(move |index| {
        let Slot {
            time, tile, index, ..
        } = slots[index];
        let Tile {
            file,
            transform,
            needed,
        } = &tiles[tile];
        let terrain = file
            .frame(index, needed)
            .map_err(|fault| fault.to_string())?;
        let field = finish.field(
            terrain.converted(transform.clone(), factors[tile]),
            &locator,
            &doubts,
        );
        field.map_err(|cause| {
            InputError::new(
                file.path(),
                format!("frame {}, at t = {time} s: {cause}", index + 1),
            )
            .to_string()
        })
    }))
}
