//! Flooding terrain from given points.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

#[derive(PartialEq)]
struct Height(f64);

impl Eq for Height {}

impl PartialOrd for Height {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Height {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

/// The level to which water stands at each point before it spills to an outlet (Barnes et al. 2014).
/// NaN where there is no way out, or no height.
pub(super) fn spill_levels(
    heights: &[f64],
    outlets: Vec<usize>,
    neighbours: impl Fn(usize, &mut Vec<usize>),
) -> Vec<f64> {
    let (mut levels, mut queue) = (vec![f64::NAN; heights.len()], BinaryHeap::new());
    let (mut level, mut reached) = (f64::NEG_INFINITY, outlets);
    loop {
        for point in reached.drain(..) {
            if levels[point].is_nan() && !heights[point].is_nan() {
                levels[point] = heights[point].max(level);
                queue.push(Reverse((Height(levels[point]), point)));
            }
        }
        let Some(Reverse((Height(lowest), point))) = queue.pop() else {
            return levels;
        };
        level = lowest;
        neighbours(point, &mut reached);
    }
}
