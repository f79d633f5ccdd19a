//! `shoal verify`

use std::fs;
use std::path::{Path, PathBuf};

use shoal_text::{quoted, suggestion};
use shoal_verify::{Event, Size, Study, Suite, studies};

use crate::{Failure, Result, console};

/// Where the snapshots lie in Shoal's own source.
const SNAPSHOTS: &str = "reference-data/snapshots";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The studies to run [default: all]
    #[arg(value_name = "STUDY")]
    studies: Vec<String>,
    /// Name the studies, and run nothing
    #[arg(long, exclusive = true)]
    list: bool,
    /// Use the paper's own sizes, and finer meshes
    #[arg(long)]
    full: bool,
    /// Use the small sizes of `cargo test`
    #[arg(long, conflicts_with = "full")]
    quick: bool,
    /// Print every table, as naming a study does
    #[arg(long)]
    verbose: bool,
    /// Print the source of the table of bands, for `cargo xtask bands`
    #[arg(long, hide = true)]
    bands: bool,
    /// Store the measured values as the references, for studies that pass every other check
    #[arg(long)]
    bless: bool,
    /// The folder of snapshots [default: reference-data/snapshots if it is here, else those built in]
    #[arg(long, value_name = "DIR")]
    references: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    /// Write JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write index.html, and the tables as CSV, Markdown and LaTeX
    #[arg(long, value_name = "DIR")]
    report: Option<PathBuf>,
    /// The folder of measurements for the validation studies
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
}

fn select(names: &[String]) -> Result<Vec<Study>> {
    let all = studies::all();
    if let Some(name) = names
        .iter()
        .find(|&name| all.iter().all(|study| study.name != *name))
    {
        let advice = suggestion(name, all.iter().map(|study| &study.name));
        return Err(Failure::bad_input(format!(
            "unknown study {}; {advice}",
            quoted(name)
        )));
    }
    Ok(all
        .into_iter()
        .filter(|study| names.is_empty() || names.contains(&study.name))
        .collect())
}

fn cannot_write(path: &Path, error: std::io::Error) -> String {
    format!("cannot write {}: {error}", path.display())
}

impl Args {
    /// Finds the faults in the paths now, and not after a minute of running.
    fn check_paths(&self) -> Result {
        for (flag, folder) in [("--data", &self.data), ("--references", &self.references)] {
            if let Some(folder) = folder.as_ref().filter(|folder| !folder.is_dir()) {
                return Err(Failure::bad_input(format!(
                    "{flag} {}: no such folder",
                    folder.display()
                )));
            }
        }
        let refuse = |path: &Path, error| Failure::bad_input(cannot_write(path, error));
        for folder in [
            self.report.as_deref(),
            self.junit.as_deref().and_then(Path::parent),
        ]
        .into_iter()
        .flatten()
        {
            fs::create_dir_all(folder).map_err(|error| refuse(folder, error))?;
        }
        if let Some(file) = &self.junit {
            fs::File::create(file).map_err(|error| refuse(file, error))?;
        }
        Ok(())
    }

    fn size(&self) -> Size {
        match (self.quick, self.full) {
            (true, _) => Size::Quick,
            (_, true) => Size::Full,
            _ => Size::Default,
        }
    }

    fn suite(&self) -> Result<Suite> {
        let mut suite = Suite::new().size(self.size());
        if !self.studies.is_empty() {
            suite = suite.require_data();
        }
        let local = Some(PathBuf::from(SNAPSHOTS)).filter(|folder| folder.is_dir());
        suite = match (self.references.clone().or(local), self.bless) {
            (Some(folder), true) => suite.bless(folder),
            (Some(folder), false) => suite.references(folder),
            (None, false) => suite,
            (None, true) => {
                let message = format!(
                    "--bless found no {SNAPSHOTS} here; run it at the top of Shoal's source, or give --references DIR"
                );
                return Err(Failure::bad_input(message));
            }
        };
        if let Some(folder) = &self.data {
            suite = suite.data(folder);
        }
        Ok(if self.report.is_some() {
            suite.figures()
        } else {
            suite
        })
    }
}

pub(crate) fn run(args: Args) -> Result {
    let studies = select(&args.studies)?;
    if args.list {
        let rows: Vec<_> = studies
            .into_iter()
            .map(|study| [study.name, study.description])
            .collect();
        return console::print(console::columns(&rows));
    }
    if args.bands {
        return console::print(shoal_verify::measure_bands(&studies, args.size()));
    }
    let suite = args.suite()?;
    let is_verbose = args.verbose || !args.studies.is_empty();
    args.check_paths()?;

    let progress = console::progress_bar(studies.len() as u64);
    let (bar, is_quiet) = (progress.clone(), args.json || !is_verbose);
    // Several studies run at once, so the bar then counts them and not their runs.
    let counts_runs = studies.len() == 1;
    let observer = move |event: Event<'_>| match event {
        Event::Started(study) => bar.set_message(study.name.clone()),
        Event::Finished(findings) => {
            bar.inc(1);
            // A fault of standard output shows again in the last print, below.
            if !is_quiet {
                _ = bar.suspend(|| console::print(findings));
            }
        }
        Event::RunsQueued(count) if counts_runs => bar.inc_length(count as u64),
        Event::RunFinished if counts_runs => bar.inc(1),
        _ => bar.tick(),
    };
    let report = suite.observe(observer).run(&studies);
    progress.finish_and_clear();

    if args.json {
        console::print_json(&report.json())?;
    } else if is_verbose {
        console::print(&report)?;
    } else {
        console::print(report.brief())?;
    }
    if let Some(file) = &args.junit {
        fs::write(file, report.junit())
            .map_err(|error| Failure::failed(cannot_write(file, error)))?;
    }
    if let Some(folder) = &args.report {
        report.write(folder)?;
        console::note(format_args!(
            "wrote {}",
            folder.join("index.html").display()
        ));
    }
    if let Some(fault) = report.bad_input() {
        return Err(Failure::bad_input(fault));
    }
    let mut failures = report.studies.iter().flat_map(|study| study.failures());
    match failures.next() {
        None => Ok(()),
        Some(first) => Err(Failure::failed(format!(
            "{} check(s) failed, the first being {first}",
            1 + failures.count()
        ))),
    }
}
