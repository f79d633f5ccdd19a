//! The generated kernels against the scalar oracle, and one thread against two.

use shoal::{Backend, Operators, Scheme, Settings};

use crate::cases::stirred::channel;
use crate::framework::elements;
use crate::framework::norms::{larger, largest};
use crate::framework::random::Draw;
use crate::framework::random::Random;
use crate::{Basis, Context, Error, Findings, Row, Study, TestRun, cases};

/// The backends add in different orders, and dividing by a thin film's depth magnifies that.
const TOLERANCE: f64 = 1e-11;

const STATES: [(&str, Draw); 3] = [
    ("wet", Random::wet_node),
    ("mixed", Random::any_node),
    ("dry", Random::dry_or_film),
];

pub fn study() -> Study {
    Study::new(
        "kernels",
        "The generated kernels agree with the scalar oracle, on any number of threads",
        run,
    )
}

/// The largest difference between the backends' `dU/dt`, as a share of its largest value.
fn distance(operators: &Operators, scheme: Scheme, seed: u64, draw: Draw) -> Result<f64, Error> {
    let rates = |backend| {
        let mut settings = Settings::new(scheme, 1);
        settings.backend = backend;
        let mut simulation = channel(operators, settings, 0.3)?;
        Random(seed).stir(&mut simulation, draw)?;
        Ok::<_, Error>(simulation.rate_of_change()?.concat())
    };
    let (generated, scalar) = (rates(Backend::Generated)?, rates(Backend::Scalar)?);
    Ok(largest(generated.iter().zip(&scalar).map(|(a, b)| a - b)) / largest(scalar))
}

/// The hash of a flood's state, on a mesh large enough for the threads to share.
fn hash_on(threads: usize, scheme: Scheme) -> Result<String, Error> {
    let case = match scheme {
        Scheme::HighOrder => cases::paper::sine_wave::case(),
        _ => cases::paper::collapsing_bump::case(),
    };
    let run = TestRun::new(&case).scheme(scheme).cells(24).end_time(0.005);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|cause| Error::Input(format!("cannot start threads: {cause}")))?;
    let summary = pool.install(|| run.finish())?.summary;
    Ok(format!("{:016x}", summary.state_hash))
}

fn run(_: &Context, findings: &mut Findings) -> Result<(), Error> {
    let mut rows = Vec::new();
    for &scheme in Scheme::ALL {
        let mut row = Row::new().with("scheme", scheme.name());
        // Without a limiter the scheme cannot run dry.
        let count = if scheme == Scheme::HighOrder { 1 } else { 3 };
        for (state, draw) in STATES.into_iter().take(count) {
            let mut worst = 0.0;
            for (seed, operators) in (0..).zip(elements::all()) {
                let name = format!(
                    "{scheme} {} N={} {state} state, generated against scalar",
                    operators.kind(),
                    operators.degree
                );
                let distance = distance(operators, scheme, seed, draw)?;
                findings
                    .by(Basis::ROUND_OFF)
                    .at_most(name, distance, TOLERANCE);
                worst = larger(worst, distance);
            }
            row = row.with(state, worst);
        }
        let (one, two) = (hash_on(1, scheme)?, hash_on(2, scheme)?);
        let name = format!("{scheme} N=3 cells=24 state hash on two threads");
        let is_same = findings.by(Basis::Theory("threads change no bit")).check(
            name,
            format!("{one}, as on one"),
            &two,
            one == two,
        );
        rows.push(row.with("two_threads", if is_same { "same bits" } else { "differ" }));
    }
    findings.table(
        "Relative difference in dU/dt on random states: the worst over all degrees and node families",
        rows,
    );
    Ok(())
}
