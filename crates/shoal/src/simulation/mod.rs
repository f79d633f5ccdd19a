//! A problem in the course of being solved: its set-up and what can be asked of it.

mod resume;

use std::sync::Arc;

use shoal_kernels::{Geometry, Physics, Record};

use crate::accounts::exact_sum::ExactSum;
use crate::accounts::ledger::Ledger;
use crate::discretisation::galerkin::Galerkin;
use crate::discretisation::galerkin::initial::{dry_depth, initial_state};
use crate::discretisation::galerkin::register::RegisterName;
use crate::discretisation::galerkin::register::Revision;
use crate::discretisation::grid::Grid;
use crate::discretisation::sampling::{one_sided, sample};
use crate::error::{Allowed, agree};
use crate::forcing::boundary::{Boundaries, BoundarySetup, Layout};
use crate::forcing::sources::source::{SourceSetup, Sources};
use crate::stepping::control::StepControl;
use crate::stepping::runge_kutta::levels::Levels;
use crate::stepping::tableau::Tableau;
use crate::{
    Communicator, Error, Flow, Mesh, Node, Operators, Problem, Progress, Serial, Settings, Steps,
    Summary,
};

/// How long the ranks have waited for the slowest since their parts were cut.
#[derive(Default)]
pub(crate) struct Balance {
    pub last_look: u64,
    pub waste: i64,
}

impl Balance {
    pub fn after(stages: u64) -> Self {
        Self {
            last_look: stages,
            waste: 0,
        }
    }
}

/// The state of a run, and the means to advance it.
///
/// With several ranks each holds its own elements. Methods marked *collective* must then be called
/// by every rank.
pub struct Simulation {
    pub(crate) problem: Problem,
    pub(crate) galerkin: Galerkin,
    pub(crate) boundaries: Boundaries,
    pub(crate) tableau: Tableau,
    pub(crate) control: StepControl,
    pub(crate) sources: Sources,
    pub(crate) ledger: Ledger,
    pub(crate) levels: Levels,
    pub(crate) balance: Balance,

    pub(crate) progress: Progress,
}

impl Simulation {
    /// Sets up a run on one rank.
    pub fn new(problem: &Problem, settings: &Settings) -> Result<Self, Error> {
        Self::distributed(problem, settings, Arc::new(Serial))
    }

    /// Collective: sets up this rank's part of a run.
    pub fn distributed(
        problem: &Problem,
        settings: &Settings,
        communicator: Arc<dyn Communicator>,
    ) -> Result<Self, Error> {
        let cuts = Grid::even_cuts(&problem.mesh, communicator.size());
        Self::with_cuts(problem, settings, communicator, &cuts)
    }

    pub(crate) fn with_cuts(
        problem: &Problem,
        settings: &Settings,
        communicator: Arc<dyn Communicator>,
        cuts: &[usize],
    ) -> Result<Self, Error> {
        validate(problem, settings)?;
        let (layout, ranks) = (Layout::new(problem)?, &*communicator);
        let operators = settings.operators(problem.mesh.dimension())?;
        let grid = Grid::new(
            &problem.mesh,
            operators,
            (cuts, ranks.rank()),
            |element, face| layout.patch_of(element, face),
        );
        let mut state = agree(ranks, initial_state(&grid, problem))?;
        let has_friction = !problem.manning.is_zero();
        let mut manning = vec![0.0; if has_friction { grid.node_count() } else { 0 }];
        agree(
            ranks,
            sample(
                &grid,
                "Manning's n",
                Allowed::NonNegative,
                &problem.manning,
                0.0,
                &mut manning,
            ),
        )?;

        let dry_depth = dry_depth(problem, settings.scheme, &state, ranks);
        state
            .iter_mut()
            .for_each(|node| *node = settings.scheme.method().settle(*node, dry_depth));
        let (gravity, mut ledger) = (problem.gravity, Ledger::new());
        let start = BoundarySetup {
            grid: &grid,
            state: &state,
            manning: &manning,
            gravity,
            communicator: ranks,
        };
        let boundaries = Boundaries::new(layout, &start, &mut ledger)?;
        let setup = SourceSetup {
            grid: &grid,
            communicator: ranks,
            bed: &problem.bed,
            density: problem.density,
        };
        let sources = Sources::new(&problem.sources, &setup, &mut ledger)?;
        let physics = Physics {
            gravity,
            dry_depth,
            coriolis: problem.coriolis,
        };
        let manning = has_friction.then_some(manning);
        let mut galerkin = Galerkin::new(grid, communicator, settings, physics, manning, &sources);
        galerkin.reserve(1)?;
        galerkin.set_state(&state[..galerkin.grid.node_count()]);
        drop(state);
        let tableau = Tableau::new(settings.chosen_integrator());
        galerkin.reserve(tableau.registers)?;

        let control = StepControl::new(&galerkin);
        let levels = match settings.steps {
            Steps::Shared => Levels::default(),
            _ => Levels::new(&galerkin, &control),
        };
        let mut progress = Progress::default();
        progress.min_depth = f64::INFINITY;
        let mut simulation = Self {
            problem: problem.clone(),
            galerkin,
            boundaries,
            tableau,
            control,
            sources,
            ledger,
            levels,
            balance: Balance::default(),

            progress,
        };
        simulation.progress.volume_initial = simulation.integral(|node| node.h);
        simulation.start()?;
        Ok(simulation)
    }

    /// The bytes that a run on one rank holds, the mesh included.
    pub fn memory_estimate(mesh: &Mesh, settings: &Settings) -> u64 {
        let n = settings
            .operators(mesh.dimension())
            .map_or(0, Operators::node_count);
        let registers = Tableau::new(settings.chosen_integrator()).registers;
        let (mesh_bytes, friction_bytes) = (100, 8 * n);
        let per_element =
            registers * (n * size_of::<Record>() + size_of::<Revision>()) + size_of::<Geometry>();
        mesh.element_count() as u64 * (per_element + mesh_bytes + friction_bytes) as u64
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The whole mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.problem.mesh
    }

    /// The settings.
    pub fn settings(&self) -> &Settings {
        &self.galerkin.settings
    }

    /// The reference element.
    pub fn operators(&self) -> &'static Operators {
        self.galerkin.grid.operators
    }

    /// The ranks that share the run.
    pub fn communicator(&self) -> &Arc<dyn Communicator> {
        &self.galerkin.communicator
    }

    /// The depth below which a node counts as dry.
    pub fn dry_depth(&self) -> f64 {
        self.galerkin.physics.dry_depth
    }

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.progress.time
    }

    /// The mesh's indices of this rank's elements: a contiguous part of [`Mesh::curve_order`].
    pub fn elements(&self) -> &[u32] {
        &self.galerkin.grid.elements
    }

    /// Where that part starts.
    pub fn first_element(&self) -> usize {
        self.galerkin.grid.first
    }

    /// The nodes of [`Simulation::elements`], element by element.
    pub fn state(&self) -> &[Node] {
        bytemuck::cast_slice(self.galerkin.nodes(RegisterName::Start))
    }

    /// The nodes of [`Simulation::elements`] as they were at the start, sampled again.
    pub fn initial_state(&self) -> Result<Vec<Node>, Error> {
        let (grid, method) = (&self.galerkin.grid, self.settings().scheme.method());
        let records = initial_state(grid, &self.problem)?
            .into_iter()
            .take(grid.node_count());
        Ok(records
            .map(|record| bytemuck::cast(method.settle(record, self.dry_depth())))
            .collect())
    }

    /// Where a node lies. `local_element` indexes [`Simulation::elements`].
    pub fn node_position(&self, local_element: usize, node: usize) -> [f64; 2] {
        self.galerkin.grid.position(local_element, node)
    }

    /// The problem's bed at `[r, s]` in an element, where the nodes may not resolve it. On an edge
    /// along which it jumps, the element's own side.
    pub fn bed_at(&self, local_element: usize, reference @ [r, s]: [f64; 2]) -> f64 {
        let (mesh, element) = (self.mesh(), self.elements()[local_element] as usize);
        let [x, y] = mesh.position(element, reference);
        let to_edge = match mesh.dimension() {
            1 => 1.0 - r.abs(),
            _ => (1.0 + r.min(s)).min(-r - s),
        };
        match to_edge < 1e-6 {
            true => one_sided(&self.problem.bed, [x, y], mesh.centroid(element), 0.0),
            false => self.problem.bed.at(x, y, 0.0),
        }
    }

    /// The area, or length, that a node stands for.
    pub fn node_mass(&self, local_element: usize, node: usize) -> f64 {
        self.galerkin.grid.geometry[local_element].jacobian() * self.operators().weights[node]
    }

    /// The floating-point operations that the generated high-order update spends on this rank in
    /// one stage, if all is wet.
    pub fn stage_flops(&self) -> u64 {
        self.galerkin.kernel.flops() as u64 * self.elements().len() as u64
    }

    fn integral(&self, density: impl Fn(&Node) -> f64) -> f64 {
        let parts = (0..self.elements().len()).map(|local| {
            self.galerkin
                .grid
                .integral(local, |i| density(&self.state()[i]))
        });
        parts
            .collect::<ExactSum>()
            .total(&*self.galerkin.communicator)
    }

    /// Collective: the total energy `∫ h |u|²/2 + g h²/2 + g h b`, which is the entropy.
    pub fn energy(&self) -> f64 {
        self.integral(|node| {
            let [u, v] = node.velocity();
            0.5 * (node.hu * u + node.hv * v)
                + self.problem.gravity * node.h * (0.5 * node.h + node.bed)
        })
    }

    /// Collective: the counts and accounts so far.
    pub fn summary(&self) -> Summary {
        let (elements, progress) = (self.mesh().element_count(), &self.progress);
        let crossing = || self.flows().into_iter().filter(|flow| !flow.is_structure);
        Summary {
            elements,
            nodes: elements * self.operators().node_count(),
            time: progress.time,
            steps: progress.steps,
            rejected_steps: progress.rejected_steps,
            element_updates: self.ledger.element_updates,
            lanes: self.galerkin.lanes.count(),
            max_speed_at: self.ledger.max_speed_at,
            volume_entered: crossing().map(|flow| flow.entered).sum::<f64>() + 0.0,
            volume_left: crossing().map(|flow| flow.left).sum::<f64>() + 0.0,
            stages: progress.stages,
            stepping_seconds: progress.stepping_seconds,
            min_depth: progress.min_depth,
            max_speed: progress.max_speed,
            volume_initial: progress.volume_initial,
            volume_final: self.integral(|node| node.h),
            volume_in: progress.volume_in[0] + progress.volume_in[1],
            volume_clipped: progress.volume_clipped,
            state_hash: self.state_hash(),
        }
    }

    /// What each boundary, source and structure has moved so far.
    pub fn flows(&self) -> Vec<Flow> {
        self.ledger.flows()
    }

    /// A wrapping sum of one hash for each element. Adding 0 makes the two zeros one.
    fn state_hash(&self) -> u64 {
        let mut sum = [0_i64];
        for (&element, nodes) in self.elements().iter().zip(
            self.galerkin
                .nodes(RegisterName::Start)
                .chunks(self.operators().node_count()),
        ) {
            let words = nodes
                .as_flattened()
                .iter()
                .map(|value| (value + 0.0).to_bits());
            sum[0] = sum[0].wrapping_add(
                words.fold(scramble(element.into()), |hash, word| scramble(hash ^ word)) as i64,
            );
        }
        self.galerkin.communicator.sum(&mut sum);
        sum[0] as u64
    }
}

/// The finaliser of SplitMix64.
fn scramble(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

fn validate(problem: &Problem, settings: &Settings) -> Result<(), Error> {
    for (name, value) in [
        ("gravity", problem.gravity),
        ("the density", problem.density),
        ("the fixed step", settings.fixed_step.unwrap_or(1.0)),
    ] {
        if !(value.is_finite() && value > 0.0) {
            return Err(Error::input(format!(
                "{name} must be a positive number, not {value}"
            )));
        }
    }
    if !problem.coriolis.is_finite() {
        return Err(Error::input(format!(
            "the Coriolis parameter must be finite, not {}",
            problem.coriolis
        )));
    }
    Ok(())
}
