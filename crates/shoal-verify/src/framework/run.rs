//! One run of a case, and what is kept of it.

use shoal::{
    Backend, Family, Graph, Mesh, Node, Operators, Quadrature, Scheme, Settings, Simulation,
    Summary,
};

use crate::{Error, Errors, Key, Row, Subject, TestCase};

/// A change of the size of round-off, by which the references' bands are measured.
#[derive(Clone, Copy, Default)]
pub(crate) enum Variation {
    #[default]
    None,
    /// Gravity changes by this many parts in 2⁵².
    Gravity(i8),
    /// The kernels run as on a processor without fused multiply-add.
    Unfused,
}

/// A case at one resolution, with any of its settings changed.
#[derive(Clone)]
pub struct TestRun {
    case: TestCase,
    frame_times: Vec<f64>,
    pub(crate) variation: Variation,
}

impl TestRun {
    /// The case with its own defaults.
    pub fn new(case: &TestCase) -> Self {
        Self {
            case: case.clone(),
            frame_times: Vec::new(),
            variation: Variation::None,
        }
    }

    /// Sets the number of intervals or squares along x.
    pub fn cells(mut self, cells: usize) -> Self {
        self.case.cells = cells;
        self
    }

    /// Sets the time at which to stop.
    pub fn end_time(mut self, time: f64) -> Self {
        self.case.end_time = time;
        self
    }

    /// Sets the scheme.
    pub fn scheme(self, scheme: Scheme) -> Self {
        self.adjust(|settings| settings.scheme = scheme)
    }

    /// Sets the polynomial degree.
    pub fn degree(self, degree: usize) -> Self {
        self.adjust(|settings| settings.degree = degree)
    }

    /// Sets the family of edge nodes.
    pub fn family(self, family: Family) -> Self {
        self.adjust(|settings| settings.family = Some(family))
    }

    /// Sets the quadrature. An enriched one brings its own family.
    pub fn quadrature(self, quadrature: Quadrature) -> Self {
        self.adjust(|settings| {
            settings.quadrature = Some(quadrature);
            settings.family = settings.family.filter(|_| quadrature == Quadrature::Paper);
        })
    }

    /// Changes any other setting.
    pub fn adjust(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.case.settings);
        self
    }

    /// Keeps the whole state at these rising times, none of them past the end.
    pub fn frames(mut self, times: &[f64]) -> Self {
        self.frame_times = times.to_vec();
        self
    }

    /// The run at its start, for a study that steps it itself.
    pub fn start(&self) -> Result<Simulation, Error> {
        let (mut problem, mut settings) = (
            self.case.problem(self.case.cells)?,
            self.case.settings.clone(),
        );
        match self.variation {
            Variation::None => {}
            Variation::Gravity(parts) => {
                let gravity = problem.gravity_value() * (1.0 + f64::from(parts) * f64::EPSILON);
                problem = problem.gravity(gravity);
            }
            Variation::Unfused => settings.backend = Backend::GeneratedOneLane,
        }
        Ok(Simulation::new(&problem, &settings)?)
    }

    /// Names the case, scheme, degree and mesh, as `vortex high-order N=3 cells=64`.
    pub fn label(&self) -> String {
        format!("{} cells={}", self.series(), self.case.cells)
    }

    /// The label without the mesh. The family and the graph are named when not the default.
    fn series(&self) -> String {
        let Settings {
            scheme,
            degree,
            graph,
            ..
        } = &self.case.settings;
        let family = match self.case.settings.family {
            _ if self.case.settings.quadrature == Some(Quadrature::Enriched) => " enriched",
            Some(Family::Lobatto) => " lobatto",
            Some(Family::Legendre) if *scheme == Scheme::Shoreline => " legendre",
            _ => "",
        };
        let graph = if *graph == Graph::default() {
            ""
        } else {
            " wide"
        };
        format!(
            "{} {}{family}{graph} N={degree}",
            self.case.name,
            self.case.settings.scheme_name()
        )
    }

    fn subject(&self, dimension: usize) -> Subject {
        let settings = &self.case.settings;
        Subject {
            case: self.case.name.clone(),
            scheme: settings.scheme_name().to_owned(),
            element: match settings.chosen_quadrature() {
                _ if dimension == 1 => "interval",
                Quadrature::Paper => settings.chosen_family().name(),
                other => other.name(),
            },
            degree: settings.degree,
            cells: self.case.cells,
            label: self.label(),
        }
    }

    /// Equal for runs that give the same outcome.
    pub(crate) fn fingerprint(&self) -> String {
        let TestCase {
            name,
            cells,
            settings,
            end_time,
            ..
        } = &self.case;
        format!(
            "{name} {:p} {cells} {settings:?} {end_time} {:?}",
            self.case.identity(),
            self.frame_times
        )
    }

    pub(crate) fn finish(&self) -> Result<Outcome, Error> {
        let (outcome, frames) = self.drive(|simulation, end| {
            let mut frames = Vec::new();
            for &time in &self.frame_times {
                simulation.advance_to(time)?;
                frames.push(Frame::of(simulation));
            }
            simulation.advance_to(end)?;
            Ok(frames)
        })?;
        Ok(Outcome { frames, ..outcome })
    }

    /// Lets `steer(simulation, end_time)` do the stepping, and keeps what it returns.
    pub(crate) fn drive<T>(
        &self,
        steer: impl FnOnce(&mut Simulation, f64) -> Result<T, Error>,
    ) -> Result<(Outcome, T), Error> {
        let outcome = || {
            let mut simulation = self.start()?;
            let kept = steer(&mut simulation, self.case.end_time)?;
            let outcome = Outcome {
                label: self.label(),
                subject: self.subject(simulation.mesh().dimension()),
                series: self.series(),
                dimension: simulation.mesh().dimension(),
                case: self.case.clone(),
                summary: simulation.summary(),
                errors: crate::errors(&simulation),
                frames: Vec::new(),
            };
            Ok((outcome, kept))
        };
        outcome().map_err(|cause| Error::Run {
            run: self.label(),
            cause: Box::new(cause),
        })
    }
}

/// The state at one time. The lists run element by element, a node to an entry.
#[derive(Clone)]
#[non_exhaustive]
pub struct Frame {
    /// When it was taken.
    pub time: f64,
    /// The nodes' values.
    pub nodes: Vec<Node>,
    /// Where they lie.
    pub positions: Vec<[f64; 2]>,
    /// Their shares of the area.
    pub masses: Vec<f64>,
    /// The total energy.
    pub energy: f64,
    pub(crate) mesh: Mesh,
    /// The mesh's index of each stored element.
    pub(crate) elements: Vec<u32>,
    pub(crate) operators: &'static Operators,
}

impl Frame {
    /// The present state of a simulation.
    pub fn of(simulation: &Simulation) -> Self {
        let (operators, elements) = (simulation.operators(), simulation.elements());

        let nodes =
            || (0..elements.len()).flat_map(|e| (0..operators.node_count()).map(move |i| (e, i)));
        Self {
            time: simulation.time(),
            nodes: simulation.state().to_vec(),
            positions: nodes()
                .map(|(e, i)| simulation.node_position(e, i))
                .collect(),
            masses: nodes().map(|(e, i)| simulation.node_mass(e, i)).collect(),
            energy: simulation.energy(),
            mesh: simulation.mesh().clone(),
            elements: elements.to_vec(),
            operators,
        }
    }

    /// The centroid of the element that holds a node.
    pub(crate) fn centroid(&self, node: usize) -> [f64; 2] {
        self.mesh
            .centroid(self.elements[node / self.operators.node_count()] as usize)
    }

    /// The integral of `integrand(position, node)` by the nodes' own quadrature.
    pub fn integral(&self, integrand: impl Fn([f64; 2], Node) -> f64) -> f64 {
        let term = |k: usize| self.masses[k] * integrand(self.positions[k], self.nodes[k]);
        (0..self.nodes.len()).map(term).sum()
    }

    /// The L2 distance in `(h, hu, hv)` from another frame on the same nodes.
    pub fn distance(&self, other: &Self) -> f64 {
        let square = |(a, b): (&Node, &Node)| {
            (a.h - b.h).powi(2) + (a.hu - b.hu).powi(2) + (a.hv - b.hv).powi(2)
        };
        let squares = self.nodes.iter().zip(&other.nodes).map(square);
        squares
            .zip(&self.masses)
            .map(|(square, mass)| square * mass)
            .sum::<f64>()
            .sqrt()
    }
}

/// A finished run.
#[non_exhaustive]
pub struct Outcome {
    /// See [`TestRun::label`].
    pub label: String,
    /// The case, with the cells, settings and end time that were used.
    pub case: TestCase,
    /// The solver's own account.
    pub summary: Summary,
    /// The errors at the end, if the case has an exact solution.
    pub errors: Option<Errors>,
    /// The states asked for with [`TestRun::frames`].
    pub frames: Vec<Frame>,
    pub(crate) subject: Subject,
    pub(crate) series: String,
    pub(crate) dimension: usize,
}

impl Outcome {
    /// Names a check or a stored value of this run.
    pub fn key(&self, quantity: impl Into<String>) -> Key {
        self.subject.key(quantity)
    }

    /// The volume not accounted for, as a fraction of the most that the domain held at either end.
    pub fn volume_drift(&self) -> f64 {
        let Summary {
            volume_initial,
            volume_final,
            volume_in,
            ..
        } = self.summary;
        (volume_final - volume_initial - volume_in).abs()
            / volume_initial.max(volume_final).max(f64::MIN_POSITIVE)
    }

    /// A row that names the run, to which a study adds its measurements.
    pub fn row(&self) -> Row {
        let settings = &self.case.settings;
        Row::new()
            .with("case", self.case.name.as_str())
            .with("scheme", settings.scheme_name())
            .with_some(
                "nodes",
                (self.dimension == 2).then(|| settings.chosen_family().name()),
            )
            .with_some(
                "quadrature",
                (self.dimension == 2).then(|| settings.chosen_quadrature().name()),
            )
            .with("degree", settings.degree)
            .with("cells", self.case.cells)
    }
}
