//! What stands in for the map in 1D.

use shoal_plot::{Axis, Chart, Page, Series};

use super::layers::{Layers, where_wet};

pub(super) fn show(page: &mut Page, layers: &Layers) {
    let line = |label: &str, values: &[f32]| {
        Series::line(
            label,
            values
                .iter()
                .enumerate()
                .map(|(k, &value)| [layers.grid.centre(k, 0)[0], value.into()]),
        )
    };
    let surface = |depth: &[f32]| {
        where_wet(
            depth
                .iter()
                .zip(&layers.ground)
                .map(|(depth, ground)| depth + ground),
            depth,
            0.0,
        )
    };
    let chart =
        |title: &str, unit: &str| Chart::new(title, Axis::linear("x (m)"), Axis::linear(unit));
    let elevations = [
        line("at the end", &surface(&layers.depth)),
        line("highest", &surface(&layers.max_depth)).dashed(),
        line("bed", &layers.ground).grey(),
    ];
    page.heading("Profiles").figures([
        chart("Surface", "m").all(elevations).svg(),
        chart("Maximum depth", "m")
            .series(line("", &layers.max_depth))
            .svg(),
        chart("Maximum speed", "m/s")
            .series(line("", &layers.max_speed))
            .svg(),
        chart("Arrival time", "s")
            .series(line("", &layers.arrival))
            .svg(),
    ]);
}
