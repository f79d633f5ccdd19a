//! `report.html`: a finished run on one page.

mod clock;
mod gauges;
mod inputs;
mod layers;
mod map;
mod outcome;
mod profiles;
mod records;

use std::sync::atomic::AtomicBool;

use shoal::{Flow, Simulation};
use shoal_plot::{Page, Tone, significant};

use crate::Job;
use crate::error::Result;
use crate::maxima::Maxima;
use crate::playback::Playback;
use crate::summary::Summary;
use layers::Layers;
pub(crate) use records::Records;

pub(crate) struct Report<'a> {
    job: &'a Job,
    layers: Layers,
}

impl<'a> Report<'a> {
    /// Collective: brings the pictures to the root.
    pub fn gather(
        job: &'a Job,
        simulation: &Simulation,
        maxima: &Maxima,
        stop: &AtomicBool,
    ) -> Result<Self> {
        Ok(Self {
            job,
            layers: Layers::gather(simulation, maxima, stop)?,
        })
    }

    /// On the root: the page.
    pub fn html(
        &self,
        summary: &Summary,
        warnings: &[String],
        records: &Records,
        playback: Option<&Playback>,
    ) -> Result<String> {
        let (job, totals) = (self.job, &summary.totals);
        let mut page = Page::new(&job.name);
        page.note(&format!(
            "Shoal {}: {}.{}{}",
            env!("CARGO_PKG_VERSION"),
            job.method(),
            job.crs
                .as_ref()
                .map(|crs| match crs.to_string() {
                    name if name.starts_with('+') =>
                        " Coordinates are in metres, in a projection that has no EPSG code."
                            .to_owned(),
                    name => format!(" Coordinates are in {name}."),
                })
                .unwrap_or_default(),
            job.start
                .map(|start| format!(
                    " Time 0 is {}, and all dates are in UTC.",
                    clock::date(start)
                ))
                .unwrap_or_default(),
        ));
        let (time_unit, seconds) = clock::unit(job);
        let duration = format!("{} {time_unit}", significant(totals.time / seconds, 6));
        let is_profile = job.problem.mesh().dimension() == 1;
        let facts = outcome::facts(&self.layers, is_profile);
        page.facts(facts.into_iter().chain([("Simulated time", duration)]));
        if is_profile {
            profiles::show(&mut page, &self.layers);
        } else {
            map::show(&mut page, job, &self.layers, records, playback)?;
        }
        page.note(&format!(
            "Water has arrived once it is deeper than {} m. Land counts as flooded if that happened after the start.",
            significant(job.arrival_depth(), 3)
        ));
        if !warnings.is_empty() {
            let title = format!("Warnings for the modeller ({})", warnings.len());
            page.folded(&title, |page| {
                for warning in warnings {
                    page.banner(&inputs::without_folder(job, warning), Tone::Warning);
                }
            });
        }
        let unit = if is_profile { "m²" } else { "m³" };
        gauges::show_gauges(
            &mut page,
            job,
            records,
            self.layers.film(job.arrival_depth()).into(),
        );
        gauges::show_sections(&mut page, job, records, unit);
        gauges::show_flows(&mut page, job, &summary.flows, records, unit);
        show_account(&mut page, summary, unit);
        if let Some(errors) = summary
            .extras
            .get("errors")
            .and_then(|errors| errors.as_object())
        {
            let values = errors
                .values()
                .map(|error| significant(error.as_f64().unwrap_or(f64::NAN), 4));
            page.heading("Errors against the exact solution")
                .table(errors.keys(), [values]);
        }
        show_computation(&mut page, summary);
        inputs::show(&mut page, job);
        Ok(page.finish())
    }
}

fn show_computation(page: &mut Page, summary: &Summary) {
    let totals = &summary.totals;
    let columns = [
        ("Elements", totals.elements.to_string()),
        ("Nodes", totals.nodes.to_string()),
        ("Steps", totals.steps.to_string()),
        ("Redone", totals.rejected_steps.to_string()),
        ("Stages", totals.stages.to_string()),
        ("Stepping (s)", significant(totals.stepping_seconds, 3)),
        (
            "Relative volume error",
            significant(summary.volume_error(), 2),
        ),
        ("Least depth (m)", significant(totals.min_depth, 3)),
        ("Greatest speed (m/s)", significant(totals.max_speed, 3)),
        ("Ranks", summary.ranks.to_string()),
        ("State hash", format!("{:016x}", totals.state_hash)),
    ];
    page.heading("Computation").table(
        columns.iter().map(|(name, _)| name),
        [columns.iter().map(|(_, value)| value)],
    );
}

fn show_account(page: &mut Page, summary: &Summary, unit: &str) {
    let (totals, volume) = (&summary.totals, |volume: f64| significant(volume, 7));
    let total = |name: &str, net: f64| [name.to_owned(), String::new(), String::new(), volume(net)];
    let row = |name: &str, entered: f64, left: f64| {
        [
            name.to_owned(),
            volume(entered),
            volume(left),
            volume(entered - left),
        ]
    };
    let rows = |are_structures: bool| {
        let flows = summary
            .flows
            .iter()
            .filter(move |flow| flow.is_structure == are_structures);
        flows.map(
            |Flow {
                 name,
                 entered,
                 left,
                 ..
             }| row(name, *entered, *left),
        )
    };
    let account = [total("At the start", totals.volume_initial)]
        .into_iter()
        .chain(rows(false))
        .chain([
            row(
                "All boundaries and sources",
                totals.volume_entered,
                totals.volume_left,
            ),
            total("At the end", totals.volume_final),
            [
                "Not accounted for",
                "",
                "",
                &significant(
                    totals.volume_final - totals.volume_initial - totals.volume_in,
                    2,
                ),
            ]
            .map(str::to_owned),
        ]);
    page.heading("Volume account")
        .table([&format!("Volume ({unit})"), "In", "Out", "Net"], account);
    if rows(true).next().is_some() {
        page.table(
            [
                &format!("Through structures ({unit})"),
                "Forwards",
                "Backwards",
                "Net",
            ],
            rows(true),
        );
    }
}
