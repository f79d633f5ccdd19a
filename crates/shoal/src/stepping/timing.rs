//! When each element's stage takes place. With shared steps all elements are of level 0.

use shoal_kernels::Physics;

use super::tableau::Tableau;
use crate::Communicator;
use crate::discretisation::grid::Grid;
use crate::forcing::rates::Span;

/// An element of level `l` takes `2^l` steps where one of level 0 takes one.
pub(crate) const LEVELS: usize = 7;

/// The stages of a local step.
pub(crate) const LOCAL_STAGES: usize = 3;

/// How often an element steps, and how often each of its stages must be computed.
#[derive(Clone, Copy, Default)]
pub(crate) struct ElementLevel {
    pub own: u8,
    /// Stage `j` repeats itself exactly between the steps of the finest element within `j + 1` faces.
    pub cadences: [u8; LOCAL_STAGES],
}

/// One stage, as each level sees it.
#[derive(Clone, Copy, Default)]
pub(crate) struct StageTiming {
    pub stage: usize,
    /// Which of the finest level's steps this is, and that level.
    pub substep: usize,
    pub finest: usize,
    /// The length of the Euler step.
    pub dts: [f64; LEVELS],
    pub times: [f64; LEVELS],
    /// The stage's share of the duration of a step.
    pub weights: [f64; LEVELS],
}

impl StageTiming {
    /// Stage `stage` of the steps `spans`, by level.
    pub fn new(tableau: &Tableau, stage: usize, substep: usize, spans: &[Span]) -> Self {
        let mut timing = Self {
            stage,
            substep,
            finest: spans.len() - 1,
            ..Self::default()
        };
        for (level, span) in spans.iter().enumerate() {
            // Halved exactly, so that both sides of a face give a flux the same weight.
            let duration = (spans[0].end - spans[0].start) / f64::from(1 << level);
            timing.dts[level] = duration / tableau.reach;
            timing.times[level] = span.at(tableau.times[stage]);
            timing.weights[level] = duration * tableau.weights[stage];
        }
        timing
    }

    /// The coarsest level whose step begins with this substep.
    pub fn due(&self) -> usize {
        self.finest
            .saturating_sub(self.substep.trailing_zeros() as usize)
    }
}

/// All that boundaries and sources know of a stage.
pub(crate) struct StageContext<'a> {
    pub grid: &'a Grid,
    pub communicator: &'a dyn Communicator,
    pub physics: Physics,
    pub timing: &'a StageTiming,
    /// By element; empty with shared steps.
    pub levels: &'a [ElementLevel],
}

impl StageContext<'_> {
    /// An element's own level, and the one at whose rate this stage of it is computed.
    #[inline]
    pub fn levels_of(&self, element: usize) -> [usize; 2] {
        let of =
            |level: &ElementLevel| [level.own, level.cadences[self.timing.stage]].map(usize::from);
        self.levels.get(element).map_or([0; 2], of)
    }
}

/// Elements that one law couples, so that they must step together.
#[derive(Default)]
pub(crate) struct Group {
    /// This rank's, ascending.
    pub elements: Vec<u32>,
    pub level: usize,
}
