//! The studies of the shoreline scheme.

mod boundaries;
mod bowls;
mod cliff;
mod common;
mod dams;
mod fronts;
mod inlets;
mod jump;
mod local_steps;
#[cfg(feature = "files")]
mod maps;
mod outlets;
mod smooth;
mod sources;
mod speeds;
mod steady;
mod still_water;
#[cfg(feature = "files")]
mod valleys;

use crate::Study;

pub fn all() -> Vec<Study> {
    vec![
        still_water::lakes(),
        still_water::ripples(),
        smooth::accuracy(),
        smooth::integrators(),
        local_steps::study(),
        bowls::thacker(),
        bowls::scale(),
        dams::ritter(),
        dams::stoker(),
        dams::circular(),
        dams::step(),
        speeds::floods(),
        cliff::study(),
        speeds::head(),
        fronts::friction(),
        #[cfg(feature = "files")]
        valleys::study(),
        outlets::study(),
        #[cfg(feature = "files")]
        maps::study(),
        steady::study(),
        jump::study(),
        sources::friction(),
        sources::coriolis(),
        sources::rain(),
        inlets::discharge(),
        inlets::tide(),
        boundaries::waves(),
        boundaries::dry_edges(),
    ]
}
