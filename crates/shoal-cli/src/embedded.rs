//! The commands as functions, for the Python module. Not a stable interface.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use clap::{FromArgMatches, Subcommand};
use shoal_case::Given;
use shoal_output::Run;
use shoal_text::Table;

use crate::case::Case;
use crate::cluster::Cluster;
use crate::commands::{Command, converge, operators, run, score};
pub use crate::console::Answer;
use crate::console::collect;
pub use crate::failure::Failure;
use crate::failure::Result;

/// A command, with what it would otherwise read from files.
pub struct Request {
    /// From the command's name on.
    pub arguments: Vec<String>,
    /// A case file's text and its caller's fields.
    pub inline: Option<(String, Vec<Given>)>,
    /// Each stands in for the file of its name.
    pub tables: Vec<Table>,
}

/// A result, and the warnings on the way to it.
pub type Warned<T> = (std::result::Result<T, Failure>, Vec<String>);

impl Request {
    fn command(&self) -> Result<Command> {
        let parser = Command::augment_subcommands(clap::Command::new("shoal").no_binary_name(true));
        Ok(Command::from_arg_matches(
            &parser.try_get_matches_from(&self.arguments)?,
        )?)
    }

    /// Does `run`, `converge`, `score` or `operators`. It fails soon after `stop` is set.
    pub fn answer(self, stop: &AtomicBool) -> Warned<Answer> {
        collect(|| match self.command()? {
            Command::Run(mut args) => {
                let cluster = &Cluster::alone();
                args.case.inline = self.inline;
                let (job, destination) = run::prepare(&args, args.case.load()?, cluster, true)?;
                let mut run = run::start(job, destination.as_ref(), cluster)?;
                run::advance(&mut run, cluster, stop)?;
                run::finish(&run, cluster, stop)
            }
            Command::Converge(mut args) => {
                args.case.inline = self.inline;
                converge::answer(&args, stop)
            }
            Command::Score(args) => score::answer(&args, self.inline, self.tables),
            Command::Operators(args) => operators::answer(&args),
            _ => Err(Failure::bad_input("this command has no function")),
        })
    }

    /// Sets up what `run` would, with no folder.
    pub fn start(self) -> Warned<Session> {
        collect(|| {
            let (Command::Run(mut args), cluster) = (self.command()?, &Cluster::alone()) else {
                return Err(Failure::bad_input("only `run` can be started"));
            };
            args.case.inline = self.inline;
            let case = args.case.load()?;
            let data_end = match &case {
                Case::File(case) => case.data_end.clone(),
                Case::BuiltIn(_) => None,
            };
            Ok(Session {
                run: run::start(run::prepare(&args, case, cluster, false)?.0, None, cluster)?,
                data_end,
            })
        })
    }
}

/// A run that its caller steps.
pub struct Session {
    run: Run,
    data_end: Option<(f64, PathBuf)>,
}

impl Session {
    /// The simulation.
    pub fn simulation(&self) -> &shoal::Simulation {
        self.run.simulation()
    }

    /// The case's end time, or the latest that it has been advanced to.
    pub fn end_time(&self) -> f64 {
        self.run.job().end_time()
    }

    /// Takes the steps that the command would, as far as `time`.
    pub fn advance_to(&mut self, time: f64, stop: &AtomicBool) -> Result {
        match &self.data_end {
            _ if time < self.simulation().time() => Err(Failure::bad_input(format!(
                "cannot go back to t = {time} from {}",
                self.simulation().time()
            ))),
            Some((end, path)) if time > *end => Err(Failure::bad_input(format!(
                "{}: the series ends at t = {end} s, before the end time of {time} s",
                path.display()
            ))),
            _ => Ok(self.run.advance_to(time, stop, drop)?),
        }
    }

    /// The summary so far.
    pub fn summary(&self) -> Result<Answer> {
        run::finish(&self.run, &Cluster::alone(), &AtomicBool::new(false))
    }
}
