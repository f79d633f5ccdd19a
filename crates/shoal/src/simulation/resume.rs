//! Going on from a saved state: from a checkpoint, or on ranks that have shared out their work again.

use shoal_kernels::Record;

use crate::error::agree;
use crate::ranks::balance::Balance;
use crate::stepping::stepper::Stepper;
use crate::{Error, Migration, Node, Progress, Simulation};

impl Simulation {
    /// What a checkpoint needs besides [`Simulation::state`].
    pub fn progress(&self) -> Progress {
        self.stepper.run.progress
    }

    /// Collective: goes on from a saved state of this rank's elements. Stepping to the same times
    /// then gives the same bits as an unbroken run. Follow it with [`Simulation::restore_accounts`]
    /// for `subgrid`, Green-Ampt infiltration, a pump or a breach, or to keep the flows apart.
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
                self.grid().place(index)
            )))
        } else if !(progress.time.is_finite() && progress.rate.is_finite() && progress.rate > 0.0) {
            Err(Error::input("the saved time or step is not valid"))
        } else {
            Ok(())
        };
        agree(&**self.communicator(), checked)?;
        self.stepper.solver.load(records);
        self.stepper.run.progress = progress;
        self.stepper
            .run
            .ledger
            .reset(progress.volume_in[0] + progress.volume_in[1]);
        self.balance = Balance::after(progress.stages);
        Ok(())
    }

    /// The stored form of what [`Progress`] lacks: the flows, some counts, and the state of pumps and
    /// breaches. The same on every rank.
    pub fn accounts(&self) -> Vec<u64> {
        let run = &self.stepper.run;
        let switches = run.forcing.watch.switches.to_words();
        run.ledger.to_words().into_iter().chain(switches).collect()
    }

    /// The depth that has soaked in at each node of [`Simulation::state`]; empty unless the
    /// infiltration depends on it.
    pub fn infiltrated(&self) -> &[f64] {
        self.stepper
            .run
            .forcing
            .sources
            .memory()
            .unwrap_or_default()
    }

    /// Whether [`Simulation::infiltrated`] has a value for each node, on every rank.
    #[doc(hidden)]
    #[deprecated = "ask `memory_per_node`"]
    pub fn remembers(&self) -> bool {
        self.soaked_per_node() > 0
    }

    /// All that the run remembers of each node beyond [`Simulation::state`], node by node: the depth that
    /// has soaked in if that matters, and then the pool and sheet of a `subgrid` cell.
    pub fn memory(&self) -> Vec<f64> {
        let (solver, soaked) = (&self.stepper.solver, self.infiltrated());
        let own = |node: usize| {
            &solver.memory()[node * solver.memory_per_node()..][..solver.memory_per_node()]
        };
        (0..self.state().len())
            .flat_map(|node| soaked.get(node).into_iter().chain(own(node)))
            .copied()
            .collect()
    }

    /// How many values that is for each node; the same on every rank.
    pub fn memory_per_node(&self) -> usize {
        self.soaked_per_node() + self.stepper.solver.memory_per_node()
    }

    fn soaked_per_node(&self) -> usize {
        self.stepper.run.forcing.sources.memory().is_some().into()
    }

    /// Collective: after [`Simulation::restore`], takes back what [`Simulation::accounts`] and
    /// [`Simulation::memory`] gave. [`Simulation::infiltrated`] will do for the second, but `subgrid` then
    /// goes on from its nodes alone, and not with the same bits.
    pub fn restore_accounts(&mut self, accounts: &[u64], memory: &[f64]) -> Result<(), Error> {
        let (per_node, of_ground) = (self.memory_per_node(), self.soaked_per_node());
        let mut is_partial = [f64::from(memory.len() != per_node * self.state().len())];
        self.communicator().max(&mut is_partial);
        let is_whole = is_partial[0] == 0.0;
        let flows = self.stepper.run.forcing.watch.switches.read_words(accounts);
        let fits = (is_whole || memory.len() == self.infiltrated().len())
            && memory.iter().all(|value| value.is_finite())
            && flows
                .and_then(|words| self.stepper.run.ledger.read_words(words))
                .is_some();
        let checked = fits
            .then_some(())
            .ok_or_else(|| Error::input("the saved accounts are another problem's"));
        agree(&**self.communicator(), checked)?;
        let nodes = || memory.chunks(if is_whole { per_node.max(1) } else { 1 });
        let soaked: Vec<_> = nodes()
            .flat_map(|node| &node[..of_ground])
            .copied()
            .collect();
        self.stepper
            .run
            .forcing
            .sources
            .each()
            .for_each(|source| source.recall(&soaked));
        if is_whole {
            self.stepper.solver.recall(
                &nodes()
                    .flat_map(|node| &node[of_ground..])
                    .copied()
                    .collect::<Vec<_>>(),
            );
        }
        Ok(())
    }

    /// Collective: between steps, cuts the ranks' parts afresh if they have waited for each other
    /// longer than that takes. No result changes, but [`Simulation::elements`] then does.
    pub fn rebalance(&mut self) -> Result<Option<Migration>, Error> {
        let progress = self.progress();
        let Some(cuts) = self.balance.better_cuts(&*self.stepper.solver, &progress) else {
            return Ok(None);
        };
        let (communicator, n) = (self.communicator().clone(), self.operators().node_count());
        let migration = Migration::new(
            [self.grid().cuts.clone(), cuts.clone()],
            communicator.clone(),
        );
        let (nodes, accounts) = (migration.carry(self.state(), n), self.accounts());
        let memory = migration.carry(&self.memory(), n * self.memory_per_node());
        self.stepper.solver.release();
        self.stepper = Stepper::new(&self.problem, &self.settings, communicator, &cuts)?;
        self.restore(&nodes, progress)?;
        self.restore_accounts(&accounts, &memory)?;
        Ok(Some(migration))
    }
}
