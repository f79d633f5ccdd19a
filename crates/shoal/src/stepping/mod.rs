//! Advancing a run in time.

pub(crate) mod control;
mod hot_start;
pub(crate) mod progress;
mod runge_kutta;
pub(crate) mod solver;
pub(crate) mod stepper;
mod subcycling;
pub(crate) mod tableau;
pub(crate) mod timing;
