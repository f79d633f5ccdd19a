//! The cases of Wu, Trask and Chan (arXiv:2112.07749), in the order of its section 5.

pub(crate) mod collapsing_bump;
pub(crate) mod dam_break;
pub(crate) mod lake_at_rest;
pub(crate) mod parabolic_bowl;
pub(crate) mod sine_wave;
pub(crate) mod vortex;

use crate::TestCase;

pub(super) fn all() -> [TestCase; 6] {
    [
        lake_at_rest::case(),
        vortex::case(),
        parabolic_bowl::case(),
        dam_break::case(),
        collapsing_bump::case(),
        sine_wave::case(),
    ]
}
