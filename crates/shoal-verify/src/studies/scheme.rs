//! The studies that any scheme can be put to, a user's own included. None rests on a stored value.

use shoal::{Node, Settings, Simulation};

use super::common::{ROUND_OFF, grid, imbalance};
use super::entropy_terms::{pair_imbalance, production_terms};
use crate::cases::{self, stirred};
use crate::framework::norms::largest;
use crate::framework::random::Random;
use crate::{Basis, Context, Error, Findings, Norm, Row, Study, TestCase, TestRun, Value, Verdict};

/// Still water may move by this much, in the L2 norm.
const STILL: f64 = 1e-12;

type Stir = fn(&mut Random, &mut Simulation) -> Result<(), Error>;
type Body = fn(&Settings, &Context, &mut Findings) -> Result<(), Error>;

/// Studies of the order, conservation, entropy, positivity and still water of the scheme that `settings`
/// choose, at each degree. Each fails if the scheme lacks its property, and enters that in the ledger.
pub fn of_scheme(settings: &Settings) -> Vec<Study> {
    let bodies: [(&str, &str, Body); 5] = [
        (
            "scheme-order",
            "The error in a smooth vortex falls at a rate above N",
            order,
        ),
        (
            "scheme-conservation",
            "Volume and momentum are conserved",
            conservation,
        ),
        ("scheme-entropy", "No entropy is made", entropy),
        ("scheme-positivity", "No depth becomes negative", positivity),
        ("scheme-still-water", "Still water stays still", still_water),
    ];
    let study = |(name, claim, body): (&str, &'static str, Body)| {
        let settings = settings.clone();
        Study::new(name, claim, move |context, findings| {
            body(&settings, context, findings).inspect_err(|error| {
                findings.claim(
                    claim,
                    format!("a run stopped: {error}"),
                    Verdict::DoesNotHold,
                )
            })
        })
    };
    bodies.map(study).into()
}

fn degrees(context: &Context) -> std::ops::RangeInclusive<usize> {
    1..=context.pick(2, 3, 4)
}

fn run_of(case: &TestCase, settings: &Settings) -> TestRun {
    TestRun::new(case).adjust(|own| own.clone_from(settings))
}

fn order(settings: &Settings, context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let meshes = context.pick(&[32, 64][..], &[16, 32, 64], &[32, 64, 128]);
    let vortex =
        run_of(&cases::paper::vortex::case(), settings).end_time(context.pick(0.05, 0.2, 0.5));
    let outcomes = context.run_all(grid(&vortex, degrees(context), meshes))?;
    let (mut rates, mut held) = (Vec::new(), Vec::new());
    for curve in findings.convergence("The vortex's error", &outcomes, Norm::L2All)? {
        held.push(
            findings
                .by(Basis::Theory("degree N gives at least order N"))
                .at_least(curve.key("rate"), curve.last_rate(), curve.degree as f64),
        );
        rates.push(format!("{:.2} at N = {}", curve.last_rate(), curve.degree));
    }
    findings.claim(
        "A smooth flow converges at a rate of at least N",
        format!("the vortex's rates are {}", rates.join(", ")),
        Verdict::of(held),
    );
    Ok(())
}

/// Random states on an interval and on irregular triangles, at each degree.
struct Trials<'a> {
    settings: &'a Settings,
    context: &'a Context,
    /// What the states are like, and what is measured of them.
    title: &'a str,
    hill_height: f64,
    stir: Stir,
}

impl<'a> Trials<'a> {
    fn new(
        settings: &'a Settings,
        context: &'a Context,
        title: &'a str,
        hill_height: f64,
        stir: Stir,
    ) -> Self {
        Self {
            settings,
            context,
            title,
            hill_height,
            stir,
        }
    }

    /// Checks that the worst of `measure` is round-off or less, and enters `claim`.
    fn judge(
        &self,
        findings: &mut Findings,
        claim: &str,
        measure: impl Fn(&mut Simulation) -> Result<f64, Error>,
    ) -> Result<(), Error> {
        let (mut random, mut rows, mut held, mut worst) =
            (Random(1), Vec::new(), Vec::new(), f64::NEG_INFINITY);
        let higher = |a: f64, b: f64| if a > b || a.is_nan() { a } else { b };
        for (dimension, degree) in [1, 2]
            .into_iter()
            .flat_map(|dimension| degrees(self.context).map(move |degree| (dimension, degree)))
        {
            let mut settings = self.settings.clone();
            settings.degree = degree;
            let operators = settings.operators(dimension)?;
            let mut simulation = stirred::channel(operators, settings, self.hill_height)?;
            let mut own = f64::NEG_INFINITY;
            for _ in 0..self.context.pick(4, 16, 64) {
                (self.stir)(&mut random, &mut simulation)?;
                own = higher(own, measure(&mut simulation)?);
            }
            held.push(findings.by(Basis::ROUND_OFF).at_most(
                format!("{} N={degree} {}", operators.kind(), self.title),
                own,
                ROUND_OFF,
            ));
            rows.push(
                Row::new()
                    .with("nodes", operators.kind())
                    .with("degree", degree)
                    .with("worst", own),
            );
            worst = higher(worst, own);
        }
        findings.table(format!("The {}", self.title), rows);
        findings.claim(
            claim,
            format!("the {} is at most {worst:.1e}", self.title),
            Verdict::of(held),
        );
        Ok(())
    }
}

/// Each node's mass, state and rate of change.
fn rates(simulation: &mut Simulation) -> Result<Vec<(f64, Node, [f64; 3])>, Error> {
    let (rates, n) = (
        simulation.rate_of_change()?,
        simulation.operators().node_count(),
    );
    Ok(rates
        .into_iter()
        .enumerate()
        .map(|(k, rate)| {
            (
                simulation.node_mass(k / n, k % n),
                simulation.state()[k],
                rate,
            )
        })
        .collect())
}

fn conservation(
    settings: &Settings,
    context: &Context,
    findings: &mut Findings,
) -> Result<(), Error> {
    // The channel is periodic along x, and its straight walls push only along y.
    let change = |field: usize| {
        move |simulation: &mut Simulation| {
            Ok(imbalance(
                rates(simulation)?
                    .iter()
                    .map(|(mass, _, rate)| mass * rate[field]),
            )
            .abs())
        }
    };
    Trials::new(
        settings,
        context,
        "relative change of volume in random wet and dry states",
        0.3,
        |random, own| random.stir(own, Random::any_node),
    )
    .judge(findings, "Volume is conserved", change(0))?;
    Trials::new(
        settings,
        context,
        "relative change of momentum in random wet states",
        0.0,
        |random, own| random.stir(own, Random::wet_node),
    )
    .judge(findings, "Momentum is conserved on a flat bed", change(1))
}

fn entropy(settings: &Settings, context: &Context, findings: &mut Findings) -> Result<(), Error> {
    let mut random = Random(1);
    let worst = largest(
        (0..10_000)
            .map(|_| pair_imbalance(&mut random, |g, i, j, s| settings.volume_flux(g, i, j, s))),
    );
    let holds = findings.by(Basis::ROUND_OFF).at_most(
        "entropy made by a pair's flux, relative",
        worst,
        ROUND_OFF,
    );
    findings.claim(
        "The two-point flux conserves entropy",
        format!(
            "Tadmor's condition is missed by {worst:.1e} on 10,000 random pairs, bed term included"
        ),
        Verdict::of([holds]),
    );
    let made = |simulation: &mut Simulation| Ok(imbalance(production_terms(simulation)?));
    Trials::new(
        settings,
        context,
        "relative gain of entropy in random wet states",
        0.3,
        |random, own| random.stir(own, Random::wet_node),
    )
    .judge(
        findings,
        "The scheme is entropy stable where it is wet",
        made,
    )?;
    Trials::new(
        settings,
        context,
        "relative gain of entropy in random states with films",
        0.0,
        |random, own| random.stir(own, Random::film_or_deep),
    )
    .judge(findings, "It stays so among films on a flat bed", made)?;
    // The faces' penalty can hide what is made within the elements.
    Trials::new(
        settings,
        context,
        "relative gain of entropy in random waves with no jump",
        0.0,
        Random::raise_waves,
    )
    .judge(
        findings,
        "It stays so where nothing jumps between elements",
        made,
    )
}

fn positivity(
    settings: &Settings,
    context: &Context,
    findings: &mut Findings,
) -> Result<(), Error> {
    // The solver raises a negative depth to zero, so the water that this makes is the measure.
    let made = |simulation: &mut Simulation| {
        let (before, held) = (
            simulation.summary(),
            simulation
                .state()
                .iter()
                .map(|node| node.h)
                .fold(0.0, f64::max),
        );
        simulation.step(before.time + 1.0)?;
        Ok(
            (simulation.summary().volume_clipped - before.volume_clipped)
                / (held * simulation.mesh().area()),
        )
    };
    let title =
        "relative volume made by raising negative depths, in a step from random wet and dry states";
    Trials::new(settings, context, title, 0.3, |random, own| {
        random.stir(own, Random::any_node)
    })
    .judge(
        findings,
        "A step from any state leaves no negative depth",
        made,
    )?;

    let dam =
        run_of(&cases::paper::dam_break::case(), settings).end_time(context.pick(0.02, 0.1, 0.5));
    let outcomes = context.run_all(grid(&dam, degrees(context), &[context.pick(6, 12, 24)]))?;
    let held: Vec<_> = outcomes
        .iter()
        .map(|outcome| findings.physical(outcome))
        .collect();
    let rows = outcomes.iter().map(|outcome| {
        outcome
            .row()
            .with("steps", outcome.summary.steps)
            .with("volume_clipped", outcome.summary.volume_clipped)
    });
    findings.table("A dam break onto dry ground", rows);
    let clipped = largest(
        outcomes
            .iter()
            .map(|outcome| outcome.summary.volume_clipped),
    );
    findings.claim(
        "A dam break onto dry ground keeps its volume with no negative depth",
        format!("raising depths to zero adds at most {clipped:.1e}"),
        Verdict::of(held),
    );
    Ok(())
}

fn still_water(
    settings: &Settings,
    context: &Context,
    findings: &mut Findings,
) -> Result<(), Error> {
    let (lake, mut rows) = (cases::paper::lake_at_rest::case(), Vec::new());
    // Few schemes manage the last, so it is only entered in the ledger.
    for (claim, case, cells, is_required) in [
        (
            "A lake over submerged hills stays at rest, on an irregular mesh",
            &cases::submerged_hills::case(),
            4,
            true,
        ),
        (
            "A lake stays at rest on a mesh that fits its shore",
            &lake,
            32,
            true,
        ),
        (
            "A lake stays at rest when its shore cuts through an element",
            &lake,
            20,
            false,
        ),
    ] {
        let mut errors = Vec::new();
        for run in grid(
            &run_of(case, settings).end_time(0.1),
            degrees(context),
            &[cells],
        ) {
            let error = match context.run(run.clone()) {
                Ok(outcome) => Norm::L2All
                    .of(&outcome)
                    .inspect(|&error| rows.push(outcome.row().with("l2_all", error)))?,
                Err(_) if !is_required => f64::INFINITY,
                Err(error) => return Err(error),
            };
            if is_required {
                findings.by(Basis::ROUND_OFF).at_most(
                    format!("{} l2_all", run.label()),
                    error,
                    STILL,
                );
            }
            errors.push(error);
        }
        findings.claim(
            claim,
            format!(
                "it moves by at most {}",
                Value::Number(largest(errors.clone()))
            ),
            Verdict::of(errors.iter().map(|&error| error <= STILL)),
        );
    }
    findings.table("Distance from the initial state", rows);
    Ok(())
}
