//! `shoal check`

use std::path::PathBuf;

use indicatif::HumanBytes;
use shoal::Simulation;
use shoal_case::{Case, Overrides, Understood};
use shoal_mesh::Place;
use shoal_output::Job;
use shoal_plot::significant;
use shoal_text::format_instant;

use crate::{Failure, Result, console, memory};

/// More steps than this would take days.
const MANY_STEPS: f64 = 1e8;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A case file
    case: PathBuf,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> Result {
    let mut case = Case::load(&args.case, &Overrides::default()).map_err(Failure::bad_input)?;
    shoal_output::load_earlier_run(&mut case)?;
    case.warnings.iter().for_each(console::warn);
    let (mesh, settings) = (case.problem.mesh(), &case.settings);
    let bytes = Simulation::memory_estimate(mesh, settings);
    memory::require(bytes + Job::from(case.clone()).output_memory())?;
    let simulation = Simulation::new(&case.problem, settings)?;
    let summary = simulation.summary();
    let (step, element) = simulation.next_step();
    let limit = (step.is_finite() && summary.volume_initial > 0.0)
        .then(|| (element, mesh.centroid(element)));
    let steps = (case.end_time / step).ceil();
    if limit.is_some() && steps > MANY_STEPS {
        console::warn(format_args!(
            "the run needs about {steps:.0e} steps; look for a tiny element, or a wrong unit"
        ));
    }
    let fit = simulation.terrain_fit().unwrap_or_default();
    let misfits = shoal_output::terrain_warnings(&fit, mesh.area());
    misfits.iter().for_each(console::warn);
    if args.json {
        return console::print_json(&serde_json::json!({
            "elements": summary.elements,
            "nodes": summary.nodes,
            "volume_initial": summary.volume_initial,
            "first_step": step,
            "limiting_element": limit.map(|limit| limit.0),
            "limiting_position": limit.map(|limit| limit.1),
            "memory_bytes": bytes,
            "missed_crest": fit.missed_crest,
            "trapped_volume": fit.trapped_volume,
            "crs": case.crs.as_ref().map(ToString::to_string),
            "start": case.start.map(format_instant),
            "conversions": case.conversions,
            "inputs": case.understood.iter().map(input_as_json).collect::<Vec<_>>(),
        }));
    }

    let (area_unit, volume_unit) = if mesh.dimension() == 1 {
        ("m", "m²")
    } else {
        ("m²", "m³")
    };
    let beds = || simulation.state().iter().map(|node| node.bed);
    let [lowest, highest] =
        [f64::min, f64::max].map(|pick| significant(beds().reduce(pick).unwrap_or(0.0), 6));
    let first_step = match limit {
        Some((element, centre)) => format!(
            "{} s, limited by element {element} at {}; {} such steps reach {} s",
            significant(step, 3),
            Place(centre),
            significant(steps, 2),
            case.end_time
        ),
        None => "no element limits it, as all are dry; it will follow the water that enters".into(),
    };
    let rows = [
        (
            "size",
            format!(
                "{} elements, {} nodes, {} {area_unit}",
                summary.elements,
                summary.nodes,
                significant(mesh.area(), 6)
            ),
        ),
        (
            "scheme",
            format!("{}, degree {}", settings.scheme, settings.degree),
        ),
        ("bed", format!("{lowest} to {highest} m")),
        (
            "water",
            format!(
                "{} {volume_unit} at the start",
                significant(summary.volume_initial, 6)
            ),
        ),
        ("first step", first_step),
        ("memory", format!("{} for the solver", HumanBytes(bytes))),
    ];
    let verdict = match case.warnings.len() {
        _ if !misfits.is_empty() => {
            "it can run, but its mesh does not follow the terrain".to_owned()
        }
        0 => "no faults".to_owned(),
        count => format!("no faults, but {count} warning(s)"),
    };
    let more = [
        ("crs", case.crs.as_ref().map(ToString::to_string)),
        ("start", case.start.map(format_instant)),
    ];
    let more = more
        .into_iter()
        .filter_map(|(name, value)| Some((name, value?)));
    let conversions = case
        .conversions
        .iter()
        .map(|conversion| ("converted", conversion.clone()));
    let rows: Vec<_> = rows
        .into_iter()
        .chain(more)
        .chain(case.understood.iter().map(|input| {
            (
                "read",
                format!("{} from {}: {input}", input.key, input.path.display()),
            )
        }))
        .chain(conversions)
        .map(|(name, value)| [name.to_owned(), value])
        .collect();
    console::print(format_args!(
        "{}: {verdict}\n{}",
        args.case.display(),
        console::columns(&rows)
    ))
}

fn input_as_json(input: &Understood) -> serde_json::Value {
    serde_json::json!({
        "key": input.key,
        "file": input.path.display().to_string(),
        "what": input.what,
        "unit": input.unit,
        "times": input.clock,
        "span": input.span,
        "dates": input.span.zip(input.start).map(|(span, start)| span.map(|time| format_instant(start + time))),
        "range": input.range.map(|(range, _)| range),
        "range_unit": input.range.map(|(_, unit)| unit),
        "total": input.total.map(|(total, _)| total),
        "total_unit": input.total.map(|(_, unit)| unit),
    })
}
