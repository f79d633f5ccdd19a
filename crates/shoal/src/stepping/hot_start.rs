//! Giving a new solver the water of an earlier run.

use shoal_kernels::Record;

use super::solver::Solver;
use crate::error::agree;
use crate::forcing::Forcing;
use crate::{EarlierState, Error, Node, Problem};

/// Beds that differ by no more than this are the same.
const SAME_BED: f64 = 1e-9;

pub(super) struct HotStart<'a> {
    problem: &'a Problem,
    earlier: &'a EarlierState,
    /// The problem with the earlier state as its initial fields.
    carried: Problem,
}

impl<'a> HotStart<'a> {
    pub fn of(problem: &'a Problem) -> Result<Option<Self>, Error> {
        let both = problem.earlier.as_deref().zip(problem.carried_over()?);
        Ok(both.map(|(earlier, carried)| Self {
            problem,
            earlier,
            carried,
        }))
    }

    /// What the solver and its boundaries are to be set up from.
    pub fn posed(&self) -> &Problem {
        match self.problem.has_own_water() {
            true => self.problem,
            false => &self.carried,
        }
    }

    /// Collective: after that set-up.
    pub fn load(
        &self,
        mut solver: Box<dyn Solver>,
        mut forcing: Forcing,
    ) -> Result<(Box<dyn Solver>, Forcing), Error> {
        let (grid, mesh, operators) = (solver.grid(), self.earlier.mesh(), self.earlier.operators);
        let is_alike = (operators.r, operators.s) == (grid.operators.r, grid.operators.s)
            && mesh.element_count() == grid.mesh.element_count()
            && (0..mesh.element_count())
                .all(|element| mesh.corners(element) == grid.mesh.corners(element));
        let is_exact = is_alike && load_exactly(&mut *solver, &mut forcing, self.earlier);
        if !is_exact && (is_alike || self.problem.has_own_water()) {
            let nodes = agree(
                &*solver.grid().communicator,
                solver.initial_nodes(&self.carried),
            )?;
            solver.load(&nodes);
        }
        Ok((solver, forcing))
    }
}

/// Collective: loads the very nodes, and returns whether they lie on the same bed as before.
fn load_exactly(solver: &mut dyn Solver, forcing: &mut Forcing, earlier: &EarlierState) -> bool {
    let n = earlier.operators.node_count();
    let of_element = |&element: &u32| (0..n).map(move |node| element as usize * n + node);
    let places: Vec<_> = solver.grid().elements.iter().flat_map(of_element).collect();
    let on_bed = |(&place, own): (&usize, &Record)| {
        let Node { h, hu, hv, .. } = earlier.nodes[place];
        [h, hu, hv, own[3]]
    };
    let nodes: Vec<_> = places.iter().zip(solver.nodes()).map(on_bed).collect();
    solver.load(&nodes);

    // A node's memory is the depth that has soaked in, if that run kept it, and then the solver's own.
    let width = earlier.memory.len() / earlier.nodes.len();
    let memory = |kinds: std::ops::Range<usize>| -> Vec<f64> {
        let of_node = |place: &usize| &earlier.memory[place * width..][kinds.clone()];
        places.iter().flat_map(of_node).copied().collect()
    };
    let Some(soaked) = width.checked_sub(solver.memory_per_node()) else {
        return false;
    };
    let fits = solver.inherit(&memory(soaked..width));
    let differs =
        |(&place, own): (&usize, &Record)| (earlier.nodes[place].bed - own[3]).abs() > SAME_BED;
    let mut is_other = [f64::from(
        !fits || places.iter().zip(solver.nodes()).any(differs),
    )];
    solver.grid().communicator.max(&mut is_other);
    if soaked == 1 && forcing.sources.memory().is_some() {
        let depths = memory(0..1);
        forcing
            .sources
            .each()
            .for_each(|source| source.recall(&depths));
    }
    is_other[0] == 0.0
}
