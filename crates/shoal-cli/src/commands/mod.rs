//! One file for each command, with its `Args`, and its `run` or `answer`.

mod check;
pub(crate) mod converge;
mod list;
mod mesh;
mod new;
pub(crate) mod operators;
pub(crate) mod run;
pub(crate) mod score;
mod verify;

use crate::cluster::Cluster;
use crate::{Failure, Result};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Run a built-in case or a case file
    Run(run::Args),
    /// Find the faults in a case file, and size up its run
    Check(check::Args),
    /// Run a case on ever finer meshes, to see whether it has converged
    Converge(converge::Args),
    /// Describe a mesh file
    Mesh(mesh::Args),
    /// List the example cases, or write one
    New(new::Args),
    /// Run the verification studies, and check their errors and rates
    Verify(verify::Args),
    /// Grade any solver's output against a case's exact solution
    Score(score::Args),
    /// Print the nodes and summation-by-parts operators of one degree
    Operators(operators::Args),
    /// List the built-in cases
    List,
}

impl Command {
    pub fn run(self, cluster: &Cluster) -> Result {
        match self {
            Self::Run(args) => run::run(args, cluster),
            _ if cluster.ranks().size() > 1 => Err(Failure::bad_input(
                "only `shoal run` works across ranks; start this command without mpirun",
            )),
            Self::Check(args) => check::run(args),
            Self::Converge(args) => converge::answer(&args, &Default::default())?.print(args.json),
            Self::Mesh(args) => mesh::run(args),
            Self::New(args) => new::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Score(args) => score::answer(&args, None, Vec::new())?.print(args.json),
            Self::Operators(args) => operators::answer(&args)?.print(args.json),
            Self::List => list::run(),
        }
    }
}
