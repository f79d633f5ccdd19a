//! The commands. Those that Python has too are [requests](crate::requests); each other has a file here.

mod check;
mod list;
mod mesh;
mod new;
mod run;
mod verify;

use crate::cluster::Cluster;
use crate::console::{Terminal, print_answer};
use crate::requests::{ConvergeRequest, OperatorsRequest, RunRequest, ScoreRequest};
use crate::{Failure, Result};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Run a built-in case or a case file
    Run {
        #[command(flatten)]
        request: RunRequest,
        /// Print the summary as one JSON document
        #[arg(long)]
        json: bool,
    },
    /// Find the faults in a case file, and size up its run
    Check(check::Args),
    /// Run a case on ever finer meshes, to see whether it has converged
    Converge {
        #[command(flatten)]
        request: ConvergeRequest,
        /// Print one JSON document
        #[arg(long)]
        json: bool,
    },
    /// Describe a mesh file
    Mesh(mesh::Args),
    /// List the example cases, or write one
    New(new::Args),
    /// Run the verification studies, and check their errors and rates
    Verify(verify::Args),
    /// Grade any solver's output against a case's exact solution
    Score {
        #[command(flatten)]
        request: ScoreRequest,
        /// Print one JSON document
        #[arg(long)]
        json: bool,
    },
    /// Print the nodes and summation-by-parts operators of one degree
    Operators {
        #[command(flatten)]
        request: OperatorsRequest,
        /// Print one JSON document, with every digit
        #[arg(long)]
        json: bool,
    },
    /// List the built-in cases
    List,
}

impl Command {
    pub fn run(self, cluster: &Cluster) -> Result {
        match self {
            Self::Run { request, json } => run::run(&request, json, cluster),
            _ if cluster.ranks().size() > 1 => Err(Failure::bad_input(
                "only `shoal run` works across ranks; start this command without mpirun",
            )),
            Self::Check(args) => check::run(args),
            Self::Converge { request, json } => {
                print_answer(&request.answer(&Default::default(), &mut Terminal)?, json)
            }
            Self::Mesh(args) => mesh::run(args),
            Self::New(args) => new::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Score { request, json } => print_answer(&request.answer(&mut Terminal)?, json),
            Self::Operators { request, json } => print_answer(&request.answer()?, json),
            Self::List => list::run(),
        }
    }
}
