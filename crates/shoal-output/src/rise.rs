//! When an element's waterline first reached each height. Ground between a wet node and a dry one
//! is reached as the water rises to it, which the nodes' own arrival times cannot tell.

use bytemuck::{Pod, Zeroable};
use shoal::Node;

/// The rungs lie 0, 1, 2, 4, ... arrival depths above the first level.
const RUNGS: usize = 13;

/// Levels are counted from the bed of the element's first node, to keep single precision's digits.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Rise {
    /// Infinite until there is water; NaN if the water came before the record began.
    first: f32,
    highest: f32,
    highest_time: f32,
    times: [f32; RUNGS],
}

impl Rise {
    pub const UNSEEN: Self = Self {
        first: f32::INFINITY,
        highest: f32::NEG_INFINITY,
        highest_time: f32::INFINITY,
        times: [f32::INFINITY; RUNGS],
    };

    pub const UNKNOWN: Self = Self {
        first: f32::NAN,
        highest: f32::NAN,
        ..Self::UNSEEN
    };

    fn rung(&self, k: usize, arrival_depth: f64) -> f32 {
        self.first + ((1 << k) >> 1) as f32 * arrival_depth as f32
    }

    /// Takes note of the surface at the highest node that the water has reached.
    pub fn update(&mut self, nodes: &[Node], arrival_depth: f64, time: f32) {
        let reached = nodes.iter().filter(|node| node.h > arrival_depth);
        let Some(edge) = reached.reduce(|a, b| if b.bed > a.bed { b } else { a }) else {
            return;
        };
        let level = (edge.surface() - nodes[0].bed) as f32;
        if level > self.highest {
            (self.highest, self.highest_time) = (level, time);
            if self.first == f32::INFINITY {
                self.first = level;
            }
            for k in 0..RUNGS {
                if self.times[k] > time && self.rung(k, arrival_depth) <= level {
                    self.times[k] = time;
                }
            }
        }
    }

    /// Whether the waterline began at or below `level`, or there was none.
    pub fn began_below(&self, level: f32) -> bool {
        !self.first.is_nan() && (self.times[0] > 0.0 || self.first <= level)
    }

    /// When the waterline passed `level`, or else came nearest to it.
    pub fn time_at(&self, level: f32, arrival_depth: f64) -> f32 {
        let rungs = (0..RUNGS).map(|k| [self.rung(k, arrival_depth), self.times[k]]);
        let passed = rungs.take_while(|[_, time]| time.is_finite());
        let mut below = [self.first, self.times[0]];
        for above in passed.chain([[self.highest, self.highest_time]]) {
            if above[0] >= level {
                let share = ((level - below[0]) / (above[0] - below[0])).max(0.0);
                return below[1] + share.min(1.0) * (above[1] - below[1]);
            }
            below = above;
        }
        self.highest_time
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_steady_rise_is_timed_at_any_level() {
        let mut rise = Rise::UNSEEN;
        for step in 0..=1000 {
            let h = 1.0 + 0.001 * f64::from(step);
            rise.update(
                &[Node {
                    h,
                    ..Node::default()
                }],
                0.01,
                step as f32,
            );
        }
        for (level, time) in [(0.5, 0.0), (1.1, 100.0), (1.9, 900.0), (3.0, 1000.0)] {
            assert!((rise.time_at(level, 0.01) - time).abs() <= 1.0, "{level}");
        }
        assert!(rise.began_below(1.1) && !rise.began_below(0.9));
    }
}
