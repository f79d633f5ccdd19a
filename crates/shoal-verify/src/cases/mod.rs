//! The built-in cases. A new one is a file here and a line in [`all`].

pub(crate) mod channel;
pub(crate) mod circular_dam;
pub(crate) mod cliff;
pub(crate) mod common;
#[doc(hidden)]
pub mod ditch;
pub(crate) mod eddies;
pub(crate) mod friction_front;
pub(crate) mod island;
pub(crate) mod macdonald;
pub(crate) mod paper;
pub(crate) mod riemann;
pub(crate) mod spillway;
pub(crate) mod steady_bump;
pub(crate) mod stirred;
pub(crate) mod submerged_hills;
pub(crate) mod thacker;
pub(crate) mod valley;

#[doc(hidden)]
#[deprecated = "now `TestCase`"]
pub use crate::framework::case::TestCase as Case;
pub use crate::framework::case::{TestCase, starting_from};

/// Every built-in case, the paper's first.
pub fn all() -> Vec<TestCase> {
    let mut cases = Vec::from(paper::all());
    cases.extend([
        eddies::case(),
        island::case(),
        island::pools(),
        thacker::case(),
        thacker::radial(),
        circular_dam::case(),
        friction_front::case(),
        spillway::case(),
    ]);
    let channels = [
        riemann::ritter,
        riemann::stoker,
        riemann::step,
        cliff::case,
        steady_bump::subcritical,
        steady_bump::transcritical,
        steady_bump::jump,
        macdonald::friction,
        macdonald::rain,
    ];
    cases.extend(
        channels
            .iter()
            .flat_map(|case| channel::Channel::BOTH.map(case)),
    );
    cases
}

/// The built-in case of this name.
pub fn find(name: &str) -> Option<TestCase> {
    all().into_iter().find(|case| case.name == name)
}
