//! What acts on the water from outside: boundaries, sources and structures.

pub(crate) mod boundary;
pub(crate) mod events;
pub(crate) mod rates;
pub(crate) mod sources;
pub(crate) mod switch;
pub(crate) mod watch;

use std::cell::RefCell;

use self::boundary::{Boundaries, BoundarySetup, Layout};
use self::rates::Span;
use self::sources::source::{SourceSetup, Sources};
use self::watch::Watch;
use crate::accounts::ledger::Ledger;
use crate::discretisation::sides::Sides;
use crate::stepping::tableau::Tableau;
use crate::stepping::timing::Group;
use crate::{Error, Problem};

/// A problem's boundaries, sources and structures, laid out on one rank's grid.
pub(crate) struct Forcing {
    pub boundaries: Boundaries,
    pub sources: Sources,
    pub watch: Watch,
}

impl Forcing {
    /// Collective. Each part opens its account in the `ledger`.
    pub fn new(
        problem: &Problem,
        layout: Layout,
        setup: &BoundarySetup,
        ledger: &mut Ledger,
    ) -> Result<Self, Error> {
        let mut watch = Watch::default();
        let boundaries = Boundaries::new(layout, setup, ledger, &mut watch)?;
        let setup = SourceSetup {
            grid: setup.grid,
            communicator: setup.communicator,
            problem,
            sides: Sides::new(&problem.mesh, problem.weir_lines()),
            locals: Default::default(),
            watch: RefCell::new(watch),
        };
        let sources = Sources::new(&problem.sources, &setup, ledger)?;
        Ok(Self {
            boundaries,
            sources,
            watch: setup.watch.into_inner(),
        })
    }

    /// The sets of elements that must step together.
    pub fn groups(&mut self) -> impl Iterator<Item = &mut Group> {
        let sources = self.sources.each().filter_map(|source| source.group_mut());
        self.boundaries.groups().chain(sources)
    }

    /// Fixes the rates of a level's step. Fails on all ranks or none.
    pub fn begin_step(&mut self, level: usize, tableau: &Tableau, span: Span) -> Result<(), Error> {
        self.boundaries.begin_step(level, tableau, span)?;
        self.sources
            .each()
            .try_for_each(|source| source.begin_step(level, tableau, span))
    }

    /// After each try at a whole step.
    pub fn end_step(&mut self, is_taken: bool) {
        self.watch.switches.end_step(is_taken);
        self.sources
            .each()
            .for_each(|source| source.end_step(is_taken));
    }
}

impl Problem {
    /// The name of each weir, culvert or pump that the mesh cannot honour, and why, in words that
    /// follow the name.
    pub fn structure_warnings(&self) -> Vec<(String, String)> {
        if self.weirs.is_empty() && self.conduits.is_empty() {
            return Vec::new();
        }
        let sides = Sides::new(&self.mesh, self.weir_lines());
        let mut doubts = boundary::weir_doubts(self, sides.locator());
        doubts.extend(sources::conduit::doubts(self, &sides));
        doubts
    }
}
