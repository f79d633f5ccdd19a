//! Convergence with moving shores, and the paper's comparison of its two limiters.

use shoal_plot::{Axis, Chart, Series};

use crate::framework::figures;
use crate::framework::norms::range;
use crate::studies::common::{LIMITERS, grid, tally};
use crate::{
    Basis, Context, Curve, Error, Findings, Frame, Norm, Row, Study, TestRun, Tolerance, Value,
    Verdict, cases,
};

const CELLS: [usize; 5] = [32, 64, 128, 256, 512];

/// `l2_h` at N = 3 on those meshes, node-wise and element-wise, from a separate scalar
/// implementation of the paper. Such errors move by tens of percent with a limiter's details.
const INDEPENDENT: [[f64; 5]; 2] = [
    [7.7e-2, 3.2e-2, 1.2e-2, 3.9e-3, 1.3e-3],
    [1.1e-1, 4.4e-2, 1.2e-2, 5.5e-3, 2.0e-3],
];
const INDEPENDENT_TOLERANCE: Tolerance = Tolerance::Percent(30.0);

/// One limiter beats the other only by this factor; at N = 1 they differ by round-off alone.
const CLEARLY: f64 = 0.99;

pub fn study() -> Study {
    Study::new(
        "parabolic-bowl",
        "Convergence with moving shores",
        |context, findings| {
            convergence(context, findings)?;
            profiles(context, findings)
        },
    )
}

fn convergence(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let meshes = &CELLS[..context.pick(4, 5, 5)];
    let (mut curves, mut rows, mut headline) = (Vec::new(), Vec::new(), Vec::new());
    for (scheme, independent) in LIMITERS.into_iter().zip(INDEPENDENT) {
        let base = TestRun::new(&cases::paper::parabolic_bowl::case()).scheme(scheme);
        let outcomes = context.run_all(grid(&base, 1..=4, meshes))?;
        findings.store_errors(&outcomes, Norm::L2Depth)?;
        let cubics = outcomes.iter().filter(|o| o.case.settings.degree == 3);
        for (outcome, expected) in cubics.zip(independent) {
            let name = outcome.key("l2_h (independent code)");
            let error = Norm::L2Depth.of(outcome)?;
            findings
                .by(Basis::Outside("a separate implementation of the paper"))
                .near(name, error, expected, INDEPENDENT_TOLERANCE);
        }
        for curve in findings.convergence(
            &format!("Error at T = 0.5 with {scheme}"),
            &outcomes,
            Norm::L2Depth,
        )? {
            findings
                .by(Basis::Outside("the paper, section 5.3"))
                .between(curve.key("fitted rate"), curve.fitted_rate(), [1.0, 2.0]);
            let row = Row::new()
                .with("scheme", scheme.to_string())
                .with("degree", curve.degree);
            rows.push(
                row.with("fitted_rate", Value::Rate(curve.fitted_rate()))
                    .with("paper_rate", "1 to 2"),
            );
            headline.push(curve.headline(scheme.name(), "1 to 2"));
            curves.push(curve);
        }
    }
    findings.headline(
        "Parabolic bowl: L2 error in h at T = 0.5, by cells",
        headline,
    );
    findings.table("Rates fitted to all meshes", rows);

    let [least, most] = range(curves.iter().map(Curve::fitted_rate));
    findings.claim(
        "The bowl converges at an order between 1 and 2",
        format!("fitted rates of {least:.2} to {most:.2}"),
        Verdict::of(
            curves
                .iter()
                .map(|curve| (1.0..=2.0).contains(&curve.fitted_rate())),
        ),
    );
    let (node, element) = curves.split_at(4);
    let low_degrees = (0..2).flat_map(|n| node[n].points.iter().zip(&element[n].points));
    let smaller: Vec<_> = low_degrees
        .map(|(node, element)| element[1] < CLEARLY * node[1])
        .collect();
    findings.claim(
        "In the bowl, element-wise limiting has the smaller error at low degree",
        format!("smaller in {} runs at N = 1 and 2", tally(&smaller)),
        Verdict::of(smaller),
    );
    let faster: Vec<_> = (0..4)
        .map(|n| CLEARLY * element[n].fitted_rate() > node[n].fitted_rate())
        .collect();
    findings.claim(
        "In the bowl, element-wise limiting converges slightly faster",
        format!("faster at {} degrees", tally(&faster)),
        Verdict::of(faster),
    );
    Ok(())
}

/// `[x, error in depth]` at each node.
fn depth_errors(frame: &Frame, exact_depth: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
    let nodes = frame.positions.iter().zip(&frame.nodes);
    nodes
        .map(|(&[x, _], node)| [x, node.h - exact_depth(x)])
        .collect()
}

/// The total variation of the error in depth from node to node: a measure of oscillation.
fn roughness(frame: &Frame, exact_depth: impl Fn(f64) -> f64) -> f64 {
    let errors = depth_errors(frame, exact_depth);
    errors
        .windows(2)
        .map(|pair| (pair[1][1] - pair[0][1]).abs())
        .sum()
}

fn profiles(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let base = TestRun::new(&cases::paper::parabolic_bowl::case())
        .end_time(1.0)
        .frames(&[1.0]);
    let meshes = &CELLS[..context.pick(2, 4, 4)];
    let runs = meshes
        .iter()
        .flat_map(|&cells| LIMITERS.map(|scheme| base.clone().cells(cells).scheme(scheme)));
    let outcomes = context.run_all(runs)?;
    let exact_depth = |x| cases::paper::parabolic_bowl::exact(x, 0.0, 1.0)[0];

    let (mut rows, mut smoother) = (Vec::new(), Vec::new());
    for pair in outcomes.chunks(2) {
        let variations = [0, 1].map(|k| roughness(&pair[k].frames[0], exact_depth));
        smoother.push(variations[1] < CLEARLY * variations[0]);
        for (outcome, variation) in pair.iter().zip(variations) {
            let error = Norm::L2Depth.of(outcome)?;
            findings.physical(outcome);
            findings.store(outcome.key("T=1 l2_h"), error);
            rows.push(
                outcome
                    .row()
                    .with("l2_h", error)
                    .with("error_variation", variation),
            );
        }
        let lines = [
            ("node-wise", &pair[0].frames[0]),
            ("element-wise", &pair[1].frames[0]),
        ];
        let caption = format!(
            "Surface and bed at T = 1, N = 3, {} cells",
            pair[0].case.cells
        );
        findings.figure(caption, || figures::profile(&lines, Some(&exact_depth)));
    }
    findings.figure(
        format!("The error in depth at T = 1, N = 3, {} cells", CELLS[1]),
        || {
            let line = |outcome: &std::sync::Arc<crate::Outcome>| {
                let errors = depth_errors(&outcome.frames[0], exact_depth);
                Series::line(outcome.case.settings.scheme.name(), errors)
            };
            Chart::new("", Axis::linear("x"), Axis::linear("error in h"))
                .all(outcomes[2..4].iter().map(line))
                .svg()
        },
    );
    findings.table("Error at T = 1, and its total variation", rows);
    findings.claim(
        "In the bowl, element-wise limiting gives smoother solutions",
        format!(
            "the error's total variation is smaller on {} meshes",
            tally(&smoother)
        ),
        Verdict::of(smoother),
    );
    Ok(())
}
