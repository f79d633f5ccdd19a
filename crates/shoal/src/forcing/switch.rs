//! What a structure remembers from step to step: whether a pump runs, or when a breach opened.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A number that a step may change, and that goes back if the step is redone. It is the same on every rank.
#[derive(Clone)]
pub(crate) struct Switch(Arc<[AtomicU64; 2]>);

/// Its two values: as the last step left it, and as the present try has.
const KEPT: usize = 0;
const TRIED: usize = 1;

impl Switch {
    pub fn get(&self) -> f64 {
        f64::from_bits(self.0[TRIED].load(Relaxed))
    }

    pub fn set(&self, value: f64) {
        self.0[TRIED].store(value.to_bits(), Relaxed);
    }
}

/// All of a run's switches.
#[derive(Default)]
pub(crate) struct Switches(Vec<Switch>);

impl Switches {
    pub fn add(&mut self, value: f64) -> Switch {
        let switch = Switch(Arc::new([value.to_bits(); 2].map(AtomicU64::new)));
        self.0.push(switch.clone());
        switch
    }

    /// After each try at a whole step.
    pub fn end_step(&self, is_taken: bool) {
        let [from, to] = if is_taken {
            [TRIED, KEPT]
        } else {
            [KEPT, TRIED]
        };
        for Switch(values) in &self.0 {
            values[to].store(values[from].load(Relaxed), Relaxed);
        }
    }

    pub fn to_words(&self) -> impl Iterator<Item = u64> {
        self.0.iter().map(|switch| switch.0[KEPT].load(Relaxed))
    }

    /// Takes its own words from the end, and returns the rest. `None` if there are too few.
    pub fn read_words<'a>(&self, words: &'a [u64]) -> Option<&'a [u64]> {
        let (rest, own) = words.split_at(words.len().checked_sub(self.0.len())?);
        for (Switch(values), &word) in self.0.iter().zip(own) {
            values.iter().for_each(|value| value.store(word, Relaxed));
        }
        Some(rest)
    }
}
