//! The flood of 2007 in Merewether, Newcastle, Australia, against five surveyed peak levels. It is
//! read from its own files by the case file beside this one.

use std::path::PathBuf;

use shoal_case::Overrides;
use shoal_text::Table;

use super::common::DataSet;
use crate::framework::record::Gauges;
use crate::{Case, Context, Error, Findings, Row, Run, Study};

static DATA: DataSet<6> = DataSet {
    folder: "merewether",
    files: [
        "ObservationPoints.csv",
        "extent.csv",
        "merewether.csv",
        "topography1.asc",
        "RoadPolygon.csv",
        "houses",
    ],
};

pub fn study() -> Study {
    DATA.study(
        "merewether",
        "An urban flood, against surveyed peak levels",
        conduct,
    )
}

fn conduct(
    [marks, ..]: [PathBuf; 6],
    context: &Context,
    findings: &mut Findings,
) -> Result<(), Error> {
    let read = shoal_case::Case::parse(
        include_str!("merewether.toml"),
        &marks.with_file_name("merewether.toml"),
        &Overrides::default(),
    );
    let read = read.map_err(|faults| Error::Input(faults.to_string()))?;
    let case = Case::new("merewether", "", move |_| Ok(read.problem.clone())).with_cells(1);
    let marks = Table::read(marks)?;
    if marks.width() < 5 {
        return Err(marks
            .error("needs x, y and, in its fifth column, the observed level")
            .into());
    }
    let points: Vec<_> = marks
        .numbers(0)?
        .iter()
        .zip(marks.numbers(1)?)
        .map(|(&x, &y)| [x, y])
        .collect();
    let runs = (1..=context.pick(1, 1, 2))
        .map(|degree| Run::new(&case).degree(degree).end_time(read.end_time));
    let results = context.drive_all(runs, |simulation, end| {
        let mut gauges = Gauges::new(simulation, &points, |reading| reading.surface())?;
        gauges.follow(simulation, end, |_| {})?;
        Ok(gauges.records)
    })?;
    for (outcome, records) in &results {
        let peaks = || records.iter().map(|record| record.peak());
        let levels: Vec<_> = peaks().zip(marks.numbers(4)?).collect();
        let squares = levels
            .iter()
            .map(|(ours, observed)| (ours - *observed).powi(2));
        let error = (squares.sum::<f64>() / levels.len() as f64).sqrt();
        findings.physical(outcome);
        findings.at_most(
            format!("{} RMS error of the peak levels (m)", outcome.label),
            error,
            0.17,
        );
        let title = format!(
            "Peak levels at N = {} on {} triangles",
            outcome.case.settings.degree, outcome.summary.elements
        );
        findings.table(
            title,
            levels.iter().map(|&(ours, &observed)| {
                Row::new().with("observed", observed).with("computed", ours)
            }),
        );
    }
    Ok(())
}
