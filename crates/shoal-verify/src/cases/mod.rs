//! The built-in cases. A new one is a file here and a line in [`all`].

pub(crate) mod bump;
pub(crate) mod channel;
pub(crate) mod circular_dam;
pub(crate) mod cliff;
pub(crate) mod dam_break;
pub(crate) mod eddies;
pub(crate) mod friction_front;
pub(crate) mod island;
pub(crate) mod lake_at_rest;
pub(crate) mod macdonald;
pub(crate) mod parabolic_bowl;
pub(crate) mod riemann;
pub(crate) mod sine_wave;
pub(crate) mod spillway;
pub(crate) mod thacker;
pub(crate) mod valley;
pub(crate) mod vortex;
pub(crate) mod weir;

use std::sync::Arc;

use shoal::{Axis, Field, Mesh, Problem, Scheme, Settings};

use crate::Error;

/// The solver's default, which every case but the paper's keeps.
pub(crate) const GRAVITY: f64 = 9.81;

/// Every built-in case, the paper's first.
pub fn all() -> Vec<Case> {
    let mut cases = vec![
        lake_at_rest::case(),
        vortex::case(),
        parabolic_bowl::case(),
        dam_break::case(),
        bump::case(),
        sine_wave::case(),
        eddies::case(),
        island::case(),
        island::pools(),
        thacker::case(),
        thacker::radial(),
        circular_dam::case(),
        friction_front::case(),
        spillway::case(),
    ];
    let channels = [
        riemann::ritter,
        riemann::stoker,
        riemann::step,
        cliff::case,
        weir::subcritical,
        weir::transcritical,
        weir::jump,
        macdonald::friction,
        macdonald::rain,
    ];
    cases.extend(
        channels
            .iter()
            .flat_map(|case| channel::Channel::BOTH.map(case)),
    );
    cases
}

/// The built-in case of this name.
pub fn find(name: &str) -> Option<Case> {
    all().into_iter().find(|case| case.name == name)
}

/// A problem at any resolution, with the settings to run it by default.
#[derive(Clone)]
#[non_exhaustive]
pub struct Case {
    /// Its name on the command line.
    pub name: String,
    /// One line about it.
    pub description: String,
    /// The default number of intervals or squares along x.
    pub cells: usize,
    /// The default scheme and degree.
    pub settings: Settings,
    /// The default time at which to stop.
    pub end_time: f64,
    build: Arc<dyn Fn(usize) -> Result<Problem, Error> + Send + Sync>,
}

impl Case {
    /// A case whose problem `build` makes from the number of cells along x. It starts with 32
    /// cells, the shoreline scheme at degree 2, and an end time of 1.
    pub fn new(
        name: &str,
        description: &str,
        build: impl Fn(usize) -> Result<Problem, Error> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.to_owned(),
            description: description.to_owned(),
            cells: 32,
            settings: Settings::new(Scheme::Shoreline, 2),
            end_time: 1.0,
            build: Arc::new(build),
        }
    }

    /// Sets the default number of cells.
    pub fn with_cells(self, cells: usize) -> Self {
        Self { cells, ..self }
    }

    /// Sets the default settings.
    pub fn with_settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Sets the default end time.
    pub fn with_end_time(self, end_time: f64) -> Self {
        Self { end_time, ..self }
    }

    /// The same for a case and its clones, and for no other that lives at the same time.
    pub(crate) fn identity(&self) -> *const () {
        Arc::as_ptr(&self.build).cast()
    }

    /// The problem with `cells` intervals or squares along x.
    pub fn problem(&self, cells: usize) -> Result<Problem, Error> {
        if cells == 0 {
            return Err(Error::Input(
                "the number of cells must be at least 1".to_owned(),
            ));
        }
        (self.build)(cells)
    }
}

/// Gives `problem` the exact solution `exact(x, y, t) = [h, u, v]`, and starts it from that.
pub fn starting_from(
    problem: Problem,
    exact: impl Fn(f64, f64, f64) -> [f64; 3] + Clone + Send + Sync + 'static,
) -> Problem {
    let initial = |k: usize| {
        let exact = exact.clone();
        Field::of_space(move |x, y| exact(x, y, 0.0)[k])
    };
    problem
        .depth(initial(0))
        .velocity(initial(1), initial(2))
        .exact(exact)
}

/// The settings of the paper's experiments.
fn paper_settings() -> Settings {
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
