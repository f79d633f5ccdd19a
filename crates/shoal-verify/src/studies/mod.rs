//! The built-in studies. A new one is a file in one of these folders and a line in its list.

mod common;
mod entropy_terms;
mod fluxes;
mod kernels;
mod known_issues;
#[cfg(feature = "files")]
mod model;
mod paper;
mod physics;
mod scheme;
mod shoreline;
mod subgrid;
#[cfg(feature = "files")]
#[doc(hidden)]
pub mod validation;

pub use physics::symmetry_of;
pub use scheme::of_scheme;
#[cfg(feature = "files")]
#[doc(hidden)]
#[deprecated = "made for Shoal's own benchmarks"]
pub use validation::{Monai, MonaiRun};

pub use crate::framework::study::Study;
use crate::generated::bands::BANDS;

/// Every built-in study, in the order of the report.
pub fn all() -> Vec<Study> {
    let mut schemes = paper::all();
    schemes.splice(1..1, [kernels::study(), fluxes::study()]);
    let families = [
        ("paper", schemes),
        ("shoreline", shoreline::all()),
        ("subgrid", subgrid::all()),
        ("physics", physics::all()),
        #[cfg(feature = "files")]
        ("model", model::all()),
        #[cfg(feature = "files")]
        ("validation", validation::all().into()),
    ];
    let members = |(family, studies): (_, Vec<Study>)| {
        studies.into_iter().map(move |study| Study {
            family,
            bands: BANDS,
            known_issues: known_issues::KNOWN_ISSUES,
            ..study
        })
    };
    families.into_iter().flat_map(members).collect()
}

/// The built-in study of this name.
pub fn find(name: &str) -> Option<Study> {
    all().into_iter().find(|study| study.name == name)
}
