//! The maxima as GeoTIFF rasters, or in 1D as a table.

use std::io::{self, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use shoal::Simulation;
use tiff::TiffResult;
use tiff::encoder::{Compression, DeflateLevel, TiffEncoder, colortype};
use tiff::tags::Tag;

use crate::Job;
use crate::error::{Error, Result};
use crate::folder::Folder;
use crate::maxima::Maxima;
use crate::names::{PROFILE, RASTERS, SIDECAR};
use crate::point::Point;
use crate::ranks::on_root;
use crate::raster::Grid;
use crate::staged::{Staged, write_text};

const NO_DATA: f32 = -9999.0;

/// Keys and values of OGC GeoTIFF 1.1.
const MODEL_TYPE: u16 = 1024;
const PROJECTED: u16 = 1;
const RASTER_TYPE: u16 = 1025;
const PIXEL_IS_AREA: u16 = 1;
const PROJECTED_CRS: u16 = 3072;

/// Collective.
pub(crate) fn write_maxima(
    folder: &Folder,
    job: &Job,
    simulation: &Simulation,
    maxima: &Maxima,
    stop: &AtomicBool,
) -> Result {
    let grid = Grid::for_rasters(simulation, job.plan.raster_cell);
    let layers = grid.sample(simulation, stop, |local| {
        let read = maxima.reader(simulation, local);
        move |point: &Point| {
            let worst = read(point);
            let surface = if worst.depth > 0.0 {
                worst.ground + worst.depth
            } else {
                f64::NAN
            };
            [
                worst.depth,
                worst.speed,
                worst.arrival,
                surface,
                worst.hazard,
            ]
        }
    })?;
    let write = || {
        if simulation.mesh().dimension() == 1 {
            return Staged::create(&folder.file(PROFILE))?
                .commit(|file| profile(file, &grid, &layers));
        }
        RASTERS.iter().zip(layers).try_for_each(|(name, layer)| {
            if let Some(crs) = job.crs.as_ref().filter(|_| job.epsg.is_none()) {
                // A system without a code goes where GDAL looks for one.
                let text = shoal_plot::escape(crs.wkt().unwrap_or(crs.parameters()));
                write_text(
                    &folder.file(&format!("{name}{SIDECAR}")),
                    &format!("<PAMDataset><SRS>{text}</SRS></PAMDataset>\n"),
                )?;
            }
            let staged = Staged::create(&folder.file(name))?;
            let written = staged.commit(|file| {
                encode(Stoppable(file, stop), &grid, job, layer).map_err(io::Error::other)
            });
            written.map_err(|error| {
                if stop.load(Ordering::Relaxed) {
                    Error::stopped()
                } else {
                    error
                }
            })
        })
    };
    on_root(&**simulation.communicator(), write).map(drop)
}

/// A file whose writes fail once a flag is set.
struct Stoppable<'a, W>(W, &'a AtomicBool);

impl<W: Write> Write for Stoppable<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.load(Ordering::Relaxed) {
            Err(io::Error::other("stopped"))
        } else {
            self.0.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W: Seek> Seek for Stoppable<'_, W> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.0.seek(place)
    }
}

fn encode(file: impl Write + Seek, grid: &Grid, job: &Job, mut values: Vec<f32>) -> TiffResult<()> {
    values
        .iter_mut()
        .filter(|value| value.is_nan())
        .for_each(|value| *value = NO_DATA);
    let mut encoder =
        TiffEncoder::new(file)?.with_compression(Compression::Deflate(DeflateLevel::Fast));
    let mut image =
        encoder.new_image::<colortype::Gray32Float>(grid.columns as u32, grid.rows as u32)?;
    let (tags, [west, north]) = (image.encoder(), grid.north_west);
    tags.write_tag(
        Tag::ModelPixelScaleTag,
        &[grid.cell[0], grid.cell[1], 0.0][..],
    )?;
    tags.write_tag(
        Tag::ModelTiepointTag,
        &[0.0, 0.0, 0.0, west, north, 0.0][..],
    )?;
    tags.write_tag(Tag::GdalNodata, &*NO_DATA.to_string())?;
    // Without keys, a GIS takes the coordinates to be those of its project, and cells to be areas.
    if let Some(code) = job.epsg {
        let keys = [
            [MODEL_TYPE, PROJECTED],
            [RASTER_TYPE, PIXEL_IS_AREA],
            [PROJECTED_CRS, code],
        ];
        let entries = keys.iter().flat_map(|&[key, value]| [key, 0, 1, value]);
        let directory: Vec<u16> = [1, 1, 0, keys.len() as u16]
            .into_iter()
            .chain(entries)
            .collect();
        tags.write_tag(Tag::GeoKeyDirectoryTag, &directory[..])?;
    }
    image.write_data(&values)
}

fn profile(
    file: &mut impl Write,
    grid: &Grid,
    [depths, speeds, arrivals, ..]: &[Vec<f32>; 5],
) -> io::Result<()> {
    writeln!(file, "x,max_depth,max_speed,arrival_time")?;
    (0..grid.columns).try_for_each(|k| {
        let arrival = if arrivals[k].is_nan() {
            String::new()
        } else {
            format!("{:?}", arrivals[k])
        };
        let x = shoal_plot::significant(grid.centre(k, 0)[0], 12);
        writeln!(file, "{x},{:?},{:?},{arrival}", depths[k], speeds[k])
    })
}
