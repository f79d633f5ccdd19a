//! The studies of what a flood model is made of: sources, structures and meshes that follow terrain.

mod air;
mod common;
mod culverts;
mod infiltration;
mod inflows;
mod meshing;
mod sections;
mod weirs;

use crate::Study;

pub fn all() -> Vec<Study> {
    vec![
        inflows::study(),
        infiltration::study(),
        air::study(),
        weirs::study(),
        culverts::study(),
        sections::study(),
        meshing::study(),
    ]
}
