//! Runs, checks, references and reports. Nothing here knows a built-in case or study.

pub mod bands;
pub mod case;
pub mod check;
pub mod context;
pub mod convergence;
pub mod elements;
pub mod error;
pub mod figures;
pub mod findings;
pub mod key;
pub mod meshes;
pub mod norms;
pub mod random;
pub mod references;
pub mod report;
pub mod run;
pub mod spread;
pub mod study;
pub mod suite;
pub mod symmetry;
pub mod table;
pub mod tolerance;
#[cfg(feature = "files")]
pub mod trace;
