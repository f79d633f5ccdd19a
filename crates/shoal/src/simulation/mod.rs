//! The front through which programs set up a run, advance it and read it.

mod resume;

use std::sync::Arc;

use shoal_kernels::{Geometry, Record};

use crate::discretisation::galerkin::register::Revision;
use crate::discretisation::grid::Grid;
use crate::discretisation::sampling::within_element;
use crate::discretisation::subgrid::{BYTES_PER_CELL, surface::SubgridCell};
use crate::discretisation::terrain_fit::terrain_fit;
use crate::ranks::balance::Balance;
use crate::stepping::stepper::Stepper;
use crate::stepping::tableau::Tableau;
use crate::{
    Communicator, Error, Flow, Mesh, Node, Operators, Problem, Scheme, Serial, Settings, Summary,
    TerrainFit, Viscosity,
};

/// The state of a run, and the means to advance it.
///
/// With several ranks each holds its own elements. Methods marked *collective* must then be called
/// by every rank.
pub struct Simulation {
    problem: Problem,
    settings: Settings,
    stepper: Stepper,
    balance: Balance,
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
        validate(problem, settings)?;
        Ok(Self {
            stepper: Stepper::new(problem, settings, communicator, &cuts)?,
            problem: problem.clone(),
            settings: settings.clone(),
            balance: Balance::after(0),
        })
    }

    /// Collective: steps until `time`.
    pub fn advance_to(&mut self, time: f64) -> Result<(), Error> {
        if !time.is_finite() {
            return Err(Error::input(format!(
                "the end time must be finite, not {time}"
            )));
        }
        while self.time() < time {
            self.step(time)?;
        }
        Ok(())
    }

    /// Collective: takes one step that does not pass `until`. Repeated, it lands there exactly. With
    /// local steps, this is one step of the slowest elements and many of the fastest.
    ///
    /// After an error the state is still that of the last good step.
    pub fn step(&mut self, until: f64) -> Result<(), Error> {
        match until > self.time() {
            true => self.stepper.step(until),
            false => Ok(()),
        }
    }

    /// The length of the next shared step, and the mesh element that limited the first.
    pub fn next_step(&self) -> (f64, usize) {
        let Stepper { solver, run, .. } = &self.stepper;
        (solver.allowed_step(run.progress.rate), run.control.limiting)
    }

    /// The level that an element had in the last step: it took `2^level` steps of its own in that one.
    /// With shared steps it is 0.
    pub fn step_level(&self, local_element: usize) -> usize {
        let Stepper { solver, run, .. } = &self.stepper;
        solver.level(local_element, &run.progress)
    }

    /// Collective: `dU/dt` at each node of [`Simulation::state`], from one short Euler stage.
    pub fn rate_of_change(&mut self) -> Result<Vec<[f64; 3]>, Error> {
        self.stepper.solver.rate_of_change(&mut self.stepper.run)
    }

    /// The bytes that a run on one rank holds, the mesh included.
    pub fn memory_estimate(mesh: &Mesh, settings: &Settings) -> u64 {
        if settings.scheme == Scheme::Subgrid {
            return mesh.element_count() as u64 * BYTES_PER_CELL;
        }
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
        &self.settings
    }

    /// The reference element.
    pub fn operators(&self) -> &'static Operators {
        self.grid().operators
    }

    /// The ranks that share the run.
    pub fn communicator(&self) -> &Arc<dyn Communicator> {
        &self.grid().communicator
    }

    /// The depth below which a node counts as dry.
    pub fn dry_depth(&self) -> f64 {
        self.stepper.solver.physics().dry_depth
    }

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.stepper.run.progress.time
    }

    /// The mesh's indices of this rank's elements: a contiguous part of [`Mesh::curve_order`].
    pub fn elements(&self) -> &[u32] {
        &self.grid().elements
    }

    /// Where that part starts.
    pub fn first_element(&self) -> usize {
        self.grid().first
    }

    /// The nodes of [`Simulation::elements`], element by element.
    ///
    /// A cell of `subgrid` is one node. Its `h` is all its water over all its area, and its `bed` is such
    /// that [`Node::surface`] is the level of its pool.
    pub fn state(&self) -> &[Node] {
        bytemuck::cast_slice(self.stepper.solver.nodes())
    }

    /// The nodes of [`Simulation::elements`] as they were at the start, sampled again.
    pub fn initial_state(&self) -> Result<Vec<Node>, Error> {
        let records = self.stepper.solver.initial_nodes(
            self.problem
                .carried_over()?
                .as_ref()
                .unwrap_or(&self.problem),
        )?;
        Ok(records.into_iter().map(bytemuck::cast).collect())
    }

    /// Where a node lies. `local_element` indexes [`Simulation::elements`].
    pub fn node_position(&self, local_element: usize, node: usize) -> [f64; 2] {
        self.grid().position(local_element, node)
    }

    /// The problem's bed at `[r, s]` in an element, where the nodes may not resolve it. On an edge
    /// along which it jumps, the element's own side.
    pub fn bed_at(&self, local_element: usize, reference: [f64; 2]) -> f64 {
        let element = self.elements()[local_element] as usize;
        within_element(&self.problem.bed, self.mesh(), element, reference)
    }

    /// The area, or length, that a node stands for.
    pub fn node_mass(&self, local_element: usize, node: usize) -> f64 {
        self.grid().node_mass(local_element, node)
    }

    /// The floating-point operations that the generated high-order update spends on this rank in
    /// one stage, if all is wet.
    #[doc(hidden)]
    #[deprecated = "made for Shoal's own benchmarks"]
    pub fn stage_flops(&self) -> u64 {
        self.stepper.solver.flops() as u64 * self.elements().len() as u64
    }

    /// An element of the `subgrid` scheme, which gives the water at any point of its terrain. `None` for
    /// any other scheme.
    pub fn subgrid_cell(&self, local_element: usize) -> Option<SubgridCell<'_>> {
        Some(SubgridCell::new(
            self.stepper.solver.subgrid()?,
            &self.problem,
            local_element,
        ))
    }

    /// Compares the nodes' bed with the terrain between them. `None` on an interval, on several ranks, and
    /// for `subgrid`, which sees all the terrain.
    pub fn terrain_fit(&self) -> Option<TerrainFit> {
        terrain_fit(&self.problem, self.grid(), self.state(), &|_| true)
    }

    /// The same for the water at the start, but only beside the nodes of [`Simulation::state`] for which
    /// `matters` holds, such as those that a flood has reached.
    pub fn terrain_fit_where(&self, matters: impl Fn(usize) -> bool) -> Option<TerrainFit> {
        terrain_fit(
            &self.problem,
            self.grid(),
            &self.initial_state().ok()?,
            &matters,
        )
    }

    /// Collective: the total energy `∫ h |u|²/2 + g h²/2 + g h b`, which is the entropy.
    pub fn energy(&self) -> f64 {
        self.grid().total(|index| {
            let node = &self.state()[index];
            let [u, v] = node.velocity();
            0.5 * (node.hu * u + node.hv * v)
                + self.problem.gravity * node.h * (0.5 * node.h + node.bed)
        })
    }

    /// Collective: the counts and accounts so far.
    pub fn summary(&self) -> Summary {
        Summary::new(&*self.stepper.solver, &self.stepper.run)
    }

    /// What each boundary, source and structure has moved so far.
    pub fn flows(&self) -> Vec<Flow> {
        self.stepper.run.ledger.flows()
    }

    pub(crate) fn stepper(&self) -> &Stepper {
        &self.stepper
    }

    pub(crate) fn grid(&self) -> &Grid {
        self.stepper.solver.grid()
    }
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
    if settings.scheme == Scheme::Subgrid && settings.custom.is_some() {
        return Err(Error::input(
            "`subgrid` has no two-point flux or limiter for custom parts to replace",
        ));
    }
    if settings.scheme == Scheme::Subgrid && problem.viscosity.is_some() {
        return Err(Error::input(
            "`subgrid` has no eddy viscosity, as its own first-order mixing is far greater; leave `viscosity` out, or use `shoreline`",
        ));
    }
    problem.viscosity.iter().try_for_each(Viscosity::validate)?;
    if !problem.coriolis.is_finite() {
        return Err(Error::input(format!(
            "the Coriolis parameter must be finite, not {}",
            problem.coriolis
        )));
    }
    Ok(())
}
