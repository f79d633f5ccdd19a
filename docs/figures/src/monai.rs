//! The gauges of the Monai valley benchmark.

use std::path::Path;

use shoal_plot::{Axis, Chart, Series};
use shoal_verify::studies::validation::Monai;

use crate::{Result, canvas};

pub fn draw(data: &Path) -> Result<String> {
    let monai = Monai::read(data)?;
    let run = monai.run(2, 1.5)?;
    let gauge = |(number, [measured, computed]): (u64, [Vec<[f64; 2]>; 2])| {
        // The wave reaches the gauges after 10 s.
        let late = |record: Vec<[f64; 2]>| record.into_iter().filter(|&[time, _]| time >= 10.0);
        Chart::new(
            format!("Gauge {number}"),
            Axis::linear("time (s)"),
            Axis::linear("surface (cm)").range(-1.5, 5.0),
        )
        .series(Series::line("measured", late(measured)).black())
        .series(Series::line("Shoal", late(computed)).colour(1))
        .size(210.0, 160.0)
        .svg()
    };
    canvas::panels(&monai.records(&run).map(gauge), 3)
}
