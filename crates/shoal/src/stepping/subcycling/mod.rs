//! Steps of the `subgrid` scheme: forward Euler, with each cell at its own power of two of a substep
//! (Osher and Sanders 1983).
//!
//! An edge steps with the finer of its two cells, and what it passes adds up until the other steps too.
//! Nothing changes a cell during its step, so each level is computed when its step *ends*. A step can
//! therefore be ended early for all, at no loss, as soon as a flood outruns the plan.

mod schedule;

use shoal_kernels::subgrid::Strain;
use shoal_kernels::{Physics, Record};

use self::schedule::{COURANT, Schedule};
use super::control::collapse;
use super::progress::Progress;
use super::solver::{Held, RunState, Solver, Step};
use super::tableau::Tableau;
use super::timing::{LEVELS, StageTiming};
use crate::accounts::extremes::NodalExtremes;
use crate::accounts::ledger::Account;
use crate::discretisation::grid::Grid;
use crate::discretisation::subgrid::Subgrid;
use crate::discretisation::subgrid::pool::Pool;
use crate::error::agree;
use crate::forcing::rates::Span;
use crate::{Error, Problem, Settings, Steps};

/// A cell that filled too fast is planned for this many times the rate that would just have done.
const MARGIN: f64 = 1.5;

/// What a wet cell's step costs, where passing over a dry one costs 1.
const WET_COST: i64 = 4;

pub(super) struct Subcycling {
    subgrid: Subgrid,
    schedule: Schedule,
    tableau: Tableau,
    /// The accepted state, as nodes.
    nodes: Vec<Record>,
    /// Whether the working state has moved on from the accepted one.
    is_ahead: bool,
    /// The finest level that may be used.
    deepest: usize,
    fixed_step: Option<f64>,
}

/// A step's division into equal substeps. Level `l` spans `2^(finest - l)` of them.
#[derive(Clone, Copy)]
struct Substeps {
    span: Span,
    count: usize,
    finest: usize,
}

impl Substeps {
    fn time(&self, substep: usize) -> f64 {
        if substep == self.count {
            self.span.end
        } else {
            self.span.at(substep as f64 / self.count as f64)
        }
    }

    /// The coarsest level that is between two steps after so many substeps.
    fn due(&self, done: usize) -> usize {
        self.finest.saturating_sub(done.trailing_zeros() as usize)
    }

    /// Where the step of a level began that is under way, or just ending, after so many.
    fn begun(&self, level: usize, done: usize) -> usize {
        (done - 1) >> (self.finest - level) << (self.finest - level)
    }
}

impl Subcycling {
    pub fn new(subgrid: Subgrid, settings: &Settings) -> Self {
        let is_shared = settings.steps == Steps::Shared || settings.fixed_step.is_some();
        Self {
            schedule: Schedule::new(&subgrid),
            tableau: Tableau::euler(),
            nodes: subgrid.nodes().to_vec(),
            is_ahead: false,
            deepest: if is_shared { 0 } else { LEVELS - 1 },
            fixed_step: settings.fixed_step,
            subgrid,
        }
    }

    /// Collective: finds every cell's rate in the accepted state. Returns the highest, and this rank's
    /// own highest with its cell.
    fn probe(&mut self, run: &mut RunState) -> Result<(f64, (f64, u32)), Error> {
        if std::mem::take(&mut self.is_ahead) {
            self.subgrid.revert();
        }
        let now = Span {
            start: run.progress.time,
            end: run.progress.time,
        };
        run.begin_try();
        run.forcing.groups().for_each(|group| group.level = 0);
        run.forcing.begin_step(0, &self.tableau, now)?;
        self.schedule.probe_edges(&mut self.subgrid);
        let timing = StageTiming::new(&self.tableau, 0, 0, &[now]);
        let inputs = self
            .subgrid
            .step_forcing(&timing, &[], &mut run.forcing, &run.ledger);
        let own = self.schedule.find_rates(&self.subgrid);
        let mut most = [own.0, f64::from(inputs.is_err())];
        self.grid().communicator.max(&mut most);
        if most[1] > 0.0 {
            agree(&*self.grid().communicator, inputs)?;
        }
        Ok((most[0].max(run.control.floor), own))
    }

    /// Collective. Returns the time reached, or `None` if a cell filled too fast for its step.
    fn attempt(&mut self, run: &mut RunState, substeps: Substeps) -> Result<Option<f64>, Error> {
        self.is_ahead = true;
        // Sources may ask how long the whole step is.
        run.forcing.begin_step(0, &self.tableau, substeps.span)?;
        for done in 1..=substeps.count {
            let due = if done == substeps.count {
                0
            } else {
                substeps.due(done)
            };
            let mut strain = self.complete(run, substeps, done, [due, substeps.finest])?;
            let is_outrun = strain.courant > 1.0;
            if is_outrun && due > 0 && strain.filling <= 1.0 {
                strain = self.complete(run, substeps, done, [0, due - 1])?;
            }
            if strain.filling > 1.0 && self.fixed_step.is_none() {
                return Ok(None);
            }
            if is_outrun {
                return Ok(Some(substeps.time(done)));
            }
        }
        Ok(Some(substeps.span.end))
    }

    /// Collective: ends the steps of the levels from `coarsest` to `finest`, after `done` substeps.
    fn complete(
        &mut self,
        run: &mut RunState,
        substeps: Substeps,
        done: usize,
        [coarsest, finest]: [usize; 2],
    ) -> Result<Strain, Error> {
        let (
            Self {
                subgrid,
                schedule,
                tableau,
                ..
            },
            RunState {
                forcing,
                ledger,
                progress,
                ..
            },
        ) = (&mut *self, run);
        let substep = if coarsest == 0 { 0 } else { done };
        let mut timing = StageTiming {
            substep,
            finest: substeps.finest,
            times: [substeps.time(done); _],
            ..StageTiming::default()
        };
        let mut strain = Strain::default();
        for level in coarsest..=finest {
            let begun = substeps.begun(level, done);
            let span = Span {
                start: substeps.time(begun),
                end: substeps.time(done),
            };
            let dt = span.end - span.start;
            (
                timing.dts[level],
                timing.weights[level],
                timing.times[level],
            ) = (dt, dt, span.at(0.5));
            forcing.begin_step(level, tableau, span)?;
            strain.courant = strain.courant.max(subgrid.step_edges(
                (&schedule.edges[level], level),
                dt,
                substeps.due(begun),
                false,
            ));
        }
        let mut fault = subgrid
            .step_forcing(&timing, &schedule.levels, forcing, ledger)
            .err();

        for level in coarsest..=finest {
            // Rain that is the same everywhere is left to the kernel, and booked here at once.
            let mut rain = None;
            for (source, item) in forcing
                .sources
                .0
                .iter()
                .filter(|(source, _)| source.acts_on_ground())
            {
                let depth = source.uniform_rain(level).unwrap_or(0.0) * timing.dts[level];
                rain = Some(rain.unwrap_or(0.0) + depth);
                if let Some(item) =
                    item.filter(|_| depth > 0.0 && subgrid.grid.communicator.rank() == 0)
                {
                    let mut account = Account::default();
                    account.add(depth * schedule.areas[level]);
                    ledger.post(item, &account);
                }
            }
            let is_all = level == 0 && forcing.sources.wetted_levels(&timing) & 1 == 1;
            let list = if is_all {
                &schedule.all_coarsest
            } else {
                &schedule.cells[level]
            };
            if !list.is_empty() {
                let found = subgrid.step_cells(
                    (list, level),
                    (&timing, &schedule.levels),
                    rain,
                    &forcing.sources,
                    ledger,
                );
                (strain, fault) = (strain.max(found.0), fault.or(found.1));
                ledger.updates += list.len() as u64;
            }
            if strain.filling > 1.0 {
                let dt = timing.dts[level];
                let fillings = list
                    .iter()
                    .map(|&cell| (cell, subgrid.cells[cell as usize].filling));
                // What a step adds is in proportion to its length.
                let overfilled = fillings.filter(|(_, filling)| filling * dt * dt > 1.0);
                schedule.needs.extend(
                    overfilled.map(|(cell, filling)| (cell, MARGIN * (filling / dt).cbrt())),
                );
            }
        }
        subgrid.publish(&schedule.levels, coarsest..=finest);
        progress.stages += 1;
        let mut most = [strain.courant, strain.filling, f64::from(fault.is_some())];
        subgrid.grid.communicator.max(&mut most);
        if most[2] > 0.0 {
            agree(&*subgrid.grid.communicator, fault.map_or(Ok(()), Err))?;
        }
        Ok(Strain {
            courant: most[0],
            filling: most[1],
        })
    }
}

impl Solver for Subcycling {
    fn grid(&self) -> &Grid {
        &self.subgrid.grid
    }

    fn subgrid(&self) -> Option<&Subgrid> {
        Some(&self.subgrid)
    }

    fn physics(&self) -> Physics {
        self.subgrid.physics()
    }

    fn lanes(&self) -> usize {
        self.subgrid.kernels.lanes.map_or(1, |lanes| lanes.count())
    }

    fn flops(&self) -> usize {
        0
    }

    fn nodes(&self) -> &[Record] {
        &self.nodes
    }

    fn initial_nodes(&self, problem: &Problem) -> Result<Vec<Record>, Error> {
        self.subgrid.initial_nodes(problem)
    }

    fn load(&mut self, nodes: &[Record]) {
        self.subgrid.load(&self.subgrid.pools_of(nodes));
        self.subgrid.write_nodes();
        self.nodes.copy_from_slice(self.subgrid.nodes());
    }

    fn memory_per_node(&self) -> usize {
        size_of::<Pool>() / size_of::<f64>()
    }

    fn memory(&self) -> &[f64] {
        bytemuck::cast_slice(&self.subgrid.accepted[..self.nodes.len()])
    }

    fn recall(&mut self, memory: &[f64]) {
        self.subgrid.load(bytemuck::cast_slice(memory));
        self.subgrid.write_nodes();
        self.nodes.copy_from_slice(self.subgrid.nodes());
    }

    fn inherit(&mut self, memory: &[f64]) -> bool {
        let (pools, fits) = self.subgrid.inherited(bytemuck::cast_slice(memory));
        self.recall(bytemuck::cast_slice(&pools));
        fits
    }

    fn first_rate(&mut self, run: &mut RunState) -> Result<(f64, usize), Error> {
        let (rate, own) = self.probe(run)?;
        Ok((rate, self.grid().limiting_element(own.0, own.1)))
    }

    fn allowed_step(&self, rate: f64) -> f64 {
        self.fixed_step.unwrap_or(COURANT / rate)
    }

    fn compute_step(&mut self, run: &mut RunState, until: f64) -> Result<Step, Error> {
        self.schedule.needs.clear();
        loop {
            let (rate, own) = self.probe(run)?;
            let finest = ((rate / run.control.floor).log2() as usize).min(self.deepest);
            let longest = self.allowed_step(rate);
            let span = run.next_span(until, longest * f64::from(1 << finest), self.fixed_step);
            let duration = span.end - span.start;
            if self.fixed_step.is_none() && (run.control.has_collapsed(rate) || duration == 0.0) {
                return Err(collapse(
                    &self.grid().mesh,
                    self.grid().limiting_element(own.0, own.1),
                    span,
                ));
            }
            let count = ((duration / longest * (1.0 - 1e-9)).ceil() as usize).clamp(1, 1 << finest);
            let finest = count.next_power_of_two().ilog2() as usize;
            self.schedule.assign(
                &mut self.subgrid,
                &mut run.forcing,
                finest,
                duration / count as f64,
                count,
            );
            if let Some(end) = self.attempt(
                run,
                Substeps {
                    span,
                    count,
                    finest,
                },
            )? {
                self.subgrid.write_nodes();
                return Ok(Step {
                    end,
                    rate,
                    is_local: finest > 0,
                });
            }
            run.progress.reject();
        }
    }

    fn extremes(&mut self, held: Held, known_speed: f64) -> NodalExtremes {
        let mut extremes = NodalExtremes {
            max_speed_squared: (0.999 * known_speed).powi(2),
            ..NodalExtremes::EMPTY
        };
        extremes.add(
            0,
            if held == Held::Accepted {
                &self.nodes
            } else {
                self.subgrid.nodes()
            },
        );
        extremes
    }

    fn accept(&mut self, step: &Step) {
        self.subgrid.accept(step.end);
        self.nodes.copy_from_slice(self.subgrid.nodes());
        self.is_ahead = false;
    }

    fn rate_of_change(&mut self, run: &mut RunState) -> Result<Vec<[f64; 3]>, Error> {
        let (before, rate) = (run.progress, self.probe(run)?.0);
        let step = self.compute_step(run, before.time + 0.25 / rate);
        run.progress = before;
        let (dt, pairs) = (
            step?.end - before.time,
            self.nodes.iter().zip(self.subgrid.nodes()),
        );
        Ok(pairs
            .map(|(old, new)| [0, 1, 2].map(|field| (new[field] - old[field]) / dt))
            .collect())
    }

    fn element_cost(&self, element: usize, _: &Progress) -> i64 {
        match self.nodes[element][0] > 0.0 {
            true => WET_COST << self.schedule.levels[element].own,
            false => 1,
        }
    }

    fn level(&self, element: usize, _: &Progress) -> usize {
        self.schedule.levels[element].own.into()
    }

    fn finest_level(&self, _: &Progress) -> usize {
        self.schedule.finest
    }

    fn release(&mut self) {
        self.subgrid.terrain.cell_tables = Vec::new();
        self.subgrid.terrain.edge_tables = Vec::new();
    }
}
