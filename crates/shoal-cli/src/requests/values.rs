//! The values that a request's settings may have, read as a user writes them.

use std::ops::RangeInclusive;

use shoal::{Family, Quadrature, Steps};
use shoal_text::suggestion;

/// A value, or why the text is not one.
pub type Parsed<T> = Result<T, String>;

fn whole_number(text: &str, range: RangeInclusive<usize>) -> Parsed<usize> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| {
        format!(
            "it must be a whole number from {} to {}",
            range.start(),
            range.end()
        )
    })
}

/// A polynomial degree.
pub fn degree(text: &str) -> Parsed<usize> {
    whole_number(text, 1..=4)
}

/// A number of cells along x.
pub fn cells(text: &str) -> Parsed<usize> {
    whole_number(text, 1..=100_000_000)
}

/// A number of meshes.
pub fn levels(text: &str) -> Parsed<usize> {
    whole_number(text, 2..=12)
}

/// A number of threads.
pub fn threads(text: &str) -> Parsed<usize> {
    whole_number(text, 1..=1024)
}

fn choice<T: Copy>(text: &str, all: &[T], name: fn(T) -> &'static str) -> Parsed<T> {
    let found = all.iter().copied().find(|&choice| name(choice) == text);
    found.ok_or_else(|| suggestion(text, all.iter().copied().map(name)))
}

/// The nodes on a triangle's edges.
pub fn family(text: &str) -> Parsed<Family> {
    choice(text, &Family::ALL, Family::name)
}

/// A triangle's rule.
pub fn quadrature(text: &str) -> Parsed<Quadrature> {
    choice(text, Quadrature::ALL, Quadrature::name)
}

/// A kind of step.
pub fn steps(text: &str) -> Parsed<Steps> {
    choice(text, Steps::ALL, Steps::name)
}

/// A SIMD width.
pub fn lanes(text: &str) -> Parsed<usize> {
    let count = text.parse().ok().filter(|count| [1, 4, 8].contains(count));
    count.ok_or_else(|| "it must be 1, 4 or 8".to_owned())
}

/// A time in seconds.
pub fn time(text: &str) -> Parsed<f64> {
    let time = text
        .parse()
        .ok()
        .filter(|time| (0.0..f64::INFINITY).contains(time));
    time.ok_or_else(|| "it must be a number of seconds, 0 or more".to_owned())
}
