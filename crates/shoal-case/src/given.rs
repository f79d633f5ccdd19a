//! Fields that a program hands to a case, which names each as `{ given = INDEX }`.

use std::sync::Arc;

/// A field that no case file could hold.
#[derive(Clone)]
#[non_exhaustive]
pub enum Given {
    /// A function of `(x, y, t)`.
    Function {
        /// Whether it depends on `x` or `y`.
        uses_space: bool,
        /// Whether it depends on `t`.
        uses_time: bool,
        /// The function.
        function: Arc<dyn Fn(f64, f64, f64) -> f64 + Send + Sync>,
    },
    /// Values on the mesh, in its own order.
    Array {
        /// `[elements, nodes]`, or `[elements]`.
        shape: Vec<usize>,
        /// Element by element.
        values: Arc<[f64]>,
    },
}
