//! The frames that the report plays. They wait in a file, so that they outlast a kill.
//!
//! After the header, each line is the time, the [packed](crate::packing) depths and the packed speeds.

use std::fs;
use std::path::PathBuf;

use shoal::Simulation;

use crate::error::{Error, Result};
use crate::log::{Extent, Log, starts_with};
use crate::packing::pack;
use crate::probe::{Probe, Reader};
use crate::ranks::gather;
use crate::raster::Grid;

const HEADER: &str = "shoal report frames 1";

/// The cells within the mesh, for each node and at the least and most; and the most around it.
const CELLS_PER_NODE: usize = 3;
const CELLS: [usize; 2] = [15_000, 60_000];
const MOST_CELLS: usize = 400_000;
const DEPTH_LEVELS: f64 = 1000.0;
const SPEED_LEVELS: f64 = 100.0;

/// A cell's centre, in one of this rank's elements.
struct Site {
    cell: usize,
    probe: Probe,
}

pub(crate) struct Playback {
    pub log: Log,
    pub grid: Grid,
    /// By element; found when they are first needed.
    sites: Option<Vec<Site>>,
}

/// A time, and its packed depths and speeds.
pub(crate) type Picture = (f64, String, String);

impl Playback {
    /// Collective. A file that is gone or changed begins again, as the run does not depend on it.
    pub fn open(path: PathBuf, simulation: &Simulation, written: Extent) -> Result<Self> {
        let (mesh, ranks) = (simulation.mesh(), &**simulation.communicator());
        let is_whole = gather(
            ranks,
            &(ranks.rank() == 0 && starts_with(&path, written).unwrap_or(false)),
        )[0];
        let cells = (CELLS_PER_NODE * mesh.element_count() * simulation.operators().node_count())
            .clamp(CELLS[0], CELLS[1]);
        Ok(Self {
            log: Log::open(
                path,
                HEADER,
                None,
                if is_whole { written } else { Extent::default() },
                ranks,
            )?,
            grid: Grid::with_cells(mesh, cells, MOST_CELLS),
            sites: None,
        })
    }

    /// After the ranks have changed their elements.
    pub fn relocate(&mut self) {
        self.sites = None;
    }

    /// Collective.
    pub fn record(&mut self, simulation: &Simulation) -> Result {
        let grid = self.grid;
        let sites_in = |(local, &element): (usize, &u32)| {
            let reader = Reader::new(simulation, local);
            grid.cells_in(simulation.mesh(), element as usize, 0..grid.rows)
                .map(move |(cell, position)| Site {
                    cell,
                    probe: reader.probe(position),
                })
        };
        let sites = self.sites.get_or_insert_with(|| {
            simulation
                .elements()
                .iter()
                .enumerate()
                .flat_map(sites_in)
                .collect()
        });
        let mut cells = vec![[f64::NEG_INFINITY; 2]; grid.columns * grid.rows];
        for sites in sites.chunk_by(|a, b| a.probe.local_element == b.probe.local_element) {
            let reader = Reader::new(simulation, sites[0].probe.local_element);
            for site in sites {
                let reading = reader.read(&site.probe);
                let ([u, v], [depth, speed]) = (reading.velocity, cells[site.cell]);
                cells[site.cell] = [depth.max(reading.depth), speed.max((u * u + v * v).sqrt())];
            }
        }
        let ranks = &**simulation.communicator();
        ranks.max(cells.as_flattened_mut());
        let row = std::iter::once_with(|| {
            let layer = |k: usize| {
                cells
                    .iter()
                    .map(|cell| {
                        if cell[k].is_finite() {
                            cell[k] as f32
                        } else {
                            f32::NAN
                        }
                    })
                    .collect::<Vec<_>>()
            };
            format!(
                "{},{}",
                pack(&layer(0), DEPTH_LEVELS),
                pack(&layer(1), SPEED_LEVELS)
            )
        });
        self.log.append(simulation.time(), row, ranks)
    }

    /// On the root: as many frames as fit in so many bytes, evenly spread, with the first and the last.
    pub fn read_back(&self, bytes: usize) -> Result<Vec<Picture>> {
        let path = &self.log.path;
        let text = fs::read_to_string(path)
            .map_err(|cause| Error::failed(format!("cannot read {}: {cause}", path.display())))?;
        let picture = |line: &str| {
            let mut parts = line.split(',');
            Some((
                parts.next()?.parse().ok()?,
                parts.next()?.to_owned(),
                parts.next()?.to_owned(),
            ))
        };
        let all: Vec<Picture> = text.lines().skip(1).filter_map(picture).collect();
        let (stride, last) = (
            text.len().div_ceil(bytes).max(1),
            all.len().saturating_sub(1),
        );
        Ok(all
            .into_iter()
            .enumerate()
            .filter(|(index, _)| index % stride == 0 || *index == last)
            .map(|(_, picture)| picture)
            .collect())
    }
}
