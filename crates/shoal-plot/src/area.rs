//! The box around a plot: title, ticks and labels.

use crate::axis::Scale;
use crate::escape;

pub(crate) const INK: &str = "#24303c";
pub(crate) const MUTED: &str = "#66727f";
/// About the width of a character, for layout without a font.
pub(crate) const CHARACTER: f64 = 6.7;
pub(crate) const TOP: f64 = 34.0;
/// Room under the box for ticks and the label.
pub(crate) const BOTTOM: f64 = 44.0;

/// A plotting area, in pixels.
pub(crate) struct PlotArea {
    pub scales: [Scale; 2],
    pub left: f64,
    pub width: f64,
    pub height: f64,
    y_ticks: Vec<(f64, String)>,
}

pub(crate) fn text_width(text: &str) -> f64 {
    CHARACTER * text.chars().count() as f64
}

pub(crate) fn widest(ticks: &[(f64, String)]) -> f64 {
    ticks
        .iter()
        .map(|tick| text_width(&tick.1))
        .fold(0.0, f64::max)
}

/// A `<text>` element; `attributes` is markup and `content` is not.
pub(crate) fn text([x, y]: [f64; 2], attributes: &str, content: &str) -> String {
    format!(
        r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#,
        escape(content)
    )
}

/// A label that reads upwards, centred on a point.
pub(crate) fn upright([x, y]: [f64; 2], content: &str) -> String {
    text(
        [-y, x],
        r#"transform="rotate(-90)" text-anchor="middle""#,
        content,
    )
}

/// A whole SVG document. It brings its own white ground, so it can stand on any page.
pub(crate) fn document(title: &str, [width, height]: [f64; 2], body: &str) -> String {
    let width = width.max(1.15 * text_width(title) + 20.0);
    let heading = text([10.0, 20.0], r#"font-size="13.5" font-weight="600""#, title);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width:.0} {height:.0}\" \
         width=\"{width:.0}\" height=\"{height:.0}\" role=\"img\" aria-label=\"{}\" \
         font-family=\"system-ui,Helvetica,Arial,sans-serif\" font-size=\"12\" fill=\"{INK}\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>{heading}\n{body}\n</svg>\n",
        escape(title)
    )
}

impl PlotArea {
    pub fn new(scales: [Scale; 2], [width, height]: [f64; 2]) -> Self {
        let y_ticks = scales[1].ticks((height / 36.0) as usize);
        let left = 36.0 + widest(&y_ticks).max(20.0);
        Self {
            scales,
            left,
            width,
            height,
            y_ticks,
        }
    }

    /// A area of at most this size, with one scale along both axes if the shape allows it.
    pub fn true_to_scale(scales: [Scale; 2], [width, height]: [f64; 2]) -> Self {
        const THINNEST: f64 = 24.0;
        let aspect = scales[1].span() / scales[0].span();
        let size = [width.min(height / aspect), height.min(width * aspect)];
        Self::new(scales, size.map(|side| side.max(THINNEST)))
    }

    pub fn right(&self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f64 {
        TOP + self.height
    }

    /// Where a data point lies; not finite if it cannot be drawn.
    pub fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [
            self.left + self.width * self.scales[0].share(x),
            self.bottom() - self.height * self.scales[1].share(y),
        ]
    }

    /// The attributes of the box.
    pub fn rectangle(&self) -> String {
        let Self {
            left,
            width,
            height,
            ..
        } = self;
        format!(r#"x="{left:.1}" y="{TOP}" width="{width:.1}" height="{height:.1}""#)
    }

    /// Cuts marks off at the box. A nested viewport needs no id, which could clash on a page.
    pub fn clip(&self, marks: &str) -> String {
        let Self {
            left,
            width,
            height,
            ..
        } = self;
        let area = self.rectangle();
        format!(r#"<svg {area} viewBox="{left:.1} {TOP} {width:.1} {height:.1}">{marks}</svg>"#)
    }

    /// The box, its ticks and labels, and a grid if asked.
    pub fn axes(&self, [x_label, y_label]: [&str; 2], grid: bool) -> String {
        let (left, bottom) = (self.left, self.bottom());
        let label_width = widest(&self.scales[0].ticks(6)).max(28.0);
        let (mut lines, mut ticks, mut labels) = (String::new(), String::new(), String::new());
        for (value, label) in self.scales[0].ticks((self.width / (label_width + 18.0)) as usize) {
            let [x, _] = self.place([value, 1.0]);
            lines += &format!("M{x:.1} {TOP}V{bottom:.1}");
            ticks += &format!("M{x:.1} {bottom:.1}v4");
            labels += &text([x, bottom + 17.0], r#"text-anchor="middle""#, &label);
        }
        for (value, label) in &self.y_ticks {
            let [_, y] = self.place([1.0, *value]);
            lines += &format!("M{left:.1} {y:.1}h{:.1}", self.width);
            ticks += &format!("M{left:.1} {y:.1}h-4");
            labels += &text([left - 7.0, y + 4.0], r#"text-anchor="end""#, label);
        }
        let lines = if grid {
            format!(r##"<path d="{lines}" stroke="#e6eaee"/>"##)
        } else {
            String::new()
        };
        format!(
            "{lines}<g fill=\"none\" stroke=\"#a9b2bc\"><rect {}/><path d=\"{ticks}\"/></g>\
             <g fill=\"{MUTED}\" font-size=\"11\">{labels}</g>{}{}\n",
            self.rectangle(),
            text(
                [left + 0.5 * self.width, bottom + 35.0],
                r#"text-anchor="middle""#,
                x_label
            ),
            upright([18.0, TOP + 0.5 * self.height], y_label),
        )
    }
}
