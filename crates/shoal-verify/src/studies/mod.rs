//! The built-in studies. A new one is a file here and a line in [`all`].

mod alpha;
mod blind_spots;
mod entropy;
mod invariance;
mod kernels;
mod lake_at_rest;
mod limiting;
mod operators;
mod parabolic_bowl;
mod shoreline;
mod validation;
mod vortex;
mod wet_dry_2d;

use std::sync::Arc;

use shoal::Scheme;

pub use validation::{Monai, MonaiRun};

use crate::{Context, Error, Findings, Run};

/// Every built-in study, in the order of the report.
pub fn all() -> Vec<Study> {
    let mut studies = vec![
        operators::study(),
        kernels::study(),
        lake_at_rest::study(),
        vortex::study(),
        parabolic_bowl::study(),
        wet_dry_2d::dam_break(),
        wet_dry_2d::bump(),
        alpha::study(),
        entropy::study(),
        limiting::study(),
        blind_spots::bed_order(),
        blind_spots::unstructured(),
        blind_spots::time_order(),
        invariance::study(),
    ];
    studies.extend(shoreline::all());
    studies.extend(validation::all());
    studies
}

/// The built-in study of this name.
pub fn find(name: &str) -> Option<Study> {
    all().into_iter().find(|study| study.name == name)
}

type Body = dyn Fn(&Context, &mut Findings) -> Result<(), Error> + Send + Sync;

/// A named piece of verification.
#[derive(Clone)]
#[non_exhaustive]
pub struct Study {
    /// Its name on the command line, and that of its snapshot.
    pub name: String,
    /// One line about what it examines.
    pub description: String,
    pub(crate) body: Arc<Body>,
}

impl Study {
    /// A study whose `body` runs cases through the context and records what it finds.
    pub fn new(
        name: &str,
        description: &str,
        body: impl Fn(&Context, &mut Findings) -> Result<(), Error> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.to_owned(),
            description: description.to_owned(),
            body: Arc::new(body),
        }
    }
}

/// `base` at each degree on each mesh, the meshes varying fastest.
pub(crate) fn grid(
    base: &Run,
    degrees: impl IntoIterator<Item = usize>,
    meshes: &[usize],
) -> Vec<Run> {
    let series = |degree| {
        meshes
            .iter()
            .map(move |&cells| base.clone().degree(degree).cells(cells))
    };
    degrees.into_iter().flat_map(series).collect()
}

/// The paper's two limiters: node-wise, then element-wise.
const LIMITERS: [Scheme; 2] = [Scheme::PaperNode, Scheme::PaperElement];

/// The three schemes that the paper compares.
const PAPER_SCHEMES: [Scheme; 3] = [Scheme::PaperNode, Scheme::PaperElement, Scheme::LowOrder];

/// How many of `trials` are true, as `3 of 4`.
fn tally(trials: &[bool]) -> String {
    format!(
        "{} of {}",
        trials.iter().filter(|&&held| held).count(),
        trials.len()
    )
}
