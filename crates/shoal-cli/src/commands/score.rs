//! `shoal score`

use std::path::PathBuf;

use serde_json::json;
use shoal_text::Table;
use shoal_verify::score::{Time, read, score_tables};

use crate::case::{Case, CaseArgs, Inline};
use crate::console::Answer;
use crate::{Result, console, flags};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Args {
    /// A name from `shoal list`, or a case file with an [exact] table
    case: String,
    /// One table for each resolution, with columns x, y (in 2D) and h; area, hu, hv and t are optional.
    /// Or Clawpack's fort.q files
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The time of the files [default: their t column, else the case's end time]
    #[arg(long, value_name = "T", value_parser = flags::time)]
    end_time: Option<f64>,
    /// Print one JSON document
    #[arg(long)]
    pub json: bool,
}

/// Each of `tables` stands in for the file of its name.
pub(crate) fn answer(
    args: &Args,
    inline: Option<Inline>,
    mut tables: Vec<Table>,
) -> Result<Answer> {
    let mut named = CaseArgs::named(args.case.clone());
    named.inline = inline;
    let (problem, end_time) = match named.load()? {
        Case::BuiltIn(case) => (case.problem(case.cells)?, case.end_time),
        Case::File(case) => (case.problem, case.end_time),
    };
    let time = args
        .end_time
        .map_or(Time::ByDefault(end_time), Time::Exactly);
    let table = |file: &PathBuf| match tables.iter().position(|table| table.path() == file) {
        Some(index) => Ok(tables.swap_remove(index)),
        None => read(file),
    };
    let score = score_tables(&problem, time, args.files.iter().map(table))?;
    score.warnings.iter().for_each(console::warn);
    Ok(Answer {
        json: json!({ "rows": score.table.rows, "warnings": score.warnings }),
        text: score.table.to_string(),
    })
}
