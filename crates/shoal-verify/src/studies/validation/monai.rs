//! A 1:400 model of the 1993 tsunami's run-up at Monai, Okushiri (Matsuyama and Tanaka 2001).

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use shoal::{Boundary, Field, Mesh, Problem, Scheme, Settings, Simulation, Summary};
use shoal_geo::{Polygon, Terrain};
use shoal_mesh::Locator;
use shoal_output::{Maxima, Reading};
use shoal_text::Table;

use super::common::DataSet;
use crate::framework::figures::{self, Quantity};
use crate::framework::meshes::named_mesh;
use crate::framework::trace::{Gauges, Trace, locate};
use crate::{Basis, Context, Error, Findings, Frame, Row, Study, Tolerance, Value};

static DATA: DataSet<3> = DataSet {
    folder: "monai",
    files: [
        "Benchmark_2_Bathymetry.txt",
        "Benchmark_2_input.txt",
        "output_ch5-7-9.txt",
    ],
};

const TANK: [f64; 2] = [5.488, 3.402];
const END_TIME: f64 = 22.5;
const MANNING: f64 = 0.0025;
const GAUGE_NUMBERS: [u64; 3] = [5, 7, 9];
const GAUGES: [[f64; 2]; 3] = [[4.521, 1.196], [4.521, 1.696], [4.521, 2.196]];
const CENTIMETRES: f64 = 100.0;

/// Ground counts as reached once it is under this much water.
const WET: f64 = 1e-3;

const MOST_RMS_CM: f64 = 0.40;
const PEAK_TOLERANCE: Tolerance = Tolerance::Percent(10.0);
/// The range of the laboratory's six repeats.
const RUN_UP_CM: [f64; 2] = [8.0, 10.0];

pub fn study() -> Study {
    DATA.study(
        "monai",
        "A tsunami's run-up in Monai valley, against the laboratory",
        conduct,
    )
}

/// The Monai valley benchmark: its terrain, its incident wave and its three gauges' records.
pub struct Monai {
    depths: Arc<Terrain>,
    wave: Trace,
    /// In centimetres.
    measured: Vec<Trace>,
}

/// What a run of [`Monai`] found. Lists are for gauges 5, 7 and 9; lengths are in centimetres.
#[non_exhaustive]
pub struct MonaiRun {
    /// The solver's account, with the time spent stepping.
    pub summary: Summary,
    /// The root mean square difference from the measured surface.
    pub rms_cm: [f64; 3],
    /// The highest surface, at the times of the measurements.
    pub peak_cm: [f64; 3],
    /// The highest measured surface.
    pub measured_peak_cm: [f64; 3],
    /// The highest ground in the gully that was ever under a millimetre of water.
    pub run_up_cm: f64,
    /// Where that is, in metres.
    pub run_up_at: [f64; 2],
    label: String,
    degree: usize,
    records: Vec<Trace>,
    /// The state when the water stood highest in the gully.
    highest: Frame,
}

impl Monai {
    /// The degree and refinement of the cheapest run that is safely within the limits. Coarser ones
    /// pass or fail by where their nodes happen to fall in the gully.
    pub const CHEAPEST: (usize, f64) = (1, 1.75);

    /// Reads the files from `data`, or from its folder `monai`.
    pub fn read(data: &Path) -> Result<Self, Error> {
        Self::from_files(DATA.require(data)?)
    }

    fn from_files([depths, wave, gauges]: [PathBuf; 3]) -> Result<Self, Error> {
        let (depths, wave, gauges) = (
            Table::read(depths)?,
            Table::read(wave)?,
            Table::read(gauges)?,
        );
        let terrain = Terrain::from_table(&depths, None)?;
        let tank = Mesh::rectangle([0.0, TANK[0]], [0.0, TANK[1]], [1, 1])?;
        if let Some(gap) = terrain.find_gap(&Locator::new(&tank)) {
            return Err(depths.error(gap).into());
        }
        let record =
            |table, column| Trace::complete(table, [0, column])?.spanning([0.0, END_TIME], table);
        Ok(Self {
            depths: Arc::new(terrain),
            wave: record(&wave, 1)?,
            measured: (1..=3)
                .map(|column| Ok(record(&gauges, column)?.until(END_TIME)))
                .collect::<Result<_, Error>>()?,
        })
    }

    fn problem(&self, refinement: f64) -> Result<Problem, Error> {
        let (depths, wave) = (self.depths.clone(), self.wave.clone());
        // The record is the whole surface at x = 0, reflections included, so it is held there.
        let surface = Field::of_time(move |t| wave.at(t));
        Ok(Problem::new(graded_mesh(refinement)?)
            .bed(Field::of_space(move |x, y| -depths.at(x, y)))
            .surface(0.0)
            .manning(MANNING)
            .boundary("offshore", Boundary::Level { surface }))
    }

    /// Each gauge's number, with its measured and computed `[time, surface]` in seconds and centimetres.
    pub fn records(&self, run: &MonaiRun) -> [(u64, [Vec<[f64; 2]>; 2]); 3] {
        [0, 1, 2].map(|k| {
            let measured = &self.measured[k];
            (
                GAUGE_NUMBERS[k],
                [measured.0.clone(), measured.resample(&run.records[k]).0],
            )
        })
    }

    /// Runs the shoreline scheme at its default settings, on a graded mesh whose sizes are all
    /// divided by `refinement`.
    pub fn run(&self, degree: usize, refinement: f64) -> Result<MonaiRun, Error> {
        let settings = Settings::new(Scheme::Shoreline, degree);
        let mut simulation = Simulation::new(&self.problem(refinement)?, &settings)?;
        let mut gauges = Gauges::new(&simulation, &GAUGES, Reading::surface)?;
        let mut highest = Frame::of(&simulation);
        let is_in_gully = |&node: &usize| {
            let [x, y] = highest.positions[node];
            x > 4.85 && (y - 1.9).abs() < 0.3
        };
        let gully: Vec<usize> = (0..highest.nodes.len()).filter(is_in_gully).collect();
        let (mut maxima, mut top) = (Maxima::new(&simulation, WET), f64::NEG_INFINITY);
        gauges.follow(&mut simulation, END_TIME, |now| {
            maxima.update(now);
            for &index in &gully {
                let node = now.state()[index];
                if node.h > WET && node.bed > top {
                    (top, highest) = (node.bed, Frame::of(now));
                }
            }
        })?;
        let (run_up, run_up_at) = waterline(&simulation, &maxima)?;
        let records: Vec<_> = gauges
            .records
            .into_iter()
            .map(|record| record.scaled(CENTIMETRES))
            .collect();
        let summary = simulation.summary();
        Ok(MonaiRun {
            rms_cm: [0, 1, 2].map(|k| self.measured[k].rms_from(|t| records[k].at(t))),
            peak_cm: [0, 1, 2].map(|k| self.measured[k].resample(&records[k]).peak()),
            measured_peak_cm: [0, 1, 2].map(|k| self.measured[k].peak()),
            run_up_cm: CENTIMETRES * run_up,
            run_up_at,
            label: format!("N={degree} elements={}", summary.elements),
            summary,
            degree,
            records,
            highest,
        })
    }
}

/// The highest ground in the gully that the map of greatest depths shows as wet, and where that is.
/// The map carries the surface out to the terrain, so the answer does not jump from node to node.
fn waterline(simulation: &Simulation, maxima: &Maxima) -> Result<(f64, [f64; 2]), Error> {
    let place = |k: u32| {
        [
            5.0 + 0.002 * f64::from(k % 125),
            1.75 + 0.002 * f64::from(k / 125),
        ]
    };
    let places: Vec<_> = (0..125 * 150).map(place).collect();
    let mut highest = (f64::NEG_INFINITY, [f64::NAN; 2]);
    for (&place, (local, at)) in places.iter().zip(locate(simulation, &places)?) {
        let extremes = maxima.at(simulation, local, at);
        if extremes.depth > WET && extremes.ground > highest.0 {
            highest = (extremes.ground, place);
        }
    }
    Ok(highest)
}

/// Coarse offshore, where the wave is long; finer round the island, then the gauges, then the gully.
fn graded_mesh(refinement: f64) -> Result<Mesh, Error> {
    let rectangle = |[left, right]: [f64; 2], [bottom, top]: [f64; 2]| {
        vec![[left, bottom], [right, bottom], [right, top], [left, top]]
    };
    let polygon = Polygon::new(rectangle([0.0, TANK[0]], [0.0, TANK[1]]), 0.6 / refinement)
        .side_names(["", "", "", "offshore"].map(String::from).to_vec())
        .refine(rectangle([3.0, 5.2], [0.7, 2.7]), 0.3 / refinement)
        .refine(rectangle([4.3, 5.2], [0.9, 2.4]), 0.12 / refinement)
        .refine(rectangle([4.95, 5.2], [1.8, 2.05]), 0.055 / refinement);
    named_mesh(polygon)
}

impl MonaiRun {
    /// Whether each gauge is within 0.40 cm RMS and its peak within 10%, and the run-up is between
    /// 8 and 10 cm.
    pub fn is_within_limits(&self) -> bool {
        let mut findings = Findings::default();
        self.check(&mut findings);
        findings.passed()
    }

    fn check(&self, findings: &mut Findings) {
        let label = format!("monai {}", self.label);
        for (k, gauge) in GAUGE_NUMBERS.into_iter().enumerate() {
            findings.by(Basis::Regression).at_most(
                format!("{label} gauge {gauge} RMS (cm)"),
                self.rms_cm[k],
                MOST_RMS_CM,
            );
            findings.by(Basis::Regression).near(
                format!("{label} gauge {gauge} peak (cm)"),
                self.peak_cm[k],
                self.measured_peak_cm[k],
                PEAK_TOLERANCE,
            );
        }
        findings
            .by(Basis::Outside("the laboratory's six repeats"))
            .between(format!("{label} run-up (cm)"), self.run_up_cm, RUN_UP_CM);
        findings.accounts(format!("{label} volume drift"), &self.summary);
    }

    fn row(&self) -> Row {
        Row::new()
            .with("degree", self.degree)
            .with("elements", self.summary.elements)
    }

    fn gauge_row(&self, k: usize) -> Row {
        self.row()
            .with("gauge", GAUGE_NUMBERS[k])
            .with("rms_cm", self.rms_cm[k])
            .with("peak_cm", self.peak_cm[k])
            .with("measured_peak_cm", self.measured_peak_cm[k])
            .with(
                "peak_ratio",
                Value::Rate(self.peak_cm[k] / self.measured_peak_cm[k]),
            )
    }
}

fn conduct(files: [PathBuf; 3], context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let monai = Monai::from_files(files)?;
    let levels = [Monai::CHEAPEST, (2, 1.5), (2, 2.0)];
    let runs: Vec<_> = levels[..context.pick(1, 2, 3)]
        .par_iter()
        .map(|&(degree, refinement)| monai.run(degree, refinement))
        .collect::<Result<_, _>>()?;
    runs.iter().for_each(|run| run.check(findings));
    findings.table(
        "The surface at the gauges, from 0 to 22.5 s",
        runs.iter().flat_map(|run| (0..3).map(|k| run.gauge_row(k))),
    );
    findings.table(
        "Run-up in the gully; measured, 8 to 10 cm at (5.158, 1.880)",
        runs.iter().map(|run| {
            run.row()
                .with("steps", run.summary.steps)
                .with("run_up_cm", run.run_up_cm)
                .with("x", run.run_up_at[0])
                .with("y", run.run_up_at[1])
        }),
    );
    for (k, gauge) in GAUGE_NUMBERS.into_iter().enumerate() {
        let computed = runs.iter().map(|run| (run.label.as_str(), &run.records[k]));
        findings.figure(format!("Gauge {gauge}, at y = {} m", GAUGES[k][1]), || {
            monai.measured[k].plot("measured", ["time (s)", "surface (cm)"], computed)
        });
    }
    findings.figure(format!("The mesh, {}", runs[0].label), || {
        figures::mesh(&runs[0].highest.mesh)
    });
    let MonaiRun { highest, label, .. } = &runs[runs.len() - 1];
    findings.figure(
        format!("The highest run-up, at t = {:.1} s, {label}", highest.time),
        || {
            figures::top_view(
                highest,
                Quantity::Surface,
                Quantity::Surface.scale(&[highest]),
            )
        },
    );
    Ok(())
}
