//! The `shoal` command, run as a user runs it.

mod agencies;
mod arguments;
mod case_files;
#[cfg(feature = "mpi")]
mod cluster;
mod converge;
mod docs;
mod examples;
#[cfg_attr(not(unix), allow(dead_code))]
mod files;
mod flood;
#[cfg_attr(not(unix), allow(dead_code))]
mod flows;
mod folder;
mod hot_start;
mod output;
mod released;
mod resume;
mod steps;
mod verification;
