//! Fluxes in closed form, measured as what one stage does to a piecewise constant state. A first-order
//! flux can be a few percent wrong and still converge as well as it ever does.

use shoal::{Boundary, Field, Mesh, Node, Problem, Scheme, Settings, Simulation, flux};

use crate::cases::common::GRAVITY;
use crate::framework::norms::largest;
use crate::framework::random::Random;
use crate::{Basis, Error, Findings, Row, Study, Tolerance};

const ROUND_OFF: Tolerance = Tolerance::Absolute(1e-9);

pub fn study() -> Study {
    let about = "The low-order flux and each boundary's flux, against their closed forms";
    Study::new("fluxes", about, |_, findings| {
        low_order(findings);
        let mut rows = Vec::new();
        for (name, measured, exact) in [interior()?, boundaries()?].concat() {
            findings
                .by(Basis::ROUND_OFF)
                .near(name, measured, exact, ROUND_OFF);
            rows.push(
                Row::new()
                    .with("flux", name)
                    .with("exact", exact)
                    .with("measured", measured),
            );
        }
        findings.table("What one stage moves in a second", rows);
        Ok(())
    })
}

/// The part of the paper's flux that is odd in `s` is the mean of the two physical ones.
fn low_order(findings: &mut Findings) {
    let mut random = Random(7);
    let miss = |_| {
        let ([a, b], s) = (
            random.vector().map(|bed| random.wet_node(bed)),
            random.vector(),
        );
        let physical = |node: Node| {
            let (carried, [u, v]) = (node.hu * s[0] + node.hv * s[1], node.velocity());
            let pressure = 0.5 * GRAVITY * (node.h * node.h - a.h * a.h + a.h * (b.bed - a.bed));
            [
                carried,
                carried * u + pressure * s[0],
                carried * v + pressure * s[1],
            ]
        };
        let [forth, back] = [s, s.map(|part| -part)].map(|s| flux::low_order(GRAVITY, a, b, s));
        largest((0..3).map(|k| 0.5 * (forth[k] - back[k]) - physical(a)[k] - physical(b)[k]))
    };
    let worst = largest((0..100).map(miss));
    findings
        .by(Basis::ROUND_OFF)
        .near("the low-order flux's central part", worst, 0.0, ROUND_OFF);
}

fn channel() -> Result<Problem, Error> {
    Ok(Problem::new(Mesh::interval([0.0, 4.0], 4)?))
}

/// The rates of change of volume and momentum at the nodes left of `end`. `state` replaces the
/// initial one, which open boundaries remember.
fn rates(
    problem: &Problem,
    scheme: Scheme,
    state: Option<[f64; 2]>,
    end: f64,
) -> Result<[f64; 2], Error> {
    let mut simulation = Simulation::new(problem, &Settings::new(scheme, 2))?;
    if let Some([h, u]) = state {
        let nodes = vec![
            Node {
                h,
                hu: h * u,
                ..Node::default()
            };
            simulation.state().len()
        ];
        simulation.restore(&nodes, simulation.progress())?;
    }
    let (rates, n) = (
        simulation.rate_of_change()?,
        simulation.operators().node_count(),
    );
    let chosen = || (0..rates.len()).filter(|i| simulation.node_position(i / n, i % n)[0] < end);
    Ok([0, 1].map(|k| {
        chosen()
            .map(|i| rates[i][k] * simulation.node_mass(i / n, i % n))
            .sum()
    }))
}

type Measured = Vec<(&'static str, f64, f64)>;

fn interior() -> Result<Measured, Error> {
    let step = |at: f64, left: f64, right: f64| {
        Field::of_space(move |x, _| if x < at { left } else { right })
    };
    let jump = rates(
        &channel()?.depth(step(1.7, 2.0, 1.0)),
        Scheme::LowOrder,
        None,
        1.7,
    )?;
    let current = rates(
        &channel()?.depth(1.0).velocity(0.5, 0.0),
        Scheme::Shoreline,
        None,
        5.0,
    )?;
    let ledge = channel()?
        .bed(step(2.0, 1.0, 0.0))
        .depth(step(2.0, 0.1, 0.0));
    let ledge = rates(&ledge, Scheme::Shoreline, None, 5.0)?;
    Ok(vec![
        (
            "Rusanov's volume across a jump",
            jump[0],
            -0.5 * (2.0 * GRAVITY).sqrt(),
        ),
        (
            "Rusanov's momentum at two walls",
            current[1],
            -(0.5 + GRAVITY.sqrt()),
        ),
        (
            "a wall's and a ledge's push on a sheet",
            ledge[1],
            GRAVITY * 0.1 * (0.05 + 1.0),
        ),
    ])
}

fn boundaries() -> Result<Measured, Error> {
    let (c, raised) = (GRAVITY.sqrt(), (1.2 * GRAVITY).sqrt());
    let at_left = |condition, [h, u]: [f64; 2], later| {
        rates(
            &channel()?
                .depth(h)
                .velocity(u, 0.0)
                .boundary("left", condition),
            Scheme::Shoreline,
            later,
            1.9,
        )
    };
    let brink = at_left(Boundary::Overfall, [1.0, 0.0], None)?;
    let inlet = at_left(Boundary::Discharge { rate: c.into() }, [0.0; 2], None)?;
    // Each of these states is the one that its boundary sends in, so nothing changes.
    let wave = at_left(
        Boundary::Wave {
            surface: 1.2.into(),
        },
        [1.0, 0.0],
        Some([1.2, 2.0 * (raised - c)]),
    )?;
    let torrent = at_left(Boundary::Open, [1.0, 2.0 * c], None)?;
    let choked = at_left(
        Boundary::Level {
            surface: 1.0.into(),
        },
        [1.0, c],
        None,
    )?;
    Ok(vec![
        ("Ritter's volume over a brink", brink[0], -8.0 / 27.0 * c),
        (
            "Ritter's momentum over a brink",
            brink[1],
            (8.0 / 27.0 - 0.5) * GRAVITY,
        ),
        (
            "critical momentum into a dry inlet",
            inlet[1],
            1.5 * GRAVITY,
        ),
        ("the change behind an incident wave", largest(wave), 0.0),
        (
            "the change in a supercritical open inflow",
            largest(torrent),
            0.0,
        ),
        (
            "the change in a choked inflow at a held level",
            largest(choked),
            0.0,
        ),
    ])
}
