//! Charts and maps as SVG, and HTML pages to hold them. Nothing refers to a font or a file.
//!
//! ```
//! use shoal_plot::{Axis, Chart, Page, Series};
//!
//! let errors = [[16.0, 2.4e-1], [32.0, 4.3e-2], [64.0, 7.3e-3]];
//! let chart = Chart::new("Vortex", Axis::log("cells"), Axis::log("L2 error"))
//!     .series(Series::marked("N = 2", errors).slope(-3.0));
//! let mut page = Page::new("Convergence");
//! page.heading("Smooth flow").figures([chart.svg()]);
//! assert!(page.finish().contains("<svg"));
//! ```

mod area;
mod axis;
mod chart;
mod map;
mod page;
mod palette;
mod series;
mod text;

pub use axis::Axis;
pub use chart::{Chart, sparsity};
pub use map::ColourMap;
pub use page::{Cell, Page, Tone};
pub use palette::Palette;
pub use series::Series;
pub use text::{csv_field, escape, significant};
