//! Positivity and conservation of the low-order scheme and the limiters, on random wet and dry
//! states.

use shoal::{Node, Operators, Scheme, Settings, flux};
use shoal_operators::Matrix;

use crate::cases::stirred::{GRAVITY, channel};
use crate::framework::elements;
use crate::framework::norms::{conserved, larger, largest};
use crate::framework::random::Draw;
use crate::framework::random::Random;
use crate::studies::common::{ROUND_OFF, imbalance};
use crate::{Basis, Context, Error, Findings, Frame, Row, Study, Verdict};

const SCHEMES: [Scheme; 4] = [
    Scheme::LowOrder,
    Scheme::PaperNode,
    Scheme::PaperElement,
    Scheme::Shoreline,
];

pub fn study() -> Study {
    Study::new(
        "limiting",
        "Positivity and conservation on random wet and dry states",
        run,
    )
}

/// How far `Σ l_ij A_ij` over one element is from zero, for a random state on a flat bed and random
/// symmetric `l_ij`: the worst of mass and momenta.
fn blend_imbalance(operators: &Operators, random: &mut Random) -> f64 {
    let nodes: Vec<Node> = (0..operators.node_count())
        .map(|_| random.wet_node(0.0))
        .collect();
    let antidiffusion = |i: usize, j: usize| {
        let skew = |matrices: [Matrix; 2]| matrices.map(|q| (q[i][j] - q[j][i]) / 2.0);
        let (low, high) = (
            skew([operators.sparse.q_r, operators.sparse.q_s]),
            skew([operators.q_r, operators.q_s]),
        );
        let (a, b) = (nodes[i], nodes[j]);
        let (f_low, f_high) = (
            flux::low_order(GRAVITY, a, b, low),
            flux::high_order(GRAVITY, a, b, high),
        );
        // The solver's pairs leave out the node's own pressure, `g h_i² s`; the paper's do not.
        let own = [0.0, low[0] - high[0], low[1] - high[1]].map(|s| GRAVITY * a.h * a.h * s);
        [0, 1, 2].map(|k| f_low[k] - f_high[k] + own[k])
    };
    let mut terms = Vec::new();
    for (i, j) in (0..nodes.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let share = random.between(0.0, 1.0);
        terms.extend([antidiffusion(i, j), antidiffusion(j, i)].map(|a| a.map(|a| share * a)));
    }
    let size = largest(terms.iter().flatten().copied());
    largest([0, 1, 2].map(|k| terms.iter().map(|term| term[k]).sum::<f64>() / size))
}

/// The volume that the solver had to add in three steps to keep a random state's depth from falling
/// below zero. For a positivity-preserving scheme that is round-off.
fn volume_clipped(
    operators: &Operators,
    scheme: Scheme,
    random: &mut Random,
) -> Result<f64, Error> {
    let mut simulation = channel(operators, Settings::new(scheme, 1), 0.3)?;
    random.stir(&mut simulation, Random::any_node)?;
    (0..3).try_for_each(|_| simulation.step(1.0))?;
    Ok(simulation.summary().volume_clipped.abs())
}

/// The relative change in the total of one conserved variable, over one step from a random state on
/// a flat bed.
fn drift(
    operators: &Operators,
    scheme: Scheme,
    random: &mut Random,
    (variable, draw): (usize, Draw),
) -> Result<f64, Error> {
    let mut simulation = channel(operators, Settings::new(scheme, 1), 0.0)?;
    random.stir(&mut simulation, draw)?;
    let before = Frame::of(&simulation);
    simulation.step(1.0)?;
    let after = Frame::of(&simulation);
    let amounts = |i: usize| {
        [(&after, 1.0), (&before, -1.0)]
            .map(|(frame, sign)| sign * frame.masses[i] * conserved(&frame.nodes[i])[variable])
    };
    Ok(imbalance((0..after.nodes.len()).flat_map(amounts)).abs())
}

/// The drifts in volume and in x-momentum. The channel's walls push along y only.
fn drifts(operators: &Operators, scheme: Scheme, random: &mut Random) -> Result<[f64; 2], Error> {
    Ok([
        drift(operators, scheme, random, (0, Random::any_node))?,
        drift(operators, scheme, random, (1, Random::film_or_deep))?,
    ])
}

fn conservation(findings: &mut Findings, random: &mut Random) -> Result<(), Error> {
    let mut rows = Vec::new();
    for scheme in SCHEMES {
        let mut worst = [0.0; 2];
        for operators in elements::all() {
            let label = format!(
                "{scheme} {} N={} random state",
                operators.kind(),
                operators.degree
            );
            let [volume, momentum] = drifts(operators, scheme, random)?;
            findings.by(Basis::ROUND_OFF).at_most(
                format!("{label} volume drift"),
                volume,
                ROUND_OFF,
            );
            findings.by(Basis::ROUND_OFF).at_most(
                format!("{label} momentum drift"),
                momentum,
                ROUND_OFF,
            );
            worst = [larger(worst[0], volume), larger(worst[1], momentum)];
        }
        if scheme == Scheme::LowOrder {
            findings.claim(
                "The low-order scheme is conservative",
                format!(
                    "on a flat bed, a step from a random state keeps mass and momentum to {:.1e}",
                    largest(worst)
                ),
                Verdict::of([largest(worst) <= ROUND_OFF]),
            );
        }
        let row = Row::new()
            .with("scheme", scheme.name())
            .with("volume_drift", worst[0]);
        rows.push(row.with("momentum_drift", worst[1]));
    }
    findings.table(
        "One step from a random state on a flat bed: the worst over all degrees and node families",
        rows,
    );
    Ok(())
}

/// Which nodes of two periodic intervals exchange a flux. Both schemes have the same flux on a
/// face, so the correction `A` stays inside an element.
fn draw_couplings(findings: &mut Findings, operators: &Operators) {
    let n = operators.node_count();
    let (high, low) = (operators.q_r, operators.sparse.q_r);
    let matrices = [
        ("high-order fluxes", [1.0, 0.0], 1.0),
        ("low-order fluxes", [0.0, 1.0], 1.0),
        ("correction A", [-1.0, 1.0], 0.0),
    ];
    for (name, [of_high, of_low], on_face) in matrices {
        let entry = |i: usize, j: usize| match (i / n == j / n, i % n, j % n) {
            (true, i, j) if i != j => of_high * high[i][j] + of_low * low[i][j],
            (false, i, j) if i.abs_diff(j) == n - 1 => on_face,
            _ => 0.0,
        };
        let row = |i| (0..2 * n).map(|j| entry(i, j)).collect::<Vec<_>>();
        findings.figure(format!("The {name} on two periodic intervals"), || {
            shoal_plot::sparsity("", &(0..2 * n).map(row).collect::<Vec<_>>()).svg()
        });
    }
}

fn run(_: &Context, findings: &mut Findings) -> Result<(), Error> {
    let mut random = Random(2);
    let (mut imbalances, mut positive) = (Vec::new(), Vec::new());
    for operators in elements::all() {
        let label = format!("{} N={}", operators.kind(), operators.degree);
        let worst = largest((0..10).map(|_| blend_imbalance(operators, &mut random)));
        findings.by(Basis::ROUND_OFF).at_most(
            format!("{label} Σ l_ij A_ij, relative"),
            worst,
            ROUND_OFF,
        );
        imbalances.push(worst);
        for scheme in SCHEMES {
            let clipped = volume_clipped(operators, scheme, &mut random)?;
            let holds = findings.by(Basis::ROUND_OFF).at_most(
                format!("{scheme} {label} negative volume clipped"),
                clipped,
                ROUND_OFF,
            );
            positive.extend((scheme == Scheme::LowOrder).then_some(holds));
        }
    }
    findings.claim(
        "Limiting is conservative for any symmetric l_ij",
        format!(
            "on a flat bed, mass and momentum balance to {:.1e} for random l_ij",
            largest(imbalances.clone())
        ),
        Verdict::of(imbalances.iter().map(|&imbalance| imbalance <= ROUND_OFF)),
    );
    findings.claim(
        "The low-order scheme keeps the depth non-negative",
        format!(
            "for {} random wet and dry states, with the step bounded by m_i / Σ d_ij",
            crate::studies::common::tally(&positive)
        ),
        Verdict::of(positive),
    );
    if let Some(quadratic) = shoal_operators::interval(2) {
        draw_couplings(findings, quadratic);
    }
    conservation(findings, &mut random)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::framework::elements::for_any_seed;

    #[test]
    fn any_symmetric_blend_is_conservative() {
        for_any_seed(96, |random, operators| {
            assert!(blend_imbalance(operators, random) <= ROUND_OFF)
        });
    }

    #[test]
    fn a_step_of_the_papers_schemes_conserves_any_state() {
        for_any_seed(32, |random, operators| {
            for scheme in crate::studies::common::PAPER_SCHEMES {
                assert!(largest(drifts(operators, scheme, random).unwrap()) <= ROUND_OFF);
            }
        });
    }

    #[test]
    fn a_low_order_step_keeps_any_depth_non_negative() {
        for_any_seed(96, |random, operators| {
            assert!(volume_clipped(operators, Scheme::LowOrder, random).unwrap() <= ROUND_OFF)
        });
    }
}
