//! Tests of the solver as a whole. Its accuracy is the business of `shoal-verify`.

mod backends;
mod parallel;
mod setups;
mod shoreline;
mod stepping;
mod subgrid;
