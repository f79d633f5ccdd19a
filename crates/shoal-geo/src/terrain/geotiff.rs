//! GeoTIFF: one band, in strips or tiles, on a grid that is not turned.

use std::error::Error;
use std::io::Cursor;
use std::ops::Range;

use shoal_text::parse_number;
use tiff::TiffError;
use tiff::decoder::{ChunkType, DecodingResult, Limits};
use tiff::tags::Tag;

use super::grid::{Grid, Ticks, flip_rows};
use super::{Bounds, Surface, Terrain, unless_void};
use crate::degrees::{WEB_MERCATOR_WARNING, declared_warning};

type Decoder<'a> = tiff::decoder::Decoder<Cursor<&'a [u8]>>;
type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The most cells unpacked from under a mesh.
const MAX_CELLS: usize = 250_000_000;
/// More than Deflate or LZW can achieve.
const MAX_COMPRESSION: usize = 5000;
const GDAL_METADATA: Tag = Tag::Unknown(42112);
const WHITE_IS_ZERO: u16 = 0;
/// The bit of `NewSubfileType` that marks a mask.
const IS_MASK: u32 = 4;
/// The most overviews and masks looked through.
const MAX_IMAGES: usize = 64;

// Keys in the GeoKeyDirectory.
const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const PROJECTION: u16 = 3072;
const LINEAR_UNITS: u16 = 3076;
const VERTICAL_SYSTEM: u16 = 4096;
const VERTICAL_UNITS: u16 = 4099;

pub(super) fn is_tiff(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..]
    )
}

pub(super) fn read(bytes: &[u8], needed: Bounds) -> std::result::Result<Terrain, String> {
    terrain(bytes, needed).map_err(|cause| match cause.downcast_ref() {
        Some(TiffError::UnsupportedError(cause)) => {
            format!(
                "cannot be read ({cause}); convert it with `gdal_translate -co COMPRESS=DEFLATE`"
            )
        }
        Some(TiffError::LimitsExceeded) => "claims more than the file can hold".to_owned(),
        Some(cause) => format!("is damaged or cut short: {cause}"),
        None => cause.to_string(),
    })
}

fn terrain(bytes: &[u8], needed: Bounds) -> Result<Terrain> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = bytes
        .len()
        .saturating_mul(MAX_COMPRESSION)
        .min(8 * MAX_CELLS);
    limits.intermediate_buffer_size = bytes.len();
    let mut decoder = Decoder::new(Cursor::new(bytes))?.with_limits(limits);
    if let Some(bands @ 2..) = decoder.find_tag_unsigned::<u16>(Tag::SamplesPerPixel)? {
        return Err(format!("has {bands} bands; pick one with `gdal_translate -b 1`").into());
    }
    // The decoder would turn such values upside down, as it should for a picture.
    if decoder.find_tag_unsigned::<u16>(Tag::PhotometricInterpretation)? == Some(WHITE_IS_ZERO) {
        return Err(
            "has white as zero; convert it with `gdal_translate -co PHOTOMETRIC=MINISBLACK`".into(),
        );
    }
    let keys: Vec<u16> = decoder
        .find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag)?
        .unwrap_or_default();
    let key = |id| {
        keys.chunks_exact(4)
            .skip(1)
            .find(|entry| entry[..2] == [id, 0])
            .map(|entry| entry[3])
    };
    let (corner, step) = placement(&mut decoder, key(RASTER_TYPE) == Some(2))?;
    let size = <[u32; 2]>::from(decoder.dimensions()?).map(|count| count as usize);

    let window = [0, 1].map(|k| {
        let [a, b] = needed.map(|point| (point[k] - corner[k]) / step[k]);
        let first = ((a.min(b) - 2.0) as usize).min(size[k].saturating_sub(2));
        first..((a.max(b) + 3.0) as usize).max(first + 2).min(size[k])
    });
    if window[0].len().saturating_mul(window[1].len()) > MAX_CELLS {
        return Err(format!("has more than the limit of {MAX_CELLS} cells under the mesh").into());
    }
    let mut values = unpack(&mut decoder, size, &window)?;
    if key(VERTICAL_SYSTEM).is_some() {
        let [scale, offset] = vertical_scale(&mut decoder);
        values
            .iter_mut()
            .for_each(|value| *value = *value * scale + offset);
    }
    if step[1] < 0.0 {
        flip_rows(&mut values, window[0].len());
    }
    let edge = |k: usize, cell: usize| corner[k] + cell as f64 * step[k];
    let ticks = |k: usize| {
        let (lowest, width) = (
            edge(k, window[k].start).min(edge(k, window[k].end)),
            step[k].abs(),
        );
        Ticks::even(lowest + 0.5 * width, width, window[k].len())
            .ok_or("has a cell size or origin that is not usable")
    };
    let grid = Grid {
        ticks: [ticks(0)?, ticks(1)?],
        values,
    };
    let bounds = [f64::min, f64::max].map(|pick| [0, 1].map(|k| pick(corner[k], edge(k, size[k]))));
    let mut terrain = Terrain::new(Surface::Grid(grid), bounds);
    terrain.epsg = key(PROJECTION).filter(|code| (1..32767).contains(code));
    if key(MODEL_TYPE) == Some(2) {
        terrain.warnings = vec![declared_warning("degrees")];
    } else if matches!(key(LINEAR_UNITS), Some(9002 | 9003)) {
        terrain.warnings = vec![declared_warning("feet")];
    } else if terrain.epsg == Some(3857) {
        terrain.warnings = vec![WEB_MERCATOR_WARNING.to_owned()];
    }
    // The systems are NGVD29 and NAVD88, in each kind of foot.
    let unit = match (key(VERTICAL_UNITS), key(VERTICAL_SYSTEM)) {
        (Some(9003), _) | (None, Some(5702 | 6360)) => Some("ftUS".to_owned()),
        (Some(9002), _) | (None, Some(8228)) => Some("ft".to_owned()),
        _ => None,
    };
    terrain.unit = unit.or_else(|| metadata_item(&mut decoder, "unittype"));
    if has_mask(&mut decoder) {
        let warning = "its mask is not read, so masked cells count as data; mark them with `gdalwarp -dstnodata -9999`";
        terrain.warnings.push(warning.to_owned());
    }
    Ok(terrain)
}

/// An item of GDAL's metadata.
fn metadata_item(decoder: &mut Decoder, role: &str) -> Option<String> {
    let metadata = decoder.get_tag_ascii_string(GDAL_METADATA).ok()?;
    let item = metadata
        .split_once(&format!("role=\"{role}\">"))?
        .1
        .split('<')
        .next()?;
    Some(item.replace("US survey foot", "ftUS"))
}

/// With a vertical system, GDAL keeps the values' scale and offset in the pixel scale and the tie point.
fn vertical_scale(decoder: &mut Decoder) -> [f64; 2] {
    let is_applied = ["scale", "offset"]
        .iter()
        .any(|role| metadata_item(decoder, role).is_some());
    let [scale, tie] = [Tag::ModelPixelScaleTag, Tag::ModelTiepointTag]
        .map(|tag| decoder.get_tag_f64_vec(tag).unwrap_or_default());
    match (&scale[..], &tie[..]) {
        (&[_, _, scale], &[_, _, raw, _, _, height]) if scale != 0.0 && !is_applied => {
            [scale, height - raw * scale]
        }
        _ => [1.0, 0.0],
    }
}

fn has_mask(decoder: &mut Decoder) -> bool {
    let mut next = decoder.ifd_pointer();
    let kinds = std::iter::from_fn(|| {
        let directory = decoder.read_directory(next?).ok()?;
        next = directory.next();
        let kind = decoder
            .read_directory_tags(&directory)
            .find_tag_unsigned::<u32>(Tag::NewSubfileType);
        Some(kind.ok()?.unwrap_or(0))
    });
    kinds.take(MAX_IMAGES).any(|kind| kind & IS_MASK != 0)
}

/// The outer corner of the first cell, and the step from cell to cell.
fn placement(decoder: &mut Decoder, is_point_registered: bool) -> Result<([f64; 2], [f64; 2])> {
    let mut reals = |tag| -> Result<Vec<f64>> {
        Ok(decoder
            .find_tag(tag)?
            .map(|value| value.into_f64_vec())
            .transpose()?
            .unwrap_or_default())
    };
    let (matrix, scale) = (
        reals(Tag::ModelTransformationTag)?,
        reals(Tag::ModelPixelScaleTag)?,
    );
    let (origin, step) = match (&matrix[..], &scale[..], &reals(Tag::ModelTiepointTag)?[..]) {
        (_, &[dx, dy, ..], &[i, j, _, x, y, _]) if dx > 0.0 => {
            ([x - i * dx, y + j * dy], [dx, -dy])
        }
        (&[dx, 0.0, _, x, 0.0, dy, _, y, ..], ..) if dx > 0.0 => ([x, y], [dx, dy]),
        ([], _, []) => {
            return Err(
                "is a TIFF with no position on the map; give it one with `gdal_translate`".into(),
            );
        }
        _ => return Err("is turned or warped; put it on a north-up grid with `gdalwarp`".into()),
    };
    let shift = if is_point_registered { 0.5 } else { 0.0 };
    Ok(([0, 1].map(|k| origin[k] - shift * step[k]), step))
}

/// The window's values, row by row. Memory is taken only as the file proves to hold them.
fn unpack(
    decoder: &mut Decoder,
    size: [usize; 2],
    [columns, rows]: &[Range<usize>; 2],
) -> Result<Vec<f64>> {
    let mark = parse_number(
        decoder
            .get_tag_ascii_string(Tag::GdalNodata)
            .unwrap_or_default()
            .trim(),
    );
    let mut item = |role| parse_number(&metadata_item(decoder, role)?);
    let (scale, offset) = (item("scale").unwrap_or(1.0), item("offset").unwrap_or(0.0));
    let byte_counts = decoder.get_tag_u64_vec(match decoder.get_chunk_type() {
        ChunkType::Strip => Tag::StripByteCounts,
        ChunkType::Tile => Tag::TileByteCounts,
    })?;
    let [width, height] =
        <[u32; 2]>::from(decoder.chunk_dimensions()).map(|count| count.max(1) as usize);

    let mut values = Vec::new();
    for chunk_row in rows.start / height..rows.end.div_ceil(height) {
        for chunk_column in columns.start / width..columns.end.div_ceil(width) {
            let index = chunk_row * size[0].div_ceil(width) + chunk_column;
            let (left, top) = (chunk_column * width, chunk_row * height);
            // A sparse file leaves out the tiles that have no data.
            let chunk = match byte_counts
                .get(index)
                .ok_or("claims more cells than the file holds")?
            {
                0 => Vec::new(),
                _ => as_reals(decoder.read_chunk(index as u32)?),
            };
            let stride = width.min(size[0] - left);
            let bottom = rows.end.min(top + height);
            values.resize((bottom - rows.start) * columns.len(), f64::NAN);
            for row in rows.start.max(top)..bottom {
                for column in columns.start.max(left)..columns.end.min(left + width) {
                    let raw = chunk
                        .get((row - top) * stride + column - left)
                        .copied()
                        .unwrap_or(f64::NAN);
                    values[(row - rows.start) * columns.len() + column - columns.start] =
                        unless_void(raw, mark) * scale + offset;
                }
            }
        }
    }
    Ok(values)
}

fn as_reals(chunk: DecodingResult) -> Vec<f64> {
    fn widen<T: Into<f64>>(values: Vec<T>) -> Vec<f64> {
        values.into_iter().map(Into::into).collect()
    }
    match chunk {
        DecodingResult::U8(values) => widen(values),
        DecodingResult::U16(values) => widen(values),
        DecodingResult::U32(values) => widen(values),
        DecodingResult::U64(values) => values.into_iter().map(|value| value as f64).collect(),
        DecodingResult::I8(values) => widen(values),
        DecodingResult::I16(values) => widen(values),
        DecodingResult::I32(values) => widen(values),
        DecodingResult::I64(values) => values.into_iter().map(|value| value as f64).collect(),
        DecodingResult::F16(values) => widen(values),
        DecodingResult::F32(values) => widen(values),
        DecodingResult::F64(values) => values,
    }
}
