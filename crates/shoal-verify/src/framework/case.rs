//! A problem at any resolution.

use std::sync::Arc;

use shoal::{Field, Problem, Scheme, Settings};

use crate::Error;

/// A problem at any resolution, with the settings to run it by default.
#[derive(Clone)]
#[non_exhaustive]
pub struct TestCase {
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

impl TestCase {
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
