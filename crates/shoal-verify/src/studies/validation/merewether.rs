//! The flood of 2007 in Merewether, Newcastle, Australia, against five surveyed peak levels. It is
//! read from its own files by the case file beside this one.

use std::path::{Path, PathBuf};

use shoal::{Problem, Simulation};
use shoal_case::Overrides;
use shoal_text::Table;

use super::common::DataSet;
use crate::framework::trace::Gauges;
use crate::{Basis, Context, Error, Findings, Row, Study, TestCase, TestRun};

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

/// The flood, and the places and levels of its surveyed marks.
pub struct Merewether {
    /// The flood on its one mesh.
    pub problem: Problem,
    /// When it ends.
    pub end_time: f64,
    marks: Vec<[f64; 2]>,
    levels: Vec<f64>,
}

impl Merewether {
    /// The most that the peak levels may miss the survey by, as a root mean square in metres.
    pub const MOST_ERROR: f64 = 0.18;

    /// Reads the files from `data`, or from its folder `merewether`.
    pub fn read(data: &Path) -> Result<Self, Error> {
        Self::from_files(DATA.require(data)?)
    }

    fn from_files([marks, ..]: [PathBuf; 6]) -> Result<Self, Error> {
        let read = shoal_case::Case::parse(
            include_str!("merewether.toml"),
            &marks.with_file_name("merewether.toml"),
            &Overrides::default(),
        );
        let read = read.map_err(|faults| Error::Input(faults.to_string()))?;
        let marks = Table::read(marks)?;
        if marks.width() < 5 {
            return Err(marks
                .error("needs x, y and, in its fifth column, the observed level")
                .into());
        }
        let places = marks.numbers(0)?.iter().zip(marks.numbers(1)?);
        Ok(Self {
            problem: read.problem.clone(),
            end_time: read.end_time,
            marks: places.map(|(&x, &y)| [x, y]).collect(),
            levels: marks.numbers(4)?.to_vec(),
        })
    }

    /// Runs to `end`, and gives the highest surface at each mark.
    pub fn peaks(&self, simulation: &mut Simulation, end: f64) -> Result<Vec<f64>, Error> {
        let mut gauges = Gauges::new(simulation, &self.marks, |reading| reading.surface())?;
        gauges.follow(simulation, end, |_| {})?;
        Ok(gauges.records.iter().map(|record| record.peak()).collect())
    }

    /// The root mean square of their differences from the surveyed levels.
    pub fn error(&self, peaks: &[f64]) -> f64 {
        let pairs = peaks.iter().zip(&self.levels);
        let squares = pairs.map(|(ours, observed)| (ours - observed).powi(2));
        (squares.sum::<f64>() / peaks.len() as f64).sqrt()
    }
}

fn conduct(files: [PathBuf; 6], context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let flood = Merewether::from_files(files)?;
    let problem = flood.problem.clone();
    let case = TestCase::new("merewether", "", move |_| Ok(problem.clone())).with_cells(1);
    let runs = (1..=context.pick(1, 1, 2))
        .map(|degree| TestRun::new(&case).degree(degree).end_time(flood.end_time));
    for (outcome, peaks) in context.drive_all(runs, |run, end| flood.peaks(run, end))? {
        findings.physical(&outcome);
        findings.by(Basis::Regression).at_most(
            outcome.key("RMS error of the peak levels (m)"),
            flood.error(&peaks),
            Merewether::MOST_ERROR,
        );
        let title = format!(
            "Peak levels at N = {} on {} triangles",
            outcome.case.settings.degree, outcome.summary.elements
        );
        let row = |(&ours, &observed): (&f64, &f64)| {
            Row::new().with("observed", observed).with("computed", ours)
        };
        findings.table(title, peaks.iter().zip(&flood.levels).map(row));
    }
    Ok(())
}
