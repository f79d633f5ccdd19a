//! Refuses a run that cannot fit, which the system would otherwise kill without a word.

use crate::{Failure, Result};

/// Fails if this process is known to be allowed fewer than `bytes` of memory.
pub(crate) fn require(bytes: u64) -> Result {
    shoal_text::require_memory(bytes as f64).map_err(|cause| {
        Failure::bad_input(format!(
            "the case {cause}; use a coarser mesh or `raster_cell`, a lower degree or MPI"
        ))
    })
}
