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

impl Given {
    /// Whether a case takes a field under this dotted key. A list there is a field's values, and
    /// anywhere else it is points or a range.
    pub fn fits(key: &str) -> bool {
        let (Some((section, _)), Some((_, name))) = (key.split_once('.'), key.rsplit_once('.'))
        else {
            return false;
        };
        let names: &[&str] = match section {
            "bed" => &["elevation", "manning"],
            "initial" | "exact" => &["depth", "surface", "u", "v"],
            "boundary" => &["depth", "surface", "u", "v", "rate"],
            "sources" => &[
                "rain",
                "infiltration",
                "conductivity",
                "suction",
                "deficit",
                "rate",
                "u",
                "v",
                "pressure",
                "viscosity",
                "constant",
            ],
            "structures" => &["crest", "rate"],
            _ => return false,
        };
        // A field by regions holds fields of its own.
        names.contains(&name) || ["value", "add"].contains(&name)
    }
}
