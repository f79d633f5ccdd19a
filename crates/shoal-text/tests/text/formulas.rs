use proptest::prelude::*;
use shoal_text::Formula;

#[test]
fn operators_bind_as_in_mathematics() {
    for (text, expected) in [
        ("-x^2", -9.0),
        ("-2**2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1 * 4", 2.0),
        ("1 - 2 - 3", -4.0),
        ("12 / 2 / 3", 2.0),
        ("2 * -y + 1", -7.0),
        ("1 + 2 * 3 < 8", 1.0),
        ("x > 1 and y < 1 or t == 5", 1.0),
        ("if(x <= 3, 1.5D1, ln(-1))", 15.0),
        ("min(7, x, y) + max(x, y, t, .5)", 8.0),
        ("hypot(x, y) * cos(pi)", -5.0),
        ("mod(-1, 3) + sech(0)", 3.0),
    ] {
        assert_eq!(
            Formula::parse(text).unwrap().at(3.0, 4.0, 5.0),
            expected,
            "{text}"
        );
    }
}

#[test]
fn an_undefined_value_is_not_hidden() {
    for text in [
        "max(0, sqrt(x))",
        "if(sqrt(x) > 0, 1, 2)",
        "sqrt(x)^0",
        "sign(ln(x))",
    ] {
        assert!(
            Formula::parse(text).unwrap().at(-1.0, 0.0, 0.0).is_nan(),
            "{text}"
        );
    }
}

#[test]
fn errors_point_at_the_character() {
    for (text, offset, cause) in [
        ("2x", 1, "write `*`"),
        ("1 + sqr(x)", 4, "did you mean `sqrt`"),
        ("2 * (x + 1", 4, "never closed"),
        ("x + 1)", 5, "closes nothing"),
        ("x *", 3, "the formula ends"),
        ("0 < x < 1", 6, "do not chain"),
        ("1 + if(x, 1)", 4, "takes 3"),
        ("0,5", 1, "decimal mark"),
        ("1.2.3", 0, "not a finite number"),
        ("X", 0, "did you mean `x`"),
    ] {
        let error = Formula::parse(text).unwrap_err();
        assert_eq!(error.offset(), offset, "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
    let shown = Formula::parse("1 + $").unwrap_err().to_string();
    assert_eq!(shown, "expected a value, found `$`\n    1 + $\n        ^");
}

#[test]
fn size_and_nesting_are_limited() {
    for text in [
        "(".repeat(5000),
        "-".repeat(5000),
        "2^".repeat(2000),
        "1+(".repeat(70),
        "1+".repeat(6000),
    ] {
        assert!(
            Formula::parse(&(text + "1"))
                .unwrap_err()
                .to_string()
                .contains("limit")
        );
    }
    assert_eq!(
        Formula::parse(&("1+".repeat(4000) + "1"))
            .unwrap()
            .at(0.0, 0.0, 0.0),
        4001.0
    );
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn brackets_never_change_a_value(text in r"(x|2|1e|\.|\(|\)|-|\^|\*|<|,|min\(|if\(|é| ){0,9}") {
        match Formula::parse(&text) {
            Err(error) => prop_assert!(text.is_char_boundary(error.offset())),
            Ok(plain) => {
                let wrapped = Formula::parse(&format!("({text})")).unwrap();
                prop_assert_eq!(plain.at(3., 0., 0.).to_bits(), wrapped.at(3., 0., 0.).to_bits());
            }
        }
    }
}

#[test]
fn derivatives_agree_with_differences() {
    let unary = "abs sqrt exp ln log10 sin cos tan asin acos atan sinh cosh tanh sech asinh atanh floor ceil sign -";
    let binary = "min max atan2 hypot pow mod"
        .split(' ')
        .map(|name| format!("{name}(3 * x, y + t)"));
    let others = [
        "acosh(1 + x)",
        "(x - 2)^3 / y",
        "x^y",
        "if(x < y, x * t, y) + sqrt(0)",
    ]
    .map(String::from);
    let (point, direction) = ([0.4, 0.7, 0.2], [1.0, -0.5, 0.3]);
    for text in unary
        .split(' ')
        .map(|name| format!("{name}(x * y + t)"))
        .chain(binary)
        .chain(others)
    {
        let formula = Formula::parse(&text).unwrap();
        let at = |step: f64| {
            let [x, y, t] = [0, 1, 2].map(|k| point[k] + step * direction[k]);
            formula.at(x, y, t)
        };
        let [value, slope] = formula.differentiate(point, direction);
        assert_eq!(value, at(0.0), "{text}");
        assert!(
            (slope - (at(1e-6) - at(-1e-6)) / 2e-6).abs() < 1e-7,
            "{text}: {slope}"
        );
    }
}
