//! The kinds of source. A new one is a file here, with a method of [`Problem`](crate::Problem)
//! that adds it.

pub(crate) mod conduit;
mod footprint;
mod frame_cache;
mod infiltration;
mod inflow;
mod manufactured;
mod nodal_values;
mod pressure;
mod rain;
mod roofs;
mod rotation;
pub(crate) mod source;
mod user;
mod wind;

pub use infiltration::Infiltration;
pub use manufactured::Manufactured;
