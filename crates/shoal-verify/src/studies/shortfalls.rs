//! The expected failures: every check that is known to fall short, with what it measures.
//!
//! A run reports these as such. It fails if one gets worse, starts to pass, or is no longer made.

use crate::Size;
use crate::framework::check::Shortfall;

#[rustfmt::skip]
pub const SHORTFALLS: &[Shortfall] = &[
];
