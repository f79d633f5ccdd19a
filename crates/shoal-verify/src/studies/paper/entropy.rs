//! Entropy conservation of the flux, and the entropy balance of the semi-discrete scheme.

use shoal::{Node, Operators, Scheme, Settings, Simulation, flux};
use shoal_mesh::Neighbour;

use crate::cases::stirred::{GRAVITY, channel};
use crate::framework::elements;
use crate::framework::norms::{conserved, largest};
use crate::framework::random::Random;
use crate::studies::common::{ROUND_OFF, imbalance};
use crate::studies::entropy_terms::{entropy_terms, pair_imbalance, production_terms};
use crate::{Basis, Context, Error, Findings, Row, Study, Verdict};

pub fn study() -> Study {
    Study::new(
        "entropy",
        "Entropy is conserved by the flux and removed only by the face penalty",
        run,
    )
}

/// `d (U_j - U_i)`, written out again here so that it checks the solver's.
fn penalty(own: Node, other: Node, s: [f64; 2]) -> [f64; 3] {
    let speed = |node: Node| {
        (node.hu * s[0] + node.hv * s[1]).abs() / node.h
            + s[0].hypot(s[1]) * (GRAVITY * node.h).sqrt()
    };
    let viscosity = speed(own).max(speed(other));
    [0, 1, 2].map(|k| viscosity * (conserved(&other)[k] - conserved(&own)[k]))
}

fn mirrored(node: Node, s: [f64; 2]) -> Node {
    let excess = 2.0 * (node.hu * s[0] + node.hv * s[1]) / (s[0] * s[0] + s[1] * s[1]);
    Node {
        hu: node.hu - excess * s[0],
        hv: node.hv - excess * s[1],
        ..node
    }
}

/// The terms of the entropy that the face penalties produce.
fn penalty_terms(simulation: &Simulation) -> Vec<f64> {
    let (mesh, operators, elements) = (
        simulation.mesh(),
        simulation.operators(),
        simulation.elements(),
    );
    let node = |element: usize, i: usize| {
        let local = elements
            .iter()
            .position(|&e| e as usize == element)
            .expect("one rank holds every element");
        simulation.state()[local * operators.node_count() + i]
    };
    let mut terms = Vec::new();
    for element in 0..mesh.element_count() {
        for (face, nodes) in operators.faces.iter().enumerate() {
            let (from, to) = (
                mesh.corners(element)[face],
                mesh.corners(element)[(face + 1) % 3],
            );
            let normal = match mesh.dimension() {
                1 => [2.0 * face as f64 - 1.0, 0.0],
                _ => [(to[1] - from[1]) / 2.0, (from[0] - to[0]) / 2.0],
            };
            for (k, &i) in nodes.iter().enumerate() {
                let (own, s) = (
                    node(element, i),
                    normal.map(|n| n * operators.face_weights[k] / 2.0),
                );
                let other = match mesh.neighbour(element, face) {
                    Neighbour::Element { element, face } => {
                        node(element, operators.faces[face][nodes.len() - 1 - k])
                    }
                    Neighbour::Boundary(_) => mirrored(own, s),
                };
                terms.extend(entropy_terms(own, penalty(own, other, s)));
            }
        }
    }
    terms
}

/// Entropy rates of a random, discontinuous state.
struct Balance {
    /// The high-order scheme's `dS/dt`.
    high_order: f64,
    /// What is left of it when the penalties' share is taken away, as an [`imbalance`].
    without_penalty: f64,
    /// The low-order scheme's `dS/dt`, on a flat bed.
    low_order: f64,
}

/// The entropy made inside the elements, where the face penalties do not act, as an [`imbalance`].
fn interior_production(simulation: &mut Simulation) -> Result<f64, Error> {
    let penalties = penalty_terms(simulation).into_iter().map(|term| -term);
    Ok(imbalance(penalties.chain(production_terms(simulation)?)))
}

/// That of the element-wise limiter on a flat bed, where thin films make it act.
fn limited_production(operators: &Operators, random: &mut Random) -> Result<f64, Error> {
    let mut simulation = channel(operators, Settings::new(Scheme::PaperElement, 1), 0.0)?;
    random.stir(&mut simulation, Random::film_or_deep)?;
    interior_production(&mut simulation)
}

fn balance(operators: &Operators, random: &mut Random) -> Result<Balance, Error> {
    let mut high = channel(operators, Settings::new(Scheme::HighOrder, 1), 0.3)?;
    let mut low = channel(operators, Settings::new(Scheme::LowOrder, 1), 0.0)?;
    random.stir(&mut high, Random::wet_node)?;
    random.stir(&mut low, Random::wet_node)?;
    Ok(Balance {
        high_order: production_terms(&mut high)?.iter().sum(),
        without_penalty: interior_production(&mut high)?.abs(),
        low_order: production_terms(&mut low)?.iter().sum(),
    })
}

fn run(_: &Context, findings: &mut Findings) -> Result<(), Error> {
    let mut random = Random(1);
    let worst = largest((0..10_000).map(|_| pair_imbalance(&mut random, flux::high_order)));
    let holds = findings.by(Basis::ROUND_OFF).at_most(
        "entropy made by a pair's flux, relative",
        worst,
        ROUND_OFF,
    );
    let measured = format!(
        "Tadmor's condition holds to {worst:.1e} on 10,000 random pairs, bed term included"
    );
    findings.claim(
        "The two-point flux conserves entropy",
        measured,
        Verdict::of([holds]),
    );

    let (mut rows, mut residuals, mut decays) = (Vec::new(), Vec::new(), Vec::new());
    for operators in elements::all() {
        let label = format!("{} N={}", operators.kind(), operators.degree);
        let Balance {
            high_order,
            without_penalty,
            low_order,
        } = balance(operators, &mut random)?;
        findings.by(Basis::ROUND_OFF).at_most(
            format!("{label} entropy rate without the penalty, relative"),
            without_penalty,
            ROUND_OFF,
        );
        decays.push(
            findings
                .by(Basis::Theory("the scheme is entropy stable"))
                .at_most(format!("{label} high-order entropy rate"), high_order, 0.0),
        );
        findings
            .by(Basis::Theory("the scheme is entropy stable"))
            .at_most(format!("{label} low-order entropy rate"), low_order, 0.0);
        residuals.push(without_penalty);
        let row = Row::new()
            .with("nodes", operators.kind())
            .with("degree", operators.degree);
        rows.push(
            row.with("without_penalty", without_penalty)
                .with("with_penalty", high_order)
                .with("low_order", low_order),
        );
    }
    findings.table(
        "dS/dt of random states; without the penalty, relative to its terms",
        rows,
    );
    findings.claim(
        "Without the face penalty the semi-discrete scheme conserves entropy",
        format!(
            "dS/dt less the penalties' share is at most {:.1e} of its terms",
            largest(residuals.clone())
        ),
        Verdict::of(residuals.iter().map(|&residual| residual <= ROUND_OFF)),
    );
    let measured = format!(
        "dS/dt is negative for {} random states",
        crate::studies::common::tally(&decays)
    );
    findings.claim(
        "With the face penalty it is entropy stable",
        measured,
        Verdict::of(decays),
    );
    limiter(findings, &mut random)
}

fn limiter(findings: &mut Findings, random: &mut Random) -> Result<(), Error> {
    let mut stable = Vec::new();
    for operators in elements::all() {
        let name = format!(
            "paper-element {} N={} entropy rate without the penalty, relative",
            operators.kind(),
            operators.degree
        );
        stable.push(
            findings
                .by(Basis::Theory("the scheme is entropy stable"))
                .at_most(name, limited_production(operators, random)?, ROUND_OFF),
        );
    }
    findings.claim(
        "Element-wise limiting keeps the scheme entropy stable",
        format!(
            "on a flat bed, dS/dt less the penalties' share is not positive for {} random states with thin films",
            crate::studies::common::tally(&stable)
        ),
        Verdict::of(stable),
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::framework::elements::for_any_seed;

    #[test]
    fn any_pair_conserves_entropy() {
        for_any_seed(512, |random, _| {
            assert!(pair_imbalance(random, flux::high_order).abs() <= ROUND_OFF)
        });
    }

    #[test]
    fn the_element_wise_limiter_makes_no_entropy_from_any_state() {
        for_any_seed(48, |random, operators| {
            assert!(limited_production(operators, random).unwrap() <= ROUND_OFF)
        });
    }

    #[test]
    fn only_the_penalty_changes_the_entropy_of_any_state() {
        for_any_seed(48, |random, operators| {
            let balance = balance(operators, random).unwrap();
            assert!(balance.without_penalty <= ROUND_OFF);
            assert!(balance.high_order < 0.0 && balance.low_order < 0.0);
        });
    }
}
