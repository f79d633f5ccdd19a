//! The case that a request names, and the flags that override its settings.

use std::path::{Path, PathBuf};

use shoal::{Family, Quadrature, Scheme, Settings, Steps};
use shoal_case::{Given, Overrides};
use shoal_text::{quoted, suggestion};
use shoal_verify::cases;

use super::values;
use crate::{Failure, Result};

/// A case, and the settings that replace its own.
#[derive(clap::Args, Default)]
#[command(allow_negative_numbers = true)]
pub struct CaseRequest {
    /// A name from `shoal list`, or a case file
    pub case: String,
    /// The polynomial degree, 1 to 4
    #[arg(long, value_name = "N", value_parser = values::degree)]
    pub degree: Option<usize>,
    /// The number of intervals or squares along x
    #[arg(long, value_name = "NX", value_parser = values::cells)]
    pub cells: Option<usize>,
    /// The nodes on a triangle's edges: legendre or lobatto
    #[arg(long, value_name = "FAMILY", value_parser = values::family)]
    pub nodes: Option<Family>,
    /// The triangle's rule: paper (degree 2N - 1) or enriched (degree 2N, on Lobatto nodes)
    #[arg(long, value_name = "RULE", value_parser = values::quadrature)]
    pub quadrature: Option<Quadrature>,
    /// high-order, low-order, paper-node, paper-element, shoreline, or subgrid for terrain finer than the mesh
    #[arg(long)]
    pub scheme: Option<Scheme>,
    /// One step for all elements, or local ones: auto, shared or local
    #[arg(long, value_name = "KIND", value_parser = values::steps)]
    pub steps: Option<Steps>,
    /// The SIMD width: 1, 4 or 8 [default: the widest that the processor has]
    #[arg(long, value_name = "N", value_parser = values::lanes)]
    pub lanes: Option<usize>,
    /// The time at which to stop
    #[arg(long, value_name = "T", value_parser = values::time)]
    pub end_time: Option<f64>,
    /// A case file's text and its caller's fields, for which `case` is only a name.
    #[arg(skip)]
    pub inline: Option<Inline>,
}

pub(crate) type Inline = (String, Vec<Given>);

/// A case with the flags applied.
pub(crate) enum Loaded {
    BuiltIn(cases::Case),
    File(Box<shoal_case::Case>),
}

impl Loaded {
    /// The time at which the first of its series runs out, and that file.
    pub fn data_end(&self) -> Option<(f64, PathBuf)> {
        match self {
            Self::File(case) => case.data_end.clone(),
            Self::BuiltIn(_) => None,
        }
    }
}

impl CaseRequest {
    /// Where a flag and the case disagree on the element, the flag holds.
    fn adjust(&self, settings: &mut Settings) {
        match (self.quadrature, self.nodes) {
            (Some(Quadrature::Enriched), None) => settings.family = None,
            (None, Some(Family::Legendre)) => settings.quadrature = None,
            _ => {}
        }
        settings.quadrature = self.quadrature.or(settings.quadrature);
        settings.steps = self.steps.unwrap_or(settings.steps);
        settings.lanes = self.lanes;
    }

    pub(crate) fn load(&self) -> Result<Loaded> {
        self.load_to(false)
    }

    pub(crate) fn load_to(&self, resume: bool) -> Result<Loaded> {
        let name = &self.case;
        if let Some(mut case) = cases::find(name).filter(|_| self.inline.is_none()) {
            let settings = &mut case.settings;
            settings.degree = self.degree.unwrap_or(settings.degree);

            settings.family = self.nodes.or(settings.family);
            settings.scheme = self.scheme.unwrap_or(settings.scheme);
            if settings.scheme == Scheme::Subgrid {
                settings.degree = 0;
            }
            self.adjust(settings);
            case.cells = self.cells.unwrap_or(case.cells);
            case.end_time = self.end_time.unwrap_or(case.end_time);
            return Ok(Loaded::BuiltIn(case));
        }
        if self.inline.is_none() && !name.contains(['.', '/']) && !Path::new(name).exists() {
            let file = format!("{name}.toml");
            let advice = match Path::new(&file).is_file() {
                true => format!("did you mean {}?", quoted(&file)),
                false => suggestion(name, cases::all().iter().map(|case| &case.name)),
            };
            return Err(Failure::bad_input(format!(
                "unknown case {}; {advice}",
                quoted(name)
            )));
        }
        let overrides = Overrides {
            degree: self.degree,
            cells: self.cells,
            family: self.nodes,
            scheme: self.scheme,
            end_time: self.end_time,
        };
        let adjust = |settings: &mut Settings| self.adjust(settings);
        let case = match &self.inline {
            Some((text, given)) => {
                shoal_case::Case::parse_with(text, name.as_ref(), &overrides, &adjust, given)
            }
            None if resume => shoal_case::Case::load_to_resume(name.as_ref(), &overrides, &adjust),
            None => shoal_case::Case::load_adjusted(name.as_ref(), &overrides, &adjust),
        };
        let mut case = case.map_err(Failure::bad_input)?;
        shoal_output::load_earlier_run(&mut case)?;
        Ok(Loaded::File(Box::new(case)))
    }
}
