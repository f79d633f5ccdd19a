//! `sections.csv`: the discharge across each section, whenever the gauges are read.

use std::path::PathBuf;

use shoal::{Section, Simulation};
use shoal_plot::csv_field;

use crate::error::Result;
use crate::log::{Extent, Log};

const HEADER: &str = "time,section,discharge";

pub(crate) struct Sections {
    pub log: Log,
    lines: Vec<(String, Vec<[f64; 2]>)>,
    sections: Vec<Section>,
}

impl Sections {
    /// Collective: opens the file, keeping the part `written` and no more.
    pub fn open(
        path: PathBuf,
        lines: &[(String, Vec<[f64; 2]>)],
        start: Option<f64>,
        simulation: &Simulation,
        written: Extent,
    ) -> Result<Self> {
        let log = Log::open(path, HEADER, start, written, &**simulation.communicator())?;
        let mut sections = Self {
            log,
            lines: lines.to_vec(),
            sections: Vec::new(),
        };
        sections.relocate(simulation).map(|()| sections)
    }

    /// After the ranks have changed their elements.
    pub fn relocate(&mut self, simulation: &Simulation) -> Result {
        let sections = self
            .lines
            .iter()
            .map(|(_, line)| Ok(Section::new(simulation, line)?));
        self.sections = sections.collect::<Result<_>>()?;
        Ok(())
    }

    /// Collective: appends a row for each section.
    pub fn record(&mut self, simulation: &Simulation) -> Result {
        let discharges: Vec<_> = self
            .sections
            .iter_mut()
            .map(|section| section.discharge(simulation) + 0.0)
            .collect();
        let rows = self
            .lines
            .iter()
            .zip(discharges)
            .map(|((name, _), discharge)| format!("{},{discharge:?}", csv_field(name)));
        self.log
            .append(simulation.time(), rows, &**simulation.communicator())
    }

    /// Calls `visit` with each row's section, time and discharge.
    pub fn read_back(&self, visit: impl FnMut(usize, f64, [f64; 1])) -> Result {
        let names: Vec<_> = self.lines.iter().map(|(name, _)| csv_field(name)).collect();
        self.log.read_back(&names, visit)
    }
}
