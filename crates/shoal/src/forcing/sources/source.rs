//! Sources: whatever adds to an element's water or momentum after its fluxes, with its account.
//! Each kind is a file in `sources/`.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use shoal_kernels::{ElementJob, Physics, Record, Stage};

use crate::accounts::ledger::{Account, Ledger};
use crate::discretisation::grid::Grid;
use crate::discretisation::polyline::Lines;
use crate::discretisation::sides::Sides;
use crate::forcing::rates::Span;
use crate::forcing::watch::Watch;
use crate::stepping::tableau::Tableau;
use crate::stepping::timing::{Group, StageContext, StageTiming};
use crate::{Communicator, Error, Problem};

/// The most nodes in an element.
pub(crate) const MAX_NODES: usize = 27;

/// What a source is made from, on one rank.
pub(crate) struct SourceSetup<'a> {
    pub grid: &'a Grid,
    pub communicator: &'a dyn Communicator,
    pub problem: &'a Problem,
    pub sides: Sides<'a>,
    /// This rank's elements by their index in the mesh, once they are asked for.
    pub locals: OnceCell<Vec<Option<u32>>>,
    pub watch: RefCell<Watch>,
}

impl SourceSetup<'_> {
    /// Where this rank keeps an element of the mesh.
    pub fn local(&self, element: usize) -> Option<u32> {
        self.locals.get_or_init(|| {
            let mut locals = vec![None; self.grid.mesh.element_count()];
            for (local, &element) in (0..).zip(&self.grid.elements) {
                locals[element as usize] = Some(local);
            }
            locals
        })[element]
    }
}

/// The state between two steps.
pub(crate) struct Snapshot<'a> {
    pub grid: &'a Grid,
    pub physics: Physics,
    pub state: &'a [Record],
    pub time: f64,
    /// The length of the next Euler step.
    pub dt: f64,
}

/// Collective: makes a source for a grid.
pub(crate) type Recipe = Arc<dyn Fn(&SourceSetup) -> Result<Box<dyn Source>, Error> + Send + Sync>;

/// One Euler step of one element.
pub(crate) struct ElementStep<'a> {
    pub context: &'a StageContext<'a>,
    pub element: usize,
    /// Its place in the source's group, if there is one.
    pub member: usize,
    pub level: usize,
    pub dt: f64,
    /// The share of what is added now that the whole step keeps.
    pub kept: f64,
    /// The nodes before the step.
    pub old: &'a [Record],
    /// Manning's `n` at each of them, if there is friction.
    pub manning: Option<&'a [f64]>,
    /// How much of a sub-grid cell its pool covers.
    pub cover: Cover,
}

/// A sub-grid cell has a pool on part of its area, and a sheet of rain on the rest.
#[derive(Clone, Copy)]
pub(crate) struct Cover {
    /// The pool's share of the area.
    pub wet_share: f64,
    /// The part of the node's depth that is the sheet's.
    pub sheet: f64,
}

impl Cover {
    /// A node of any other scheme.
    pub const WHOLE: Self = Self {
        wet_share: 1.0,
        sheet: 0.0,
    };

    /// What is taken of a node's `depth`, if each part of the ground can take `capacity`.
    pub fn taken(self, capacity: f64, depth: f64) -> f64 {
        (capacity * self.wet_share).min((depth - self.sheet).max(0.0))
            + (capacity * (1.0 - self.wet_share)).min(self.sheet.min(depth))
    }
}

impl ElementStep<'_> {
    pub fn time(&self) -> f64 {
        self.context.timing.times[self.level]
    }

    /// The integral over the element of a value at each node.
    pub fn integral(&self, value: impl Fn(usize) -> f64) -> f64 {
        let first = self.element * self.old.len();
        self.context
            .grid
            .integral(self.element, |index| value(index - first))
    }
}

/// What a source did to an element.
pub(crate) enum Effect {
    /// It added this volume, or only momentum.
    Added(f64),
    /// It needs a shorter step to find the water that it must take.
    RanShort,
}

/// What a source's account holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Books {
    Nothing,
    Inflow,
    Structure,
}

pub(crate) trait Source: Send + Sync {
    fn books(&self) -> Books;

    /// The only elements that it acts on, if it does not act everywhere.
    fn group(&self) -> Option<&Group> {
        None
    }

    fn group_mut(&mut self) -> Option<&mut Group> {
        None
    }

    /// Before each step of each level. Fails on all ranks or none.
    fn begin_step(&mut self, _level: usize, _plan: &Tableau, _span: Span) -> Result<(), Error> {
        Ok(())
    }

    /// Collective: before each stage of its group.
    fn prepare(&mut self, _moment: &StageContext, _state: &[Record]) {}

    /// Whether it may wet any dry ground in this stage. A group's elements are always computed.
    fn wets(&self, _level: usize, _stage: usize) -> bool {
        false
    }

    /// Whether it acts on all the ground, and so on a sub-grid cell's sheet as well as its pool.
    fn acts_on_ground(&self) -> bool {
        false
    }

    /// The depth per time that it adds in a level's first stage, if that is the same everywhere and is
    /// all that it does.
    fn uniform_rain(&self, _level: usize) -> Option<f64> {
        None
    }

    /// Whether it does nothing in this stage.
    fn is_idle(&self, _level: usize, _stage: usize) -> bool {
        false
    }

    /// Adds its part of an Euler step to the `new` nodes.
    fn apply(&self, step: &ElementStep, new: &mut [Record]) -> Result<Effect, Error>;

    /// Whether it takes any water from one side of these lines to the other.
    fn passes(&self, _lines: &Lines) -> bool {
        false
    }

    /// Collective: the volume per time that it takes from their left to their right.
    fn discharge_across(&self, _lines: &Lines, _now: &Snapshot) -> f64 {
        0.0
    }

    /// After each try at a whole step.
    fn end_step(&mut self, _is_taken: bool) {}

    /// What it remembers of each node, which a checkpoint must hold.
    fn memory(&self) -> Option<&[f64]> {
        None
    }

    /// Takes its memory back.
    fn recall(&mut self, _memory: &[f64]) {}
}

/// A run's sources in the order in which they act, each with its item in the ledger.
pub(crate) struct Sources(pub Vec<(Box<dyn Source>, Option<usize>)>);

impl Sources {
    /// Collective.
    pub fn new(
        recipes: &[(String, Recipe)],
        setup: &SourceSetup,
        ledger: &mut Ledger,
    ) -> Result<Self, Error> {
        let mut sources = Vec::new();
        for (key, recipe) in recipes {
            let name = key.split_once('.').map_or(&**key, |(_, name)| name);
            let source = recipe(setup)?;
            let books = Some(source.books()).filter(|&books| books != Books::Nothing);
            sources.push((
                source,
                books.map(|books| ledger.open(name, books == Books::Structure)),
            ));
        }
        Ok(Self(sources))
    }

    pub fn each(&mut self) -> impl Iterator<Item = &mut Box<dyn Source>> {
        self.0.iter_mut().map(|(source, _)| source)
    }

    /// What the sources remember of each node, if anything.
    pub fn memory(&self) -> Option<&[f64]> {
        self.0.iter().find_map(|(source, _)| source.memory())
    }

    /// Whether an element is in any source's group.
    pub fn acts_within(&self, element: usize) -> bool {
        let mut groups = self.0.iter().filter_map(|(source, _)| source.group());
        groups.any(|group| group.elements.binary_search(&(element as u32)).is_ok())
    }

    /// The levels on which dry ground may get wet, as bits.
    pub fn wetted_levels(&self, timing: &StageTiming) -> u32 {
        let wets = |&level: &usize| {
            self.0
                .iter()
                .any(|(source, _)| source.wets(level, timing.stage))
        };
        (0..=timing.finest)
            .filter(wets)
            .map(|level| 1 << level)
            .sum()
    }

    /// Collective.
    pub fn prepare(&mut self, context: &StageContext, state: &[Record]) {
        for source in self.each() {
            if source
                .group()
                .is_some_and(|group| group.level >= context.timing.due())
            {
                source.prepare(context, state);
            }
        }
    }

    /// Applies every source to the results of `jobs`, which ascend. Returns the first fault.
    pub fn apply(
        &self,
        context: &StageContext,
        stage: &Stage,
        jobs: &mut [ElementJob],
        output: &mut [Record],
        ledger: &Ledger,
    ) -> Option<(u32, Error)> {
        let (n, timing, dry_depth) = (
            stage.operators.node_count(),
            context.timing,
            context.physics.dry_depth,
        );
        let mut faults = Vec::new();
        for (source, item) in &self.0 {
            if (0..=timing.finest).all(|level| source.is_idle(level, timing.stage)) {
                continue;
            }
            let mut account = Account::default();
            let mut act = |job: &mut ElementJob, member: usize| {
                let element = job.element as usize;
                let [level, cadence] = context.levels_of(element);
                let kept = if job.dt > 0.0 {
                    timing.weights[cadence] / job.dt
                } else {
                    0.0
                };
                let (old, new) = (
                    &stage.state[element * n..][..n],
                    &mut output[job.slot as usize * n..][..n],
                );
                match source.apply(
                    &ElementStep {
                        context,
                        element,
                        member,
                        level,
                        dt: job.dt,
                        kept,
                        old,
                        manning: stage.manning.map(|all| &all[element * n..][..n]),
                        cover: Cover::WHOLE,
                    },
                    new,
                ) {
                    Ok(Effect::Added(volume)) => account.add(kept * volume),
                    Ok(Effect::RanShort) => job.demand = job.demand.max(2.0 / job.dt),
                    Err(error) => faults.push((job.element, error)),
                }
                job.deepest = 0.0;
                for node in new {
                    *node = stage.blend.settle(*node, dry_depth);
                    job.deepest = if node[0] > job.deepest {
                        node[0]
                    } else {
                        job.deepest
                    };
                }
            };
            match source.group() {
                None => jobs.iter_mut().for_each(|job| act(job, 0)),
                Some(Group { elements, .. }) => {
                    let [first, last] = [jobs[0].element, jobs[jobs.len() - 1].element];
                    let start = elements.partition_point(|&element| element < first);
                    for member in (start..elements.len()).take_while(|&k| elements[k] <= last) {
                        if let Ok(k) =
                            jobs.binary_search_by_key(&elements[member], |job| job.element)
                        {
                            act(&mut jobs[k], member);
                        }
                    }
                }
            }
            if let Some(item) = item {
                ledger.post(*item, &account);
            }
        }
        faults.into_iter().min_by_key(|fault| fault.0)
    }
}
