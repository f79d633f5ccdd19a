//! The processes that share a command. Outside `mpirun` there is one.

mod launcher;
#[cfg(feature = "mpi")]
mod world;

use std::num::NonZero;
use std::sync::Arc;
use std::{fs, thread};

use serde_json::Value;
use shoal::{Communicator, Serial};

use self::launcher::Launch;
use crate::{Failure, Result};

/// A group of ranks that counts its messages.
trait Ranks: Communicator {
    /// Collective: what the busiest rank has sent, if there are several.
    fn traffic(&self) -> Option<Value> {
        None
    }
}

impl Ranks for Serial {}

pub(crate) struct Cluster {
    ranks: Arc<dyn Ranks>,
    /// Dropping it waits for every rank, and ends MPI.
    #[cfg(feature = "mpi")]
    _universe: Option<mpi::environment::Universe>,
}

impl Cluster {
    pub fn join() -> Result<Self> {
        match launcher::detect() {
            Some(launch) => Self::join_others(launch),
            None => Ok(Self::alone()),
        }
    }

    pub fn alone() -> Self {
        Self {
            ranks: Arc::new(Serial),
            #[cfg(feature = "mpi")]
            _universe: None,
        }
    }

    #[cfg(feature = "mpi")]
    fn join_others(launch: Launch) -> Result<Self> {
        let (universe, world) = world::World::start()?;
        if launch.rank != world.rank() || launch.size.is_some_and(|size| size != world.size()) {
            return Err(Failure::bad_input(
                "the ranks cannot find each other; use the launcher of the MPI library that shoal was built with",
            ));
        }
        Ok(Self {
            ranks: Arc::new(world),
            _universe: Some(universe),
        })
    }

    #[cfg(not(feature = "mpi"))]
    fn join_others(launch: Launch) -> Result<Self> {
        if launch.rank == 0 {
            return Err(Failure::bad_input(
                "this shoal was built without MPI, so each rank would run the whole case; \
                 build it with `--features mpi`, or start it without mpirun",
            ));
        }
        // The launcher ends every rank when one fails, so give the first time to speak.
        thread::sleep(std::time::Duration::from_secs(2));
        Err(Failure::bad_input(""))
    }

    pub fn ranks(&self) -> Arc<dyn Communicator> {
        self.ranks.clone()
    }

    /// Whether this is the rank that prints.
    pub fn is_root(&self) -> bool {
        self.ranks.rank() == 0
    }

    /// Collective: fails on every rank if it does on any.
    pub fn agree<T>(&self, result: Result<T>) -> Result<T> {
        crate::failure::agree(&*self.ranks, result)
    }

    /// Collective: among several ranks, this one's share of the cores that it may use.
    pub fn share_of_cores(&self) -> Option<usize> {
        if self.ranks.size() == 1 {
            return None;
        }
        // On Linux, ranks with the same host and affinity compete; elsewhere all are taken to.
        let read = |path| fs::read_to_string(path).unwrap_or_default();
        let status = read("/proc/self/status");
        let affinity = status
            .lines()
            .find(|line| line.starts_with("Cpus_allowed:"));
        let cores = read("/proc/sys/kernel/hostname") + affinity.unwrap_or_default();
        let everyone = self.ranks.all_gather(cores.as_bytes());
        let rivals = everyone
            .iter()
            .filter(|theirs| *theirs == cores.as_bytes())
            .count();
        Some((thread::available_parallelism().map_or(1, NonZero::get) / rivals).max(1))
    }

    /// Collective: among several ranks, what the busiest has sent.
    pub fn traffic(&self) -> Option<Value> {
        self.ranks.traffic()
    }
}
