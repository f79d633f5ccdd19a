//! The paper's vortex, from the stored values to which `cargo xtask verify` holds the solver.

use shoal_plot::{Axis, Chart, Series};

use crate::Result;

const CELLS: [u16; 4] = [16, 32, 64, 128];

/// The stored `l2_all` on Legendre nodes.
fn error(degree: u8, cells: u16) -> Result<f64> {
    let key = format!("\nvortex paper-element N={degree} cells={cells} l2_all = ");
    let mut snapshots = shoal_references::SNAPSHOTS.iter();
    let (_, rest) = snapshots
        .find_map(|(_, text)| text.split_once(&key))
        .ok_or_else(|| format!("no stored value: {}", key.trim()))?;
    Ok(rest.split(' ').next().unwrap_or_default().parse()?)
}

pub fn draw() -> Result<String> {
    let mut chart = Chart::new(
        "The vortex, with the paper's order N + 1 dashed",
        Axis::log("cells along x"),
        Axis::log("L2 error"),
    );
    for degree in 1..=4 {
        let point = |&cells: &u16| Ok([cells.into(), error(degree, cells)?]);
        let points = CELLS.iter().map(point).collect::<Result<Vec<_>>>()?;
        chart = chart
            .series(Series::marked(format!("N = {degree}"), points).slope(-f64::from(degree + 1)));
    }
    Ok(chart.svg())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_readmes_table_has_the_stored_values() {
        let readme = include_str!("../../../README.md");
        for degree in 1..=4 {
            let [a, b, c] = [32, 64, 128].map(|cells| error(degree, cells).unwrap());
            let (rate, order) = ((b / c).log2(), degree + 1);
            let row = format!("| {degree} | {a:.2e} | {b:.2e} | {c:.2e} | {rate:.2} | {order} |");
            assert!(readme.contains(&row), "{row}");
        }
    }
}
