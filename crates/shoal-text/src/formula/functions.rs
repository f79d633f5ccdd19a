//! The functions and operators that formulas may use.

use num_dual::{Dual64, DualNum};

use super::Step::{self, Binary, Select, Unary};

/// A function whose derivative the dual numbers know.
macro_rules! smooth {
    ($name:ident) => {
        Unary(f64::$name, |a| a.$name())
    };
}

/// A function that is constant between its jumps.
const fn stepwise(function: fn(f64) -> f64) -> Step {
    Unary(function, |_| Dual64::from(0.0))
}

const fn test(function: fn(f64, f64) -> f64) -> Step {
    Binary(function, |_, _| Dual64::from(0.0))
}

/// A constant power has a derivative at a negative base too.
fn power(base: Dual64, exponent: Dual64) -> Dual64 {
    match exponent.eps {
        0.0 => base.powf(exponent.re),
        _ => base.powd(exponent),
    }
}

pub(super) const FUNCTIONS: &[(&str, Step)] = &[
    ("if", Select),
    (
        "min",
        Binary(f64::min, |a, b| if a.re <= b.re { a } else { b }),
    ),
    (
        "max",
        Binary(f64::max, |a, b| if a.re >= b.re { a } else { b }),
    ),
    ("abs", Unary(f64::abs, |a| a * a.re.signum())),
    ("sqrt", smooth!(sqrt)),
    ("exp", smooth!(exp)),
    ("ln", smooth!(ln)),
    ("log10", smooth!(log10)),
    ("sin", smooth!(sin)),
    ("cos", smooth!(cos)),
    ("tan", smooth!(tan)),
    ("asin", smooth!(asin)),
    ("acos", smooth!(acos)),
    ("atan", smooth!(atan)),
    ("atan2", Binary(f64::atan2, |a, b| a.atan2(b))),
    ("sinh", smooth!(sinh)),
    ("cosh", smooth!(cosh)),
    ("tanh", smooth!(tanh)),
    ("sech", Unary(|a| a.cosh().recip(), |a| a.cosh().recip())),
    ("asinh", smooth!(asinh)),
    ("acosh", smooth!(acosh)),
    ("atanh", smooth!(atanh)),
    ("floor", stepwise(f64::floor)),
    ("ceil", stepwise(f64::ceil)),
    (
        "sign",
        stepwise(|a| if a == 0.0 { 0.0 } else { a.signum() }),
    ),
    ("hypot", Binary(f64::hypot, |a, b| (a * a + b * b).sqrt())),
    ("pow", Binary(f64::powf, power)),
    (
        "mod",
        Binary(f64::rem_euclid, |a, b| a - b * a.re.div_euclid(b.re)),
    ),
];

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Whole,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Power,
}

/// An operator between two values.
pub(super) fn operator(symbol: &str) -> Option<(Level, Step)> {
    Some(match symbol {
        "or" | "||" => (Level::Or, test(|a, b| f64::from(a != 0.0 || b != 0.0))),
        "and" | "&&" => (Level::And, test(|a, b| f64::from(a != 0.0 && b != 0.0))),
        "<" => (Level::Comparison, test(|a, b| f64::from(a < b))),
        "<=" => (Level::Comparison, test(|a, b| f64::from(a <= b))),
        ">" => (Level::Comparison, test(|a, b| f64::from(a > b))),
        ">=" => (Level::Comparison, test(|a, b| f64::from(a >= b))),
        "==" => (Level::Comparison, test(|a, b| f64::from(a == b))),
        "!=" => (Level::Comparison, test(|a, b| f64::from(a != b))),
        "+" => (Level::Sum, Binary(|a, b| a + b, |a, b| a + b)),
        "-" | "\u{2212}" => (Level::Sum, Binary(|a, b| a - b, |a, b| a - b)),
        "*" => (Level::Product, Binary(|a, b| a * b, |a, b| a * b)),
        "/" => (Level::Product, Binary(|a, b| a / b, |a, b| a / b)),
        "^" | "**" => (
            Level::Power,
            Binary(|a, b| if b == 2.0 { a * a } else { a.powf(b) }, power),
        ),
        _ => return None,
    })
}
