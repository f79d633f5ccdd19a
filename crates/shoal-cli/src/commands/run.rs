//! `shoal run`

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use indicatif::ProgressBar;
use serde_json::{Map, Value, json};
use shoal::Simulation;
use shoal_output::{Destination, Earlier, Job, Run};
use shoal_plot::significant;

use crate::case::{Case, CaseArgs};
use crate::cluster::Cluster;
use crate::console::Answer;
use crate::{Failure, Result, console, memory, signals};

/// The progress bar's resolution.
const TICKS: u64 = 1_000_000;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub case: CaseArgs,
    /// The folder for the results [default: NAME-output for a case file, none for a built-in case]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Go on from the folder's checkpoint
    #[arg(long)]
    resume: bool,
    /// Replace the folder's earlier results
    #[arg(long, conflicts_with = "resume")]
    overwrite: bool,
    /// Print the summary as one JSON document
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args, cluster: &Cluster) -> Result {
    let prepared = args
        .case
        .load()
        .and_then(|case| prepare(&args, case, cluster, true));
    let (job, destination) = cluster.agree(
        signals::survive_file_limit()
            .map_err(Failure::failed)
            .and(prepared),
    )?;
    let mut run = start(job, destination.as_ref(), cluster)?;
    let stop = Arc::default();
    if run.folder().is_some() {
        cluster.agree(signals::catch(&stop).map_err(Failure::failed))?;
    }
    advance(&mut run, cluster, &stop)?;
    let answer = finish(&run, cluster, &stop)?;
    if cluster.is_root() {
        answer.print(args.json)
    } else {
        Ok(())
    }
}

pub(crate) fn start(job: Job, destination: Option<&Destination>, cluster: &Cluster) -> Result<Run> {
    let run = Run::start(job, cluster.ranks(), destination)?;
    if cluster.is_root() {
        run.warnings().iter().for_each(console::warn);
    }
    Ok(run)
}

pub(crate) fn finish(run: &Run, cluster: &Cluster, stop: &AtomicBool) -> Result<Answer> {
    let mut extras = Map::new();
    extras.extend(
        cluster
            .traffic()
            .map(|traffic| ("traffic".to_owned(), traffic)),
    );
    extras.extend(
        shoal_verify::errors(run.simulation()).map(|errors| ("errors".to_owned(), json!(errors))),
    );
    let json = run.finish_unless(stop, extras)?;
    Ok(Answer {
        text: describe(run, &json),
        json,
    })
}

/// What to run, and where to write it if it `writes`.
pub(crate) fn prepare(
    args: &Args,
    case: Case,
    cluster: &Cluster,
    writes: bool,
) -> Result<(Job, Option<Destination>)> {
    let earlier = match (args.resume, args.overwrite) {
        (true, _) => Earlier::Resume,
        (_, true) => Earlier::Overwrite,
        _ => Earlier::Keep,
    };
    let given = args
        .out
        .as_ref()
        .map(|path| Destination::folder(path, earlier));
    let (job, destination) = match case {
        Case::BuiltIn(_) if given.is_none() && earlier != Earlier::Keep => {
            return Err(Failure::bad_input(
                "a built-in case has no results to resume or overwrite without --out",
            ));
        }
        Case::BuiltIn(case) => {
            let problem = case.problem(case.cells)?;
            (
                Job::new(&case.name, problem, case.settings, case.end_time),
                given,
            )
        }
        Case::File(case) => {
            if cluster.is_root() {
                case.conversions
                    .iter()
                    .for_each(|conversion| console::note(format_args!("converted: {conversion}")));
                case.warnings.iter().for_each(console::warn);
            }
            let stem = Path::new(&args.case.case).file_stem().unwrap_or_default();
            let default = || Destination::numbered(&format!("{}-output", stem.display()), earlier);
            (
                Job::from(*case),
                given.or_else(|| (writes && args.case.inline.is_none()).then(default)),
            )
        }
    };
    let bytes = Simulation::memory_estimate(job.problem().mesh(), job.settings());
    let output = destination.as_ref().map_or(0, |_| job.output_memory());
    memory::require((bytes + output) / cluster.ranks().size() as u64)?;
    Ok((job, destination))
}

/// Steps to the end under a progress bar.
pub(crate) fn advance(run: &mut Run, cluster: &Cluster, stop: &AtomicBool) -> Result {
    let (start, end) = (run.simulation().time(), run.job().end_time());
    if start > 0.0 && cluster.is_root() {
        console::note(format_args!("resuming from t = {}", significant(start, 6)));
    }
    let bar = if cluster.is_root() {
        console::progress_bar(TICKS)
    } else {
        ProgressBar::hidden()
    };
    let is_shown = !bar.is_hidden();
    let outcome = run.advance(stop, |time| {
        if is_shown {
            bar.set_message(format!(
                "t = {} of {} s",
                significant(time, 4),
                significant(end, 6)
            ));
            bar.set_position(((time - start) / (end - start) * TICKS as f64) as u64);
        }
    });
    bar.finish_and_clear();
    Ok(outcome?)
}

/// The summary, for people.
fn describe(run: &Run, summary: &Value) -> String {
    let rounded = |value: &Value, digits| significant(value.as_f64().unwrap_or(f64::NAN), digits);
    let figure = |name: &str, digits| rounded(&summary[name], digits);
    let [elements, nodes, steps, redone] =
        ["elements", "nodes", "steps", "rejected_steps"].map(|name| &summary[name]);
    let [initial, inflow, last] =
        ["volume_initial", "volume_in", "volume_final"].map(|name| figure(name, 6));
    let (time, seconds) = (figure("time", 6), figure("stepping_seconds", 3));
    let mut rows = vec![
        (
            "case",
            summary["case"].as_str().unwrap_or_default().to_owned(),
        ),
        ("scheme", run.job().method()),
        ("size", format!("{elements} elements, {nodes} nodes")),
        (
            "steps",
            format!("{steps} to t = {time}, {redone} redone, in {seconds} s"),
        ),
        ("least depth", figure("min_depth", 4)),
        ("greatest speed", figure("max_speed", 4)),
        (
            "volume",
            format!("{initial} at the start, {inflow} in, {last} at the end"),
        ),
        ("volume error", figure("volume_error", 2)),
    ];
    if let Some(errors) = summary["errors"].as_object() {
        let errors: Vec<_> = errors
            .iter()
            .map(|(name, error)| format!("{name} {}", rounded(error, 4)))
            .collect();
        rows.push(("errors", errors.join(", ")));
    }
    for (gauge, fit) in summary["observed"].as_object().into_iter().flatten() {
        rows.push((
            "observed",
            format!(
                "{} differs by {} m RMS over {} readings",
                shoal_text::quoted(gauge),
                rounded(&fit["rms"], 3),
                fit["count"]
            ),
        ));
    }
    rows.push((
        "state hash",
        summary["state_hash"]
            .as_str()
            .unwrap_or_default()
            .to_owned(),
    ));
    rows.extend(
        run.folder()
            .map(|folder| ("results", folder.join("report.html").display().to_string())),
    );
    console::columns(
        &rows
            .into_iter()
            .map(|(name, value)| [name.to_owned(), value])
            .collect::<Vec<_>>(),
    )
}
