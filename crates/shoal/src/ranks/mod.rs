//! Sharing a run among the processes of a cluster.

pub(crate) mod balance;
pub(crate) mod communicator;
pub(crate) mod migration;
