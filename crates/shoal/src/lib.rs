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
mod balance;
mod boundary;
mod communicator;
mod condition;
mod custom;
mod engine;
mod error;
mod exact_sum;
mod extremes;
mod field;
pub mod flux;
mod forcing;
mod frames;
mod grid;
mod initial;
mod integrator;
mod line;
mod nodal;
mod node;
mod problem;
mod progress;
mod projection;
mod register;
mod resume;
mod sampling;
mod section;
mod settings;
mod simulation;
mod source;
mod sources;
mod stepping;
mod survey;
mod sweep;
mod terrain_fit;
mod timing;

pub use accounts::Flow;
pub use balance::Migration;
pub use communicator::{Communicator, Link, Serial};
pub use condition::{Boundary, Weir};
pub use custom::{Custom, Update};
pub use error::{Error, ErrorKind};
pub use field::Field;
pub use node::Node;
pub use num_dual::{Dual64, DualNum};
pub use problem::{Exact, Problem};
pub use progress::{Progress, Summary};
pub use projection::projection_weights;
pub use section::Section;
pub use settings::{Backend, Integrator, Scheme, Settings, Steps};
pub use shoal_mesh::{Axis, Mesh};
pub use shoal_operators::{Family, Graph, Operators, Quadrature};
pub use simulation::Simulation;
pub use sources::{Culvert, Infiltration, Manufactured};
pub use terrain_fit::TerrainFit;
