//! Parsers for the values of flags.

use std::ops::RangeInclusive;

use shoal::{Family, Quadrature, Steps};
use shoal_text::suggestion;

type Parsed<T> = Result<T, String>;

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

pub(crate) fn degree(text: &str) -> Parsed<usize> {
    whole_number(text, 1..=4)
}

pub(crate) fn cells(text: &str) -> Parsed<usize> {
    whole_number(text, 1..=100_000_000)
}

pub(crate) fn levels(text: &str) -> Parsed<usize> {
    whole_number(text, 2..=12)
}

pub(crate) fn threads(text: &str) -> Parsed<usize> {
    whole_number(text, 1..=1024)
}

fn choice<T: Copy>(text: &str, all: &[T], name: fn(T) -> &'static str) -> Parsed<T> {
    let found = all.iter().copied().find(|&choice| name(choice) == text);
    found.ok_or_else(|| suggestion(text, all.iter().copied().map(name)))
}

pub(crate) fn family(text: &str) -> Parsed<Family> {
    choice(text, &Family::ALL, Family::name)
}

pub(crate) fn quadrature(text: &str) -> Parsed<Quadrature> {
    choice(text, Quadrature::ALL, Quadrature::name)
}

pub(crate) fn steps(text: &str) -> Parsed<Steps> {
    choice(text, Steps::ALL, Steps::name)
}

pub(crate) fn lanes(text: &str) -> Parsed<usize> {
    let count = text.parse().ok().filter(|count| [1, 4, 8].contains(count));
    count.ok_or_else(|| "it must be 1, 4 or 8".to_owned())
}

pub(crate) fn time(text: &str) -> Parsed<f64> {
    let time = text
        .parse()
        .ok()
        .filter(|time| (0.0..f64::INFINITY).contains(time));
    time.ok_or_else(|| "it must be a number of seconds, 0 or more".to_owned())
}
