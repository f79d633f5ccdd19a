//! Measured and computed records, and how far apart they are.

use shoal::Simulation;
use shoal_mesh::{Locator, Place};
use shoal_output::{Probe, Reading};
use shoal_plot::{Axis, Chart, Series};
use shoal_text::Table;

use crate::Error;
use crate::framework::norms::range;

/// Values against time or distance, which rises. There is at least one.
#[derive(Clone)]
pub(crate) struct Trace(pub Vec<[f64; 2]>);

impl Trace {
    /// Two columns of a table, in which every cell must be a number.
    pub fn complete(table: &Table, [along, value]: [usize; 2]) -> Result<Self, Error> {
        let record = Self::with_gaps(table, [along, value])?;
        table.numbers(along)?;
        table.numbers(value)?;
        Ok(record)
    }

    /// Two columns of a table, without the rows in which either is empty or `NaN`.
    pub fn with_gaps(table: &Table, [along, value]: [usize; 2]) -> Result<Self, Error> {
        let (width, needed) = (table.width(), 1 + along.max(value));
        if width < needed {
            let message = format!("has {width} column(s), but {needed} are needed");
            return Err(table.error(message).into());
        }
        let (positions, values) = (
            table.numbers_with_gaps(along)?,
            table.numbers_with_gaps(value)?,
        );
        let points = positions
            .iter()
            .zip(values)
            .map(|(&at, &value)| [at, value]);
        let mut points: Vec<_> = points
            .filter(|point| point.iter().all(|x| x.is_finite()))
            .collect();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        if points.is_empty() {
            return Err(table
                .error(format!("column {} holds no numbers", value + 1))
                .into());
        }
        Ok(Self(points))
    }

    /// Refuses a record from `table` that does not reach over `[from, to]`.
    pub fn spanning(self, [from, to]: [f64; 2], table: &Table) -> Result<Self, Error> {
        let (first, last) = (self.0[0][0], self.0[self.0.len() - 1][0]);
        if first <= from && to <= last {
            return Ok(self);
        }
        let message =
            format!("runs from {first} to {last}, but must cover {from} to {to}; is it cut short?");
        Err(table.error(message).into())
    }

    /// The part up to `end`, which must not lie before the first point.
    pub fn until(mut self, end: f64) -> Self {
        self.0.retain(|point| point[0] <= end);
        self
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self(
            self.0
                .into_iter()
                .map(|[at, value]| [at, factor * value])
                .collect(),
        )
    }

    /// Linear between the points, and constant beyond them.
    pub fn at(&self, position: f64) -> f64 {
        let after = self.0.partition_point(|point| point[0] <= position);
        match (self.0[..after].last(), self.0.get(after)) {
            (Some([from, low]), Some([to, high])) => {
                low + (high - low) * (position - from) / (to - from)
            }
            (before, after) => before.or(after).map_or(f64::NAN, |point| point[1]),
        }
    }

    /// `other`, at this record's own points.
    pub fn resample(&self, other: &Self) -> Self {
        Self(self.0.iter().map(|&[at, _]| [at, other.at(at)]).collect())
    }

    pub fn peak(&self) -> f64 {
        range(self.0.iter().map(|point| point[1]))[1]
    }

    /// The first position at which the value is above `level`; infinite if there is none.
    pub fn first_above(&self, level: f64) -> f64 {
        let first = self.0.iter().find(|point| point[1] > level);
        first.map_or(f64::INFINITY, |point| point[0])
    }

    /// The root mean square, over this record's own points, of its difference from `other`.
    pub fn rms_from(&self, other: impl Fn(f64) -> f64) -> f64 {
        let squares = self
            .0
            .iter()
            .map(|&[at, value]| (value - other(at)).powi(2));
        (squares.sum::<f64>() / self.0.len() as f64).sqrt()
    }

    /// The standard deviation of the values: the error of the best model that never changes.
    pub fn spread(&self) -> f64 {
        let mean = self.0.iter().map(|point| point[1]).sum::<f64>() / self.0.len() as f64;
        self.rms_from(|_| mean)
    }

    /// This record as dots, under named computed ones, as SVG.
    pub fn plot<'a>(
        &self,
        name: &str,
        [along, value]: [&str; 2],
        computed: impl IntoIterator<Item = (&'a str, &'a Trace)>,
    ) -> String {
        const MOST_POINTS: usize = 800;
        let lines = computed
            .into_iter()
            .enumerate()
            .map(|(index, (label, record))| {
                let stride = record.0.len().div_ceil(MOST_POINTS);
                Series::line(label, record.0.iter().copied().step_by(stride)).colour(index)
            });
        Chart::new("", Axis::linear(along), Axis::linear(value))
            .series(Series::points(name, self.0.clone()).black().radius(1.2))
            .all(lines)
            .svg()
    }
}

/// Each point's element, by its index in [`Simulation::elements`], and its `[r, s]` there.
pub(crate) fn locate(
    simulation: &Simulation,
    points: &[[f64; 2]],
) -> Result<Vec<(usize, [f64; 2])>, Error> {
    let (locator, elements) = (Locator::new(simulation.mesh()), simulation.elements());
    let find = |&point: &[f64; 2]| {
        let found = locator.locate(point).and_then(|(element, reference)| {
            Some((
                elements.iter().position(|&own| own as usize == element)?,
                reference,
            ))
        });
        found.ok_or_else(|| Error::Input(format!("the point {} is outside the mesh", Place(point))))
    };
    points.iter().map(find).collect()
}

/// Records one quantity at some points after every step, so that no step is cut short for them.
pub(crate) struct Gauges {
    probes: Vec<Probe>,
    quantity: fn(&Reading) -> f64,
    pub records: Vec<Trace>,
}

impl Gauges {
    /// Takes the first reading.
    pub fn new(
        simulation: &Simulation,
        points: &[[f64; 2]],
        quantity: fn(&Reading) -> f64,
    ) -> Result<Self, Error> {
        let probe = |(local, reference)| Probe::new(simulation, local, reference);
        let mut gauges = Self {
            probes: locate(simulation, points)?.into_iter().map(probe).collect(),
            quantity,
            records: vec![Trace(Vec::new()); points.len()],
        };
        gauges.read(simulation);
        Ok(gauges)
    }

    /// Steps to `time`, reading the gauges and calling `observe` after each step.
    pub fn follow(
        &mut self,
        simulation: &mut Simulation,
        time: f64,
        mut observe: impl FnMut(&Simulation),
    ) -> Result<(), Error> {
        while simulation.time() < time {
            simulation.step(time)?;
            self.read(simulation);
            observe(simulation);
        }
        Ok(())
    }

    fn read(&mut self, simulation: &Simulation) {
        for (probe, record) in self.probes.iter().zip(&mut self.records) {
            let value = (self.quantity)(&probe.read(simulation));
            record.0.push([simulation.time(), value]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_sorted_and_compared_at_their_own_times() {
        let table = Table::parse("t,h\n2,5\n0,1\n3,NaN\n", "gauge.csv").unwrap();
        let record = Trace::with_gaps(&table, [0, 1]).unwrap();
        assert_eq!([-1.0, 0.5, 9.0].map(|t| record.at(t)), [1.0, 2.0, 5.0]);
        assert_eq!((record.peak(), record.spread()), (5.0, 2.0));
        assert_eq!(record.rms_from(|t| t), 5.0_f64.sqrt());
        assert!(Trace::complete(&table, [0, 1]).is_err());
        assert!(record.spanning([0.0, 3.0], &table).is_err());
    }
}
