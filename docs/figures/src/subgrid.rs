//! One cell of the `subgrid` scheme, and the volume that its table gives for each level.

use shoal::{Field, Mesh, Problem, Scheme, Settings, Simulation};
use shoal_plot::{Axis, Chart, ColourMap, Palette, Series};

use crate::{Result, canvas};

const SIDE: f64 = 40.0;
const CORNERS: [[f64; 2]; 3] = [[0.0, 0.0], [SIDE, 0.0], [0.0, SIDE]];

/// The level that the map shows.
const SHOWN: f64 = 1.1;

/// A winding channel 8 m wide, between rough banks.
fn ground(x: f64, y: f64) -> f64 {
    let across = (y - 11.0 - 4.0 * (x / 6.0).sin()).abs();
    (across / 4.0)
        .powi(2)
        .min(1.2 + 0.02 * across + 0.05 * (0.9 * x).sin() * (0.7 * y).sin())
}

fn lake(level: f64) -> Result<Simulation> {
    let cell = Mesh::from_triangles(CORNERS.to_vec(), vec![[0, 1, 2]], &[])?;
    let problem = Problem::new(cell)
        .bed(Field::of_space(ground).with_pixel(0.5))
        .surface(level);
    Ok(Simulation::new(
        &problem,
        &Settings::new(Scheme::Subgrid, 0),
    )?)
}

fn map() -> Result<String> {
    const PIXELS: usize = 120;
    let lake = lake(SHOWN)?;
    let cell = lake.subgrid_cell(0).ok_or("the scheme has no cells")?;
    // The cell starts at its right angle, so `[r, s]` runs along x and y.
    let node = |pixel: usize| {
        let [r, s] = [pixel % PIXELS, PIXELS - 1 - pixel / PIXELS]
            .map(|k| (2 * k + 1) as f64 / PIXELS as f64 - 1.0);
        (r + s < 0.0).then(|| cell.now(&cell.pixel([r, s])))
    };
    let nodes: Vec<_> = (0..PIXELS * PIXELS).map(node).collect();
    let depths = nodes.iter().map(|node| {
        node.filter(|node| node.h > 0.0)
            .map_or(f32::NAN, |node| node.h as f32)
    });
    let beds = nodes
        .iter()
        .map(|node| node.map_or(f32::NAN, |node| node.bed as f32));
    let map = ColourMap::new(
        format!("One cell, filled to {SHOWN} m"),
        [[0.0; 2], [SIDE; 2]],
        PIXELS,
        depths.collect(),
    );
    Ok(map
        .ground(beds.collect())
        .palette(Palette::Water)
        .range(0.0, SHOWN)
        .label("depth (m)")
        .lines([0, 1, 2].map(|k| [CORNERS[k], CORNERS[(k + 1) % 3]]))
        .size(190.0, 190.0)
        .svg())
}

fn table() -> Result<String> {
    const TOP: f64 = 2.0;
    let entry = |k: u8| {
        let level = TOP * f64::from(k) / 40.0;
        Ok([lake(level)?.summary().volume_initial, level])
    };
    let entries = (0..=40).map(entry).collect::<Result<Vec<_>>>()?;
    // All the ground is under the top level, so the volume there gives its mean height.
    let full = entries[40][0];
    let mean_bed = TOP - full / (0.5 * SIDE * SIDE);
    let chart = Chart::new(
        "Its table",
        Axis::linear("volume (m³)"),
        Axis::linear("level (m)"),
    )
    .series(Series::line("subgrid", entries))
    .series(
        Series::line(
            "a flat cell at the mean height",
            [[0.0, mean_bed], [full, TOP]],
        )
        .grey()
        .dashed(),
    );
    Ok(chart.size(280.0, 190.0).svg())
}

pub fn draw() -> Result<String> {
    canvas::panels(&[map()?, table()?], 2)
}
