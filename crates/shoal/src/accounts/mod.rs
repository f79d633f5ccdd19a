//! What is counted and measured: volumes, extremes and discharges.

pub(crate) mod exact_sum;
pub(crate) mod extremes;
pub(crate) mod ledger;
pub(crate) mod section;
pub(crate) mod summary;
