//! Boundary conditions and weirs. Walls live in the kernels; every other kind becomes a flux, written
//! behind the state before each stage, so the volume that crosses it is known exactly.
//!
//! A new kind is a file with a [`Law`], and a line in [`Patch::new`].

mod characteristic;
mod ghost;
mod inlet;
mod law;
mod layout;
mod outlet;
mod site;
mod weir;

use std::collections::HashMap;

use shoal_kernels::{Physics, Point, Record};

use self::ghost::Ghost;
use self::inlet::Inlet;
use self::law::Law;
pub(crate) use self::layout::Layout;
use self::layout::Part;
use self::outlet::Outlet;
use self::site::{Site, sites};
use self::weir::WeirLaw;
pub(crate) use self::weir::doubts as weir_doubts;
use crate::accounts::ledger::{Account, Ledger};
use crate::discretisation::grid::Grid;
use crate::discretisation::line::Side;
use crate::error::agree;
use crate::forcing::rates::Span;
use crate::forcing::watch::Watch;
use crate::stepping::tableau::Tableau;
use crate::stepping::timing::{Group, StageContext};
use crate::{Boundary, Communicator, Error};

/// What the conditions are set up from.
pub(crate) struct BoundarySetup<'a> {
    pub grid: &'a Grid,
    pub state: &'a [Record],
    /// Empty if there is no friction.
    pub manning: &'a [f64],
    pub gravity: f64,
    pub communicator: &'a dyn Communicator,
}

/// The nodes that share one condition.
struct Patch {
    sites: Vec<Site>,
    law: Box<dyn Law>,
    /// Its elements, if the law couples them.
    group: Option<Group>,
    /// Its account in the ledger.
    item: usize,
    is_inlet: bool,
}

impl Patch {
    /// Collective. A fault reads on from the `label`.
    fn new(
        index: usize,
        layout: &Layout,
        label: &str,
        item: usize,
        start: &BoundarySetup,
        watch: &mut Watch,
    ) -> Result<Self, String> {
        let part = &layout.parts[index].1;
        let &BoundarySetup {
            grid,
            state,
            manning,
            gravity,
            communicator,
        } = start;
        let sites = sites(grid, index, state, gravity);
        let law: Box<dyn Law> = match part {
            Part::Weir(weir, course) => Box::new(WeirLaw::new(
                label,
                weir,
                course,
                grid,
                layout.problem,
                watch,
            )?),
            Part::Outer(Boundary::Discharge { rate }) => {
                Box::new(Inlet::new(label, rate, &sites, state, communicator)?)
            }
            Part::Outer(Boundary::Normal { slope }) => {
                Box::new(Outlet::uniform(*slope, &sites, manning, grid)?)
            }
            Part::Outer(Boundary::Rating { curve }) => {
                Box::new(Outlet::rated(curve, &sites, state, communicator)?)
            }
            Part::Outer(Boundary::Overfall) => Box::new(Outlet::Overfall),
            Part::Outer(condition) => Box::new(Ghost::new(label, condition)),
        };
        let mut elements: Vec<_> = sites.iter().map(|site| site.element as u32).collect();
        elements.dedup();
        let group = law.couples().then_some(Group { elements, level: 0 });
        Ok(Self {
            sites,
            law,
            group,
            item,
            is_inlet: matches!(part, Part::Outer(Boundary::Discharge { .. })),
        })
    }
}

pub(crate) struct Boundaries {
    patches: Vec<Patch>,
    weir_faces: HashMap<(usize, usize), usize>,
}

impl Boundaries {
    /// Collective.
    pub fn new(
        layout: Layout,
        start: &BoundarySetup,
        ledger: &mut Ledger,
        watch: &mut Watch,
    ) -> Result<Self, Error> {
        layout.watch_boundaries(&mut watch.events);
        let mut patches = Vec::new();
        for (index, (name, part)) in layout.parts.iter().enumerate() {
            let is_weir = matches!(part, Part::Weir(..));
            let label = match name {
                Some(name) if is_weir => format!("the weir `{name}`"),
                Some(name) => format!("boundary `{name}`"),
                None => "the default boundary".to_owned(),
            };
            let item = ledger.open(name.unwrap_or("default"), is_weir);
            let patch = Patch::new(index, &layout, &label, item, start, watch);
            let patch = patch.map_err(|fault| Error::input(format!("{label} {fault}")));
            patches.push(agree(start.communicator, patch)?);
        }
        Ok(Self {
            patches,
            weir_faces: layout.weir_faces,
        })
    }

    /// Whether a patch brings in a given volume, whatever the water inside does.
    pub fn is_inlet(&self, patch: usize) -> bool {
        self.patches[patch].is_inlet
    }

    /// What a weir passes out of a side of the mesh's element, if one lies there, given the `nodes` on
    /// that side and across it.
    pub fn over_weir(
        &self,
        side: Side,
        nodes: &[[Record; 2]],
        time: f64,
        physics: Physics,
    ) -> Option<f64> {
        let patch = &self.patches[*self.weir_faces.get(&side)?];
        patch.law.discharge(side, nodes, time, physics)
    }

    pub fn groups(&mut self) -> impl Iterator<Item = &mut Group> {
        self.patches
            .iter_mut()
            .filter_map(|patch| patch.group.as_mut())
    }

    /// Before each step of each level. Fails on all ranks or none.
    pub fn begin_step(&mut self, level: usize, tableau: &Tableau, span: Span) -> Result<(), Error> {
        let is_own = |patch: &&mut Patch| {
            patch
                .group
                .as_ref()
                .is_some_and(|group| group.level == level)
        };
        let mut patches = self.patches.iter_mut().filter(is_own);
        patches.try_for_each(|patch| patch.law.begin_step(tableau, span))
    }

    /// Collective: writes the fluxes of the elements that are due.
    pub fn write_fluxes(
        &mut self,
        context: &StageContext,
        state: &mut [Record],
    ) -> Result<(), Error> {
        let (timing, mut result) = (context.timing, Ok(()));
        for Patch {
            sites, law, group, ..
        } in &mut self.patches
        {
            match group {
                Some(group) if group.level < timing.due() => continue,
                Some(_) => law.prepare(sites, state, context),
                None => {}
            }
            for (index, site) in sites.iter().enumerate() {
                let [level, cadence] = context.levels_of(site.element);
                if cadence < timing.due() {
                    continue;
                }
                let inner = Point::new(state[site.node], context.physics.gravity);
                // A fault must not keep this rank from the next patch's reductions.
                state[site.slot] = law
                    .flux(index, site, &inner, timing.times[level], context)
                    .unwrap_or_else(|error| {
                        result = result.clone().and(Err(error));
                        [0.0; 4]
                    });
            }
        }
        result
    }

    /// Books what those fluxes carry. A scheme may have limited them since they were written.
    pub fn book(&self, context: &StageContext, state: &[Record], ledger: &Ledger) {
        let timing = context.timing;
        for patch in &self.patches {
            if patch
                .group
                .as_ref()
                .is_some_and(|group| group.level < timing.due())
            {
                continue;
            }
            let mut account = Account::default();
            for (index, site) in patch.sites.iter().enumerate() {
                let [_, cadence] = context.levels_of(site.element);
                if cadence >= timing.due() && patch.law.is_booked(index) {
                    account.add(
                        -0.5 * timing.weights[cadence] * site.width / site.scale
                            * state[site.slot][0],
                    );
                }
            }
            ledger.post(patch.item, &account);
        }
    }
}
