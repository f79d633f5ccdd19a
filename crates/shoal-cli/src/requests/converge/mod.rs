//! Running a case on ever finer meshes.

mod ladder;
mod measure;
mod richardson;

use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::ProgressBar;
use shoal::{Problem, Simulation};
use shoal_verify::{Row, Table, Value};

use super::{Answer, CaseRequest, Listener, values};
use crate::Result;
use ladder::Ladder;
use measure::{Sampler, depth_change};

/// What is read at each gauge: the first two at the end, the last over the whole run.
const QUANTITIES: [&str; 3] = ["depth", "surface", "max_depth"];
const PROGRESS_TICKS: u64 = 1000;

/// Measure how a case converges.
#[derive(clap::Args)]
pub struct ConvergeRequest {
    /// What to run.
    #[command(flatten)]
    pub case: CaseRequest,
    /// The number of meshes, each twice as fine as the one before
    #[arg(long, value_name = "L", default_value_t = Self::USUAL_LEVELS, value_parser = values::levels)]
    pub levels: usize,
}

/// Each gauge's [`QUANTITIES`].
type Readings = Vec<[f64; 3]>;

impl ConvergeRequest {
    /// The fewest meshes that give a rate without an exact solution.
    pub const USUAL_LEVELS: usize = 3;

    /// The errors or changes on each mesh. It fails soon after `stop` is set.
    pub fn answer(&self, stop: &AtomicBool, listener: &mut dyn Listener) -> Result<Answer> {
        let ladder = Ladder::new(&self.case, self.levels, listener)?;
        let (mut rows, mut readings) = (Vec::new(), Vec::new());
        let (mut coarser, mut coarser_error): (Option<Simulation>, Option<f64>) = (None, None);
        for (level, (cells, problem)) in ladder.levels.iter().enumerate() {
            let (simulation, at_gauges) = run_level(
                &ladder,
                problem,
                listener.progress_bar(PROGRESS_TICKS).with_message(format!(
                    "level {} of {}",
                    level + 1,
                    self.levels
                )),
                stop,
            )?;
            let (summary, errors) = (simulation.summary(), shoal_verify::errors(&simulation));
            let change = coarser
                .filter(|_| errors.is_none())
                .map(|coarser| depth_change(&coarser, &simulation));
            let error = errors.map(|errors| errors.l2_h).or(change);
            let rate = coarser_error
                .zip(error)
                .filter(|&(before, now)| before > 0.0 && now > 0.0)
                .map(|(before, now)| Value::Rate((before / now).log2()));
            let row = Row::new()
                .with_some("cells", *cells)
                .with("elements", summary.elements)
                .with("steps", summary.steps);
            let row = match errors {
                Some(errors) => row
                    .with("l1_h", errors.l1_h)
                    .with("linf_h", errors.linf_h)
                    .with("l2_all", errors.l2_all)
                    .with("l2_h", errors.l2_h),
                None => row.with_some("change_h", change),
            };
            rows.push(row.with_some("rate", rate));
            readings.push(at_gauges);
            (coarser, coarser_error) = (Some(simulation), error);
        }

        // Levels often agree to the four digits that a table would show.
        let in_text = |value: f64| Value::Text(format!("{value:.6e}"));
        let json = serde_json::json!({ "rows": rows, "gauges": gauge_rows(&ladder, &readings, Value::Number) });
        let gauges = gauge_rows(&ladder, &readings, in_text);
        let measure = match rows[0].get("l2_h") {
            Some(_) => "errors against the exact solution, and the rate of l2_h",
            None => {
                "no exact solution, so the L2 change in depth from the mesh before, and its rate"
            }
        };
        let title = format!(
            "{}, degree {}, t = {}: {measure}",
            ladder.settings.scheme, ladder.settings.degree, ladder.end_time
        );
        let mut text = Table::new(title, rows).to_string().trim_end().to_owned();
        if !gauges.is_empty() {
            let title = "\n\nGauges: each level's value, the observed order, the extrapolated limit and the grid convergence index";
            text += &Table::new(title, gauges).to_string();
        }
        Ok(Answer { json, text })
    }
}

fn run_level(
    ladder: &Ladder,
    problem: &Problem,
    bar: ProgressBar,
    stop: &AtomicBool,
) -> Result<(Simulation, Readings)> {
    let mut simulation = Simulation::new(problem, &ladder.settings)?;
    let sampler = Sampler::new(problem.mesh(), &simulation);
    let probe = |gauge: &shoal_case::Gauge| {
        let lost = || {
            crate::Failure::bad_input(format!(
                "gauge `{}` is outside the refined mesh; move it inwards",
                gauge.name
            ))
        };
        sampler.probe(&simulation, gauge.position).ok_or_else(lost)
    };
    let probes = ladder
        .gauges
        .iter()
        .map(probe)
        .collect::<Result<Vec<_>>>()?;
    let mut readings = vec![[0.0; 3]; probes.len()];
    loop {
        for (reading, probe) in readings.iter_mut().zip(&probes) {
            let now = probe.read(&simulation);
            *reading = [now.depth, now.surface(), now.depth.max(reading[2])];
        }
        if simulation.time() >= ladder.end_time {
            return Ok((simulation, readings));
        }
        if stop.load(Ordering::Relaxed) {
            return Err(crate::Failure::failed("stopped"));
        }
        simulation.step(ladder.end_time)?;
        bar.set_position((simulation.time() / ladder.end_time * PROGRESS_TICKS as f64) as u64);
    }
}

fn gauge_rows(ladder: &Ladder, levels: &[Readings], show: fn(f64) -> Value) -> Vec<Row> {
    let mut rows = Vec::new();
    for (index, gauge) in ladder.gauges.iter().enumerate() {
        for (kind, quantity) in QUANTITIES.into_iter().enumerate() {
            let values: Vec<f64> = levels
                .iter()
                .map(|readings| readings[index][kind])
                .collect();
            let estimate = richardson::estimate(&values, ladder.settings.degree as f64 + 1.0);
            let mut row = Row::new()
                .with("gauge", gauge.name.as_str())
                .with("quantity", quantity);
            for (level, &value) in values.iter().enumerate() {
                row = row.with(&format!("level_{}", level + 1), show(value));
            }
            // A surface's size depends on the datum, so its index is relative to the depth.
            let size =
                levels[levels.len() - 1][index][if quantity == "surface" { 0 } else { kind }];
            rows.push(
                row.with_some("order", estimate.order.map(Value::Rate))
                    .with_some("extrapolated", estimate.extrapolated.map(show))
                    .with_some("uncertainty", estimate.uncertainty)
                    .with_some(
                        "gci",
                        estimate
                            .uncertainty
                            .filter(|_| size > 0.0)
                            .map(|band| band / size),
                    )
                    .with("trend", estimate.trend),
            );
        }
    }
    rows
}
