//! A dam break over a triangular sill, against the CADAM project's flume.

use std::path::PathBuf;

use shoal::{Field, Mesh, Problem, Scheme, Settings, Simulation};
use shoal_text::Table;

use super::common::DataSet;
use crate::framework::trace::{Gauges, Trace};
use crate::{Basis, Context, Error, Findings, Row, Study};

static DATA: DataSet<4> = DataSet {
    folder: "sill",
    files: [
        "G4_Experimental.csv",
        "G10_Experimental.csv",
        "G13_Experimental.csv",
        "G20_Experimental.csv",
    ],
};

const LENGTH: f64 = 38.0;
const DAM: f64 = 15.5;
const CREST: f64 = 28.5;
const END_TIME: f64 = 40.0;
/// Each is named for its distance from the dam.
const GAUGES: [f64; 4] = [4.0, 10.0, 13.0, 20.0];

pub fn study() -> Study {
    DATA.study(
        "sill",
        "A dam break over a triangular sill, against the laboratory",
        conduct,
    )
}

fn problem(cells: usize) -> Result<Problem, Error> {
    let surface = |x, _| match x {
        ..=DAM => 0.75,
        CREST.. => 0.15,
        _ => 0.0,
    };
    Ok(Problem::new(Mesh::interval([0.0, LENGTH], cells)?)
        .gravity(9.812)
        .manning(0.0125)
        .bed(Field::of_space(|x, _| {
            (0.4 * (1.0 - (x - CREST).abs() / 3.0)).max(0.0)
        }))
        .surface(Field::of_space(surface)))
}

fn read(file: PathBuf) -> Result<Trace, Error> {
    let table = Table::read(file)?;
    // The records start when the water arrives, and stop a little before the end.
    Ok(Trace::complete(&table, [0, 1])?
        .spanning([10.0, 35.0], &table)?
        .until(END_TIME))
}

fn conduct(files: [PathBuf; 4], context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let measured: Vec<_> = files.into_iter().map(read).collect::<Result<_, _>>()?;
    let cells = context.pick(152, 380, 1520);
    let mut simulation = Simulation::new(&problem(cells)?, &Settings::new(Scheme::Shoreline, 2))?;
    let mut gauges = Gauges::new(
        &simulation,
        &GAUGES.map(|distance| [DAM + distance, 0.0]),
        |reading| reading.depth,
    )?;
    gauges.follow(&mut simulation, END_TIME, |_| {})?;

    let label = format!("sill N=2 cells={cells}");
    findings.accounts(format!("{label} volume drift"), &simulation.summary());
    let mut rows = Vec::new();
    for ((distance, measured), computed) in GAUGES.iter().zip(&measured).zip(&gauges.records) {
        let (name, rms) = (
            format!("G{distance}"),
            measured.rms_from(|t| computed.at(t)),
        );
        // The records were read off printed plots, so all that is asked is to beat their mean.
        findings
            .by(Basis::Outside("the record's own standard deviation"))
            .at_most(format!("{label} {name} RMS (m)"), rms, measured.spread());
        findings.figure(
            format!("Gauge {name}: RMS difference {:.1} cm", 100.0 * rms),
            || {
                measured.plot(
                    "measured",
                    ["time (s)", "depth (m)"],
                    [("computed", computed)],
                )
            },
        );
        rows.push(
            Row::new()
                .with("gauge", name)
                .with("points", measured.0.len())
                .with("rms_cm", 100.0 * rms)
                .with("measured_spread_cm", 100.0 * measured.spread())
                .with("peak_cm", 100.0 * computed.peak())
                .with("measured_peak_cm", 100.0 * measured.peak()),
        );
    }
    findings.table(format!("Depth at the gauges, N = 2, {cells} cells"), rows);
    Ok(())
}
