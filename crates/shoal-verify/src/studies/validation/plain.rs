//! A breach floods a flat plain: test 4 of the UK Environment Agency (Néelz and Pender 2013),
//! against LISFLOOD-FP's solution on 5 m cells (Shaw et al. 2021).

use std::path::{Path, PathBuf};

use shoal::{Boundary, Field, Problem, Simulation};
use shoal_geo::Polygon;
use shoal_text::Table;

use super::common::DataSet;
use crate::framework::meshes::named_mesh;
use crate::framework::norms::largest;
use crate::framework::trace::{Gauges, Trace};
use crate::{Basis, Context, Error, Findings, Study, TestCase, TestRun};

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

/// The plain: the breach's discharge by the minute, and the fine solution's depths.
#[derive(Clone)]
pub struct Plain {
    hydrograph: Trace,
    fine: Vec<Trace>,
}

impl Plain {
    /// The most that a depth may differ from the fine solution's, in metres.
    pub const MOST_ERROR: f64 = 5e-3;

    /// Reads the files from `data`, or from its folder `plain`.
    pub fn read(data: &Path) -> Result<Self, Error> {
        Self::from_files(DATA.require(data)?)
    }

    fn from_files([inflow, depths]: [PathBuf; 2]) -> Result<Self, Error> {
        let (inflow, depths) = (Table::read(inflow)?, Table::read(depths)?);
        let fine = |point| Trace::complete(&depths, [0, point])?.spanning(TIMES, &depths);
        Ok(Self {
            hydrograph: Trace::complete(&inflow, [0, 1])?
                .spanning([0.0, TIMES[1] / 60.0], &inflow)?,
            fine: (2..=6).map(fine).collect::<Result<_, _>>()?,
        })
    }

    /// The flood on triangles of this size.
    pub fn problem(&self, size: f64) -> Result<Problem, Error> {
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
        let mesh = named_mesh(Polygon::new(outline, size).side_names(sides))?;
        let by_minute = self.hydrograph.clone();
        let rate = Field::of_time(move |t| by_minute.at(t / 60.0));
        let problem = Problem::new(mesh).manning(0.05);
        Ok(problem.boundary("breach", Boundary::Discharge { rate }))
    }

    /// Runs to the end, and gives the worst difference in depth, in metres.
    pub fn error(&self, simulation: &mut Simulation) -> Result<f64, Error> {
        Ok(self.worst(&Self::depths(simulation)?))
    }

    fn depths(simulation: &mut Simulation) -> Result<Vec<Trace>, Error> {
        let mut gauges = Gauges::new(simulation, &POINTS, |reading| reading.depth)?;
        gauges.follow(simulation, TIMES[1], |_| {})?;
        Ok(gauges.records)
    }

    fn worst(&self, depths: &[Trace]) -> f64 {
        let pairs = depths.iter().zip(&self.fine);
        largest(pairs.flat_map(|(ours, fine)| TIMES.map(|t| ours.at(t) - fine.at(t))))
    }
}

fn conduct(files: [PathBuf; 2], context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let plain = Plain::from_files(files)?;
    let posed = plain.clone();
    // Its cells are counted along the plain's 1,000 m.
    let case = TestCase::new("plain", "", move |cells| {
        posed.problem(1000.0 / cells as f64)
    });
    let case = case.with_cells(10).with_end_time(TIMES[1]);
    let runs = (1..=context.pick(1, 2, 3)).map(|degree| TestRun::new(&case).degree(degree));
    let results = context.drive_all(runs, |simulation, _| Plain::depths(simulation))?;
    let mut rows = Vec::new();
    for (outcome, records) in &results {
        let worst = 1000.0 * plain.worst(records);
        findings.physical(outcome);
        findings.by(Basis::Regression).at_most(
            outcome.key("worst error (mm)"),
            worst,
            1000.0 * Plain::MOST_ERROR,
        );
        let row = outcome.row().with("elements", outcome.summary.elements);
        rows.push(
            row.with("steps", outcome.summary.steps)
                .with("worst_mm", worst),
        );
    }
    findings.table("The depth at five points, after 1.5 and 3.5 hours", rows);
    for (k, fine) in plain.fine.iter().enumerate() {
        let computed = results
            .iter()
            .map(|(run, records)| (run.label.as_str(), &records[k]));
        findings.figure(format!("Point {}", k + 2), || {
            fine.plot("LISFLOOD-FP", ["time (s)", "depth (m)"], computed)
        });
    }
    Ok(())
}
