//! Notices longitude and latitude where metres are needed.

use shoal_mesh::Place;

const ADVICE: &str = "Shoal needs metres, so project them first (to UTM, for example)";

/// A warning if a box `[lowest, highest]` looks like a range of longitude and latitude.
///
/// A flume has such small coordinates too, but its origin lies in or beside it.
pub fn degrees_warning([low, high]: [[f64; 2]; 2]) -> Option<String> {
    let on_the_globe = low[0] >= -360.0 && high[0] <= 360.0 && low[1] >= -90.0 && high[1] <= 90.0;
    let extent = (high[0] - low[0]).max(high[1] - low[1]);
    let from_origin = [0, 1].map(|k| low[k].max(-high[k]).max(0.0));
    let is_remote = from_origin[0].hypot(from_origin[1]) > (0.5 * extent).max(3.0);
    (on_the_globe && is_remote && high[1] > low[1]).then(|| {
        format!(
            "the coordinates, {} to {}, look like degrees; {ADVICE}",
            Place(low),
            Place(high)
        )
    })
}

/// For a file that says so itself.
pub(crate) fn declared_warning(unit: &str) -> String {
    format!("the coordinates are in {unit}; {ADVICE}")
}

pub(crate) const WEB_MERCATOR_WARNING: &str = "the coordinates are in Web Mercator, which stretches lengths by 1 / cos(latitude), and areas by \
    its square; project them first (to UTM, for example)";
