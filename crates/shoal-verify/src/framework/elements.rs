//! Every reference element, and the settings that choose it.

use shoal::{Family, Operators, Settings};
use shoal_operators::{enriched, interval, triangle};

/// The paper's triangles of one family, by degree.
pub fn triangles(family: Family) -> impl Iterator<Item = &'static Operators> {
    (1..=4).filter_map(move |degree| triangle(degree, family))
}

/// The operators of every degree on the interval and on each kind of triangle.
pub fn all() -> impl Iterator<Item = &'static Operators> {
    (1..=4)
        .filter_map(interval)
        .chain(Family::ALL.into_iter().flat_map(triangles))
        .chain((1..=4).filter_map(enriched))
}

/// Makes `settings` choose these operators.
pub fn choose(settings: &mut Settings, operators: &Operators) {
    settings.degree = operators.degree;
    if operators.dimension == 2 {
        settings.family = Some(operators.family);
        settings.quadrature = Some(operators.quadrature);
    }
}

/// A seeded property test over random generators and reference elements.
#[cfg(test)]
pub fn for_any_seed(
    cases: u32,
    property: impl Fn(&mut crate::framework::random::Random, &'static Operators),
) {
    use proptest::test_runner::{Config, RngSeed, TestRunner};

    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let elements: Vec<_> = all().collect();
    let outcome =
        TestRunner::new(config).run(&(0..u64::MAX, 0..elements.len()), |(seed, element)| {
            property(
                &mut crate::framework::random::Random(seed),
                elements[element],
            );
            Ok(())
        });
    outcome.unwrap();
}
