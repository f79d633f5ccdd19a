//! Case files: a mesh, terrain, water, boundaries and wanted output, described in TOML.
//!
//! [`Case::load`] reports all the faults that it finds at once, each with its place.
//!
//! ```
//! use shoal_case::{Case, Overrides};
//!
//! let text = r#"
//!     end_time = 1
//!     mesh.interval = { x = [0, 10], cells = 50 }
//!     initial.depth = "if(x < 5, 1, 0)"
//! "#;
//! let case = Case::parse(text, "dam.toml".as_ref(), &Overrides::default())?;
//! assert_eq!(case.problem.mesh().element_count(), 50);
//! # Ok::<(), shoal_case::Faults>(())
//! ```

mod boundary;
mod case;
mod clock;
mod coordinates;
mod digest;
mod document;
mod entry;
mod exact;
mod examples;
mod field;
mod gauges;
mod given;
mod input;
mod mesh;
mod output;
mod overrides;
mod physics;
mod polygon;
mod rating;
mod rules;
mod scheme;
mod shape;
mod sources;
mod structures;
mod understood;
mod units;

pub use case::{Case, CaseText};
pub use digest::Digest;
pub use document::{Faults, Input};
pub use examples::Example;
pub use gauges::Gauge;
pub use given::Given;
pub use output::OutputPlan;
pub use overrides::Overrides;
pub use rules::Rules;
pub use understood::Understood;
