//! When and where to cut the ranks' parts afresh, as a flood moves.

use crate::stepping::progress::Progress;
use crate::stepping::solver::Solver;

/// The balance is looked at after this many stages.
const LOOK_EVERY: u64 = 40;

/// Moving an element to another rank costs this much, where a dry element's stage costs 1.
const MOVING_COST: i64 = 600;

/// How long the ranks have waited for the slowest since their parts were cut.
pub(crate) struct Balance {
    last_look: u64,
    waste: i64,
}

impl Balance {
    pub fn after(stages: u64) -> Self {
        Self {
            last_look: stages,
            waste: 0,
        }
    }

    /// Collective: better cuts of the mesh's curve, if the ranks have waited for each other longer than
    /// moving takes.
    pub fn better_cuts(&mut self, solver: &dyn Solver, progress: &Progress) -> Option<Vec<usize>> {
        let grid = solver.grid();
        let (communicator, size) = (&grid.communicator, grid.communicator.size());
        let stages = progress.stages - self.last_look;
        // The first cuts count elements, not work, so they are mended at once.
        let is_start = progress.steps == 0;
        if size == 1 || (stages < LOOK_EVERY && !is_start) {
            return None;
        }
        let costs =
            || (0..grid.elements.len()).map(|element| solver.element_cost(element, progress));
        let mut loads = vec![0; size];
        loads[communicator.rank()] = costs().sum();
        communicator.sum(&mut loads);
        let (total, most) = (
            loads.iter().sum::<i64>(),
            loads.iter().copied().max().unwrap_or(0),
        );

        self.last_look = progress.stages;
        // A part within a twentieth of its share is as good as can be cut.
        let excess = (most * size as i64 - total - total / 20).max(0);
        self.waste += (excess * stages as i64) >> solver.finest_level(progress);
        if self.waste < MOVING_COST * grid.mesh.element_count() as i64 && !(is_start && excess > 0)
        {
            return None;
        }

        // Each cut is the number of elements that come before its share of the load is reached.
        let mut counts = vec![0; size + 1];
        let mut reached = loads[..communicator.rank()].iter().sum::<i64>();
        for cost in costs() {
            counts[1 + (reached * size as i64 / total) as usize] += 1;
            reached += cost;
        }
        communicator.sum(&mut counts);
        Some(
            (1..=counts.len())
                .map(|end| counts[..end].iter().sum::<i64>() as usize)
                .collect(),
        )
    }
}
