//! Each symmetry catches its own kind of fault, and a null identity catches a source that acts.

use shoal::{Axis, Custom, Mesh, Problem, Scheme, Settings, flux};
use shoal_verify::{Study, Suite, Symmetric, Symmetry, Unit, studies};

fn pond(symmetry: Symmetry) -> Result<Problem, shoal_verify::Error> {
    let mesh = Mesh::rectangle([0.0, 30.0], [0.0, 20.0], [3, 2])?;
    let mesh = symmetry.mesh(&mesh.with_walls("pier", |[x, y]| x == 10.0 && y < 10.0))?;
    let surface = symmetry.of_space(Unit::Elevation, |x, y| 1.0 + 1e-4 * x * y);
    Ok(Problem::new(mesh)
        .bed(symmetry.value(Unit::Elevation, 0.0))
        .surface(surface))
}

/// The symmetries that a source breaks.
fn broken(law: fn([f64; 2], f64, shoal::Node) -> [f64; 3]) -> Vec<&'static str> {
    let study = Study::new("trial", "", move |context, findings| {
        let pose = move |symmetry| Ok(pond(symmetry)?.source("own", law));
        Symmetric::new("pond", 1.0, pose)
            .check(context, findings)
            .map(drop)
    });
    let report = Suite::new().run(&[study]);
    let count = |name: &str| {
        report.studies[0]
            .failures()
            .filter(|check| check.key.quantity.contains(name))
            .count()
    };
    Symmetry::ALL
        .iter()
        .map(|symmetry| symmetry.name())
        .filter(|name| count(name) == 2)
        .collect()
}

#[test]
fn each_symmetry_catches_its_own_fault() {
    assert_eq!(broken(|_, _, _| [0.0; 3]), [""; 0]);
    assert_eq!(
        broken(|_, _, node| [0.0, 0.01 * node.h, 0.0]),
        ["turned", "mirrored"]
    );
    let turning =
        |_, _, node: shoal::Node| [0.0, node.hv / node.h.sqrt(), -node.hu / node.h.sqrt()];
    assert_eq!(broken(turning), ["mirrored"]);
    assert_eq!(
        broken(|[x, _], _, _| [if x > 1e5 { 0.01 } else { 0.0 }, 0.0, 0.0]),
        ["moved"]
    );
    assert_eq!(
        broken(|_, _, node| [1e-5 * node.surface().sqrt(), 0.0, 0.0]),
        ["raised"]
    );
    assert_eq!(broken(|_, _, _| [0.01, 0.0, 0.0]), ["scaled"]);
}

#[test]
fn a_source_that_acts_is_not_idle() {
    let passes = |rain: f64| {
        let study = Study::new("trial", "", move |context, findings| {
            Symmetric::new("pond", 1.0, pond)
                .check_idle(context, findings, "rain", move |problem| problem.rain(rain))
                .map(drop)
        });
        Suite::new().run(&[study]).passed()
    };
    assert!(passes(0.0) && !passes(1e-6));
}

#[test]
fn meshes_that_cannot_be_turned_are_refused() {
    let square = Mesh::rectangle([0.0, 1.0], [0.0, 1.0], [3, 3]).unwrap();
    assert!(
        Symmetry::TURNED
            .mesh(&square.periodic(Axis::X).unwrap())
            .is_err()
    );
    assert!(
        Symmetry::TURNED
            .mesh(&Mesh::interval([0.0, 1.0], 3).unwrap())
            .is_err()
    );
}

#[test]
fn a_flux_that_favours_an_axis_fails_where_the_papers_passes() {
    let passes = |bias: f64| {
        let face = move |g, i: shoal::Node, j: shoal::Node, s: [f64; 2]| {
            let [mass, x, y] = flux::face(g, i, j, s);
            [mass, x + bias * (i.hu - j.hu) * s[0].abs(), y]
        };
        let settings =
            Settings::new(Scheme::HighOrder, 1).with_custom(Custom::new("own").face_flux(face));
        Suite::new()
            .run(&[studies::symmetry_of(&settings)])
            .passed()
    };
    assert!(passes(0.0) && !passes(0.1));
}
