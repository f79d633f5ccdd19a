//! The shallow water equations by high-order, entropy-stable, positivity-preserving discontinuous
//! Galerkin methods, on intervals and triangles. The method is that of Wu, Trask and Chan
//! ([arXiv:2112.07749](https://arxiv.org/abs/2112.07749)). Units are metres and seconds.
//!
//! # A first run
//!
//! A [`Problem`] says what to solve, [`Settings`] say how, and a [`Simulation`] is the run. Here a dam
//! breaks onto dry ground, between walls:
//!
//! ```
//! use shoal::{Field, Mesh, Problem, Scheme, Settings, Simulation};
//!
//! fn main() -> Result<(), Box<dyn std::error::Error>> {
//!     let mesh = Mesh::rectangle([0.0, 10.0], [0.0, 2.0], [20, 4])?;
//!     let dam = Problem::new(mesh).depth(Field::of_space(|x, _| if x < 5.0 { 1.0 } else { 0.0 }));
//!     let mut simulation = Simulation::new(&dam, &Settings::new(Scheme::Shoreline, 2))?;
//!     simulation.advance_to(0.5)?;
//!     assert!((simulation.summary().volume_final - 10.0).abs() < 1e-12);
//!     Ok(())
//! }
//! ```
//!
//! There is no time step or dry threshold to choose. Wherever a [`Field`] is asked for, a number will do.
//!
//! # Boundaries, and reading the result
//!
//! Every edge is a wall until its name is given a [`Boundary`]. This river starts dry, and settles at the
//! depth of Manning's formula. [`Simulation::state`] lists the nodes, and [`Simulation::flows`] what has
//! crossed each boundary.
//!
//! ```
//! use shoal::{Boundary, Field, Mesh, Problem, Scheme, Settings, Simulation};
//!
//! let (slope, manning, discharge) = (0.002, 0.03, 0.5);
//! let river = Problem::new(Mesh::interval([0.0, 200.0], 10)?)
//!     .bed(Field::of_space(move |x, _| -slope * x))
//!     .manning(manning)
//!     .boundary("left", Boundary::Discharge { rate: discharge.into() })
//!     .boundary("right", Boundary::Normal { slope });
//! let mut simulation = Simulation::new(&river, &Settings::new(Scheme::Shoreline, 2))?;
//! simulation.advance_to(3000.0)?;
//!
//! let normal_depth = (discharge * manning / f64::sqrt(slope)).powf(0.6);
//! assert!(simulation.state().iter().all(|node| (node.h - normal_depth).abs() < 1e-3));
//! let inlet = simulation.flows().into_iter().find(|flow| flow.name == "left").unwrap();
//! assert!((inlet.entered - 1500.0).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Problem`] also takes rain, inflows, [`Infiltration`], wind, rotation and [`Viscosity`], and structures:
//! a [`Weir`], a [`Culvert`] or a [`Pump`].
//!
//! # Which scheme
//!
//! | [`Scheme`] | Is for |
//! |---|---|
//! | [`Shoreline`](Scheme::Shoreline) | waves, tides and dam breaks, over a bed that the mesh resolves |
//! | [`Subgrid`](Scheme::Subgrid) | rivers and rain on terrain finer than the mesh. It is of first order |
//! | the other four | studying the paper's method |
//!
//! `Subgrid` sees the terrain inside its cells. This ditch is 4 m wide and the cells are 50 m, yet it holds
//! the right volume:
//!
//! ```
//! use shoal::{Field, Mesh, Problem, Scheme, Settings, Simulation};
//!
//! let ditch = Field::of_space(|_, y| (0.5 * (y - 37.0).abs()).min(1.5)).with_pixel(0.25);
//! let plain = Problem::new(Mesh::rectangle([0.0, 100.0], [0.0, 100.0], [2, 2])?);
//! let simulation = Simulation::new(&plain.bed(ditch).surface(1.0), &Settings::new(Scheme::Subgrid, 0))?;
//! assert!((simulation.summary().volume_initial / 200.0 - 1.0).abs() < 0.02);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # When a run fails
//!
//! Bad input and a run that cannot go on both give an [`Error`], which says why, and where it can also
//! where and when. The simulation then stands at its last good step.
//!
//! ```
//! use shoal::{Field, Mesh, Problem, Scheme, Settings, Simulation};
//!
//! let problem = Problem::new(Mesh::interval([0.0, 1.0], 4)?).depth(Field::of_space(|x, _| 0.5 - x));
//! let error = Simulation::new(&problem, &Settings::new(Scheme::Shoreline, 1)).err().unwrap();
//! assert!(error.place().is_some_and(|[x, _]| x > 0.5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Going further
//!
//! - [`Custom`] puts your own flux or limiter into a scheme, and [`Problem::source`] adds your own source.
//!   The crate `shoal-verify` judges them.
//! - [`Manufactured`] makes any smooth flow an exact solution.
//! - Work is spread over the current rayon pool, and over the ranks of a [`Communicator`]. Results do not
//!   depend on the number of either.
//! - This crate touches no file. `shoal-case` reads case files, and `shoal-output` writes maps and reports.

mod accounts;
mod discretisation;
mod error;
pub mod flux;
mod forcing;
mod node;
mod problem;
mod ranks;
mod settings;
mod simulation;
mod stepping;

pub use accounts::ledger::Flow;
pub use accounts::section::Section;
pub use accounts::summary::Summary;
pub use discretisation::projection::projection_weights;
pub use discretisation::subgrid::surface::{HighWater, Pixel, SubgridCell};
pub use discretisation::terrain_fit::TerrainFit;
pub use error::{Error, ErrorKind};
pub use forcing::sources::{Infiltration, Manufactured};
pub use node::Node;
pub use num_dual::{Dual64, DualNum};
pub use problem::condition::Boundary;
pub use problem::conduit::{Culvert, Pump};
pub use problem::earlier::EarlierState;
pub use problem::field::Field;
pub use problem::viscosity::Viscosity;
pub use problem::weir::{Breach, Weir};
pub use problem::{Exact, Problem};
pub use ranks::communicator::{Communicator, Link, Serial};
pub use ranks::migration::Migration;
pub use settings::custom::{Custom, Update};
pub use settings::{Backend, Integrator, Scheme, Settings, Steps};
pub use shoal_mesh::{Axis, Mesh};
pub use shoal_operators::{Family, Graph, Operators, Quadrature};
pub use simulation::Simulation;
pub use stepping::progress::Progress;
