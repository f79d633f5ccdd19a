//! The built-in studies. A new one is a file in one of these folders and a line in its list.

mod common;
mod entropy_terms;
mod fluxes;
mod kernels;
#[cfg(feature = "files")]
mod model;
mod paper;
mod scheme;
mod shoreline;
mod shortfalls;
#[cfg(feature = "files")]
#[doc(hidden)]
pub mod validation;

pub use scheme::of_scheme;
#[cfg(feature = "files")]
#[doc(hidden)]
#[deprecated = "made for Shoal's own benchmarks"]
pub use validation::{Monai, MonaiRun};

pub use crate::framework::study::Study;
use crate::generated::bands::BANDS;

/// Every built-in study, in the order of the report.
pub fn all() -> Vec<Study> {
    let mut studies = paper::all();
    studies.splice(1..1, [kernels::study(), fluxes::study()]);
    studies.extend(shoreline::all());
    #[cfg(feature = "files")]
    studies.extend(model::all());
    #[cfg(feature = "files")]
    studies.extend(validation::all());
    for study in &mut studies {
        (study.bands, study.shortfalls) = (BANDS, shortfalls::SHORTFALLS);
    }
    studies
}

/// The built-in study of this name.
pub fn find(name: &str) -> Option<Study> {
    all().into_iter().find(|study| study.name == name)
}
