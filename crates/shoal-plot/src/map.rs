//! Top views of a field: an embedded PNG with axes and a colour bar.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use crate::area::{BOTTOM, INK, PlotArea, TOP, document, text, upright, widest};
use crate::axis::extent;
use crate::series::path;
use crate::{Axis, Palette};

/// The picture's palette is one clear entry, then the colours, then the ground's shades.
const COLOURS: u8 = 128;
const SHADES: u8 = 64;

/// A field on a grid of pixels. A pixel that is NaN shows the ground, or nothing.
#[derive(Clone, Debug)]
#[must_use]
pub struct ColourMap {
    title: String,
    bounds: [[f64; 2]; 2],
    columns: usize,
    values: Vec<f32>,
    ground: Vec<f32>,
    palette: Palette,
    range: Option<[f64; 2]>,
    label: String,
    size: [f64; 2],
    markers: Vec<(String, [f64; 2])>,
    lines: Vec<[[f64; 2]; 2]>,
}

impl ColourMap {
    /// A map of `values`, in rows of `columns` from north to south, that fill `[lower left, upper right]`.
    pub fn new(
        title: impl Into<String>,
        bounds: [[f64; 2]; 2],
        columns: usize,
        values: Vec<f32>,
    ) -> Self {
        Self {
            title: title.into(),
            bounds,
            columns: columns.max(1),
            values,
            ground: Vec::new(),
            palette: Palette::default(),
            range: None,
            label: String::new(),
            size: [360.0, 360.0],
            markers: Vec::new(),
            lines: Vec::new(),
        }
    }

    /// A map of a function of `[x, y]`, with this many pixels along the longer side.
    pub fn sample(
        title: impl Into<String>,
        bounds @ [low, high]: [[f64; 2]; 2],
        pixels: usize,
        mut field: impl FnMut([f64; 2]) -> Option<f64>,
    ) -> Self {
        let [width, height] = [high[0] - low[0], high[1] - low[1]];
        let [columns, rows] = [width, height]
            .map(|side| ((pixels as f64 * side / width.max(height)).round() as usize).max(1));
        let values = (0..rows * columns).map(|pixel| {
            let x = low[0] + width * ((pixel % columns) as f64 + 0.5) / columns as f64;
            let y = high[1] - height * ((pixel / columns) as f64 + 0.5) / rows as f64;
            field([x, y]).unwrap_or(f64::NAN) as f32
        });
        Self::new(title, bounds, columns, values.collect())
    }

    /// Chooses the colours.
    pub fn palette(self, palette: Palette) -> Self {
        Self { palette, ..self }
    }

    /// Fixes the ends of the colour scale, which are otherwise those of the values.
    pub fn range(self, low: f64, high: f64) -> Self {
        Self {
            range: Some([low, high]),
            ..self
        }
    }

    /// Labels the colour bar.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            ..self
        }
    }

    /// Sets the most that the picture takes, in pixels; 360 by 360 unless told.
    pub fn size(self, width: f64, height: f64) -> Self {
        Self {
            size: [width, height],
            ..self
        }
    }

    /// Shows these elevations, on the same grid, as shaded relief where there is no value.
    pub fn ground(self, ground: Vec<f32>) -> Self {
        Self { ground, ..self }
    }

    /// Marks a named point.
    pub fn marker(mut self, name: impl Into<String>, point: [f64; 2]) -> Self {
        self.markers.push((name.into(), point));
        self
    }

    /// Draws straight lines, such as walls.
    pub fn lines(mut self, ends: impl IntoIterator<Item = [[f64; 2]; 2]>) -> Self {
        self.lines.extend(ends);
        self
    }

    /// The map as an SVG document, which can also stand inside HTML.
    pub fn svg(&self) -> String {
        let [low, high] = self.bounds;
        let scales = [0, 1].map(|k| Axis::linear("").range(low[k], high[k]).fit([].into_iter()));
        let area = PlotArea::true_to_scale(scales, self.size);
        let range = self
            .range
            .or_else(|| extent(self.values.iter().map(|&value| value.into())));
        let range = match range.unwrap_or([0.0, 1.0]) {
            [low, high] if high - low > 1e-6 * high.abs() => [low, high],
            [0.0, _] => [0.0, 1.0],
            [low, _] => [low - 0.05 * low.abs(), low + 0.05 * low.abs()],
        };
        let bar_height = area.height.max(100.0);
        let (bar, right) = self.colour_bar(area.right() + 16.0, bar_height, range);
        let body = self.image(&area.rectangle(), self.columns, &self.pixels(range))
            + &area.axes(["x", "y"], false)
            + &self.overlay(&area)
            + &bar;
        let bottom = (area.bottom() + BOTTOM).max(TOP + bar_height + 12.0);
        document(&self.title, [right, bottom], &body)
    }

    fn pixels(&self, [low, high]: [f64; 2]) -> Vec<u8> {
        let level = |share: f64, count: u8| ((share * f64::from(count)) as u8).min(count - 1);
        let relief = self.relief();
        let index = |(pixel, &value): (usize, &f32)| match relief.get(pixel) {
            _ if !value.is_nan() => 1 + level((f64::from(value) - low) / (high - low), COLOURS),
            Some(&light) if !light.is_nan() => 1 + COLOURS + level(light, SHADES),
            _ => 0,
        };
        self.values.iter().enumerate().map(index).collect()
    }

    /// The ground's brightness from 0 to 1, lit from the north-west and scaled to its own slopes.
    fn relief(&self) -> Vec<f64> {
        let rise = |pixel: usize| {
            let behind = pixel
                .checked_sub(self.columns + 1)
                .filter(|_| !pixel.is_multiple_of(self.columns));
            let rise = behind.map_or(0.0, |behind| self.ground[pixel] - self.ground[behind]);
            if rise.is_nan() { 0.0 } else { f64::from(rise) }
        };
        let pixels = 0..self.ground.len();
        let typical =
            pixels.clone().map(|pixel| rise(pixel).abs()).sum::<f64>() / pixels.len() as f64;
        let light = |pixel: usize| match self.ground[pixel] {
            height if height.is_nan() => f64::NAN,
            _ => 0.6 + 0.4 * (rise(pixel) / (3.0 * typical + f64::MIN_POSITIVE)).tanh(),
        };
        pixels.map(light).collect()
    }

    /// An `<image>` of palette indices, or nothing if they do not fill a rectangle.
    fn image(&self, rectangle: &str, columns: usize, pixels: &[u8]) -> String {
        let share = |level: u8, count: u8| f64::from(level) / f64::from(count - 1);
        let colours = (0..COLOURS).flat_map(|level| self.palette.colour(share(level, COLOURS)));
        let shades = (0..SHADES).flat_map(|level| {
            [140.0, 135.0, 124.0].map(|dark| (dark + 112.0 * share(level, SHADES)) as u8)
        });
        let mut bytes = Vec::new();
        let mut encoder =
            png::Encoder::new(&mut bytes, columns as u32, (pixels.len() / columns) as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(
            [255; 3]
                .into_iter()
                .chain(colours)
                .chain(shades)
                .collect::<Vec<u8>>(),
        );
        encoder.set_trns(vec![0]);
        match encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(pixels))
        {
            Ok(()) => format!(
                r#"<image {rectangle} preserveAspectRatio="none" href="data:image/png;base64,{}"/>"#,
                BASE64_STANDARD.encode(bytes)
            ),
            Err(_) => String::new(),
        }
    }

    fn overlay(&self, area: &PlotArea) -> String {
        let lines = self
            .lines
            .iter()
            .map(|ends| path(&ends.map(|end| area.place(end))));
        let mut markup = format!(
            r#"<path d="{}" stroke="{INK}" stroke-width="2"/>"#,
            lines.collect::<String>()
        );
        for (name, point) in &self.markers {
            let [x, y] = area.place(*point);
            let (offset, anchor) = if x > area.left + 0.7 * area.width {
                (-7.0, "end")
            } else {
                (7.0, "start")
            };
            let halo = format!(
                r##"text-anchor="{anchor}" font-size="11" stroke="#fff" stroke-width="2.5" stroke-linejoin="round" paint-order="stroke""##
            );
            markup += &format!(
                r##"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" stroke="#fff" stroke-width="1.5"/>"##
            );
            markup += &text([x + offset, y + 4.0], &halo, name);
        }
        markup
    }

    /// The colour bar, and where it ends on the right.
    fn colour_bar(&self, left: f64, height: f64, [low, high]: [f64; 2]) -> (String, f64) {
        let rectangle = format!(r#"x="{left:.1}" y="{TOP}" width="12" height="{height:.1}""#);
        let mut markup = self.image(&rectangle, 1, &(1..=COLOURS).rev().collect::<Vec<_>>());
        let scale = Axis::linear("").range(low, high).fit([].into_iter());
        let ticks = scale.ticks((height / 30.0) as usize);
        for (value, label) in &ticks {
            let y = TOP + height * (1.0 - scale.share(*value));
            markup += &format!(r#"<path d="M{:.1} {y:.1}h3" stroke="{INK}"/>"#, left + 12.0);
            markup += &text([left + 18.0, y + 4.0], r#"font-size="11""#, label);
        }
        let right = left + 34.0 + widest(&ticks);
        (
            markup + &upright([right, TOP + 0.5 * height], &self.label),
            right + 10.0,
        )
    }
}
