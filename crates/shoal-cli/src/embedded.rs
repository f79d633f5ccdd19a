//! Commands given as their arguments, for programs that embed Shoal. Not a stable interface, and
//! [`crate::requests`] does the same with types.

use std::sync::atomic::AtomicBool;

use clap::{FromArgMatches, Subcommand};
use shoal_case::Given;
use shoal_text::Table;

use crate::commands::Command;
use crate::failure::Result;
pub use crate::requests::{Answer, Failure, Session};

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
    fn command(self) -> Result<Command> {
        let parser = Command::augment_subcommands(clap::Command::new("shoal").no_binary_name(true));
        let mut command = Command::from_arg_matches(&parser.try_get_matches_from(self.arguments)?)?;
        match &mut command {
            Command::Run { request, .. } => request.case.inline = self.inline,
            Command::Converge { request, .. } => request.case.inline = self.inline,
            Command::Score { request, .. } => {
                (request.inline, request.tables) = (self.inline, self.tables);
            }
            _ => {}
        }
        Ok(command)
    }

    /// Does `run`, `converge`, `score` or `operators`. It fails soon after `stop` is set.
    pub fn answer(self, stop: &AtomicBool) -> Warned<Answer> {
        let mut warnings = Vec::new();
        let answer = self.command().and_then(|command| match command {
            Command::Run { request, .. } => request.answer(stop, &mut warnings),
            Command::Converge { request, .. } => request.answer(stop, &mut warnings),
            Command::Score { request, .. } => request.answer(&mut warnings),
            Command::Operators { request, .. } => request.answer(),
            _ => Err(Failure::bad_input("this command has no function")),
        });
        (answer, warnings)
    }

    /// Sets up what `run` would, with no folder.
    pub fn start(self) -> Warned<Session> {
        let mut warnings = Vec::new();
        let session = self.command().and_then(|command| match command {
            Command::Run { request, .. } => request.start_in_memory(&mut warnings),
            _ => Err(Failure::bad_input("only `run` can be started")),
        });
        (session, warnings)
    }
}
