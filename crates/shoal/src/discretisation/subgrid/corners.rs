//! The water's level at a cell's corner: a mean of the pools round it, each as far as it is tied to the cell's.

use super::Subgrid;
use super::pool::Pool;
use super::topology::ways_round;

/// A sill is fully drowned once the lower pool stands over it by this share of the higher one's head.
const DROWNED_SHARE: f64 = 0.5;

/// Which water is read.
#[derive(Clone, Copy)]
pub(super) enum When {
    Now,
    Highest,
}

impl When {
    fn level(self, pool: &Pool) -> f64 {
        [pool.level, pool.highest][self as usize]
    }
}

/// From 0 to 1: how far two pools share one surface. `levels` are the higher and the lower, and `floor` is
/// the higher one's lowest ground. It has no jump, so that a gauge has none while the water rises.
fn tie([higher, lower]: [f64; 2], sill: f64, floor: f64) -> f64 {
    let head = higher - sill;
    let drowned = (lower - sill) / (DROWNED_SHARE * head);
    // All of a steep stream is above its sill, but little of the water that a levee holds back.
    let running = head / (higher - floor) * (head / (higher - lower)).min(1.0);
    drowned.max(running).min(1.0)
}

impl Subgrid {
    pub(super) fn holds_water(&self, when: When, cell: usize) -> bool {
        when.level(&self.accepted[cell]) - self.terrain.cell_tables[cell].low
            > self.physics().dry_depth
    }

    /// The tie between a wet cell and its neighbour across a face.
    pub(super) fn tie_across(&self, when: When, cell: usize, face: usize) -> f64 {
        let Some((edge, (other, _))) = self.topology.across(cell, face) else {
            return 0.0;
        };
        let level = |cell: usize| when.level(&self.accepted[cell]);
        let pair = match level(cell) > level(other) {
            true => [cell, other],
            false => [other, cell],
        };
        let sill = self.terrain.edge_tables[edge].low;
        if !self.holds_water(when, other) || level(pair[0]) - sill <= self.physics().dry_depth {
            return 0.0;
        }
        tie(pair.map(level), sill, self.terrain.cell_tables[pair[0]].low)
    }

    /// Each pool counts by its volume over its depth, times the weakest tie on the better way round to it.
    pub(super) fn corner_level(&self, when: When, cell: usize, corner: usize) -> f64 {
        let level = |cell: usize| when.level(&self.accepted[cell]);
        // The table's own wet area jumps from row to row.
        let area = |cell: usize| {
            let table = &self.terrain.cell_tables[cell];
            table.at_level(level(cell)).size / (level(cell) - table.low)
        };
        let across = |cell, face| Some(self.topology.across(cell, face)?.1);
        let mut ties: Vec<(usize, f64)> = Vec::new();
        for way in ways_round(self.grid.mesh.dimension(), (cell, corner), across) {
            let mut weakest = 1.0_f64;
            for ((from, face), other) in way {
                weakest = weakest.min(self.tie_across(when, from, face));
                match ties.iter_mut().find(|(known, _)| *known == other) {
                    _ if weakest == 0.0 => break,
                    Some((_, best)) => *best = best.max(weakest),
                    None => ties.push((other, weakest)),
                }
            }
        }
        let (mut excess, mut total) = (0.0, area(cell));
        for (other, tie) in ties {
            excess += tie * area(other) * (level(other) - level(cell));
            total += tie * area(other);
        }
        level(cell) + excess / total
    }
}

#[cfg(test)]
mod tests {
    use super::tie;

    #[test]
    fn a_lake_and_a_gentle_river_are_tied_and_a_topped_levee_is_not() {
        assert_eq!(tie([3.1, 3.1], 3.0, 0.0), 1.0);
        assert_eq!(tie([1.0, 0.5], 0.0, 0.0), 1.0);
        assert!(tie([3.1, 1.0], 3.0, 0.0) < 2e-3);
    }

    #[test]
    fn a_tie_has_no_jump_where_the_lower_pool_passes_the_sill() {
        for floor in [0.0, -2.0] {
            let [below, above] = [-1e-9, 1e-9].map(|lower| tie([0.4, lower], 0.0, floor));
            assert!(below > 0.0 && (above - below).abs() < 1e-8);
        }
    }
}
