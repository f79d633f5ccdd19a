//! Grading another solver's output.

use std::path::PathBuf;

use serde_json::json;
use shoal_text::Table;
use shoal_verify::score::{Time, read, score_tables};

use super::case::{CaseRequest, Inline, Loaded};
use super::{Answer, Listener, values};
use crate::{Failure, Result};

/// Grade tables against a case's exact solution.
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct ScoreRequest {
    /// A name from `shoal list`, or a case file with an `[exact]` table
    pub case: String,
    /// One table for each resolution, with columns x, y (in 2D) and h; area, hu, hv and t are optional.
    /// Or Clawpack's fort.q files
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The time of the files [default: their t column, else the case's end time]
    #[arg(long, value_name = "T", value_parser = values::time)]
    pub end_time: Option<f64>,
    /// A case file's text and its caller's fields, for which `case` is only a name.
    #[arg(skip)]
    pub inline: Option<Inline>,
    /// Each stands in for the file of its name.
    #[arg(skip)]
    pub tables: Vec<Table>,
}

impl ScoreRequest {
    /// The errors and rates.
    pub fn answer(mut self, listener: &mut dyn Listener) -> Result<Answer> {
        if self.files.is_empty() {
            return Err(Failure::bad_input(
                "there is nothing to score; give a table or a FILE for each resolution",
            ));
        }
        let case = CaseRequest {
            case: self.case,
            inline: self.inline,
            ..CaseRequest::default()
        };
        let (problem, end_time) = match case.load()? {
            Loaded::BuiltIn(case) => (case.problem(case.cells)?, case.end_time),
            Loaded::File(case) => (case.problem, case.end_time),
        };
        let time = self
            .end_time
            .map_or(Time::ByDefault(end_time), Time::Exactly);
        let tables = &mut self.tables;
        let table = |file: &PathBuf| match tables.iter().position(|table| table.path() == file) {
            Some(index) => Ok(tables.swap_remove(index)),
            None => read(file),
        };
        let score = score_tables(&problem, time, self.files.iter().map(table))?;
        for warning in &score.warnings {
            listener.warn(warning);
        }
        Ok(Answer {
            json: json!({ "rows": score.table.rows, "warnings": score.warnings }),
            text: score.table.to_string(),
        })
    }
}
