//! A field of frames at the nodes. Each frame is sampled once, when the run comes to it.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use crate::discretisation::grid::Grid;
use crate::discretisation::sampling::sample_element;
use crate::forcing::rates::Span;
use crate::forcing::sources::source::ElementStep;
use crate::problem::field::frames::Frames;
use crate::stepping::tableau::{MAX_STAGES, Tableau};
use crate::stepping::timing::LEVELS;
use crate::{Error, Field};

/// A frame, and its values at the nodes of each element that has asked for them.
struct Sample {
    map: Result<Field, String>,
    elements: Vec<OnceLock<Box<[f64]>>>,
}

pub(super) struct FrameCache {
    frames: Arc<Frames>,
    element_count: usize,
    samples: BTreeMap<usize, Sample>,
    /// By level and stage, the frames and their weights.
    blends: [[Vec<(usize, f64)>; MAX_STAGES]; LEVELS],
}

impl FrameCache {
    pub fn new(frames: Arc<Frames>, grid: &Grid) -> Self {
        let blends = std::array::from_fn(|_| std::array::from_fn(|_| Vec::new()));
        Self {
            frames,
            element_count: grid.elements.len(),
            samples: BTreeMap::new(),
            blends,
        }
    }

    pub fn begin_step(&mut self, level: usize, tableau: &Tableau, span: Span) {
        let mean = self.frames.mean_weights(span.start, span.end);
        for (stage, blend) in self.blends[level].iter_mut().enumerate() {
            blend.clear();
            match &mean {
                Some(mean) => blend.extend(mean),
                None => blend.extend(
                    self.frames
                        .weights_at(span.at(tableau.times[stage.min(tableau.stages - 1)])),
                ),
            }
        }
        let in_use = |frame: usize| {
            self.blends
                .iter()
                .flatten()
                .flatten()
                .any(|used| used.0 == frame)
        };
        self.samples.retain(|&frame, _| in_use(frame));
        for &(frame, _) in self.blends[level].iter().flatten() {
            self.samples.entry(frame).or_insert_with(|| Sample {
                map: self
                    .frames
                    .map(frame)
                    .map(|map| Field::of_space(move |x, y| map(x, y))),
                elements: vec![OnceLock::new(); self.element_count],
            });
        }
    }

    /// A frame that cannot be read fails here, where the ranks agree on their faults.
    pub fn fill(&self, step: &ElementStep, values: &mut [f64]) -> Result<(), Error> {
        values.fill(0.0);
        for (frame, weight) in &self.blends[step.level][step.context.timing.stage] {
            let Sample { map, elements } = &self.samples[frame];
            let map = map
                .as_ref()
                .map_err(|cause| Error::input(cause).at(None, Some(step.time())))?;
            let own = elements[step.element].get_or_init(|| {
                let mut own = vec![0.0; values.len()];
                sample_element(step.context.grid, step.element, map, 0.0, &mut own);
                own.into()
            });
            values
                .iter_mut()
                .zip(own)
                .for_each(|(value, own)| *value += weight * own);
        }
        Ok(())
    }
}
