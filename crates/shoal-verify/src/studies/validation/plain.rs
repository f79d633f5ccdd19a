//! A breach floods a flat plain: test 4 of the UK Environment Agency (Néelz and Pender 2013),
//! against LISFLOOD-FP's solution on 5 m cells (Shaw et al. 2021).

use std::path::PathBuf;

use shoal::{Boundary, Field, Problem};
use shoal_geo::Polygon;
use shoal_text::Table;

use super::common::DataSet;
use crate::framework::meshes::named_mesh;
use crate::framework::norms::largest;
use crate::framework::record::{Gauges, Record};
use crate::{Case, Context, Error, Findings, Run, Study};

static DATA: DataSet<2> = DataSet {
    folder: "plain",
    files: ["Test4BC.csv", "lisflood_dg2_5m_depth.csv"],
};

/// The test's points 2 to 6. Point 1 lies in the breach's jet.
const POINTS: [[f64; 2]; 5] = [
    [100.0, 1000.0],
    [200.0, 1000.0],
    [300.0, 1000.0],
    [400.0, 1000.0],
    [300.0, 1300.0],
];
const TIMES: [f64; 2] = [5400.0, 12_600.0];

pub fn study() -> Study {
    let about = "A breach floods a plain, against a fine solution of another code";
    DATA.study("plain", about, conduct)
}

/// Its cells are counted along the plain's 1,000 m.
fn case(hydrograph: Record) -> Case {
    let build = move |cells| {
        let outline = [
            [0, 0],
            [1000, 0],
            [1000, 2000],
            [0, 2000],
            [0, 1010],
            [0, 990],
        ];
        let outline = outline.map(|corner| corner.map(f64::from)).to_vec();
        let sides = ["", "", "", "", "breach", ""].map(String::from).to_vec();
        let mesh = named_mesh(Polygon::new(outline, 1000.0 / cells as f64).side_names(sides))?;
        let by_minute = hydrograph.clone();
        let rate = Field::of_time(move |t| by_minute.at(t / 60.0));
        let problem = Problem::new(mesh).manning(0.05);
        Ok(problem.boundary("breach", Boundary::Discharge { rate }))
    };
    Case::new("plain", "", build)
        .with_cells(10)
        .with_end_time(TIMES[1])
}

fn conduct(
    [inflow, depths]: [PathBuf; 2],
    context: &Context,
    findings: &mut Findings,
) -> Result<(), Error> {
    let (inflow, depths) = (Table::read(inflow)?, Table::read(depths)?);
    let case = case(Record::complete(&inflow, [0, 1])?.spanning([0.0, TIMES[1] / 60.0], &inflow)?);
    let fine = |point| Record::complete(&depths, [0, point])?.spanning(TIMES, &depths);
    let fine: Vec<_> = (2..=6).map(fine).collect::<Result<_, _>>()?;
    let runs = (1..=context.pick(1, 2, 3)).map(|degree| Run::new(&case).degree(degree));
    let results = context.drive_all(runs, |simulation, end| {
        let mut gauges = Gauges::new(simulation, &POINTS, |reading| reading.depth)?;
        gauges.follow(simulation, end, |_| {})?;
        Ok(gauges.records)
    })?;
    let mut rows = Vec::new();
    for (outcome, records) in &results {
        let pairs = records.iter().zip(&fine);
        let errors = pairs.flat_map(|(ours, fine)| TIMES.map(|t| ours.at(t) - fine.at(t)));
        let worst = 1000.0 * largest(errors);
        findings.physical(outcome);
        findings.at_most(format!("{} worst error (mm)", outcome.label), worst, 5.0);
        let row = outcome.row().with("elements", outcome.summary.elements);
        rows.push(
            row.with("steps", outcome.summary.steps)
                .with("worst_mm", worst),
        );
    }
    findings.table("The depth at five points, after 1.5 and 3.5 hours", rows);
    for (k, fine) in fine.iter().enumerate() {
        let computed = results
            .iter()
            .map(|(run, records)| (run.label.as_str(), &records[k]));
        findings.figure(format!("Point {}", k + 2), || {
            fine.plot("LISFLOOD-FP", ["time (s)", "depth (m)"], computed)
        });
    }
    Ok(())
}
