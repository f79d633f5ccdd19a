//! Refinement: errors against mesh size, and the rates between them.

use std::sync::Arc;

use shoal_plot::{Axis, Chart, Series};

use super::references::Measurement;
use crate::{Error, Errors, Findings, Key, Outcome, Row, Subject, Table, Tolerance, Value};

/// Which error a refinement study follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Norm {
    /// [`Errors::l1_h`].
    L1Depth,
    /// [`Errors::l2_h`].
    L2Depth,
    /// [`Errors::l2_all`].
    L2All,
}

impl Norm {
    /// The name of its column and JSON field.
    pub fn name(self) -> &'static str {
        match self {
            Self::L1Depth => "l1_h",
            Self::L2Depth => "l2_h",
            Self::L2All => "l2_all",
        }
    }

    /// This error of a run, which must have an exact solution.
    pub fn of(self, outcome: &Outcome) -> Result<f64, Error> {
        let missing = || Error::Input(format!("{} has no exact solution", outcome.case.name));
        let Errors {
            l1_h, l2_h, l2_all, ..
        } = outcome.errors.ok_or_else(missing)?;
        Ok(match self {
            Self::L1Depth => l1_h,
            Self::L2Depth => l2_h,
            Self::L2All => l2_all,
        })
    }
}

/// The order `p` for which `error ∝ resolution⁻ᵖ` best fits `[resolution, error]` pairs, by least
/// squares on the logarithms. NaN with fewer than two resolutions.
pub fn fitted_rate(points: &[[f64; 2]]) -> f64 {
    let mean =
        |k: usize| points.iter().map(|point| point[k].ln()).sum::<f64>() / points.len() as f64;
    let means = [mean(0), mean(1)];
    let moment = |k: usize| {
        let terms = points
            .iter()
            .map(|point| (point[0].ln() - means[0]) * (point[k].ln() - means[k]));
        terms.sum::<f64>()
    };
    -moment(1) / moment(0)
}

/// The errors of one case, scheme and degree on finer and finer meshes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Curve {
    /// Names the case, scheme, degree and range of meshes.
    pub label: String,
    /// The polynomial degree.
    pub degree: usize,
    /// `[cells, error]` for each mesh.
    pub points: Vec<[f64; 2]>,
    /// The label without the meshes.
    pub(crate) series: String,
    subject: Subject,
}

impl Curve {
    /// Names a check of this series of runs.
    pub fn key(&self, quantity: impl Into<String>) -> Key {
        self.subject.key(quantity)
    }

    /// The rate between the two finest meshes.
    pub fn last_rate(&self) -> f64 {
        fitted_rate(&self.points[self.points.len().saturating_sub(2)..])
    }

    /// The rate fitted to all meshes.
    pub fn fitted_rate(&self) -> f64 {
        fitted_rate(&self.points)
    }

    /// The whole curve on one row, beside the paper's rate.
    pub(crate) fn headline(&self, kind: &str, paper: impl Into<Value>) -> Row {
        let start = Row::new().with("", kind).with("N", self.degree);
        let errors = self.points.iter();
        let row = errors.fold(start, |row, [cells, error]| {
            row.with(&cells.to_string(), *error)
        });
        row.with("last_rate", Value::Rate(self.last_rate()))
            .with("fitted_rate", Value::Rate(self.fitted_rate()))
            .with("paper_rate", paper)
    }
}

/// Errors against cells on log-log axes, each curve with a guide of the half-integer slope nearest
/// to its last rate, if there is room beneath it.
fn chart(title: &str, curves: &[Curve], norm: Norm) -> String {
    // The legend leaves out the words that all curves share.
    let is_shared = |word: &&str| {
        curves.len() > 1
            && curves
                .iter()
                .all(|c| c.series.split(' ').any(|w| w == *word))
    };
    let series = curves.iter().map(|curve| {
        let label: Vec<_> = curve
            .series
            .split(' ')
            .filter(|word| !is_shared(word))
            .collect();
        let series = Series::marked(label.join(" "), curve.points.clone());
        let last = |curve: &Curve| curve.points.last().map_or(0.0, |point| point[1]);
        let is_crowded = curves
            .iter()
            .any(|other| (last(curve) / 4.0..last(curve)).contains(&last(other)));
        match (2.0 * curve.last_rate()).round() / 2.0 {
            order if order > 0.0 && order.is_finite() && !is_crowded => series.slope(-order),
            _ => series,
        }
    });
    let label = match norm {
        Norm::L1Depth => "L1 error in h",
        Norm::L2Depth => "L2 error in h",
        Norm::L2All => "L2 error in h, hu, hv",
    };
    Chart::new(title, Axis::log("cells along x"), Axis::log(label))
        .all(series)
        .svg()
}

impl Findings {
    /// Records a table of errors and rates and its log-log plot, and checks that each run is
    /// [`physical`](Self::physical). Neighbouring outcomes that differ only in their mesh make one curve.
    pub fn convergence(
        &mut self,
        title: &str,
        outcomes: &[Arc<Outcome>],
        norm: Norm,
    ) -> Result<Vec<Curve>, Error> {
        let (mut curves, mut table) = (Vec::new(), Table::new(title, []));
        for series in outcomes.chunk_by(|a, b| refines(a, b)) {
            let (first, last) = (&series[0], &series[series.len() - 1]);
            let label = format!("{}..{}", first.label, last.case.cells);
            let mut curve = Curve {
                subject: Subject {
                    label: label.clone(),
                    ..last.subject.clone()
                },
                label,
                degree: first.case.settings.degree,
                points: Vec::new(),
                series: first.series.clone(),
            };
            for outcome in series {
                self.physical(outcome);
                let error = norm.of(outcome)?;
                curve.points.push([outcome.case.cells as f64, error]);
                let rate = (curve.points.len() > 1).then(|| Value::Rate(curve.last_rate()));
                let depth_error = (norm != Norm::L2Depth).then_some(Norm::L2Depth.of(outcome)?);
                let row = outcome
                    .row()
                    .with("steps", outcome.summary.steps)
                    .with_some("l2_h", depth_error);
                table
                    .rows
                    .push(row.with(norm.name(), error).with_some("rate", rate));
            }
            curves.push(curve);
        }
        self.tables.push(table);
        self.figure(title, || chart(title, &curves, norm));
        Ok(curves)
    }

    /// Checks each run's error, and its rate from the mesh before, against the stored
    /// [`reference`](Self::reference).
    pub fn reference_errors(
        &mut self,
        outcomes: &[Arc<Outcome>],
        norm: Norm,
        tolerance: Tolerance,
    ) -> Result<(), Error> {
        // Each of two errors may move by the tolerance; the meshes differ by a half or more.
        let of_rate = |error: f64| Tolerance::Absolute(5.0 * tolerance.around(error) / error);
        let band = |_: &Self, _: &Key, is_rate| match tolerance {
            Tolerance::Percent(_) if is_rate => Some(of_rate(1.0)),
            _ => Some(tolerance).filter(|_| !is_rate),
        };
        self.record_errors(outcomes, norm, band)
    }

    /// The same for a built-in study, whose bands have been measured.
    pub(crate) fn store_errors(
        &mut self,
        outcomes: &[Arc<Outcome>],
        norm: Norm,
    ) -> Result<(), Error> {
        self.record_errors(outcomes, norm, |findings, name, is_rate| {
            Some(findings.band(name, is_rate))
        })
    }

    fn record_errors(
        &mut self,
        outcomes: &[Arc<Outcome>],
        norm: Norm,
        band: impl Fn(&Self, &Key, bool) -> Option<Tolerance>,
    ) -> Result<(), Error> {
        let point = |outcome: &Outcome| {
            norm.of(outcome)
                .map(|error| [outcome.case.cells as f64, error])
        };
        for (k, outcome) in outcomes.iter().enumerate() {
            let mut values = vec![(outcome.key(norm.name()), norm.of(outcome)?, false)];
            if let Some(before) = outcomes[..k]
                .last()
                .filter(|before| refines(before, outcome))
            {
                let rate = fitted_rate(&[point(before)?, point(outcome)?]);
                values.push((
                    outcome.key(format!("{} rate from {}", norm.name(), before.case.cells)),
                    rate,
                    true,
                ));
            }
            for (name, value, is_rate) in values {
                if let Some(tolerance) = band(self, &name, is_rate) {
                    self.measurements
                        .push(Measurement::new(name, value, tolerance, is_rate));
                }
            }
        }
        Ok(())
    }
}

/// Whether `fine` differs from `coarse` only by a finer mesh.
fn refines(coarse: &Outcome, fine: &Outcome) -> bool {
    coarse.series == fine.series && coarse.case.cells < fine.case.cells
}
