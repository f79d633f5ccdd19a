//! One set of points in a chart, and how it is drawn.

use crate::area::{INK, MUTED, PlotArea, text};
use crate::significant;

/// After Okabe and Ito: told apart by colour-blind readers too.
const COLOURS: [&str; 8] = [
    "#0072b2", "#d55e00", "#009e73", "#b8559a", "#e69f00", "#56b4e9", "#6b4c9a", "#8c6d31",
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Line,
    Marked,
    Points,
}

/// Points with a label. An empty label stays out of the legend; a point that is not finite breaks a line.
#[derive(Clone, Debug)]
#[must_use]
pub struct Series {
    pub(crate) label: String,
    pub(crate) points: Vec<[f64; 2]>,
    kind: Kind,
    colour: Option<&'static str>,
    dashed: bool,
    radius: f64,
    slope: Option<f64>,
}

impl Series {
    /// A line through the points.
    pub fn line(label: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            label: label.into(),
            points: points.into_iter().collect(),
            kind: Kind::Line,
            colour: None,
            dashed: false,
            radius: 3.0,
            slope: None,
        }
    }

    /// A line with a dot on each point.
    pub fn marked(label: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            kind: Kind::Marked,
            ..Self::line(label, points)
        }
    }

    /// Dots alone.
    pub fn points(label: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            kind: Kind::Points,
            ..Self::line(label, points)
        }
    }

    /// Separate straight lines, such as the edges of a graph.
    pub fn segments(
        label: impl Into<String>,
        ends: impl IntoIterator<Item = [[f64; 2]; 2]>,
    ) -> Self {
        Self::line(
            label,
            ends.into_iter()
                .flat_map(|[from, to]| [from, to, [f64::NAN; 2]]),
        )
    }

    /// Takes this colour of the cycle, rather than the one for its place in the chart.
    pub fn colour(self, index: usize) -> Self {
        Self {
            colour: Some(COLOURS[index % COLOURS.len()]),
            ..self
        }
    }

    /// Draws in black, as for an exact solution or a measurement.
    pub fn black(self) -> Self {
        Self {
            colour: Some(INK),
            ..self
        }
    }

    /// Draws in grey, as for a bed or an outline.
    pub fn grey(self) -> Self {
        Self {
            colour: Some("#98a2ad"),
            ..self
        }
    }

    /// Dashes the line.
    pub fn dashed(self) -> Self {
        Self {
            dashed: true,
            ..self
        }
    }

    /// Sets the dots' radius in pixels.
    pub fn radius(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    /// On log-log axes, adds a guide `y ∝ x^exponent` under the last interval, labelled with its order.
    pub fn slope(self, exponent: f64) -> Self {
        Self {
            slope: Some(exponent),
            ..self
        }
    }

    pub(crate) fn is_marked(&self) -> bool {
        self.kind == Kind::Marked
    }

    /// The ends of the reference slope.
    pub(crate) fn guide(&self) -> Option<[[f64; 2]; 2]> {
        let (exponent, &[[x0, y0], [x1, y1]]) = (self.slope?, self.points.last_chunk()?);
        let ratio = (x1 / x0).powf(exponent);
        let start = 0.55 * y0.min(y1 / ratio);
        Some([[x0, start], [x1, start * ratio]])
    }

    pub(crate) fn draw(&self, index: usize, area: &PlotArea) -> String {
        let pixels: Vec<_> = self.points.iter().map(|&point| area.place(point)).collect();
        let mut marks = self.marks(index, &pixels, &pixels);
        let guide = self.guide().map(|ends| ends.map(|end| area.place(end)));
        if let (Some(ends @ [from, to]), Some(exponent)) = (guide, self.slope)
            && ends.iter().all(is_finite)
        {
            let d = path(&ends);
            marks += &format!(r#"<path d="{d}" stroke="{MUTED}" stroke-dasharray="3 3"/>"#);
            let falls_to_the_right = (to[0] - from[0]) * (to[1] - from[1]) > 0.0;
            let side = if falls_to_the_right { -7.0 } else { 7.0 };
            marks += &text(
                [
                    0.5 * (from[0] + to[0]) + side,
                    0.5 * (from[1] + to[1]) + 11.0,
                ],
                &format!(r#"font-size="10.5" text-anchor="middle" fill="{MUTED}""#),
                &significant(exponent.abs(), 3),
            );
        }
        marks + "\n"
    }

    /// The legend's sample, starting at a pixel.
    pub(crate) fn key(&self, index: usize, [x, y]: [f64; 2]) -> String {
        self.marks(index, &[[x, y], [x + 20.0, y]], &[[x + 10.0, y]])
    }

    fn marks(&self, index: usize, line: &[[f64; 2]], dots: &[[f64; 2]]) -> String {
        let colour = self.colour.unwrap_or(COLOURS[index % COLOURS.len()]);
        let stroke = |d: String, width: f64, more: &str| {
            format!(
                r#"<path d="{d}" fill="none" stroke="{colour}" stroke-width="{width}" {more}/>"#
            )
        };
        let mut marks = String::new();
        if self.kind != Kind::Points {
            let dashes = if self.dashed {
                r#"stroke-dasharray="6 4""#
            } else {
                r#"stroke-linejoin="round""#
            };
            marks += &stroke(path(line), 1.6, dashes);
        }
        if self.kind != Kind::Line {
            let dots = dots.iter().filter(|dot| is_finite(dot));
            let d = dots.map(|[x, y]| format!("M{x:.1} {y:.1}h0")).collect();
            marks += &stroke(d, 2.0 * self.radius, r#"stroke-linecap="round""#);
        }
        marks
    }
}

fn is_finite(point: &[f64; 2]) -> bool {
    point.iter().all(|coordinate| coordinate.is_finite())
}

/// Path data. Of the points within one half-pixel column only the ends and extremes are kept, so a
/// long record stays small and loses no peak.
pub(crate) fn path(pixels: &[[f64; 2]]) -> String {
    let mut d = String::new();
    for piece in pixels.split(|pixel| !is_finite(pixel)) {
        let mut command = 'M';
        for column in piece.chunk_by(|a, b| (2.0 * a[0]).floor() == (2.0 * b[0]).floor()) {
            let by_height = |a: &usize, b: &usize| column[*a][1].total_cmp(&column[*b][1]);
            let all = 0..column.len();
            let extremes = [all.clone().min_by(by_height), all.clone().max_by(by_height)];
            for k in all.filter(|&k| k == 0 || k + 1 == column.len() || extremes.contains(&Some(k)))
            {
                d += &format!("{command}{:.1} {:.1}", column[k][0], column[k][1]);
                command = 'L';
            }
        }
    }
    d
}
