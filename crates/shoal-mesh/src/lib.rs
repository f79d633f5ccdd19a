//! Meshes of intervals or affine triangles, with named boundaries, walls and periodic sides.
//!
//! ```
//! use shoal_mesh::{Axis, Mesh};
//!
//! let channel = Mesh::rectangle([0.0, 4.0], [0.0, 1.0], [8, 2])?.periodic(Axis::X)?;
//! assert_eq!(channel.element_count(), 32);
//! assert_eq!(channel.boundary_names(), ["bottom", "top"]);
//! # Ok::<(), shoal_mesh::MeshError>(())
//! ```

mod connect;
mod error;
mod locator;
mod mesh;
mod order;
mod periodic;
mod refine;
mod stored;
mod structured;

pub use error::{MAX_ELEMENTS, MeshError, Place};
pub use locator::Locator;
pub use mesh::{Mesh, Neighbour};
pub use periodic::Axis;
