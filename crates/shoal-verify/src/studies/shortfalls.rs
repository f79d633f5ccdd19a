//! The expected failures: every check that is known to fall short, with what it measures.
//!
//! A run reports these as such. It fails if one gets worse, starts to pass, or is no longer made.

use crate::Size;
use crate::framework::check::Shortfall;

#[rustfmt::skip]
pub const SHORTFALLS: &[Shortfall] = &[
    Shortfall { study: "bed-step", size: Size::Quick, check: "step-2d shoreline N=2 cells=64 depth after the step, relative error", measured: 0.02224 },
    Shortfall { study: "floods", size: Size::Default, check: "thacker shoreline legendre N=1 cells=6 share of steps redone", measured: 0.1053 },
    Shortfall { study: "floods", size: Size::Default, check: "thacker shoreline legendre N=2 cells=6 share of steps redone", measured: 0.02326 },
    Shortfall { study: "floods", size: Size::Default, check: "thacker shoreline lobatto N=1 cells=6 share of steps redone", measured: 0.08696 },
    Shortfall { study: "floods", size: Size::Default, check: "thacker shoreline lobatto N=4 cells=6 share of steps redone", measured: 0.0283 },
    Shortfall { study: "monai", size: Size::Default, check: "monai N=1 elements=1361 run-up (cm)", measured: 7.617 },
    Shortfall { study: "rain", size: Size::Default, check: "hillside shoreline N=4 cells=20 relative L1 error of depth and discharge", measured: 0.1916 },
    Shortfall { study: "ritter", size: Size::Quick, check: "ritter shoreline N=2 cells=100..400 rate", measured: 0.8745 },
];
