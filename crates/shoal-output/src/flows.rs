//! `flows.csv`: the mean discharge of each boundary, source and structure since the reading before.

use std::path::PathBuf;

use shoal::Simulation;
use shoal_plot::csv_field;

use crate::error::Result;
use crate::log::{Extent, Log};

const HEADER: &str = "time,name,discharge";

/// How far the file had come when a checkpoint was written.
#[derive(Clone, Default, serde::Deserialize, serde::Serialize)]
pub(crate) struct Mark {
    written: Extent,
    /// The last reading's time, and each net volume then.
    time: f64,
    volumes: Vec<f64>,
}

pub(crate) struct Flows {
    log: Log,
    /// As the file has them.
    names: Vec<String>,
    last: Mark,
}

impl Flows {
    /// Collective: opens the file, keeping what lies before the `mark`. There is none if nothing can flow.
    pub fn open(
        path: PathBuf,
        start: Option<f64>,
        simulation: &Simulation,
        mut mark: Mark,
    ) -> Result<Option<Self>> {
        let flows = simulation.flows();
        if flows.is_empty() {
            return Ok(None);
        }
        let ranks = &**simulation.communicator();
        mark.volumes.resize(flows.len(), 0.0);
        Ok(Some(Self {
            log: Log::open(path, HEADER, start, mark.written, ranks)?,
            names: flows.iter().map(|flow| csv_field(&flow.name)).collect(),
            last: mark,
        }))
    }

    /// Collective: appends a row for each flow, unless no time has passed.
    pub fn record(&mut self, simulation: &Simulation) -> Result {
        let (time, flows) = (simulation.time(), simulation.flows());
        let volumes: Vec<_> = flows.iter().map(|flow| flow.entered - flow.left).collect();
        let row = |(k, name): (usize, &String)| {
            let discharge = (volumes[k] - self.last.volumes[k]) / (time - self.last.time);
            format!("{name},{:?}", discharge + 0.0)
        };
        let rows = self
            .names
            .iter()
            .enumerate()
            .filter(|_| time > self.last.time);
        self.log
            .append(time, rows.map(row), &**simulation.communicator())?;
        (self.last.time, self.last.volumes) = (time, volumes);
        Ok(())
    }

    /// Collective: waits until the rows are on the disk.
    pub fn sync(&self, simulation: &Simulation) -> Result<Mark> {
        Ok(Mark {
            written: self.log.sync(&**simulation.communicator())?,
            ..self.last.clone()
        })
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    /// Calls `visit` with each row's place among the simulation's flows, its time and its discharge.
    pub fn read_back(&self, visit: impl FnMut(usize, f64, [f64; 1])) -> Result {
        self.log.read_back(&self.names, visit)
    }
}
