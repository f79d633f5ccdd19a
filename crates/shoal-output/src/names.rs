//! The names of the files in an output folder.

pub(crate) const CHECKPOINT: &str = "checkpoint.bin";
pub(crate) const SUMMARY: &str = "summary.json";
pub(crate) const GAUGES: &str = "gauges.csv";
pub(crate) const SECTIONS: &str = "sections.csv";
pub(crate) const FLOWS: &str = "flows.csv";
pub(crate) const SERIES: &str = "fields.pvd";
pub(crate) const REPORT: &str = "report.html";
pub(crate) const RASTERS: [&str; 5] = [
    "max_depth.tif",
    "max_speed.tif",
    "arrival_time.tif",
    "max_surface.tif",
    "max_hazard.tif",
];
/// Follows a raster's name in that of GDAL's notes on it.
pub(crate) const SIDECAR: &str = ".aux.xml";
/// Stands in for the rasters in 1D.
pub(crate) const PROFILE: &str = "maxima.csv";
pub(crate) const UGRID: &str = "fields.nc";
pub(crate) const PLAYBACK: &str = "report-frames.txt";

const STEM: &str = "fields-";
const DIGITS: usize = 5;

/// A frame's files without their extension.
pub(crate) fn stem(number: usize) -> String {
    format!("{STEM}{number:0DIGITS$}")
}

/// The frame that a file or folder of this name belongs to.
pub(crate) fn frame_number(name: &str) -> Option<usize> {
    let name = name
        .strip_suffix(".vtu")
        .or(name.strip_suffix(".pvtu"))
        .unwrap_or(name);
    name.strip_prefix(STEM)?
        .parse()
        .ok()
        .filter(|&number| stem(number) == name)
}

pub(crate) fn is_result(name: &str) -> bool {
    [
        CHECKPOINT, SUMMARY, GAUGES, SECTIONS, FLOWS, SERIES, REPORT, PROFILE, UGRID, PLAYBACK,
    ]
    .contains(&name)
        || RASTERS.contains(&name)
        || frame_number(name).is_some()
}
