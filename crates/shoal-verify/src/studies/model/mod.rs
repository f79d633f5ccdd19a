//! The studies of what a flood model is made of: sources, structures and meshes that follow terrain.

mod air;
mod common;
mod crossings;
mod culverts;
mod infiltration;
mod inflows;
mod kerbs;
mod levees;
mod meshing;
mod pulses;
mod sections;
mod viscosity;
mod weirs;

use crate::Study;

pub fn all() -> Vec<Study> {
    vec![
        inflows::study(),
        pulses::study(),
        infiltration::study(),
        air::study(),
        viscosity::study(),
        weirs::study(),
        kerbs::study(),
        levees::study(),
        culverts::study(),
        crossings::study(),
        sections::study(),
        meshing::study(),
    ]
}
