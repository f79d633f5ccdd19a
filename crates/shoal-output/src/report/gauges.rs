//! The report's tables and plots of the gauges, the sections and the flows.

use shoal::Flow;
use shoal_plot::{Axis, Cell, Chart, Page, Series, Tone, significant};

use super::clock;
use super::records::{GaugeRecord, MOST_PLOTTED, Records, observed};
use crate::Job;

/// More measurements than this are drawn as a line.
const MOST_DOTS: usize = 150;

fn chart(job: &Job, title: String, unit: &str) -> Chart {
    let (name, seconds) = clock::unit(job);
    let from = job
        .start
        .map(|start| format!(" from {}", clock::date(start)))
        .unwrap_or_default();
    let time = Axis::linear(format!("time ({name}){from}"));
    Chart::new(
        title,
        if job.end_time > 0.0 {
            time.range(0.0, job.end_time / seconds)
        } else {
            time
        },
        Axis::linear(unit),
    )
    .size(440.0, 150.0)
}

fn in_unit(job: &Job, points: impl Iterator<Item = [f64; 2]>) -> Vec<[f64; 2]> {
    points
        .map(|[time, value]| [time / clock::unit(job).1, value])
        .collect()
}

fn gauge_row(job: &Job, index: usize, record: &GaugeRecord, film: f64) -> Vec<Cell> {
    let (gauge, peak) = (&job.plan.gauges[index], |trace: &super::records::Trace| {
        trace.peak(|value| value)
    });
    let number = |value: Option<f64>, digits| {
        Cell::from(value.map_or("–".to_owned(), |value| significant(value, digits)))
    };
    let level = |value: Option<f64>| {
        Cell::from(value.map_or("–".to_owned(), |value| {
            format!(
                "{value:.*}",
                if job.arrival_depth() < 0.005 { 5 } else { 3 }
            )
        }))
    };
    let coordinate = |x: f64| {
        Cell::from(format!(
            "{x:.*}",
            if job.arrival_depth() < 0.005 { 3 } else { 1 }
        ))
    };
    let arrival = match record.arrival {
        _ if record.is_dry(film) => Cell::badge("dry", Tone::Neutral),
        None => Cell::badge("a film only", Tone::Neutral),
        Some(0.0) => "wet at the start".into(),
        Some(time) => clock::cell(job, time).into(),
    };
    let highest = peak(&record.surface).filter(|_| !record.is_dry(film));
    let mut row = vec![
        (index + 1).to_string().into(),
        gauge.name.as_str().into(),
        coordinate(gauge.position[0]),
        coordinate(gauge.position[1]),
        level(Some(record.ground)),
        arrival,
        level(highest.and(peak(&record.depth)).map(|peak| peak[1])),
        level(highest.map(|peak| peak[1])),
        highest
            .map_or("–".to_owned(), |peak| clock::cell(job, peak[0]))
            .into(),
        number(highest.and(peak(&record.speed)).map(|peak| peak[1]), 3),
    ];
    if !job.observed.is_empty() {
        row.extend([level(record.fit.rms()), level(record.fit.bias())]);
    }
    row
}

fn gauge_charts(job: &Job, index: usize, record: &GaugeRecord) -> [String; 2] {
    let name = format!("{}. {}", index + 1, job.plan.gauges[index].name);
    let measured = in_unit(
        job,
        observed(job, index)
            .iter()
            .copied()
            .filter(|point| (0.0..=job.end_time).contains(&point[0])),
    );
    let label = if measured.is_empty() { "" } else { "model" };
    let mut series = vec![Series::line(label, in_unit(job, record.surface.points())).colour(0)];
    if record.depth.points().any(|point| point[1] == 0.0) {
        series.push(
            Series::line(
                "ground; no line above it means dry",
                in_unit(
                    job,
                    [0.0, job.end_time]
                        .into_iter()
                        .map(|time| [time, record.ground]),
                ),
            )
            .grey(),
        );
    }
    if let Some(rms) = record.fit.rms() {
        let label = format!("observed; RMS difference {} m", significant(rms, 3));
        series.push(
            if measured.len() > MOST_DOTS {
                Series::line(label, measured).dashed()
            } else {
                Series::points(label, measured).radius(2.2)
            }
            .black(),
        );
    }
    [
        chart(job, format!("{name}: surface"), "m")
            .all(series)
            .svg(),
        chart(job, format!("{name}: speed"), "m/s")
            .series(Series::line("", in_unit(job, record.speed.points())).colour(1))
            .svg(),
    ]
}

pub(super) fn show_gauges(page: &mut Page, job: &Job, Records { gauges, .. }: &Records, film: f64) {
    if gauges.is_empty() {
        return;
    }
    let header = [
        "",
        "Gauge",
        "x",
        "y",
        "Ground (m)",
        "Arrival",
        "Peak depth (m)",
        "Peak surface (m)",
        "at",
        "Peak speed (m/s)",
        "RMS difference (m)",
        "Mean difference (m)",
    ];
    let rows = gauges
        .iter()
        .enumerate()
        .map(|(index, record)| gauge_row(job, index, record, film));
    page.heading("Gauges").table(
        &header[..if job.observed.is_empty() { 10 } else { 12 }],
        rows,
    );
    if !job.observed.is_empty() {
        page.note("A difference is the model's surface less the observed one, at the times of the observations. Where the model is dry, its surface is the ground.");
    }
    for (index, record) in gauges.iter().enumerate().take(MOST_PLOTTED) {
        if record.is_dry(film) && record.fit.count == 0 {
            page.note(&format!(
                "{}. {} stays dry.",
                index + 1,
                job.plan.gauges[index].name
            ));
        } else {
            page.figures(gauge_charts(job, index, record));
        }
    }
    if gauges.len() > MOST_PLOTTED {
        page.note(&format!(
            "The first {MOST_PLOTTED} gauges are plotted; gauges.csv has them all."
        ));
    }
}

pub(super) fn show_sections(
    page: &mut Page,
    job: &Job,
    Records { sections, .. }: &Records,
    volume_unit: &str,
) {
    if sections.is_empty() {
        return;
    }
    let named = || job.sections.iter().map(|(name, _)| name).zip(sections);
    let rows = named().map(|(name, record)| {
        let [time, discharge] = record.discharge.peak(f64::abs).unwrap_or_default();
        [
            name.clone(),
            significant(discharge, 4),
            clock::cell(job, time),
            significant(record.volume, 4),
        ]
    });
    let charts = named().take(MOST_PLOTTED).map(|(name, record)| {
        chart(
            job,
            format!("{name}: discharge"),
            &format!("{volume_unit}/s"),
        )
        .series(Series::line("", in_unit(job, record.discharge.points())))
        .svg()
    });
    page.heading("Sections")
        .table(["Section", &format!("Peak discharge ({volume_unit}/s)"), "at", &format!("Net volume ({volume_unit})")], rows)
        .note("Discharge is positive to the right of the line's direction. The volume is summed from the readings.")
        .figures(charts);
}

pub(super) fn show_flows(
    page: &mut Page,
    job: &Job,
    flows: &[Flow],
    records: &Records,
    volume_unit: &str,
) {
    let named = || flows.iter().zip(&records.flows);
    let moving = || named().filter(|(flow, _)| flow.entered + flow.left > 0.0);
    if moving().next().is_none() {
        return;
    }
    let rows = moving().map(|(flow, trace)| {
        let [time, discharge] = trace.peak(f64::abs).unwrap_or_default();
        [
            flow.name.clone(),
            significant(discharge, 4),
            clock::cell(job, time),
        ]
    });
    let plotted = named()
        .take(MOST_PLOTTED)
        .filter(|(flow, _)| flow.entered + flow.left > 0.0);
    let charts = plotted.map(|(flow, trace)| {
        chart(
            job,
            format!("{}: discharge", flow.name),
            &format!("{volume_unit}/s"),
        )
        .series(Series::line("", in_unit(job, trace.points())))
        .svg()
    });
    page.heading("Flows")
        .table(["Boundary, source or structure", &format!("Peak discharge ({volume_unit}/s)"), "at"], rows)
        .note("Discharge is positive into the model, or forwards through a structure. Each value is the mean between two readings.")
        .figures(charts);
}
