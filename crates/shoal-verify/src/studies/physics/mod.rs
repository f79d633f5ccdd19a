//! The studies that take each boundary, source and structure in turn, in every direction.

mod basin;
mod formulas;
mod hooks;
mod identities;
mod manufactured;
mod symmetry;

pub use symmetry::symmetry_of;

use crate::Study;

pub(super) fn all() -> Vec<Study> {
    vec![
        symmetry::study(),
        identities::study(),
        manufactured::sources::study(),
        manufactured::boundaries::study(),
        formulas::study(),
        hooks::study(),
    ]
}
