//! What acts on the water from outside: boundaries, sources and structures.

pub(crate) mod boundary;
pub(crate) mod rates;
pub(crate) mod sources;

use self::boundary::{Boundaries, BoundarySetup, Layout};
use self::rates::Span;
use self::sources::source::{SourceSetup, Sources};
use crate::accounts::ledger::Ledger;
use crate::stepping::tableau::Tableau;
use crate::stepping::timing::Group;
use crate::{Error, Problem};

/// A problem's boundaries, sources and structures, laid out on one rank's grid.
pub(crate) struct Forcing {
    pub boundaries: Boundaries,
    pub sources: Sources,
}

impl Forcing {
    /// Collective. Each part opens its account in the `ledger`.
    pub fn new(
        problem: &Problem,
        layout: Layout,
        setup: &BoundarySetup,
        ledger: &mut Ledger,
    ) -> Result<Self, Error> {
        let boundaries = Boundaries::new(layout, setup, ledger)?;
        let setup = SourceSetup {
            grid: setup.grid,
            communicator: setup.communicator,
            bed: &problem.bed,
            density: problem.density,
        };
        let sources = Sources::new(&problem.sources, &setup, ledger)?;
        Ok(Self {
            boundaries,
            sources,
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
        self.sources
            .each()
            .for_each(|source| source.end_step(is_taken));
    }
}
