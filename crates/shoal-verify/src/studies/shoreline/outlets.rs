//! Rivers settle to the depth that their outlet dictates, whatever they start from.

use shoal::{Boundary, Field, Mesh, Problem};

use crate::cases::channel::root;
use crate::cases::common::GRAVITY;
use crate::framework::norms::largest;
use crate::studies::common::few_degrees;
use crate::{Basis, Context, Error, Findings, Frame, Outcome, Row, Study, TestCase, TestRun};

const LENGTH: f64 = 1000.0;
const WIDTH: f64 = 50.0;
const SLOPE: f64 = 0.001;
const MANNING: f64 = 0.03;

/// A cross-section: the bed above its lowest point, the rows of cells that it needs, and a discharge.
struct Section {
    name: &'static str,
    bed: fn(f64) -> f64,
    rows: usize,
    discharge: f64,
}

const RECTANGLE: Section = Section {
    name: "rectangle",
    bed: |_| 0.0,
    rows: 1,
    discharge: 100.0,
};

/// A channel 25 m wide beside a flood plain half a metre higher, and a dry terrace.
const TERRACES: Section = Section {
    name: "terraces",
    bed: |y| match y {
        ..25.0 => 0.0,
        ..37.5 => 0.5,
        _ => 3.0,
    },
    rows: 4,
    discharge: 40.0,
};

impl Section {
    /// The discharge of uniform flow at a depth above the lowest bed.
    fn carries(&self, depth: f64) -> f64 {
        let width = WIDTH / self.rows as f64;
        let strip = |row| (depth - (self.bed)((row as f64 + 0.5) * width)).max(0.0);
        let strips = (0..self.rows).map(|row| strip(row).powf(5.0 / 3.0));
        width * strips.sum::<f64>() * SLOPE.sqrt() / MANNING
    }

    fn normal_depth(&self) -> f64 {
        root([0.0, 3.0], |depth| self.carries(depth) - self.discharge)
    }

    fn river(&self, name: &str, outlet: Boundary, start: f64) -> TestCase {
        let &Self {
            bed,
            rows,
            discharge,
            ..
        } = self;
        let floor = |x: f64| SLOPE * (LENGTH - x);
        let build = move |cells| {
            let rate = discharge.into();
            Ok(
                Problem::new(Mesh::rectangle([0.0, LENGTH], [0.0, WIDTH], [cells, rows])?)
                    .bed(Field::of_space(move |x, y| floor(x) + bed(y)))
                    .manning(MANNING)
                    .surface(Field::of_space(move |x, _| floor(x) + start))
                    .boundary("left", Boundary::Discharge { rate })
                    .boundary("right", outlet.clone()),
            )
        };
        TestCase::new(&format!("{}-{name}-from-{start}m", self.name), "", build)
            .with_cells(20 / rows)
            .with_end_time(7200.0)
    }
}

pub fn study() -> Study {
    let about = "Each outlet gives a river its right depth, from a dry, a shallow or a deep start";
    Study::new("outlets", about, |context, findings| {
        for section in [RECTANGLE, TERRACES] {
            settle(context, findings, &section)?;
        }
        brink(context, findings)
    })
}

/// The depth above the section's lowest bed at each wet node between two places.
fn stages(frame: &Frame, [from, to]: [f64; 2]) -> impl Iterator<Item = f64> {
    let nodes = frame.positions.iter().zip(&frame.nodes);
    nodes
        .filter(move |([x, _], node)| (from..=to).contains(x) && node.h > 0.01)
        .map(|([x, _], node)| node.surface() - SLOPE * (LENGTH - x))
}

fn settle(context: &Context, findings: &mut Findings, section: &Section) -> Result<(), Error> {
    let normal = section.normal_depth();
    // This rating backs the river up by a fifth of its depth.
    let curve = [0.0, 0.7, 1.3].map(|share| [(share + 0.2) * normal, share * section.discharge]);
    let rating = Boundary::Rating {
        curve: curve.to_vec(),
    };
    let mut rows = Vec::new();
    for (name, outlet, depth, reach) in [
        (
            "normal",
            Boundary::Normal { slope: SLOPE },
            normal,
            [0.5 * LENGTH, LENGTH],
        ),
        ("rating", rating, 1.2 * normal, [LENGTH; 2]),
    ] {
        let starts = [0.0, 0.3, 2.5].map(|start| section.river(name, outlet.clone(), start));
        let runs = starts.iter().flat_map(|case| match section.rows {
            1 => few_degrees(context, case),
            _ => vec![TestRun::new(case).degree(1)],
        });
        for outcome in context.run_all(runs.map(|run| run.frames(&[starts[0].end_time])))? {
            rows.push(check_depth(findings, &outcome, reach, depth));
        }
    }
    findings.table(
        format!("The depth at the outlet of a river: {}", section.name),
        rows,
    );
    Ok(())
}

/// Above a brink the depth follows `dh/dx = (S - S_f) / (1 - F²)` back from the critical depth.
fn brink(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    const DISTANCE: f64 = 500.0;
    let q = RECTANGLE.discharge / WIDTH;
    let critical = (q * q / GRAVITY).cbrt();
    let length_per_depth = |h: f64| {
        let friction = (MANNING * q).powi(2) / h.powf(10.0 / 3.0);
        (1.0 - (critical / h).powi(3)) / (friction - SLOPE)
    };
    let distance = |depth: f64| {
        let step = (depth - critical) / 2000.0;
        let middles = (0..2000).map(|k| critical + (f64::from(k) + 0.5) * step);
        middles.map(length_per_depth).sum::<f64>() * step
    };
    let exact = root([critical, RECTANGLE.normal_depth()], |h| {
        distance(h) - DISTANCE
    });
    let case = RECTANGLE.river("overfall", Boundary::Overfall, 0.0);
    let runs = few_degrees(context, &case).into_iter();
    let mut rows = Vec::new();
    for outcome in context.run_all(runs.map(|run| run.frames(&[case.end_time])))? {
        rows.push(check_depth(
            findings,
            &outcome,
            [LENGTH - DISTANCE; 2],
            exact,
        ));
    }
    findings.table("The depth 500 m above a brink", rows);
    Ok(())
}

/// Holds a run's last depths along a `reach` to the `exact` one, and returns its row.
fn check_depth(findings: &mut Findings, outcome: &Outcome, reach: [f64; 2], exact: f64) -> Row {
    let error = largest(stages(&outcome.frames[0], reach).map(|h| h / exact - 1.0));
    findings.physical(outcome);
    findings.by(Basis::Regression).at_most(
        outcome.key("relative error of the depth"),
        error,
        0.005,
    );
    outcome
        .row()
        .with("exact_depth", exact)
        .with("error", error)
}
