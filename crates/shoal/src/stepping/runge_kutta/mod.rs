//! Runge-Kutta steps of the Galerkin schemes.

pub(crate) mod levels;
mod local;
mod shared;
mod stage;
