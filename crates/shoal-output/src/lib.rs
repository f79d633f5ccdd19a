//! Takes a simulation to its end time and writes what a modeller wants of it: fields, gauges,
//! rasters, checkpoints, a summary and a report.
//!
//! All of it works on any number of ranks. Every rank makes the same calls and gets the same errors.
//!
//! ```
//! use std::sync::Arc;
//!
//! use shoal::{Mesh, Problem, Scheme, Serial, Settings};
//! use shoal_output::{Job, Run};
//!
//! let pond = Problem::new(Mesh::interval([0.0, 10.0], 20)?).depth(1.0);
//! let job = Job::new("pond", pond, Settings::new(Scheme::Shoreline, 2), 0.5);
//! let mut run = Run::start(job, Arc::new(Serial), None)?;
//! run.advance(&Default::default(), |time| println!("t = {time}"))?;
//! assert_eq!(run.finish(Default::default())?["time"], 0.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod checkpoint;
mod earlier;
mod error;
mod fields;
mod flows;
mod folder;
mod gauges;
mod geotiff;
mod job;
mod log;
mod maxima;
mod misfit;
mod names;
mod packing;
mod playback;
mod point;
mod probe;
mod ranks;
mod raster;
mod recorder;
mod report;
mod rise;
mod run;
mod schedule;
mod sections;
mod staged;
mod summary;
mod ugrid;
mod vtu;

pub use earlier::load_earlier_run;
pub use error::Error;
pub use folder::{Destination, Earlier};
pub use job::Job;
pub use maxima::{Extremes, Maxima};
pub use misfit::terrain_warnings;
pub use point::Reading;
pub use probe::Probe;
pub use ranks::agree;
pub use run::Run;
