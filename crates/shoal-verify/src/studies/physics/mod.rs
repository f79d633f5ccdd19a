//! The studies that take each boundary, source and structure in turn, in every direction.

mod basin;
mod formulas;
mod hooks;
mod identities;
mod symmetry;

pub use symmetry::symmetry_of;

use crate::Study;

pub(super) fn all() -> Vec<Study> {
    vec![
        symmetry::study(),
        identities::study(),
        formulas::study(),
        hooks::study(),
    ]
}
