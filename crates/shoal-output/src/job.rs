//! What to run and what to write of it.

use std::path::PathBuf;

use shoal::{Problem, Quadrature, Settings};
use shoal_case::{Case, CaseText, Digest, Input, OutputPlan, Understood};
use shoal_geo::Crs;

/// What a raster's cell takes on the root, and a node in the maxima.
const CELL_BYTES: f64 = 24.0;
const PEAK_BYTES: usize = 16;

/// What a job from a case file was made of.
pub(crate) struct Provenance {
    pub case: CaseText,
    pub digest: Digest,
    /// The version of checkpoint by whose rules it was read, if not by today's.
    pub rules_of: Option<u32>,
    pub inputs: Vec<Input>,
    pub understood: Vec<Understood>,
    pub conversions: Vec<String>,
}

/// A problem, its settings and its wanted output.
pub struct Job {
    pub(crate) name: String,
    pub(crate) problem: Problem,
    pub(crate) settings: Settings,
    pub(crate) end_time: f64,
    pub(crate) plan: OutputPlan,
    pub(crate) sections: Vec<(String, Vec<[f64; 2]>)>,
    pub(crate) observed: Vec<(String, Vec<[f64; 2]>)>,
    pub(crate) netcdf: bool,
    pub(crate) crs: Option<Crs>,
    /// The date of time 0, in seconds since 1970 began.
    pub(crate) start: Option<f64>,
    pub(crate) provenance: Option<Provenance>,
    /// The folder to start from, until it has been read.
    pub(crate) earlier_run: Option<PathBuf>,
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
            observed: Vec::new(),
            netcdf: false,
            crs: None,
            start: None,
            provenance: None,
            earlier_run: None,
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
        let (scheme, degree) = (self.settings.scheme_name(), self.settings.degree);
        match self.settings.operators(self.problem.mesh().dimension()) {
            Ok(operators) if operators.dimension == 2 && degree > 0 => {
                format!("{scheme}, degree {degree}, {} nodes", operators.kind())
            }
            _ => format!("{scheme}, degree {degree}"),
        }
    }

    /// The bytes of memory that writing its output takes, beside the solver's.
    pub fn output_memory(&self) -> u64 {
        let (mesh, [low, high]) = (self.problem.mesh(), self.problem.mesh().bounds());
        let nodes = mesh.element_count()
            * self
                .settings
                .operators(mesh.dimension())
                .map_or(0, |operators| operators.node_count());
        let cells = self.plan.raster_cell.map_or(0.0, |side| {
            (0..2)
                .map(|k| ((high[k] - low[k]) / side).max(1.0))
                .product()
        });
        (PEAK_BYTES * nodes + size_of::<crate::rise::Rise>() * mesh.element_count()) as u64
            + (CELL_BYTES * cells) as u64
    }

    /// Takes the quadrature that gives this `method`, unless its own was chosen.
    pub(crate) fn take_quadrature_of(&mut self, method: &str) {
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
            observed: case.observed,
            netcdf: case.netcdf,
            crs: case.crs,
            start: case.start,
            provenance: Some(Provenance {
                case: case.text,
                digest: case.digest,
                rules_of: None,
                inputs: case.inputs,
                understood: case.understood,
                conversions: case.conversions,
            }),
            earlier_run: case.earlier_run,
            warnings: case.warnings,
            epsg: case.epsg,
            fingerprint: case.fingerprint,
        }
    }
}
