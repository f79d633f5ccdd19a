//! Notices longitude and latitude where nothing declares them.

use shoal_mesh::Place;

/// Whether a box `[lowest, highest]` looks like a range of longitude and latitude.
///
/// A flume has such small coordinates too, but its origin lies in or beside it.
pub fn looks_like_degrees([low, high]: [[f64; 2]; 2]) -> bool {
    let on_the_globe = low[0] >= -360.0 && high[0] <= 360.0 && low[1] >= -90.0 && high[1] <= 90.0;
    let extent = (high[0] - low[0]).max(high[1] - low[1]);
    let from_origin = [0, 1].map(|k| low[k].max(-high[k]).max(0.0));
    on_the_globe && from_origin[0].hypot(from_origin[1]) > (0.5 * extent).max(3.0)
}

/// A warning if a box that has an area does.
pub fn degrees_warning(bounds @ [low, high]: [[f64; 2]; 2]) -> Option<String> {
    (looks_like_degrees(bounds) && high[1] > low[1]).then(|| {
        format!(
            "the coordinates, {} to {}, look like degrees; Shoal needs metres, so if they are, give \
             `crs = \"EPSG:4326\"` beside the file's name or the points, and the model's own `crs` at the top of the case",
            Place(low),
            Place(high)
        )
    })
}
