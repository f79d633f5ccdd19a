//! The studies of the `subgrid` scheme, on terrain that is finer than the mesh.

mod channels;
mod common;
mod dams;
mod floods;
mod lakes;
mod levees;
#[cfg(feature = "files")]
mod maps;
mod smooth;
mod waves;

use crate::Study;

pub(super) fn all() -> Vec<Study> {
    vec![
        lakes::study(),
        waves::study(),
        dams::study(),
        channels::study(),
        levees::study(),
        smooth::study(),
        floods::study(),
        #[cfg(feature = "files")]
        maps::study(),
    ]
}
