//! The numbers in one band of a TIFF, as they are stored.

use std::ops::Range;
use std::sync::Arc;

use tiff_reader::{TiffError, TiffFile};

pub(super) struct Band {
    file: Arc<TiffFile>,
    image: usize,
    index: usize,
    pub size: [usize; 2],
    /// Of one value, once it is unpacked.
    pub bytes: usize,
    widen: fn(&[u8]) -> Vec<f64>,
    /// The size of a tile or strip, and whether a sparse file leaves each one out.
    chunk: [usize; 2],
    is_absent: Vec<bool>,
}

pub(super) fn complaint(cause: TiffError) -> String {
    match cause {
        TiffError::UnsupportedCompression(_)
        | TiffError::UnsupportedPredictor(_)
        | TiffError::UnsupportedBitsPerSample(_)
        | TiffError::UnsupportedSampleFormat(_)
        | TiffError::DecodeOutputTooLarge { .. } => {
            format!(
                "cannot be read ({cause}); convert it with `gdal_translate -co COMPRESS=DEFLATE -co TILED=YES`"
            )
        }
        _ => format!("is damaged or cut short: {cause}"),
    }
}

macro_rules! widen {
    ($kind:ty) => {
        |bytes| {
            bytes
                .as_chunks()
                .0
                .iter()
                .map(|&bytes| <$kind>::from_ne_bytes(bytes) as f64)
                .collect()
        }
    };
}

impl Band {
    pub(super) fn new(file: Arc<TiffFile>, image: usize, index: usize) -> Result<Self, String> {
        let tags = file.ifd(image).map_err(complaint)?;
        let layout = tags.raster_layout().map_err(complaint)?;
        let widen: fn(&[u8]) -> Vec<f64> = match (layout.sample_format, layout.bytes_per_sample) {
            (1, 1) => widen!(u8),
            (1, 2) => widen!(u16),
            (1, 4) => widen!(u32),
            (1, 8) => widen!(u64),
            (2, 1) => widen!(i8),
            (2, 2) => widen!(i16),
            (2, 4) => widen!(i32),
            (2, 8) => widen!(i64),
            (3, 2) => |bytes| {
                bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&bytes| half::f16::from_ne_bytes(bytes).into())
                    .collect()
            },
            (3, 4) => widen!(f32),
            (3, 8) => widen!(f64),
            _ => return Err("holds values that are not real numbers".to_owned()),
        };
        let size = [layout.width, layout.height];
        let (chunk, counts) = match tags.tile_width().zip(tags.tile_height()) {
            Some((width, height)) => ([width, height], tags.tile_byte_counts()),
            None => (
                [tags.width(), tags.rows_per_strip()],
                tags.strip_byte_counts(),
            ),
        };
        let chunk = chunk.map(|side| side.max(1) as usize);
        let chunks = size[0].div_ceil(chunk[0]) * size[1].div_ceil(chunk[1]);
        let plane = if layout.planar_configuration == 2 {
            index
        } else {
            0
        };
        let counts = counts.unwrap_or_default();
        let own = counts
            .chunks_exact(chunks.max(1))
            .nth(plane)
            .ok_or("claims more cells than the file holds")?;
        let is_absent = own.iter().map(|&bytes| bytes == 0).collect();
        Ok(Self {
            file,
            image,
            index,
            size,
            bytes: layout.bytes_per_sample,
            widen,
            chunk,
            is_absent,
        })
    }

    /// Row by row, as in the file; `NaN` where a sparse file has nothing.
    pub(super) fn read(&self, [columns, rows]: &[Range<usize>; 2]) -> Result<Vec<f64>, String> {
        let bytes = self.file.read_band_window_bytes(
            self.image,
            self.index,
            rows.start,
            columns.start,
            rows.len(),
            columns.len(),
        );
        let mut values = (self.widen)(&bytes.map_err(complaint)?);
        if self.is_absent.contains(&true) {
            let across = self.size[0].div_ceil(self.chunk[0]);
            let cells = rows.clone().flat_map(|row| {
                columns
                    .clone()
                    .map(move |column| row / self.chunk[1] * across + column / self.chunk[0])
            });
            values
                .iter_mut()
                .zip(cells)
                .filter(|(_, chunk)| self.is_absent[*chunk])
                .for_each(|(value, _)| *value = f64::NAN);
        }
        Ok(values)
    }
}
