//! `report.html`: a finished run on one page.

mod clock;
mod gauges;
mod inputs;
mod layers;
mod map;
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
                .map(|crs| format!(" Coordinates are in {crs}."))
                .unwrap_or_default(),
            job.start
                .map(|start| format!(
                    " Time 0 is {}, and all dates are in UTC.",
                    clock::date(start)
                ))
                .unwrap_or_default(),
        ));
        for warning in &job.warnings {
            page.banner(&inputs::without_folder(job, warning), Tone::Warning);
        }
        let (time_unit, seconds) = clock::unit(job);
        page.facts([
            (
                "Simulated time",
                format!("{} {time_unit}", significant(totals.time / seconds, 6)),
            ),
            ("Elements", totals.elements.to_string()),
            ("Steps", totals.steps.to_string()),
            (
                "Greatest speed",
                format!("{} m/s", significant(totals.max_speed, 3)),
            ),
            (
                "Relative volume error",
                significant(summary.volume_error(), 2),
            ),
            (
                "Time spent stepping",
                format!("{} s", significant(totals.stepping_seconds, 3)),
            ),
        ]);
        let is_profile = job.problem.mesh().dimension() == 1;
        if is_profile {
            profiles::show(&mut page, &self.layers);
        } else {
            map::show(&mut page, job, &self.layers, records, playback)?;
            let side = |grid: &crate::raster::Grid| significant(grid.cell[0], 2);
            let frames = playback
                .map(|playback| format!(", and {} m in time", side(&playback.grid)))
                .unwrap_or_default();
            page.note(&format!("North is up. Cells are {} m wide{frames}. A white dot is a gauge that stays dry. Where a name would hide water, a gauge shows its number.", side(&self.layers.grid)));
        }
        page.note(&format!(
            "The water has arrived once it is deeper than {} m.",
            significant(job.arrival_depth(), 3)
        ));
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
        page.heading("Computation").table(
            [
                "Nodes",
                "Stages",
                "Steps redone",
                "Least depth (m)",
                "Ranks",
                "State hash",
            ],
            [[
                totals.nodes.to_string(),
                totals.stages.to_string(),
                totals.rejected_steps.to_string(),
                significant(totals.min_depth, 3),
                summary.ranks.to_string(),
                format!("{:016x}", totals.state_hash),
            ]],
        );
        inputs::show(&mut page, job);
        Ok(page.finish())
    }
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
