//! The plain mean of two fluxes is conservative and of high order, but it makes entropy. The studies find that.
//!
//!     cargo run --release -p shoal-verify --example own_flux

use shoal::{Custom, Node, Scheme, Settings, flux};
use shoal_verify::{Size, Suite, studies};

/// What crosses a unit length towards `n`.
fn physical(gravity: f64, node: Node, n: [f64; 2]) -> [f64; 3] {
    let ([u, v], carried) = (node.velocity(), node.hu * n[0] + node.hv * n[1]);
    let pressure = 0.5 * gravity * node.h * node.h;
    [
        carried,
        carried * u + pressure * n[0],
        carried * v + pressure * n[1],
    ]
}

fn mean(gravity: f64, i: Node, j: Node, n: [f64; 2]) -> [f64; 3] {
    let (a, b) = (physical(gravity, i, n), physical(gravity, j, n));
    [0, 1, 2].map(|k| 0.5 * (a[k] + b[k]))
}

fn main() {
    let own = Custom::new("mean").volume_flux(flux::from_textbook(mean));
    let settings = Settings::new(Scheme::PaperElement, 2).with_custom(own);

    let report = Suite::new()
        .size(Size::Quick)
        .run(&studies::of_scheme(&settings));
    for findings in &report.studies {
        println!("{findings}");
    }
    println!("{report}");

    let passed = |name: &str| {
        report
            .studies
            .iter()
            .any(|study| study.name == name && study.passed())
    };
    assert!(passed("scheme-order") && passed("scheme-conservation") && passed("scheme-positivity"));
    assert!(!passed("scheme-entropy"));
}
