//! The identities of the summation-by-parts operators, on the constants as the solver sees them.

use shoal_operators::{Family, Matrix, Operators, Quadrature, triangle};

use crate::framework::elements::{self, triangles};
use crate::framework::figures;
use crate::framework::norms::range;
use crate::framework::norms::{fine_rule, largest};
use crate::studies::common::tally;
use crate::{Basis, Context, Error, Findings, Row, Study, Tolerance, Value, Verdict};

const TOLERANCE: f64 = 1e-13;

/// The smallest weight of each published rule, N = 1..4: Chen and Shu (2017) for Legendre edges,
/// Wu, Kubatko and Chan (2021) for Lobatto. The enriched rules' are from a separate implementation.
const SMALLEST_WEIGHTS: [[f64; 4]; 3] = [
    [0.333333, 0.083333, 0.030198, 0.013203],
    [0.333333, 0.033333, 0.014699, 0.007532],
    [0.1, 0.025045, 0.009130, 0.004362],
];

pub fn study() -> Study {
    Study::new(
        "operators",
        "Quadrature and summation-by-parts identities",
        run,
    )
}

/// The exponents of `rᵃ sᵇ` up to `degree`.
fn monomials(operators: &Operators, degree: usize) -> impl Iterator<Item = [i32; 2]> {
    let (degree, is_plane) = (degree as i32, operators.dimension == 2);
    (0..=degree).flat_map(move |a| (0..=if is_plane { degree - a } else { 0 }).map(move |b| [a, b]))
}

fn at_nodes(operators: &Operators, [a, b]: [i32; 2]) -> Vec<f64> {
    operators
        .r
        .iter()
        .zip(operators.s)
        .map(|(r, s)| r.powi(a) * s.powi(b))
        .collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The largest entry of `Q + Qᵀ - B`.
fn by_parts(operators: &Operators, matrices: [Matrix; 2]) -> f64 {
    let n = operators.node_count();
    largest(
        matrices
            .into_iter()
            .zip([operators.b_r, operators.b_s])
            .flat_map(|(q, b)| {
                (0..n).flat_map(move |i| {
                    (0..n).map(move |j| q[i][j] + q[j][i] - if i == j { b[i] } else { 0.0 })
                })
            }),
    )
}

/// The largest error of `W⁻¹Q` on the monomials of degree `N`.
fn derivatives(operators: &Operators) -> f64 {
    let error = |exponents: [i32; 2], axis: usize| {
        let mut lowered = exponents;
        lowered[axis] = (lowered[axis] - 1).max(0);
        let (values, slopes) = (at_nodes(operators, exponents), at_nodes(operators, lowered));
        let q = [operators.q_r, operators.q_s][axis];
        largest((0..q.len()).map(|i| {
            dot(q[i], &values) / operators.weights[i] - f64::from(exponents[axis]) * slopes[i]
        }))
    };
    largest(monomials(operators, operators.degree).flat_map(|m| [error(m, 0), error(m, 1)]))
}

/// The largest error in integrating the monomials of degree `2N - 1`, or `2N` if enriched.
fn quadrature(operators: &Operators) -> f64 {
    let rule = fine_rule(operators);
    let degree = 2 * operators.degree - usize::from(operators.quadrature == Quadrature::Paper);
    largest(monomials(operators, degree).map(|[a, b]| {
        let exact: f64 = rule
            .iter()
            .map(|([r, s], weight)| 2.0 * weight * r.powi(a) * s.powi(b))
            .sum();
        dot(operators.weights, &at_nodes(operators, [a, b])) - exact
    }))
}

/// How far the shoreline scheme's operators are from those of the triangle turned by a corner, or
/// mirrored. These two generate all six symmetries.
fn asymmetry(operators: &Operators) -> f64 {
    type Map = fn([f64; 2]) -> [f64; 2];
    // How each moves a point, and a normal.
    let symmetries: [[Map; 2]; 2] = [
        [|[r, s]| [-1.0 - r - s, r], |[r, s]| [-s, r - s]],
        [|[r, s]| [s, r]; 2],
    ];
    let (n, low) = (operators.node_count(), &operators.symmetric);
    let point = |i: usize| [operators.r[i], operators.s[i]];
    let entry = |i: usize, j: usize| [low.q_r[i][j], low.q_s[i][j]];
    let gap = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
    largest(symmetries.map(|[moved, turned]| {
        let image = |i| (0..n).find(|&j| gap(point(j), moved(point(i))) < 1e-12);
        let mismatch = |i, j| Some(gap(entry(image(i)?, image(j)?), turned(entry(i, j))));
        largest((0..n * n).map(|k| mismatch(k / n, k % n).unwrap_or(f64::NAN)))
    }))
}

/// How many of `count` nodes can be reached from the first.
fn reachable(count: usize, is_joined: impl Fn(usize, usize) -> bool) -> usize {
    let mut reached = vec![0];
    while let Some(next) =
        (0..count).find(|j| !reached.contains(j) && reached.iter().any(|&i| is_joined(i, *j)))
    {
        reached.push(next);
    }
    reached.len()
}

/// The radius of a node's neighbourhood at α = 1.
fn reach(operators: &Operators, node: usize) -> f64 {
    operators.weights[node].powf(0.25)
}

/// Whether the paper's own rule, that each of two nodes must reach the other, joins all the nodes.
fn is_connected_as_printed(operators: &Operators) -> bool {
    let Operators { r, s, .. } = operators;
    let is_joined = |i: usize, j: usize| {
        (r[i] - r[j]).hypot(s[i] - s[j]) <= reach(operators, i).min(reach(operators, j))
    };
    reachable(r.len(), is_joined) == r.len()
}

fn examine(operators: &Operators, findings: &mut Findings) -> Row {
    let label = format!("{} N={}", operators.kind(), operators.degree);
    let lows = [&operators.sparse, &operators.wide, &operators.symmetric];
    let pairs = [
        [operators.q_r, operators.q_s],
        [lows[0].q_r, lows[0].q_s],
        [lows[1].q_r, lows[1].q_s],
        [lows[2].q_r, lows[2].q_s],
    ];
    let low_rows = pairs[1..].iter().flatten().copied().flatten();
    let residuals = [
        (
            "by_parts",
            "Q + Qᵀ - B",
            largest(pairs.map(|pair| by_parts(operators, pair))),
        ),
        (
            "derivatives",
            "derivatives of degree N",
            derivatives(operators),
        ),
        ("quadrature", "quadrature", quadrature(operators)),
        (
            "low_row_sums",
            "Q^L 1",
            largest(low_rows.map(|row| row.iter().sum())),
        ),
    ];

    let (n, [least_weight, _]) = (
        operators.node_count(),
        range(operators.weights.iter().copied()),
    );
    findings
        .by(Basis::Theory("a mass matrix must be positive"))
        .check(
            format!("{label} least weight"),
            "above 0",
            format!("{least_weight:.6}"),
            least_weight > 0.0,
        );
    if operators.dimension == 2 {
        let published = SMALLEST_WEIGHTS[usize::from(operators.family == Family::Lobatto)
            + usize::from(operators.quadrature == Quadrature::Enriched)][operators.degree - 1];
        findings.by(Basis::ROUND_OFF).at_most(
            format!("{label} asymmetry of the shoreline operators"),
            asymmetry(operators),
            TOLERANCE,
        );
        findings.by(Basis::Outside("the published rule")).near(
            format!("{label} least weight (published)"),
            least_weight,
            published,
            Tolerance::Absolute(1e-6),
        );
    }
    for (graph, low) in ["sparse", "wide", "symmetric"].into_iter().zip(lows) {
        findings
            .by(Basis::Theory("the graph must be connected"))
            .at_least(
                format!("{label} nodes joined by the {graph} graph"),
                reachable(n, |i, j| low.q_r[i][j] != 0.0 || low.q_s[i][j] != 0.0) as f64,
                n as f64,
            );
    }

    let mut row = Row::new()
        .with("nodes", operators.kind())
        .with("degree", operators.degree)
        .with("count", n)
        .with("least_weight", least_weight)
        .with_some(
            "alpha",
            (operators.dimension == 2).then_some(Value::Rate(lows[0].alpha)),
        )
        .with("edges", lows[0].edges.len())
        .with("shoreline_edges", lows[2].edges.len());
    for (column, identity, residual) in residuals {
        findings
            .by(Basis::ROUND_OFF)
            .at_most(format!("{label} {identity}"), residual, TOLERANCE);
        row = row.with(column, residual);
    }
    row
}

fn run(_: &Context, findings: &mut Findings) -> Result<(), Error> {
    let rows: Vec<_> = elements::all()
        .map(|operators| examine(operators, findings))
        .collect();
    findings.table(
        "The operators, and the largest residual of each identity",
        rows,
    );

    let all_triangles = || Family::ALL.into_iter().flat_map(triangles);
    let connected: Vec<_> = all_triangles().map(is_connected_as_printed).collect();
    let relaxed: Vec<_> = all_triangles().map(|o| o.sparse.alpha == 1.0).collect();
    findings.claim(
        "α = 1 gives a connected graph, which the low-order operators need",
        format!(
            "{} are connected; {} if one node's reach suffices for an edge, and then all by α = {}",
            tally(&connected),
            tally(&relaxed),
            largest(all_triangles().map(|o| o.sparse.alpha))
        ),
        Verdict::of(connected),
    );

    for operators in all_triangles() {
        let (name, alpha) = (operators.family.name(), operators.sparse.alpha);
        let caption = format!(
            "Nodes by weight, and graph: {name}, N = {}, α = {alpha}",
            operators.degree
        );
        findings.figure(caption, || figures::graph(operators, &operators.sparse));
    }
    if let Some(cubic) = triangle(3, Family::Legendre) {
        draw_appendix_a(cubic, findings);
    }
    Ok(())
}

fn draw_appendix_a(cubic: &Operators, findings: &mut Findings) {
    for (place, node) in [("an inner", cubic.node_count() - 1), ("an edge", 1)] {
        findings.figure(format!("The reach of {place} node at α = 1"), || {
            figures::neighbourhood(cubic, node, reach(cubic, node))
        });
    }
    findings.figure("The wide graph: legendre, N = 3, α = 2.25", || {
        figures::graph(cubic, &cubic.wide)
    });
    for low in [&cubic.sparse, &cubic.wide] {
        let caption = format!(
            "Non-zeros of the low-order operators: legendre, N = 3, α = {}",
            low.alpha
        );
        findings.figure(caption, || figures::sparsity(low));
    }
}
