//! A problem in the course of being solved: its set-up and what can be asked of it.

use std::sync::Arc;

use shoal_kernels::{Geometry, Method, Physics, Record};

use crate::boundary::Boundaries;
use crate::control::Control;
use crate::engine::Engine;
use crate::error::{Range, agree};
use crate::exact_sum::ExactSum;
use crate::grid::Grid;
use crate::integrator::Plan;
use crate::register::Stamp;
use crate::sampling::{initial_state, one_sided, sample};
use crate::{
    Communicator, Error, Mesh, Node, Operators, Problem, Progress, Scheme, Serial, Settings,
    Summary,
};

/// The state of a run, and the means to advance it.
///
/// With several ranks each holds its own elements. Methods marked *collective* must then be called
/// by every rank.
pub struct Simulation {
    pub(crate) problem: Problem,
    pub(crate) engine: Engine,
    pub(crate) boundaries: Boundaries,
    pub(crate) plan: Plan,
    pub(crate) control: Control,
    /// The rain at each node, if it varies in space.
    pub(crate) rain: Vec<f64>,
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
        validate(problem, settings)?;
        let grid = Grid::new(
            problem,
            settings.operators(problem.mesh.dimension())?,
            &*communicator,
        );
        let mut state = agree(&*communicator, initial_state(&grid, problem))?;
        let nodal = |name: &str, field: &crate::Field, wanted: bool| {
            let mut values = vec![0.0; if wanted { grid.node_count() } else { 0 }];
            agree(
                &*communicator,
                sample(&grid, name, Range::NonNegative, field, 0.0, &mut values),
            )
            .map(|()| values)
        };
        let has_friction = !problem.manning.is_zero();
        let manning =
            Some(nodal("Manning's n", &problem.manning, has_friction)?).filter(|_| has_friction);
        let rain = nodal("the rain", &problem.rain, problem.rain.varies_in_space)?;

        let dry_depth = dry_depth(problem, settings.scheme, &state, &*communicator);
        state
            .iter_mut()
            .for_each(|node| *node = settings.scheme.method().settle(*node, dry_depth));
        let boundaries = Boundaries::new(
            problem,
            &grid,
            &state,
            manning.as_deref().unwrap_or_default(),
            &*communicator,
        )?;
        let physics = Physics {
            gravity: problem.gravity,
            dry_depth,
            coriolis: problem.coriolis,
        };
        let mut engine = Engine::new(grid, communicator, settings, physics, manning);
        engine.reserve(1)?;
        engine.set_state(&state[..engine.grid.node_count()]);
        drop(state);
        let plan = Plan::new(settings.chosen_integrator());
        engine.reserve(plan.registers)?;

        let control = Control::new(&engine);
        let progress = Progress {
            min_depth: f64::INFINITY,
            ..Progress::default()
        };
        let mut simulation = Self {
            problem: problem.clone(),
            engine,
            boundaries,
            plan,
            control,
            rain,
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
        let registers = Plan::new(settings.chosen_integrator()).registers;
        let (mesh_bytes, friction_bytes) = (40, 8 * n);
        let per_element =
            registers * (n * size_of::<Record>() + size_of::<Stamp>()) + size_of::<Geometry>();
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
        &self.engine.settings
    }

    /// The reference element.
    pub fn operators(&self) -> &'static Operators {
        self.engine.grid.operators
    }

    /// The ranks that share the run.
    pub fn communicator(&self) -> &Arc<dyn Communicator> {
        &self.engine.communicator
    }

    /// The depth below which a node counts as dry.
    pub fn dry_depth(&self) -> f64 {
        self.engine.physics.dry_depth
    }

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.progress.time
    }

    /// The mesh's indices of this rank's elements: a contiguous part of [`Mesh::curve_order`].
    pub fn elements(&self) -> &[u32] {
        &self.engine.grid.elements
    }

    /// Where that part starts.
    pub fn first_element(&self) -> usize {
        self.engine.grid.first
    }

    /// The nodes of [`Simulation::elements`], element by element.
    pub fn state(&self) -> &[Node] {
        bytemuck::cast_slice(self.engine.nodes(0))
    }

    /// The nodes of [`Simulation::elements`] as they were at the start, sampled again.
    pub fn initial_state(&self) -> Result<Vec<Node>, Error> {
        let (grid, method) = (&self.engine.grid, self.settings().scheme.method());
        let records = initial_state(grid, &self.problem)?
            .into_iter()
            .take(grid.node_count());
        Ok(records
            .map(|record| bytemuck::cast(method.settle(record, self.dry_depth())))
            .collect())
    }

    /// Where a node lies. `local_element` indexes [`Simulation::elements`].
    pub fn node_position(&self, local_element: usize, node: usize) -> [f64; 2] {
        self.engine.grid.position(local_element, node)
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
        self.engine.grid.geometry[local_element].jacobian() * self.operators().weights[node]
    }

    /// The floating-point operations that the generated high-order update spends on this rank in
    /// one stage, if all is wet.
    pub fn stage_flops(&self) -> u64 {
        self.engine.kernel.flops() as u64 * self.elements().len() as u64
    }

    fn integral(&self, density: impl Fn(&Node) -> f64) -> f64 {
        let parts = (0..self.elements().len()).map(|local| {
            self.engine
                .grid
                .integral(local, |i| density(&self.state()[i]))
        });
        parts
            .collect::<ExactSum>()
            .total(&*self.engine.communicator)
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
        Summary {
            elements,
            nodes: elements * self.operators().node_count(),
            time: progress.time,
            steps: progress.steps,
            rejected_steps: progress.rejected_steps,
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

    /// A wrapping sum of one hash for each element. Adding 0 makes the two zeros one.
    fn state_hash(&self) -> u64 {
        let mut sum = [0_i64];
        for (&element, nodes) in self
            .elements()
            .iter()
            .zip(self.engine.nodes(0).chunks(self.operators().node_count()))
        {
            let words = nodes
                .as_flattened()
                .iter()
                .map(|value| (value + 0.0).to_bits());
            sum[0] = sum[0].wrapping_add(
                words.fold(scramble(element.into()), |hash, word| scramble(hash ^ word)) as i64,
            );
        }
        self.engine.communicator.sum(&mut sum);
        sum[0] as u64
    }

    /// What a checkpoint needs besides [`Simulation::state`].
    pub fn progress(&self) -> Progress {
        self.progress
    }

    /// Collective: goes on from a saved state of this rank's elements. Stepping to the same times
    /// then gives the same bits as an unbroken run.
    pub fn restore(&mut self, nodes: &[Node], progress: Progress) -> Result<(), Error> {
        let records: &[Record] = bytemuck::cast_slice(nodes);
        let is_sound =
            |record: &Record| record[0] >= 0.0 && record.iter().all(|value| value.is_finite());
        let checked = if nodes.len() != self.state().len() {
            Err(Error::input(format!(
                "the saved state has {} nodes, not {}",
                nodes.len(),
                self.state().len()
            )))
        } else if let Some(index) = records.iter().position(|record| !is_sound(record)) {
            Err(Error::input(format!(
                "the saved state is negative or not finite at {}",
                self.engine.grid.place(index)
            )))
        } else if !(progress.time.is_finite() && progress.rate.is_finite() && progress.rate > 0.0) {
            Err(Error::input("the saved time or step is not valid"))
        } else {
            Ok(())
        };
        agree(&*self.engine.communicator, checked)?;
        self.engine.set_state(records);
        self.progress = progress;
        Ok(())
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

/// For the shoreline scheme: a micrometre, less in a small domain or under shallow water, and
/// always well above the round-off of the surface's elevation. Dry nodes are at rest, so a front
/// pushes them along like still water of this depth.
fn dry_depth(
    problem: &Problem,
    scheme: Scheme,
    state: &[Record],
    communicator: &dyn Communicator,
) -> f64 {
    const MICROMETRE: f64 = 1e-6;
    if scheme.method() != Method::Shoreline {
        return MICROMETRE;
    }
    let mut most = [0, 3].map(|k| state.iter().fold(0.0, |most, node| node[k].abs().max(most)));
    communicator.max(&mut most);
    let [depth, elevation] = most;
    let by_depth = if depth > 0.0 {
        1e-5 * depth
    } else {
        MICROMETRE
    };
    let mesh = &problem.mesh;
    let extent = mesh.area().powf(1.0 / mesh.dimension() as f64);
    (1e-7 * extent)
        .min(by_depth.clamp(1e-2 * MICROMETRE, MICROMETRE))
        .max(1e4 * f64::EPSILON * elevation)
}
