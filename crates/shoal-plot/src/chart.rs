//! Line, scatter and sparsity plots.

use crate::area::{BOTTOM, PlotArea, document, text, text_width};
use crate::{Axis, Series};

/// Series on a pair of axes, with a legend below.
#[derive(Clone, Debug)]
#[must_use]
pub struct Chart {
    title: String,
    axes: [Axis; 2],
    series: Vec<Series>,
    size: [f64; 2],
    true_to_scale: bool,
}

impl Chart {
    /// An empty chart.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            axes: [x, y],
            series: Vec::new(),
            size: [420.0, 270.0],
            true_to_scale: false,
        }
    }

    /// Adds a series, on top of those before it.
    pub fn series(self, series: Series) -> Self {
        self.all([series])
    }

    /// Adds several series.
    pub fn all(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    /// Sets the plotting area in pixels; 420 by 270 unless told.
    pub fn size(self, width: f64, height: f64) -> Self {
        Self {
            size: [width, height],
            ..self
        }
    }

    /// Uses one scale along both axes, and no grid, for drawing shapes.
    pub fn true_to_scale(self) -> Self {
        Self {
            true_to_scale: true,
            ..self
        }
    }

    /// The chart as an SVG document, which can also stand inside HTML.
    pub fn svg(&self) -> String {
        let area = self.area();
        let series = self.series.iter().enumerate();
        let marks: String = series
            .map(|(index, series)| series.draw(index, &area))
            .collect();
        let (legend, legend_height) = self.legend(&area);
        let axes = area.axes(
            [&self.axes[0].label, &self.axes[1].label],
            !self.true_to_scale,
        );
        let size = [area.right() + 20.0, area.bottom() + BOTTOM + legend_height];
        document(&self.title, size, &(axes + &area.clip(&marks) + &legend))
    }

    fn area(&self) -> PlotArea {
        let guides = self.series.iter().filter_map(Series::guide).flatten();
        let points = self
            .series
            .iter()
            .flat_map(|series| series.points.iter().copied());
        let points = points.chain(guides);
        let mut scales = [0, 1].map(|k| self.axes[k].fit(points.clone().map(|point| point[k])));
        if scales[0].log && self.series.iter().all(Series::is_marked) {
            // A refinement study reads best with a tick at each of its few mesh sizes.
            let mut sizes: Vec<f64> = points.map(|point| point[0]).collect();
            sizes.sort_by(f64::total_cmp);
            sizes.dedup();
            let is_clear = |pair: &[f64]| scales[0].share(pair[1]) - scales[0].share(pair[0]) > 0.1;
            if sizes.windows(2).all(is_clear) {
                scales[0].marks = sizes;
            }
        }
        if self.true_to_scale {
            PlotArea::true_to_scale(scales, self.size)
        } else {
            PlotArea::new(scales, self.size)
        }
    }

    /// The legend, wrapped into rows, and its height.
    fn legend(&self, area: &PlotArea) -> (String, f64) {
        const ROW: f64 = 18.0;
        let (mut markup, mut rows, mut x) = (String::new(), 0.0, f64::INFINITY);
        let series = self.series.iter().enumerate();
        for (index, series) in series.filter(|(_, series)| !series.label.is_empty()) {
            let width = 25.0 + text_width(&series.label);
            if x + width > area.right() + 20.0 {
                (x, rows) = (area.left, rows + 1.0);
            }
            let y = area.bottom() + BOTTOM + ROW * (rows - 0.5);
            markup += &series.key(index, [x, y]);
            markup += &text([x + 25.0, y + 4.0], "", &series.label);
            x += width + 12.0;
        }
        (markup, ROW * rows + 4.0)
    }
}

/// A chart with a dot for each entry of a square matrix that is not zero.
pub fn sparsity(title: impl Into<String>, rows: &[impl AsRef<[f64]>]) -> Chart {
    const SIDE: f64 = 180.0;
    let n = rows.len() as f64;
    let dots: Vec<_> = (1..)
        .zip(rows)
        .flat_map(|(i, row)| {
            let filled = (1..).zip(row.as_ref()).filter(|(_, entry)| **entry != 0.0);
            filled.map(move |(j, _)| [f64::from(j), f64::from(i)])
        })
        .collect();
    let columns = Axis::linear(format!("{} non-zeros", dots.len())).range(0.5, n + 0.5);
    Chart::new(title, columns, Axis::linear("row").range(n + 0.5, 0.5))
        .size(SIDE, SIDE)
        .true_to_scale()
        .series(Series::points("", dots).radius((0.36 * SIDE / n).min(6.0)))
}
