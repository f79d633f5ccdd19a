//! What to run and what to write of it.

use std::sync::Arc;

use shoal::{Problem, Quadrature, Settings};
use shoal_case::{Case, Faults, OutputPlan};

/// A problem, its settings and its wanted output.
pub struct Job {
    pub(crate) name: String,
    pub(crate) problem: Problem,
    pub(crate) settings: Settings,
    pub(crate) end_time: f64,
    pub(crate) plan: OutputPlan,
    pub(crate) sections: Vec<(String, Vec<[f64; 2]>)>,
    unthinned: Option<Arc<dyn Fn() -> Result<Case, Faults> + Send + Sync>>,
    pub(crate) warnings: Vec<String>,
    pub(crate) epsg: Option<u16>,
    /// Tells this job's checkpoints from those of another on the same mesh.
    pub(crate) fingerprint: u64,
}

impl Job {
    /// A job with the default output. Its checkpoints are known by its name, mesh and settings.
    pub fn new(name: &str, problem: Problem, settings: Settings, end_time: f64) -> Self {
        Self {
            name: name.to_owned(),
            problem,
            settings,
            end_time,
            plan: OutputPlan::default(),
            sections: Vec::new(),
            unthinned: None,
            warnings: Vec::new(),
            epsg: None,
            fingerprint: crc32fast::hash(name.as_bytes()).into(),
        }
    }

    /// What will be solved.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// How it will be solved.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// When the run will stop.
    pub fn end_time(&self) -> f64 {
        self.end_time
    }

    /// The scheme and degree, and in 2D the nodes.
    pub fn method(&self) -> String {
        let Settings { scheme, degree, .. } = self.settings;
        match self.settings.operators(self.problem.mesh().dimension()) {
            Ok(operators) if operators.dimension == 2 => {
                format!("{scheme}, degree {degree}, {} nodes", operators.kind())
            }
            _ => format!("{scheme}, degree {degree}"),
        }
    }

    /// Takes the defaults that a checkpoint was written under: outlines that were not thinned, if
    /// its number of `elements` is another, and the quadrature of its `method`.
    pub(crate) fn adopt(&mut self, method: &str, elements: usize) {
        let unthinned = self
            .unthinned
            .as_ref()
            .filter(|_| elements != self.problem.mesh().element_count());
        if let Some(Ok(case)) = unthinned.map(|read| read()) {
            *self = case.into();
        }
        if self.settings.quadrature.is_some() || self.method() == method {
            return;
        }
        let matches = Quadrature::ALL.iter().any(|&quadrature| {
            self.settings.quadrature = Some(quadrature);
            self.method() == method
        });
        self.settings.quadrature = self.settings.quadrature.filter(|_| matches);
    }

    /// The depth that counts as the water's arrival: a centimetre, or less in a domain under 200 m.
    pub(crate) fn arrival_depth(&self) -> f64 {
        let [low, high] = self.problem.mesh().bounds();
        let extent = (high[0] - low[0]).max(high[1] - low[1]);
        self.plan.arrival_depth.unwrap_or((5e-5 * extent).min(0.01))
    }
}

impl From<Case> for Job {
    fn from(case: Case) -> Self {
        Self {
            name: case.name,
            problem: case.problem,
            settings: case.settings,
            end_time: case.end_time,
            plan: case.output,
            sections: case.sections,
            unthinned: case.unthinned,
            warnings: case.warnings,
            epsg: case.epsg,
            fingerprint: case.fingerprint,
        }
    }
}
