//! What a checkpoint holds, and going on from it.

use shoal_kernels::Record;

use crate::error::agree;
use crate::simulation::Balance;
use crate::{Error, Node, Progress, Simulation};

impl Simulation {
    /// What a checkpoint needs besides [`Simulation::state`].
    pub fn progress(&self) -> Progress {
        self.progress
    }

    /// Collective: goes on from a saved state of this rank's elements. Stepping to the same times
    /// then gives the same bits as an unbroken run. Follow it with [`Simulation::restore_accounts`]
    /// if there is Green-Ampt infiltration, or to keep the flows apart.
    pub fn restore(&mut self, nodes: &[Node], progress: Progress) -> Result<(), Error> {
        let records: &[Record] = bytemuck::cast_slice(nodes);
        let is_sound =
            |record: &Record| record[0] >= 0.0 && record.iter().all(|value| value.is_finite());
        let checked = if nodes.len() != self.state().len() {
            Err(Error::input(format!(
                "the saved state has {} nodes, not {}",
                nodes.len(),
                self.state().len()
            )))
        } else if let Some(index) = records.iter().position(|record| !is_sound(record)) {
            Err(Error::input(format!(
                "the saved state is negative or not finite at {}",
                self.galerkin.grid.place(index)
            )))
        } else if !(progress.time.is_finite() && progress.rate.is_finite() && progress.rate > 0.0) {
            Err(Error::input("the saved time or step is not valid"))
        } else {
            Ok(())
        };
        agree(&*self.galerkin.communicator, checked)?;
        self.galerkin.set_state(records);
        self.progress = progress;
        self.ledger
            .reset(progress.volume_in[0] + progress.volume_in[1]);
        self.balance = Balance::after(progress.stages);
        Ok(())
    }

    /// The stored form of the flows and counts that [`Progress`] lacks. The same on every rank.
    pub fn accounts(&self) -> Vec<u64> {
        self.ledger.to_words()
    }

    /// The depth that has soaked in at each node of [`Simulation::state`]; empty unless the
    /// infiltration depends on it.
    pub fn infiltrated(&self) -> &[f64] {
        self.sources
            .0
            .iter()
            .find_map(|(source, _)| source.memory())
            .unwrap_or_default()
    }

    /// Whether [`Simulation::infiltrated`] has a value for each node, on every rank.
    pub fn remembers(&self) -> bool {
        self.sources
            .0
            .iter()
            .any(|(source, _)| source.memory().is_some())
    }

    /// Collective: after [`Simulation::restore`], takes back what [`Simulation::accounts`] and
    /// [`Simulation::infiltrated`] gave.
    pub fn restore_accounts(&mut self, accounts: &[u64], infiltrated: &[f64]) -> Result<(), Error> {
        let fits = infiltrated.len() == self.infiltrated().len()
            && self.ledger.read_words(accounts).is_some();
        let checked = fits
            .then_some(())
            .ok_or_else(|| Error::input("the saved accounts are another problem's"));
        agree(&*self.galerkin.communicator, checked)?;
        self.sources
            .each()
            .for_each(|source| source.recall(infiltrated));
        Ok(())
    }
}
