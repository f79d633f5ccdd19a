//! The discontinuous Galerkin schemes, as operations on whole states: an Euler stage, a convex
//! combination, the extremes.
//!
//! A stage is: exchange face values, then update each element alone. Threads and ranks both hang
//! on that seam.

pub(crate) mod initial;
pub(crate) mod register;
pub(crate) mod sweep;
mod viscosity;

use std::mem;

use shoal_kernels::{Across, Kernel, Lanes, Physics, Record, Stage};

use self::initial::initial_state;
use crate::accounts::extremes::NodalExtremes;
use crate::accounts::ledger::Ledger;
use crate::discretisation::dry_depth::dry_depth;
use crate::discretisation::galerkin::register::{
    CHUNK, Register, RegisterName, Registers, Reviser,
};
use crate::discretisation::galerkin::sweep::{ElementHistory, StageReport, Sweep, Target};
use crate::discretisation::galerkin::viscosity::ViscousTerm;
use crate::discretisation::grid::Grid;
use crate::discretisation::sampling::sample;
use crate::error::{Allowed, agree};
use crate::forcing::Forcing;
use crate::forcing::boundary::{BoundarySetup, Layout};
use crate::forcing::sources::source::Sources;
use crate::stepping::timing::{ElementLevel, StageContext, StageTiming};
use crate::{Backend, Error, Link, Problem, Settings};

pub(crate) struct Galerkin {
    pub grid: Grid,

    pub settings: Settings,
    pub physics: Physics,
    pub kernel: Kernel,
    pub lanes: Lanes,
    pub registers: Registers,
    pub histories: Vec<ElementHistory>,
    /// The sums of local steps that are under way.
    pub increments: Register,
    manning: Option<Vec<f64>>,
    viscosity: Option<ViscousTerm>,
    /// The share of the bound on positivity that the histories are noted with.
    pub positivity_share: f64,
    reviser: Reviser,
    links: Vec<Link>,
    /// The elements that read no other rank's nodes, and the rest.
    by_halo: [Vec<u32>; 2],
    is_exposed: Vec<bool>,
    chunk_extremes: Vec<NodalExtremes>,
}

/// One Euler stage, `to = from + dt L(from)`, with the boundary fluxes already behind `from`.
pub(crate) struct EulerStage<'a> {
    pub from: RegisterName,
    pub to: RegisterName,
    /// Whether this ends a local step, of which `to` holds the base state.
    pub is_closing: bool,
    /// The elements to compute, if not all.
    pub list: Option<&'a [u32]>,
    pub timing: &'a StageTiming,
    pub levels: &'a [ElementLevel],
}

impl<'a> EulerStage<'a> {
    /// A stage of a shared step.
    pub fn of_all(from: RegisterName, to: RegisterName, timing: &'a StageTiming) -> Self {
        Self {
            from,
            to,
            is_closing: false,
            list: None,
            timing,
            levels: &[],
        }
    }
}

impl Galerkin {
    /// Collective: samples the problem at the nodes, and lays its forcing out on them.
    pub fn set_up(
        problem: &Problem,
        settings: &Settings,
        grid: Grid,
        layout: Layout,
        ledger: &mut Ledger,
    ) -> Result<(Self, Forcing), Error> {
        let ranks = &*grid.communicator;
        let mut state = agree(ranks, initial_state(&grid, problem))?;
        let has_friction = !problem.manning.is_zero();
        let mut manning = vec![0.0; if has_friction { grid.node_count() } else { 0 }];
        let sampled = sample(
            &grid,
            "Manning's n",
            Allowed::NonNegative,
            &problem.manning,
            0.0,
            &mut manning,
        );
        agree(ranks, sampled)?;

        let dry_depth = dry_depth(problem, settings.scheme, &state, ranks);
        for node in &mut state {
            *node = settings.scheme.blend().settle(*node, dry_depth);
        }
        let setup = BoundarySetup {
            grid: &grid,
            state: &state,
            manning: &manning,
            gravity: problem.gravity,
            communicator: ranks,
        };
        let forcing = Forcing::new(problem, layout, &setup, ledger)?;
        let physics = Physics {
            gravity: problem.gravity,
            dry_depth,
            coriolis: problem.coriolis,
        };
        let viscous =
            |viscosity| agree(ranks, ViscousTerm::new(viscosity, problem, &grid, &manning));
        let viscosity = problem.viscosity.as_ref().map(viscous).transpose()?;
        let manning = has_friction.then_some(manning);
        let mut galerkin = Self::new(grid, settings, physics, manning, &forcing.sources);
        galerkin.viscosity = viscosity;
        galerkin.reserve(1)?;
        galerkin.set_state(&state[..galerkin.grid.node_count()]);
        Ok((galerkin, forcing))
    }

    fn new(
        grid: Grid,

        settings: &Settings,
        physics: Physics,
        manning: Option<Vec<f64>>,
        sources: &Sources,
    ) -> Self {
        let count = grid.elements.len();
        let has = |e: usize, kind| grid.geometry[e].across.contains(&kind);
        let (rim, inside) = (0..count as u32).partition(|&e| has(e as usize, Across::Halo));
        let is_exposed = |e| has(e, Across::Halo) || has(e, Across::Flux) || sources.acts_within(e);
        Self {
            kernel: match settings.backend {
                _ if settings.custom.is_some() => Kernel::oracle(grid.operators),
                Backend::Scalar => Kernel::oracle(grid.operators),
                _ => Kernel::generated(grid.operators),
            },
            lanes: match settings.backend {
                Backend::Generated if settings.custom.is_none() => {
                    Lanes::up_to(settings.lanes.unwrap_or(usize::MAX))
                }
                _ => Lanes::UNFUSED,
            },
            registers: Registers::default(),
            histories: vec![ElementHistory::default(); count],
            increments: Register::default(),
            reviser: Reviser::new(settings.scheme.blend(), physics.dry_depth),
            links: grid.links(4 * grid.operators.face_weights.len()),
            by_halo: [inside, rim],
            is_exposed: (0..count).map(is_exposed).collect(),
            chunk_extremes: vec![NodalExtremes::EMPTY; count.div_ceil(CHUNK)],
            settings: settings.clone(),
            grid,
            physics,
            manning,
            viscosity: None,
            positivity_share: 1.0,
        }
    }

    /// Collective: makes sure of this many registers.
    pub fn reserve(&mut self, registers: usize) -> Result<(), Error> {
        while self.registers.0.len() < registers {
            let register = Register::new(self.grid.records, self.grid.elements.len());
            self.registers
                .0
                .push(agree(&*self.grid.communicator, register)?);
        }
        Ok(())
    }

    /// The local nodes of a register.
    pub fn nodes(&self, register: RegisterName) -> &[Record] {
        &self.registers[register].records()[..self.grid.node_count()]
    }

    /// Puts `nodes` in the start register.
    pub fn set_state(&mut self, nodes: &[Record]) {
        let (reviser, register) = (
            self.reviser.advance(),
            &mut self.registers[RegisterName::Start],
        );
        register.records_mut()[..nodes.len()].copy_from_slice(nodes);
        for (revision, nodes) in register
            .revisions
            .iter_mut()
            .zip(nodes.chunks(self.grid.operators.node_count()))
        {
            *revision = reviser.revision(nodes);
        }
    }

    /// Collective, though the report is this rank's own.
    pub fn euler(&mut self, euler: &EulerStage, sources: &Sources, ledger: &Ledger) -> StageReport {
        if let Some(mut viscosity) = self.viscosity.take() {
            let (stage, context) = (
                self.stage(euler.from),
                self.context(euler.timing, euler.levels),
            );
            viscosity.show(
                &stage,
                &self.registers[euler.from].revisions,
                euler.list,
                &context,
            );
            self.viscosity = Some(viscosity);
        }
        let mut target = mem::take(&mut self.registers[euler.to]);
        let (mut links, mut histories) =
            (mem::take(&mut self.links), mem::take(&mut self.histories));
        let (mut increments, reviser) = (mem::take(&mut self.increments), self.reviser.advance());
        let mut report = StageReport::default();
        let mut sweep = |galerkin: &Self, list: &[u32]| {
            let (records, revisions) = target.parts_mut();
            let target = Target {
                first: 0,
                records,
                revisions,
                histories: &mut histories,
                increments: euler.is_closing.then(|| increments.records_mut()),
            };
            let sweep = Sweep {
                kernel: galerkin.kernel,
                stage: galerkin.stage(euler.from),
                from: &galerkin.registers[euler.from],
                reviser,
                context: &galerkin.context(euler.timing, euler.levels),
                is_exposed: &galerkin.is_exposed,
                viscosity: galerkin.viscosity.as_ref(),
                sources,
                ledger,
                positivity_share: galerkin.positivity_share,
            };
            report = mem::take(&mut report).merge(sweep.run(list, target));
        };
        // What reads no other rank's nodes goes ahead while they travel.
        self.grid
            .pack(self.registers[euler.from].records(), &mut links);
        self.grid.communicator.exchange(&mut links, &mut || {
            if euler.list.is_none() {
                sweep(self, &self.by_halo[0]);
            }
        });
        self.grid
            .unpack(&links, self.registers[euler.from].records_mut());
        if let list @ [_, ..] = euler.list.unwrap_or(&self.by_halo[1]) {
            sweep(self, list);
        }
        (self.registers[euler.to], self.links) = (target, links);
        (self.histories, self.increments) = (histories, increments);
        report
    }

    pub fn context<'a>(
        &'a self,
        timing: &'a StageTiming,
        levels: &'a [ElementLevel],
    ) -> StageContext<'a> {
        StageContext {
            grid: &self.grid,
            communicator: &*self.grid.communicator,
            physics: self.physics,
            timing,
            levels,
        }
    }

    fn stage(&self, from: RegisterName) -> Stage<'_> {
        Stage {
            operators: self.grid.operators,
            graph: self.settings.graph,
            blend: self.settings.scheme.blend(),
            physics: self.physics,
            geometry: &self.grid.geometry,
            state: self.registers[from].records(),
            manning: self.manning.as_deref(),
            lanes: self.lanes,
            hooks: self.settings.custom.as_ref().map(|custom| &*custom.hooks),
        }
    }

    /// `to = from`.
    pub fn copy(&mut self, from: RegisterName, to: RegisterName) {
        let mut target = mem::take(&mut self.registers[to]);
        let (n, source) = (self.grid.operators.node_count(), &self.registers[from]);
        target.for_each_chunk(n, &mut self.chunk_extremes, |mut chunk, _| {
            (0..chunk.revisions.len()).for_each(|k| chunk.copy(k, source, n));
        });
        self.registers[to] = target;
    }

    /// `to = from + share (other - from)`, which keeps still water and the bed exact.
    pub fn mix(&mut self, from: RegisterName, other: RegisterName, share: f64, to: RegisterName) {
        let mut target = mem::take(&mut self.registers[to]);
        let (n, reviser) = (self.grid.operators.node_count(), self.reviser.advance());
        let (blend, dry_depth) = (self.settings.scheme.blend(), self.physics.dry_depth);
        let (source, other) = (&self.registers[from], &self.registers[other]);
        target.for_each_chunk(n, &mut self.chunk_extremes, |mut chunk, _| {
            for k in 0..chunk.revisions.len() {
                let element = chunk.first_element() + k;
                let revision = if from == to {
                    chunk.revisions[k]
                } else {
                    source.revisions[element]
                };
                if revision == other.revisions[element] {
                    chunk.copy(k, other, n);
                    continue;
                }
                let (nodes, others) = (&mut chunk.records[k * n..][..n], other.element(element, n));
                let mixed = |a: &Record, b: &Record| {
                    std::array::from_fn(|field| a[field] + share * (b[field] - a[field]))
                };
                if from == to {
                    nodes
                        .iter_mut()
                        .zip(others)
                        .for_each(|(node, other)| *node = mixed(node, other));
                } else {
                    let pairs = source.element(element, n).iter().zip(others);
                    nodes
                        .iter_mut()
                        .zip(pairs)
                        .for_each(|(node, (a, b))| *node = mixed(a, b));
                }
                for node in nodes.iter_mut().filter(|node| node[0] <= dry_depth) {
                    *node = blend.settle(*node, dry_depth);
                }
                chunk.revisions[k] = reviser.revision(nodes);
            }
        });
        self.registers[to] = target;
    }

    /// The local extremes of a register, leaving out what it shares with the start register and speeds
    /// well below one that is known.
    pub fn extremes(&mut self, register: RegisterName, known_speed: f64) -> NodalExtremes {
        let mut target = mem::take(&mut self.registers[register]);
        let (n, known) = (
            self.grid.operators.node_count(),
            &self.registers[RegisterName::Start].revisions,
        );
        target.for_each_chunk(n, &mut self.chunk_extremes, |chunk, result| {
            let mut extremes = NodalExtremes {
                max_speed_squared: (0.999 * known_speed).powi(2),
                ..NodalExtremes::EMPTY
            };
            for (k, nodes) in chunk.records.chunks(n).enumerate() {
                let element = chunk.first_element() + k;
                if known.get(element) != Some(&chunk.revisions[k]) {
                    extremes.add(element * n, nodes);
                }
            }
            *result = extremes;
        });
        self.registers[register] = target;
        self.chunk_extremes
            .iter()
            .fold(NodalExtremes::EMPTY, NodalExtremes::merge)
    }
}
