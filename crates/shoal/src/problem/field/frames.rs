//! Maps at a series of times, such as a radar's, of which only a few are in memory at once.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex, PoisonError};

/// How many frames are remembered.
const RECENT: usize = 4;

pub(crate) type Map = Arc<dyn Fn(f64, f64) -> f64 + Send + Sync>;

pub(crate) struct Frames {
    /// Rising; at least one.
    times: Vec<f64>,
    is_stepped: bool,
    read: Box<dyn Fn(usize) -> Result<Map, String> + Send + Sync>,
    recent: Mutex<VecDeque<(usize, Result<Map, String>)>>,
}

impl Frames {
    pub fn new(
        times: Vec<f64>,
        is_stepped: bool,
        read: impl Fn(usize) -> Result<Map, String> + Send + Sync + 'static,
    ) -> Self {
        assert!(
            !times.is_empty() && times.is_sorted_by(|a, b| a < b),
            "the frames' times must rise"
        );
        Self {
            times,
            is_stepped,
            read: Box::new(read),
            recent: Mutex::default(),
        }
    }

    pub fn map(&self, frame: usize) -> Result<Map, String> {
        let recent = || self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, map)) = recent().iter().find(|known| known.0 == frame) {
            return map.clone();
        }
        // Not under the lock: reading may use the threads that wait for it.
        let (map, mut recent) = ((self.read)(frame), recent());
        recent.push_front((frame, map.clone()));
        recent.truncate(RECENT);
        map
    }

    /// The frames that make up the value at a time, with their weights. The outer ones hold for ever.
    pub fn weights_at(&self, time: f64) -> impl Iterator<Item = (usize, f64)> + use<> {
        let after = self.times.partition_point(|&own| own <= time);
        let share = match (self.times[..after].last(), self.times.get(after)) {
            (Some(from), Some(to)) if !self.is_stepped => (time - from) / (to - from),
            _ => 0.0,
        };
        [(after.saturating_sub(1), 1.0 - share), (after, share)]
            .into_iter()
            .filter(|&(_, weight)| weight > 0.0)
    }

    /// The same for the mean over a span of time. `None` if the value is linear there, and so any
    /// integrator finds that mean itself.
    pub fn mean_weights(&self, start: f64, end: f64) -> Option<Vec<(usize, f64)>> {
        let [first, last] = [start, end].map(|time| self.times.partition_point(|&own| own <= time));
        if first >= last {
            return None;
        }
        let (cuts, mut weights) = (
            [&[start], &self.times[first..last], &[end]].concat(),
            BTreeMap::new(),
        );
        for &[from, to] in cuts.array_windows().filter(|[from, to]| from < to) {
            for (frame, weight) in self.weights_at(0.5 * (from + to)) {
                *weights.entry(frame).or_default() += weight * (to - from) / (end - start);
            }
        }
        Some(weights.into_iter().collect())
    }

    pub fn at(&self, x: f64, y: f64, time: f64) -> f64 {
        self.weights_at(time)
            .map(|(frame, weight)| self.map(frame).map_or(f64::NAN, |map| weight * map(x, y)))
            .sum()
    }
}
