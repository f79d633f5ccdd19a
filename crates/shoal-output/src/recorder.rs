//! Everything that a run writes to its folder. All of it is collective.

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use shoal::{Migration, Simulation};

use crate::checkpoint::{self, Identity, Written};
use crate::error::{Error, Result};
use crate::fields::Fields;
use crate::flows::Flows;
use crate::folder::Folder;
use crate::gauges::Gauges;
use crate::geotiff::write_maxima;
use crate::maxima::Maxima;
use crate::names::{CHECKPOINT, FLOWS, GAUGES, PLAYBACK, REPORT, SECTIONS, SUMMARY, UGRID};
use crate::playback::Playback;
use crate::ranks::{gather, on_root};
use crate::report::{Records, Report};
use crate::schedule::Due;
use crate::sections::Sections;
use crate::staged::write_text;
use crate::summary::Summary;
use crate::ugrid::Ugrid;
use crate::{Earlier, Job};

/// The most work that a crash can cost, whatever the case asks for.
const LONGEST_UNSAVED: Duration = Duration::from_secs(600);

pub(crate) struct Recorder {
    folder: Folder,
    identity: Identity,
    maxima: Maxima,
    gauges: Gauges,
    sections: Option<Sections>,
    flows: Option<Flows>,
    fields: Fields,
    ugrid: Option<Ugrid>,
    playback: Option<Playback>,
    last_saved: Instant,
}

impl Recorder {
    /// Takes a new simulation to its checkpoint if the run is resumed.
    pub fn open(
        folder: Folder,
        earlier: Earlier,
        job: &Job,
        simulation: &mut Simulation,
    ) -> Result<Self> {
        let ranks = &*simulation.communicator().clone();
        let (identity, path) = (Identity::new(job, simulation), folder.file(CHECKPOINT));
        let mut maxima = Maxima::new(simulation, job.arrival_depth());
        let written = if earlier == Earlier::Resume {
            checkpoint::restore(&path, &identity, simulation, &mut maxima)?
        } else {
            // First of all, so that whatever else is written can be resumed.
            checkpoint::save(&path, &identity, simulation, &maxima, Written::default())?;
            Written::default()
        };
        if simulation.time() > job.end_time {
            return Err(Error::input(format!(
                "cannot resume from {}: it is at t = {}, past the end time of {}",
                path.display(),
                simulation.time(),
                job.end_time
            )));
        }
        let gauges = Gauges::open(
            folder.file(GAUGES),
            &job.plan.gauges,
            job.start,
            simulation,
            written.gauges,
        )?;
        let open = || {
            Sections::open(
                folder.file(SECTIONS),
                &job.sections,
                job.start,
                simulation,
                written.sections,
            )
        };
        let sections = (!job.sections.is_empty()).then(open).transpose()?;
        let flows = Flows::open(folder.file(FLOWS), job.start, simulation, written.flows)?;
        let ugrid = job
            .netcdf
            .then(|| {
                Ugrid::open(
                    folder.file(UGRID),
                    job,
                    simulation,
                    written.ugrid,
                    written.frames.len(),
                )
            })
            .transpose()?;
        let playback = (simulation.mesh().dimension() == 2)
            .then(|| Playback::open(folder.file(PLAYBACK), simulation, written.playback))
            .transpose()?;
        let fields = Fields::open(&folder.path, written.frames, ranks)?;
        Ok(Self {
            folder,
            identity,
            maxima,
            gauges,
            sections,
            flows,
            fields,
            ugrid,
            playback,
            last_saved: Instant::now(),
        })
    }

    pub fn path(&self) -> &Path {
        &self.folder.path
    }

    /// By this rank's clock; not collective.
    pub fn is_overdue(&self) -> bool {
        self.last_saved.elapsed() > LONGEST_UNSAVED
    }

    /// Takes note of the state, and writes what is due.
    pub fn record(&mut self, simulation: &Simulation, due: Due) -> Result {
        self.maxima.update(simulation);
        if due.gauges {
            self.gauges.record(simulation)?;
            self.sections
                .iter_mut()
                .try_for_each(|sections| sections.record(simulation))?;
            self.flows
                .iter_mut()
                .try_for_each(|flows| flows.record(simulation))?;
        }
        if due.fields {
            self.fields.record(simulation)?;
            self.ugrid
                .iter_mut()
                .try_for_each(|ugrid| ugrid.record(simulation, self.fields.frames.len()))?;
        }
        if let Some(playback) = self.playback.as_mut().filter(|_| due.playback) {
            playback.record(simulation)?;
        }
        if due.checkpoint {
            let ranks = &**simulation.communicator();
            let sections = self
                .sections
                .as_ref()
                .map(|sections| sections.log.sync(ranks));
            let flows = self.flows.as_ref().map(|flows| flows.sync(simulation));
            let written = Written {
                flows: flows.transpose()?.unwrap_or_default(),
                frames: self.fields.frames.clone(),
                gauges: self.gauges.log.sync(ranks)?,
                sections: sections.transpose()?.unwrap_or_default(),
                playback: self
                    .playback
                    .as_ref()
                    .map(|playback| playback.log.sync(ranks))
                    .transpose()?
                    .unwrap_or_default(),
                ugrid: self.ugrid.as_ref().map_or(0, Ugrid::bytes),
            };
            let path = self.folder.file(CHECKPOINT);
            checkpoint::save(&path, &self.identity, simulation, &self.maxima, written)?;
            self.last_saved = Instant::now();
        }
        Ok(())
    }

    /// Follows the elements to their new ranks.
    pub fn migrate(&mut self, migration: &Migration, simulation: &Simulation) -> Result {
        self.maxima.peaks =
            migration.carry(&self.maxima.peaks, simulation.operators().node_count());
        self.maxima.rises = migration.carry(&self.maxima.rises, 1);
        self.playback.iter_mut().for_each(Playback::relocate);
        self.gauges.relocate(simulation)?;
        self.sections
            .iter_mut()
            .try_for_each(|sections| sections.relocate(simulation))
    }

    pub fn maxima(&self) -> &Maxima {
        &self.maxima
    }

    /// Writes the rasters, the report and, last, the summary.
    pub fn finish(
        &self,
        job: &Job,
        simulation: &Simulation,
        warnings: &[String],
        summary: &mut Summary,
        stop: &AtomicBool,
    ) -> Result {
        let ranks = &**simulation.communicator();
        write_maxima(&self.folder, job, simulation, &self.maxima, stop)?;
        let report = Report::gather(job, simulation, &self.maxima, stop)?;
        let records = on_root(ranks, || {
            Records::read(
                job,
                &self.gauges,
                self.sections.as_ref(),
                self.flows.as_ref(),
            )
        })?;
        if !job.observed.is_empty() {
            let fits =
                gather(ranks, &records.as_ref().map(|records| records.fits(job))).swap_remove(0);
            summary
                .extras
                .insert("observed".to_owned(), fits.unwrap_or_default());
        }
        let write = |records: &Records| {
            write_text(
                &self.folder.file(REPORT),
                &report.html(summary, warnings, records, self.playback.as_ref())?,
            )?;
            write_text(
                &self.folder.file(SUMMARY),
                &format!("{:#}\n", summary.json()),
            )
        };
        on_root(ranks, || records.iter().try_for_each(write)).map(drop)
    }
}
