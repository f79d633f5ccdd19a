//! Checkpoints: one file, the same whatever the number of ranks, that holds its own mesh and bed.

mod format;
mod identity;
mod released;
mod resume;
pub(crate) mod state;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use format::Written;
pub(crate) use identity::Identity;
pub(crate) use resume::{adopt, restore};
pub(crate) use write::save;
