//! Tests of the verification library through its public interface.

mod exact_solutions;
mod framework;
mod schemes;
mod scoring;
mod studies;
mod swashes;
mod symmetry;
mod validation;
