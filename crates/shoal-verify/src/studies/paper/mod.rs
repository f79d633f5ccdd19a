//! The studies of the paper's schemes.

mod entropy;
mod floods;
mod invariance;
mod lake_at_rest;
mod limiting;
mod operators;
mod parabolic_bowl;
mod sine_wave;
mod space_order;
mod time_order;
mod vortex;

use crate::Study;

pub fn all() -> Vec<Study> {
    vec![
        operators::study(),
        lake_at_rest::study(),
        vortex::study(),
        parabolic_bowl::study(),
        floods::dam_break(),
        floods::bump(),
        sine_wave::study(),
        entropy::study(),
        limiting::study(),
        space_order::bed_order(),
        space_order::unstructured(),
        time_order::study(),
        invariance::study(),
    ]
}
