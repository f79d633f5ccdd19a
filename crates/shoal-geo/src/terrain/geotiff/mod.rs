//! GeoTIFF: one band, with its mask or alpha band, on a grid that is not turned.

mod band;
mod keys;

use std::path::Path;

use shoal_text::{InputError, parse_number};
use tiff_reader::{Ifd, OpenOptions, TiffFile};

use super::choice::ColumnChoice;
use super::grid::{Grid, Ticks, flip_rows, unless_void};
use super::sidecar::{self, Sidecar};
use super::window;
use crate::Declaration;
use crate::plane::Bounds;
use band::{Band, complaint};
use keys::Keys;

const NEW_SUBFILE_TYPE: u16 = 254;
const EXTRA_SAMPLES: u16 = 338;
const PIXEL_SCALE: u16 = 33550;
const TIE_POINT: u16 = 33922;
const TRANSFORMATION: u16 = 34264;
const GDAL_METADATA: u16 = 42112;
const GDAL_NO_DATA: u16 = 42113;
/// The `NewSubfileType` of the full image's mask.
const MASK: u32 = 4;

pub(super) fn is_tiff(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..]
    )
}

pub(super) struct GeoTiff {
    values: Band,
    /// Each is 0 where there are no data.
    masks: Vec<Band>,
    no_data: Option<f64>,
    scale: f64,
    offset: f64,
    /// The outer corner of the first cell, and the step from cell to cell.
    corner: [f64; 2],
    step: [f64; 2],
    pub epsg: Option<u16>,
}

fn reals(image: &Ifd, tag: u16) -> Vec<f64> {
    image
        .tag(tag)
        .and_then(|tag| tag.value.as_f64_vec())
        .unwrap_or_default()
}

fn text(image: &Ifd, tag: u16) -> &str {
    let text = image.tag(tag).and_then(|tag| tag.value.as_str());
    text.unwrap_or_default().trim_matches(['\0', ' ', '\n'])
}

/// An item of GDAL's metadata about a band.
fn metadata(image: &Ifd, band: usize, role: &str) -> Option<String> {
    let document = roxmltree::Document::parse(text(image, GDAL_METADATA)).ok()?;
    let is_it = |item: &roxmltree::Node| {
        item.attribute("role") == Some(role)
            && item.attribute("sample").unwrap_or("0").parse() == Ok(band)
    };
    Some(
        document
            .descendants()
            .find(is_it)?
            .text()?
            .trim()
            .to_owned(),
    )
}

fn open(path: &Path, bytes: Option<Vec<u8>>) -> Result<std::sync::Arc<TiffFile>, InputError> {
    // Room for a whole band of blocks, whether the file has tiles or strips of one row.
    let options = OpenOptions {
        block_cache_bytes: 256 << 20,
        block_cache_slots: 1024,
        ..OpenOptions::default()
    };
    let file = match bytes {
        Some(bytes) => TiffFile::from_bytes_with_options(bytes, options),
        None => TiffFile::open_with_options(path, options),
    };
    file.map(Into::into)
        .map_err(|cause| InputError::new(path, complaint(cause)))
}

/// The band of the values and that of the alpha, counted from 0.
fn choose_bands(
    image: &Ifd,
    choice: Option<&ColumnChoice>,
) -> Result<(usize, Option<usize>), String> {
    let count = usize::from(image.samples_per_pixel());
    let extras = image
        .tag(EXTRA_SAMPLES)
        .and_then(|tag| tag.value.as_u16_slice())
        .unwrap_or_default();
    let alpha = (count > 1 && matches!(extras.last(), Some(1 | 2))).then(|| count - 1);
    match (choice, count - usize::from(alpha.is_some())) {
        (None, 1) => Ok((0, alpha)),
        (Some(&ColumnChoice::Number(band)), bands) if (1..=bands).contains(&band) => Ok((band - 1, alpha)),
        (Some(ColumnChoice::Name(_)), _) => Err("is a raster, which has no columns to choose from".to_owned()),
        (None, 3) if matches!(image.photometric_interpretation(), Some(2 | 6)) => {
            Err("is a picture in red, green and blue, and holds no heights; if one of its bands does, choose it with `band`".to_owned())
        }
        (_, bands) => Err(format!("has {bands} band(s); choose one with `band`, counting from 1")),
    }
}

/// GDAL's `[x, dx, turn, y, turn, dy]`, if the image has a position.
fn placement(image: &Ifd, keys: &Keys) -> Option<[f64; 6]> {
    let [x, dx, a, y, b, dy] = match (
        &reals(image, TRANSFORMATION)[..],
        &reals(image, PIXEL_SCALE)[..],
        &reals(image, TIE_POINT)[..],
    ) {
        (_, &[dx, dy, ..], &[i, j, _, x, y, _]) if dx > 0.0 => {
            [x - i * dx, dx, 0.0, y + j * dy, 0.0, -dy]
        }
        (&[dx, a, _, x, b, dy, _, y, ..], ..) => [x, dx, a, y, b, dy],
        ([], _, []) => return None,
        // It is placed by control points.
        _ => [f64::NAN; 6],
    };
    let shift = if keys.is_point_registered() { 0.5 } else { 0.0 };
    Some([x - shift * dx, dx, a, y - shift * dy, b, dy])
}

impl GeoTiff {
    /// Reads the header alone. Without `bytes`, the file stays on the disk.
    pub(super) fn open(
        path: &Path,
        bytes: Option<Vec<u8>>,
        choice: Option<&ColumnChoice>,
    ) -> Result<(Self, Declaration), InputError> {
        let fault = |cause: String| InputError::new(path, cause);
        let file = open(path, bytes)?;
        let image = file.ifd(0).map_err(|cause| fault(complaint(cause)))?;
        let (band, alpha) = choose_bands(image, choice).map_err(fault)?;
        let (keys, beside) = (Keys::of(image), Sidecar::read(path, band + 1)?);
        let placement = match beside.placement.or(placement(image, &keys)) {
            None => sidecar::world_file(path)?,
            own => own,
        };
        let (corner, step) = match placement {
            Some([x, dx, 0.0, y, 0.0, dy]) if dx > 0.0 => ([x, y], [dx, dy]),
            Some(_) => return Err(fault("is turned or warped; put it on a north-up grid with `gdalwarp -dstnodata -9999 -ot Float32`".into())),
            None => return Err(fault("is a TIFF with no position on the map; give it one with `gdal_translate -a_ullr WEST NORTH EAST SOUTH`".into())),
        };

        let is_mask = |other: &Ifd| {
            other
                .tag(NEW_SUBFILE_TYPE)
                .and_then(|tag| tag.value.as_u32())
                == Some(MASK)
        };
        let values = Band::new(file.clone(), 0, band).map_err(fault)?;
        let mut masks = Vec::from_iter(alpha.map(|alpha| Band::new(file.clone(), 0, alpha)));
        masks.extend(
            file.ifds()
                .iter()
                .position(is_mask)
                .map(|image| Band::new(file.clone(), image, 0)),
        );
        if let Some(path) = Declaration::path_beside(path, &sidecar::appended(path, "msk")) {
            masks.push(Band::new(open(&path, None)?, 0, 0));
        }
        let masks: Vec<_> = masks.into_iter().collect::<Result<_, _>>().map_err(fault)?;
        if masks.iter().any(|mask| mask.size != values.size) {
            return Err(fault("is damaged: its mask has another size".into()));
        }

        let mut own = keys.declaration();
        own.unit = metadata(image, band, "unittype")
            .filter(|unit| !unit.is_empty())
            .or(own.unit);
        let stated = [(beside.scale, "scale"), (beside.offset, "offset")].map(|(beside, role)| {
            beside.or(parse_number(
                &metadata(image, band, role).unwrap_or_default(),
            ))
        });
        let [scale, offset] = match (
            stated,
            &reals(image, PIXEL_SCALE)[..],
            &reals(image, TIE_POINT)[..],
        ) {
            // With a vertical system, GDAL keeps them in the pixel scale and the tie point.
            ([None, None], &[_, _, scale], &[_, _, raw, _, _, height])
                if scale != 0.0 && keys.has_heights() =>
            {
                [scale, height - raw * scale]
            }
            ([scale, offset], ..) => [scale.unwrap_or(1.0), offset.unwrap_or(0.0)],
        };
        let no_data = beside.no_data.or(parse_number(text(image, GDAL_NO_DATA)));
        let tiff = Self {
            values,
            masks,
            no_data,
            scale,
            offset,
            corner,
            step,
            epsg: keys.epsg(),
        };
        Ok((tiff, beside.declaration(path, own)?))
    }

    fn edge(&self, axis: usize, cell: usize) -> f64 {
        self.corner[axis] + cell as f64 * self.step[axis]
    }

    pub(super) fn bounds(&self) -> Bounds {
        crate::bounds(&[
            self.corner,
            [0, 1].map(|k| self.edge(k, self.values.size[k])),
        ])
    }

    pub(super) fn read(&self, needed: &[Bounds]) -> Result<Grid, String> {
        let (size, around, margin) = (
            self.values.size,
            window::union(needed),
            window::MARGIN as f64,
        );
        let [across, down] = [0, 1].map(|k| {
            let [a, b] = around.map(|point| (point[k] - self.corner[k]) / self.step[k]);
            let first = ((a.min(b) - margin) as usize).min(size[k].saturating_sub(2));
            first
                ..((a.max(b) + margin + 1.0) as usize)
                    .max(first + 2)
                    .min(size[k])
        });
        window::check_size([across.len(), down.len()])?;
        let ticks = |k: usize, cells: &std::ops::Range<usize>| {
            let (lowest, width) = (
                self.edge(k, cells.start).min(self.edge(k, cells.end)),
                self.step[k].abs(),
            );
            Ticks::even(lowest + 0.5 * width, width, cells.len())
                .ok_or("has a cell size or origin that is not usable")
        };
        let is_north_up = self.step[1] < 0.0;
        let bytes = if (self.scale, self.offset) == (1.0, 0.0) {
            self.values.bytes.max(4)
        } else {
            8
        };
        window::read(
            [ticks(0, &across)?, ticks(1, &down)?],
            needed,
            bytes,
            |columns, rows| {
                let top = if is_north_up {
                    down.end - rows.end
                } else {
                    down.start + rows.start
                };
                let part = [
                    across.start + columns.start..across.start + columns.end,
                    top..top + rows.len(),
                ];
                let mut values = self.values.read(&part)?;
                values.iter_mut().for_each(|value| {
                    *value = unless_void(
                        unless_void(*value, self.no_data) * self.scale + self.offset,
                        Some(f64::NAN),
                    )
                });
                for mask in &self.masks {
                    let hidden = values
                        .iter_mut()
                        .zip(mask.read(&part)?)
                        .filter(|(_, shown)| *shown == 0.0 || shown.is_nan());
                    hidden.for_each(|(value, _)| *value = f64::NAN);
                }
                if is_north_up {
                    flip_rows(&mut values, columns.len());
                }
                Ok(values)
            },
        )
    }
}
