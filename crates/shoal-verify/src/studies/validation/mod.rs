//! Studies on other people's data, which Shoal does not carry: `shoal verify --data DIR`.
//! What is public here is for Shoal's own benchmarks and figures, and may change.

mod beach;
mod common;
mod merewether;
mod monai;
mod plain;
mod sill;

pub use merewether::Merewether;
pub use monai::{Monai, MonaiRun};
pub use plain::Plain;

use crate::Study;

pub(super) fn all() -> [Study; 5] {
    [
        monai::study(),
        beach::study(),
        sill::study(),
        plain::study(),
        merewether::study(),
    ]
}
