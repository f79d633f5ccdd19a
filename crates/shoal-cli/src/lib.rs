//! The `shoal` command: arguments and printing, around the requests that Python makes too.

// `println!` panics on a closed pipe; `console` does not.
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod cluster;
mod commands;
mod console;
#[doc(hidden)]
pub mod embedded;
mod failure;
mod memory;
#[doc(hidden)]
pub mod requests;
mod signals;
mod text;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use clap::error::ErrorKind;

use cluster::Cluster;
use commands::Command;
use failure::{Failure, Result};

/// Shallow water flow by high-order discontinuous Galerkin methods
#[derive(Parser)]
#[command(name = "shoal", bin_name = "shoal", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// The number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = requests::values::threads)]
    #[arg(allow_negative_numbers = true, display_order = 100)]
    threads: Option<usize>,
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    ExitCode::from(status_of(std::env::args_os().collect()))
}

/// Runs the command that these arguments name, the first of which is the program.
#[doc(hidden)]
pub fn status_of(arguments: Vec<OsString>) -> u8 {
    let cluster = Cluster::join();
    let outcome = cluster
        .as_ref()
        .map_err(Failure::clone)
        .and_then(|cluster| run(cluster, arguments));
    let Err(failure) = outcome else {
        return 0;
    };
    // No rank ends before the message is out, since leaving the cluster waits for them all.
    if cluster.as_ref().map_or(true, Cluster::is_root) {
        failure.report();
    }
    failure.status()
}

fn run(cluster: &Cluster, arguments: Vec<OsString>) -> Result {
    let Some(arguments) = cluster.agree(parse(cluster, arguments))? else {
        return Ok(());
    };
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.threads.or(cluster.share_of_cores()).unwrap_or(0))
        .use_current_thread()
        .build_global();
    cluster.agree(
        pool.map_err(|error| Failure::failed(format!("cannot start the threads: {error}"))),
    )?;
    arguments.command.run(cluster)
}

/// `None` if the arguments asked only for help or the version.
fn parse(cluster: &Cluster, arguments: Vec<OsString>) -> Result<Option<Arguments>> {
    let error = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => return Ok(Some(arguments)),
        Err(error) => error,
    };
    let is_bare = error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand;
    if error.use_stderr() && !is_bare {
        return Err(error.into());
    }
    if cluster.is_root() {
        // As elsewhere, a closed pipe is no fault.
        let _ = error.print();
    }
    if is_bare {
        Err(Failure::bad_input(""))
    } else {
        Ok(None)
    }
}
