//! The studies of a user's scheme pass a sound one, and each catches its own kind of fault.

use shoal::{Custom, Node, Scheme, Settings, Update, flux};
use shoal_verify::{Size, Suite, studies};

fn failed(scheme: Scheme, custom: Custom) -> Vec<String> {
    let report = Suite::new().size(Size::Quick).run(&studies::of_scheme(
        &Settings::new(scheme, 1).with_custom(custom),
    ));
    assert!(report.studies.iter().all(|study| !study.claims.is_empty()));
    let failed = report.studies.iter().filter(|study| !study.passed());
    failed
        .map(|study| study.name.replace("scheme-", ""))
        .collect()
}

fn own() -> Custom {
    Custom::new("own")
}

#[test]
fn the_papers_fluxes_pass_as_hooks() {
    let custom = own().volume_flux(flux::high_order).face_flux(flux::face);
    assert_eq!(failed(Scheme::PaperElement, custom), [""; 0]);
}

#[test]
fn the_default_scheme_passes_through_the_oracle() {
    assert_eq!(failed(Scheme::Shoreline, own()), [""; 0]);
}

#[test]
fn the_low_order_loses_the_order() {
    let low = |update: &Update, new: &mut [[f64; 3]]| new.copy_from_slice(update.low());
    assert!(failed(Scheme::Shoreline, own().limiter(low)).contains(&"order".to_owned()));
}

#[test]
fn no_limiter_loses_positivity() {
    assert!(
        failed(Scheme::PaperElement, own().limiter(|_, _| {})).contains(&"positivity".to_owned())
    );
}

#[test]
fn a_lopsided_face_flux_loses_conservation() {
    let lopsided = |g, i: Node, j: Node, s: [f64; 2]| {
        let [mass, x, y] = flux::face(g, i, j, s);
        [mass, x + 1e-6 * (i.hu - j.hu).abs() * s[0].abs(), y]
    };
    assert_eq!(
        failed(Scheme::PaperElement, own().face_flux(lopsided)),
        ["conservation"]
    );
}

#[test]
fn a_penalty_of_the_wrong_sign_makes_entropy() {
    let backwards = |g, i, j, s| {
        let (central, penalised) = (flux::high_order(g, i, j, s), flux::face(g, i, j, s));
        [0, 1, 2].map(|k| central[k] + 0.1 * (central[k] - penalised[k]))
    };
    assert!(
        failed(Scheme::PaperElement, own().face_flux(backwards)).contains(&"entropy".to_owned())
    );
}

#[test]
fn a_flux_that_ignores_the_bed_stirs_still_water() {
    let flat = |g, i, j, s| flux::high_order(g, Node { bed: 0.0, ..i }, Node { bed: 0.0, ..j }, s);
    assert!(
        failed(Scheme::PaperElement, own().volume_flux(flat)).contains(&"still-water".to_owned())
    );
}
