//! Refuses a run that cannot fit, which the system would otherwise kill without a word.

use indicatif::HumanBytes;

use crate::{Failure, Result};

/// Fails if this process is known to be allowed fewer than `bytes` of memory.
pub(crate) fn require(bytes: u64) -> Result {
    match shoal_text::memory_limit() {
        Some(allowed) if allowed < bytes => Err(Failure::bad_input(format!(
            "the case needs about {} of memory, and this machine has, or allows, {}; use a coarser mesh, a lower degree or MPI",
            HumanBytes(bytes),
            HumanBytes(allowed)
        ))),
        _ => Ok(()),
    }
}
