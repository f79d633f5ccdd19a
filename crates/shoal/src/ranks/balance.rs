//! Sharing out the work among the ranks again, as a flood moves.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::Pod;

use crate::discretisation::galerkin::register::RegisterName;
use crate::{Communicator, Error, Link, Simulation};

/// The balance is looked at after this many stages.
const LOOK_EVERY: u64 = 40;

/// Costs of an element's stage: dry, smooth and limited. Moving house costs this much for each.
const COSTS: [i64; 3] = [1, 16, 30];
const MOVING_COST: i64 = 600;

/// Carries values that belong to elements to the ranks that now hold them.
pub struct Migration {
    /// Where each rank's part of the curve starts, before and after.
    cuts: [Vec<usize>; 2],
    communicator: Arc<dyn Communicator>,
}

impl Migration {
    /// The elements that go from one rank to another.
    fn moved(&self, from: usize, to: usize) -> Range<usize> {
        let [old, new] = &self.cuts;
        let start = old[from].max(new[to]);
        start..old[from + 1].min(new[to + 1]).max(start)
    }

    /// Collective: turns `values`, of which each element that this rank held has `per_element`,
    /// into those of the elements that it holds now.
    pub fn carry<T: Pod>(&self, values: &[T], per_element: usize) -> Vec<T> {
        let (own, size) = (self.communicator.rank(), per_element * size_of::<T>());
        if size == 0 {
            return Vec::new();
        }
        let part = |elements: Range<usize>| match elements.is_empty() {
            true => &[][..],
            false => &bytemuck::cast_slice::<T, u8>(values)
                [(elements.start - self.cuts[0][own]) * size..][..elements.len() * size],
        };
        let ranks = 0..self.communicator.size();
        let mut links = Vec::new();
        for other in ranks.clone().filter(|&other| other != own) {
            let longest = self
                .moved(own, other)
                .len()
                .max(self.moved(other, own).len())
                * size;
            if longest > 0 {
                let (link, bytes) = (
                    links.push_mut(Link::new(other, longest.div_ceil(8))),
                    part(self.moved(own, other)),
                );
                bytemuck::cast_slice_mut(&mut link.send)[..bytes.len()].copy_from_slice(bytes);
            }
        }
        self.communicator.exchange(&mut links, &mut || {});
        let mut carried = Vec::new();
        for other in ranks {
            let bytes = match links.iter().find(|link| link.rank == other) {
                Some(link) => {
                    &bytemuck::cast_slice(&link.receive)[..self.moved(other, own).len() * size]
                }
                None => part(self.moved(other, own)),
            };
            carried.extend(
                bytes
                    .chunks(size_of::<T>())
                    .map(bytemuck::pod_read_unaligned::<T>),
            );
        }
        carried
    }
}

impl Simulation {
    /// What each local element costs in a step.
    fn element_costs(&self) -> impl Iterator<Item = i64> {
        let (galerkin, is_local) = (&self.galerkin, self.progress.is_local());
        (0..self.elements().len()).map(move |e| {
            let is_wet = galerkin.registers[RegisterName::Start].revisions[e].is_wet();
            let cost = COSTS
                [usize::from(is_wet) + usize::from(is_wet && galerkin.histories[e].is_limited)];
            if is_local {
                cost << self.levels.of[e].cadences[1]
            } else {
                cost
            }
        })
    }

    /// Collective: between steps, cuts the ranks' parts afresh if they have waited for each other
    /// longer than that takes. No result changes, but [`Simulation::elements`] then does.
    pub fn rebalance(&mut self) -> Result<Option<Migration>, Error> {
        let communicator = self.communicator().clone();
        let (size, stages) = (
            communicator.size(),
            self.progress.stages - self.balance.last_look,
        );
        // The first cuts count elements, not work, so they are mended at once.
        let is_start = self.progress.steps == 0;
        if size == 1 || (stages < LOOK_EVERY && !is_start) {
            return Ok(None);
        }
        let mut loads = vec![0; size];
        loads[communicator.rank()] = self.element_costs().sum();
        communicator.sum(&mut loads);
        let (total, most) = (
            loads.iter().sum::<i64>(),
            loads.iter().copied().max().unwrap_or(0),
        );
        let repeats = stages
            >> if self.progress.is_local() {
                self.levels.finest
            } else {
                0
            };
        self.balance.last_look = self.progress.stages;
        // A part within a twentieth of its share is as good as can be cut.
        let excess = (most * size as i64 - total - total / 20).max(0);
        self.balance.waste += excess * repeats as i64;
        if self.balance.waste < MOVING_COST * self.mesh().element_count() as i64
            && !(is_start && excess > 0)
        {
            return Ok(None);
        }

        // Each cut is the number of elements that come before its share of the load is reached.
        let (mut cuts, mut reached) = (
            vec![0; size + 1],
            loads[..communicator.rank()].iter().sum::<i64>(),
        );
        for cost in self.element_costs() {
            cuts[1 + (reached * size as i64 / total) as usize] += 1;
            reached += cost;
        }
        communicator.sum(&mut cuts);
        let cuts: Vec<_> = (1..=cuts.len())
            .map(|end| cuts[..end].iter().sum::<i64>() as usize)
            .collect();
        let migration = Migration {
            cuts: [self.galerkin.grid.cuts.clone(), cuts.clone()],
            communicator: communicator.clone(),
        };
        let n = self.operators().node_count();
        let nodes = migration.carry(self.state(), n);
        let infiltrated = migration.carry(self.infiltrated(), if self.remembers() { n } else { 0 });
        self.galerkin.registers.0.clear();
        let mut moved = Self::with_cuts(&self.problem, self.settings(), communicator, &cuts)?;
        moved.restore(&nodes, self.progress)?;
        moved.restore_accounts(&self.accounts(), &infiltrated)?;
        *self = moved;
        Ok(Some(migration))
    }
}
