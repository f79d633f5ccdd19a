//! Runge-Kutta steps of the Galerkin schemes: one length for all elements, or local ones.

mod levels;
mod local;
mod shared;
mod stage;

use shoal_kernels::{Physics, Record};

use self::levels::Levels;
use self::stage::Stages;
use super::control::StepControl;
use super::progress::Progress;
use super::solver::{Held, RunState, Solver, Step};
use super::tableau::Tableau;
use crate::accounts::extremes::NodalExtremes;
use crate::discretisation::galerkin::Galerkin;
use crate::discretisation::galerkin::initial::initial_state;
use crate::discretisation::galerkin::register::RegisterName::{Outcome, Stage, Start};
use crate::discretisation::grid::Grid;
use crate::{Error, Problem, Steps};

/// Costs of an element's stage: dry, smooth and limited.
const COSTS: [i64; 3] = [1, 16, 30];

pub(super) struct RungeKutta {
    galerkin: Galerkin,
    /// The method of shared steps.
    tableau: Tableau,
    levels: Levels,
}

impl RungeKutta {
    /// Collective.
    pub fn new(mut galerkin: Galerkin, control: &StepControl) -> Result<Self, Error> {
        let tableau = Tableau::new(galerkin.settings.chosen_integrator());
        galerkin.reserve(tableau.registers)?;
        let levels = match galerkin.settings.steps {
            Steps::Shared => Levels::default(),
            _ => Levels::new(&galerkin, control),
        };
        Ok(Self {
            galerkin,
            tableau,
            levels,
        })
    }

    fn stages<'a>(&'a mut self, run: &'a mut RunState) -> (Stages<'a>, &'a mut Levels) {
        (
            Stages {
                galerkin: &mut self.galerkin,
                tableau: &self.tableau,
                run,
            },
            &mut self.levels,
        )
    }
}

impl Solver for RungeKutta {
    fn grid(&self) -> &Grid {
        &self.galerkin.grid
    }

    fn physics(&self) -> Physics {
        self.galerkin.physics
    }

    fn lanes(&self) -> usize {
        self.galerkin.lanes.count()
    }

    fn flops(&self) -> usize {
        self.galerkin.kernel.flops()
    }

    fn nodes(&self) -> &[Record] {
        self.galerkin.nodes(Start)
    }

    fn initial_nodes(&self, problem: &Problem) -> Result<Vec<Record>, Error> {
        let (blend, dry_depth) = (
            self.galerkin.settings.scheme.blend(),
            self.physics().dry_depth,
        );
        let records = initial_state(self.grid(), problem)?
            .into_iter()
            .take(self.grid().node_count());
        Ok(records
            .map(|record| blend.settle(record, dry_depth))
            .collect())
    }

    fn load(&mut self, nodes: &[Record]) {
        self.galerkin.set_state(nodes);
    }

    fn first_rate(&mut self, run: &mut RunState) -> Result<(f64, usize), Error> {
        let (mut stages, _) = self.stages(run);
        let probe = stages.probe(0.0)?;
        Ok((probe.rate, stages.limiting_element(&probe)))
    }

    fn allowed_step(&self, rate: f64) -> f64 {
        shared::allowed_step(&self.galerkin.settings, &self.tableau, rate)
    }

    fn compute_step(&mut self, run: &mut RunState, until: f64) -> Result<Step, Error> {
        let (mut stages, levels) = self.stages(run);
        match local::step(&mut stages, levels, until)? {
            Some(step) => Ok(step),
            None => shared::step(&mut stages, until),
        }
    }

    fn extremes(&mut self, held: Held, known_speed: f64) -> NodalExtremes {
        let register = if held == Held::Accepted {
            Start
        } else {
            Outcome
        };
        self.galerkin.extremes(register, known_speed)
    }

    fn accept(&mut self, _: &Step) {
        self.galerkin
            .registers
            .0
            .swap(Start as usize, Outcome as usize);
    }

    fn rate_of_change(&mut self, run: &mut RunState) -> Result<Vec<[f64; 3]>, Error> {
        let (mut stages, _) = self.stages(run);
        let dt = 0.25 / stages.probe(0.0)?.rate;
        stages.probe(dt)?;
        let pairs = self.nodes().iter().zip(self.galerkin.nodes(Stage));
        Ok(pairs
            .map(|(old, new)| [0, 1, 2].map(|field| (new[field] - old[field]) / dt))
            .collect())
    }

    fn element_cost(&self, element: usize, progress: &Progress) -> i64 {
        let is_wet = self.galerkin.registers[Start].revisions[element].is_wet();
        let is_limited = is_wet && self.galerkin.histories[element].is_limited;
        let cost = COSTS[usize::from(is_wet) + usize::from(is_limited)];
        match progress.is_local() {
            true => cost << self.levels.of[element].cadences[1],
            false => cost,
        }
    }

    fn level(&self, element: usize, progress: &Progress) -> usize {
        match progress.is_local() {
            true => self.levels.of[element].own.into(),
            false => 0,
        }
    }

    fn finest_level(&self, progress: &Progress) -> usize {
        if progress.is_local() {
            self.levels.finest
        } else {
            0
        }
    }

    fn release(&mut self) {
        self.galerkin.registers.0.clear();
    }
}
