//! `gauges.csv`: a row for each gauge at each reading.

use std::collections::HashMap;
use std::path::PathBuf;

use shoal::Simulation;
use shoal_case::Gauge;
use shoal_mesh::Locator;
use shoal_plot::csv_field;

use crate::error::{Error, Result};
use crate::log::{Extent, Log};
use crate::probe::Probe;

const HEADER: &str = "time,gauge,depth,surface,u,v";

pub(crate) struct Gauges {
    pub log: Log,
    gauges: Vec<Gauge>,
    /// As CSV fields.
    names: Vec<String>,
    /// The gauges in this rank's elements, each with its index.
    probes: Vec<(usize, Probe)>,
}

impl Gauges {
    /// Collective: opens the file, keeping the part `written` and no more.
    pub fn open(
        path: PathBuf,
        gauges: &[Gauge],
        start: Option<f64>,
        simulation: &Simulation,
        written: Extent,
    ) -> Result<Self> {
        Ok(Self {
            probes: probes(gauges, simulation)?,
            log: Log::open(path, HEADER, start, written, &**simulation.communicator())?,
            names: gauges.iter().map(|gauge| csv_field(&gauge.name)).collect(),
            gauges: gauges.to_vec(),
        })
    }

    /// After the ranks have changed their elements.
    pub fn relocate(&mut self, simulation: &Simulation) -> Result {
        probes(&self.gauges, simulation).map(|probes| self.probes = probes)
    }

    /// Collective: appends a row for each gauge.
    pub fn record(&mut self, simulation: &Simulation) -> Result {
        if self.names.is_empty() && simulation.time() > 0.0 {
            return Ok(());
        }
        // Only a gauge's owner adds anything but zero, so the sum carries its bits unchanged.
        let mut words = vec![[0_i64; 4]; self.names.len()];
        for (gauge, probe) in &self.probes {
            let reading = probe.read(simulation);
            let values = [
                reading.depth,
                reading.surface(),
                reading.velocity[0],
                reading.velocity[1],
            ];
            words[*gauge] = values.map(|value| value.to_bits() as i64);
        }
        let ranks = &**simulation.communicator();
        ranks.sum(words.as_flattened_mut());
        let rows = self.names.iter().zip(words).map(|(name, words)| {
            let [depth, surface, u, v] = words.map(|word| f64::from_bits(word as u64) + 0.0);
            format!("{name},{depth:?},{surface:?},{u:?},{v:?}")
        });
        self.log.append(simulation.time(), rows, ranks)
    }

    /// Calls `visit` with each row's gauge, time and `[depth, surface, u, v]`.
    pub fn read_back(&self, visit: impl FnMut(usize, f64, [f64; 4])) -> Result {
        self.log.read_back(&self.names, visit)
    }
}

fn probes(gauges: &[Gauge], simulation: &Simulation) -> Result<Vec<(usize, Probe)>> {
    if gauges.is_empty() {
        return Ok(Vec::new());
    }
    let locator = Locator::new(simulation.mesh());
    let mut by_element: HashMap<usize, Vec<_>> = HashMap::new();
    for (index, gauge) in gauges.iter().enumerate() {
        let outside = || Error::input(format!("the gauge {:?} is outside the mesh", gauge.name));
        let (element, position) = locator.locate(gauge.position).ok_or_else(outside)?;
        by_element
            .entry(element)
            .or_default()
            .push((index, position));
    }
    let mut probes = Vec::new();
    for (local_element, &element) in simulation.elements().iter().enumerate() {
        for &(gauge, position) in by_element.get(&(element as usize)).into_iter().flatten() {
            probes.push((gauge, Probe::new(simulation, local_element, position)));
        }
    }
    Ok(probes)
}
