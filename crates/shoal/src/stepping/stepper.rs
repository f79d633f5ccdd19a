//! One step from end to end: the solver computes it, its state is checked, and its volumes are booked.

use std::sync::Arc;
use std::time::Instant;

use super::control::StepControl;
use super::hot_start::HotStart;
use super::progress::Progress;
use super::runge_kutta::RungeKutta;
use super::solver::{Held, RunState, Solver};
use super::subcycling::Subcycling;
use crate::accounts::ledger::{Ledger, add_compensated};
use crate::discretisation::galerkin::Galerkin;
use crate::discretisation::grid::Grid;
use crate::discretisation::subgrid::Subgrid;
use crate::error::agree;
use crate::forcing::boundary::Layout;
use crate::ranks::communicator::publish;
use crate::{Communicator, Error, ErrorKind, Problem, Scheme, Settings};

/// Owns all that changes during a run.
pub(crate) struct Stepper {
    pub solver: Box<dyn Solver>,
    pub run: RunState,
    scheme: Scheme,
}

impl Stepper {
    /// Collective: sets up this rank's part, between two of the `cuts` of the mesh's curve.
    pub fn new(
        problem: &Problem,
        settings: &Settings,
        communicator: Arc<dyn Communicator>,
        cuts: &[usize],
    ) -> Result<Self, Error> {
        let hot_start = HotStart::of(problem)?;
        let problem = hot_start.as_ref().map_or(problem, HotStart::posed);
        let (layout, mut ledger) = (Layout::new(problem)?, Ledger::new());
        let operators = settings.operators(problem.mesh.dimension())?;
        let patch_of = |element, face| layout.patch_of(element, face);
        let grid = Grid::new(&problem.mesh, operators, communicator, cuts, patch_of);
        let control_of = |grid: &Grid, physics| StepControl::new(grid, physics, settings.scheme);
        let (solver, forcing, control): (Box<dyn Solver>, _, _) = if settings.scheme
            == Scheme::Subgrid
        {
            let (subgrid, forcing) = Subgrid::set_up(problem, settings, grid, layout, &mut ledger)?;
            let control = control_of(&subgrid.grid, subgrid.physics());
            (
                Box::new(Subcycling::new(subgrid, settings)),
                forcing,
                control,
            )
        } else {
            let (galerkin, forcing) =
                Galerkin::set_up(problem, settings, grid, layout, &mut ledger)?;
            let control = control_of(&galerkin.grid, galerkin.physics);
            (
                Box::new(RungeKutta::new(galerkin, &control)?),
                forcing,
                control,
            )
        };

        let (solver, forcing) = match &hot_start {
            Some(hot_start) => hot_start.load(solver, forcing)?,
            None => (solver, forcing),
        };
        let mut progress = Progress::default();
        progress.min_depth = f64::INFINITY;
        progress.volume_initial = solver.grid().total(|index| solver.nodes()[index][0]);
        let run = RunState {
            forcing,
            ledger,
            control,
            progress,
        };
        let mut stepper = Self {
            solver,
            run,
            scheme: settings.scheme,
        };
        stepper
            .check(Held::Accepted, 0.0)
            .map_err(Error::of_input)?;
        let (rate, limiting) = stepper.solver.first_rate(&mut stepper.run)?;
        stepper.run.progress.rate = rate;
        stepper.run.control.start(rate, limiting);
        Ok(stepper)
    }

    /// Collective: takes one step that does not pass `until`.
    pub fn step(&mut self, until: f64) -> Result<(), Error> {
        let clock = Instant::now();
        self.run.ledger.updates = 0;
        let step = self.solver.compute_step(&mut self.run, until)?;
        self.check(Held::Computed, step.end)?;
        self.solver.accept(&step);

        let RunState {
            forcing,
            ledger,
            progress,
            ..
        } = &mut self.run;
        forcing.end_step(true);
        let [inflow, clipped] = ledger.commit(&*self.solver.grid().communicator);
        progress.volume_in = add_compensated(progress.volume_in, inflow);
        progress.volume_clipped += clipped;
        (progress.time, progress.rate) = (step.end, step.rate);
        progress.accept(step.is_local);
        progress.stepping_seconds += clock.elapsed().as_secs_f64();
        Ok(())
    }

    /// Collective: notes a state's least depth and greatest speed, or fails where it is unsound.
    fn check(&mut self, held: Held, time: f64) -> Result<(), Error> {
        let progress = &mut self.run.progress;
        let extremes = self.solver.extremes(held, progress.max_speed);
        let (grid, communicator) = (self.solver.grid(), &*self.solver.grid().communicator);
        let mut most = [
            -extremes.min_depth,
            extremes.max_speed_squared,
            f64::from(extremes.fault.is_some()),
        ];
        communicator.max(&mut most);
        if most[2] > 0.0 {
            let describe = |index| {
                let advice = match self.scheme {
                    Scheme::HighOrder => "; `high-order` has no limiter, so it cannot run dry",
                    _ => "",
                };
                let message = format!(
                    "the state is not finite, or its depth is negative, at t = {time:.6e}, {}{advice}",
                    grid.place(index)
                );
                Err(Error::new(ErrorKind::Unsound, message)
                    .at(grid.spot(index, None).point, Some(time)))
            };
            return agree(communicator, extremes.fault.map_or(Ok(()), describe));
        }
        progress.min_depth = progress.min_depth.min(-most[0] + 0.0);
        if most[1].sqrt() > progress.max_speed {
            progress.max_speed = most[1].sqrt();
            // Of equal speeds, the first along the curve.
            let own = extremes
                .fastest
                .filter(|_| extremes.max_speed_squared == most[1]);
            let mut first = [own.map_or(f64::MIN, |_| -(communicator.rank() as f64))];
            communicator.max(&mut first);
            let own = own.filter(|_| -first[0] == communicator.rank() as f64);
            let mut place = own
                .and_then(|index| grid.spot(index, None).point)
                .unwrap_or_default();
            publish(communicator, &mut place);
            self.run.ledger.max_speed_at = [place[0], place[1], time];
        }
        Ok(())
    }
}
