//! The kinds of source. A new one is a file here, with a method of [`Problem`](crate::Problem)
//! that adds it.

mod culvert;
mod custom;
mod footprint;
mod framed;
mod infiltration;
mod inflow;
mod manufactured;
mod pressure;
mod rain;
mod rotation;
mod sampled;
mod wind;

pub use culvert::Culvert;
pub use infiltration::Infiltration;
pub use manufactured::Manufactured;
