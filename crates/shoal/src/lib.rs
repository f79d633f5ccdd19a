//! The shallow water equations by high-order, entropy-stable, positivity-preserving discontinuous
//! Galerkin methods, on intervals and triangles.
//!
//! Describe a [`Problem`], choose [`Settings`], and advance a [`Simulation`]:
//!
//! ```
//! use shoal::{Field, Mesh, Problem, Scheme, Settings, Simulation};
//!
//! let mesh = Mesh::rectangle([0.0, 10.0], [0.0, 2.0], [20, 4])?;
//! let dam = Problem::new(mesh).depth(Field::of_space(|x, _| if x < 5.0 { 1.0 } else { 0.0 }));
//! let mut simulation = Simulation::new(&dam, &Settings::new(Scheme::Shoreline, 2))?;
//! simulation.advance_to(0.5)?;
//!
//! let summary = simulation.summary();
//! assert!(summary.min_depth >= 0.0);
//! assert!((summary.volume_final - 10.0).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Custom`] puts your own flux or limiter into a scheme, and [`Problem::source`] adds your own source.
//!
//! Work is spread over the current rayon pool. Results do not depend on the number of threads or ranks.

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
