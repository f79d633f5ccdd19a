//! What several cases share.

use shoal::{Axis, Mesh, Scheme, Settings};

use crate::Error;

/// The solver's default, which every case but the paper's keeps.
pub(crate) const GRAVITY: f64 = 9.81;

/// The settings of the paper's experiments.
pub(crate) fn paper_settings() -> Settings {
    let mut settings = Settings::new(Scheme::PaperElement, 3);
    settings.family = Some(shoal::Family::Legendre);
    settings
}

/// A rectangle with `cells` squares along x, and as many along y as keep them nearest to square.
pub(crate) fn squares(x: [f64; 2], y: [f64; 2], cells: usize) -> Result<Mesh, Error> {
    let rows = (cells as f64 * (y[1] - y[0]) / (x[1] - x[0])).round() as usize;
    Ok(Mesh::rectangle(x, y, [cells, rows.max(1)])?)
}

/// `mesh` with both pairs of opposite sides joined.
pub(crate) fn doubly_periodic(mesh: Mesh) -> Result<Mesh, Error> {
    Ok(mesh.periodic(Axis::X)?.periodic(Axis::Y)?)
}
