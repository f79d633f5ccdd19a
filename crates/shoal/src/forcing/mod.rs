//! What acts on the water from outside: boundaries, sources and structures.

pub(crate) mod boundary;
pub(crate) mod rates;
pub(crate) mod sources;
