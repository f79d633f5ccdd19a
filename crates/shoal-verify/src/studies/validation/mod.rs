//! Studies on other people's data, which Shoal does not carry: `shoal verify --data DIR`.

mod beach;
mod common;
mod merewether;
mod monai;
mod plain;
mod sill;

pub use monai::{Monai, MonaiRun};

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
