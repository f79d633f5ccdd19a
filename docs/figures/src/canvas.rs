//! Drawings that have no axes, and several charts in one picture.

use shoal_plot::escape;

use crate::Result;

pub const INK: &str = "#24303c";

/// A drawing in pixels, with y downwards.
#[derive(Default)]
pub struct Canvas(String);

impl Canvas {
    /// Lines through each list of points. `style` is SVG attributes.
    pub fn paths<P: AsRef<[[f64; 2]]>>(&mut self, lists: impl IntoIterator<Item = P>, style: &str) {
        let mut data = String::new();
        for list in lists {
            for (k, [x, y]) in list.as_ref().iter().enumerate() {
                data += &format!("{}{x:.1} {y:.1}", if k == 0 { 'M' } else { ' ' });
            }
        }
        self.0 += &format!("<path d=\"{data}\" {style}/>\n");
    }

    pub fn dot(&mut self, [x, y]: [f64; 2], radius: f64) {
        self.0 += &format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"/>"#);
    }

    pub fn text(&mut self, [x, y]: [f64; 2], text: &str) {
        self.0 += &format!("<text x=\"{x:.0}\" y=\"{y:.0}\">{}</text>\n", escape(text));
    }

    pub fn svg(&self, [width, height]: [f64; 2]) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" \
             height=\"{height}\" font-family=\"system-ui,Helvetica,Arial,sans-serif\" font-size=\"12\" fill=\"{INK}\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.0
        )
    }
}

/// SVG documents in rows of `columns`.
pub fn panels(documents: &[String], columns: usize) -> Result<String> {
    let side = |document: &str, name: &str| -> Result<f64> {
        let (_, rest) = document
            .split_once(&format!(" {name}=\""))
            .ok_or("a panel has no size")?;
        Ok(rest.split('"').next().unwrap_or_default().parse()?)
    };
    let (mut canvas, mut width, mut top) = (Canvas::default(), 0.0_f64, 0.0);
    for row in documents.chunks(columns) {
        let (mut left, mut height) = (0.0, 0.0_f64);
        for document in row {
            canvas.0 += &format!("<g transform=\"translate({left} {top})\">{document}</g>\n");
            left += side(document, "width")?;
            height = height.max(side(document, "height")?);
        }
        (width, top) = (width.max(left), top + height);
    }
    Ok(canvas.svg([width, top]))
}
