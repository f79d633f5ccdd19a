//! Verification of shallow water solvers: exact solutions, norms, refinement studies and reports.
//!
//! A [`TestCase`] is a problem at any resolution. A [`Study`] runs cases, and records tables and checks in
//! its [`Findings`]. A [`Suite`] runs studies, compares them with the stored references, and gives a [`Report`].
//!
//! # The paper's results
//!
//! [`studies::all`] lists what `shoal verify` runs, and [`cases`] has the problems. This repeats an
//! experiment of Wu, Trask and Chan ([arXiv:2112.07749](https://arxiv.org/abs/2112.07749)) at a small size:
//!
//! ```
//! use shoal_verify::{Size, Suite, studies};
//!
//! let lake = studies::find("lake-at-rest").unwrap();
//! assert!(Suite::new().size(Size::Quick).run(&[lake]).passed());
//! ```
//!
//! # One run, and its error
//!
//! [`errors`] compares any simulation with its problem's exact solution:
//!
//! ```
//! use shoal::{Scheme, Settings, Simulation};
//!
//! let vortex = shoal_verify::cases::find("vortex").unwrap();
//! let mut simulation = Simulation::new(&vortex.problem(16)?, &Settings::new(Scheme::HighOrder, 3))?;
//! simulation.advance_to(vortex.end_time)?;
//! assert!(shoal_verify::errors(&simulation).unwrap().l2_all < 0.1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # A case and a study of your own
//!
//! ```
//! use shoal::{Axis, Mesh, Problem, Scheme, Settings};
//! use shoal_verify::{TestCase, Norm, TestRun, Study, Suite};
//!
//! // A current carries a sideways velocity along unchanged.
//! let shear = TestCase::new("shear", "A shear wave in a current", |cells| {
//!     let mesh = Mesh::rectangle([0.0, 1.0], [0.0, 1.0], [cells, cells])?;
//!     let problem = Problem::new(mesh.periodic(Axis::X)?.periodic(Axis::Y)?);
//!     let exact = |x: f64, _, t: f64| [1.0, 1.0, 0.1 * (std::f64::consts::TAU * (x - t)).sin()];
//!     Ok(shoal_verify::starting_from(problem, exact))
//! })
//! .with_settings(Settings::new(Scheme::HighOrder, 2))
//! .with_end_time(0.05);
//!
//! let study = Study::new("shear", "Order of accuracy in a shear", move |context, findings| {
//!     let outcomes = context.run_all([4, 8].map(|cells| TestRun::new(&shear).cells(cells)))?;
//!     for curve in findings.convergence("Error", &outcomes, Norm::L2All)? {
//!         findings.at_least(curve.key("rate"), curve.last_rate(), 2.0);
//!     }
//!     Ok(())
//! });
//! assert!(Suite::new().run(&[study]).passed());
//! ```
//!
//! # Judging a method or a solver
//!
//! - [`studies::of_scheme`] puts a flux or a limiter of your own to five studies.
//! - [`Symmetric`] checks that a problem gives the same answer when it is turned, moved or scaled.
//! - The module `score` grades the output of another solver against the same exact solutions.
//!
//! With `default-features = false`, the crate builds no reader of files and no projection. It keeps the
//! framework, every case, the studies of the schemes and [`studies::of_scheme`].

// The studies that are then left out are the only users of some helpers.
#![cfg_attr(not(feature = "files"), allow(dead_code))]

pub mod cases;
#[cfg(feature = "files")]
pub mod score;
pub mod studies;

mod framework;
mod generated;

pub use framework::case::{TestCase, starting_from};
pub use framework::check::Check;
pub use framework::context::{Context, Size};
pub use framework::convergence::{Curve, Norm, fitted_rate};
pub use framework::error::Error;
pub use framework::findings::{Claim, Findings, Verdict};
pub use framework::key::{Basis, Key, Subject};
pub use framework::norms::{Errors, errors};
pub use framework::report::Report;
pub use framework::run::{Frame, Outcome, TestRun};
#[doc(hidden)]
pub use framework::spread::measure_bands;
pub use framework::study::Study;
pub use framework::suite::{Event, Suite};
pub use framework::symmetry::{Symmetric, Symmetry, Unit};
pub use framework::table::{Row, Table, Value};
pub use framework::tolerance::Tolerance;

// Earlier names, which other crates of the workspace use for other things.
#[doc(hidden)]
#[deprecated = "now `TestCase` and `TestRun`"]
pub use {TestCase as Case, TestRun as Run};
