//! Weirs and levees, and their breaches.

use std::collections::HashMap;

use crate::Field;

/// A crest along a line inside the domain, over which water passes either way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Weir {
    /// The line, or the first of several. Flow to the right of its direction counts as positive.
    pub line: Vec<[f64; 2]>,
    /// The crest's elevation, or the bed's where that is higher. It may vary in time. On
    /// [surveyed](Weir::surveyed) lines, it is added to their heights.
    pub crest: Field,
    /// `C` in `q = C H^(3/2)`. By default that of a broad crest, `(2/3)^(3/2) sqrt(g)`.
    pub coefficient: Option<f64>,
    /// Where it fails.
    pub breaches: Vec<Breach>,
    other_lines: Vec<Vec<[f64; 2]>>,
    /// For each line, a height at each point; or nothing.
    pub(crate) heights: Vec<Vec<f64>>,
}

impl Weir {
    /// A broad-crested weir.
    pub fn new(line: Vec<[f64; 2]>, crest: impl Into<Field>) -> Self {
        Self::along(vec![line], crest)
    }

    /// The same along any number of lines.
    pub fn along(lines: Vec<Vec<[f64; 2]>>, crest: impl Into<Field>) -> Self {
        let mut lines = joined(lines, |&point| point).into_iter();
        Self {
            line: lines.next().unwrap_or_default(),
            crest: crest.into(),
            coefficient: None,
            breaches: Vec::new(),
            other_lines: lines.collect(),
            heights: Vec::new(),
        }
    }

    /// A crest through the points `[x, y, elevation]` of any number of lines.
    pub fn surveyed(lines: Vec<Vec<[f64; 3]>>) -> Self {
        let place = |&[x, y, _]: &[f64; 3]| [x, y];
        let lines = joined(lines, place);
        let mut plans = lines.iter().map(|line| line.iter().map(place).collect());
        let heights = |line: &Vec<[f64; 3]>| line.iter().map(|point| point[2]).collect();
        Self {
            line: plans.next().unwrap_or_default(),
            other_lines: plans.collect(),
            heights: lines.iter().map(heights).collect(),
            ..Self::along(Vec::new(), 0.0)
        }
    }

    /// All its lines. Those that were given end to start have been joined.
    pub fn lines(&self) -> impl Iterator<Item = &Vec<[f64; 2]>> {
        [&self.line].into_iter().chain(&self.other_lines)
    }
}

/// Makes one line of those that each start where another ends, as a GIS often holds a levee in pieces
/// shorter than an element.
fn joined<T>(lines: Vec<Vec<T>>, place: impl Fn(&T) -> [f64; 2]) -> Vec<Vec<T>> {
    let key = |point: Option<&T>| point.map(|point| place(point).map(|x| (x + 0.0).to_bits()));
    let by = |end: fn(&[T]) -> Option<&T>| -> HashMap<_, _> {
        let keys = lines.iter().map(|line| key(end(line)));
        keys.zip(0_usize..).collect()
    };
    let (by_start, by_end) = (by(<[T]>::first), by(<[T]>::last));
    // Chains are begun at their heads; what is left after those is rings.
    let mut order: Vec<_> = (0..lines.len()).collect();
    order.sort_by_key(|&index| by_end.contains_key(&key(lines[index].first())));
    let (mut left, mut chains): (Vec<_>, _) = (lines.into_iter().map(Some).collect(), Vec::new());
    for index in order {
        let Some(mut chain) = left[index].take() else {
            continue;
        };
        while let Some(next) = by_start
            .get(&key(chain.last()))
            .and_then(|&k| left[k].take())
        {
            chain.extend(next);
        }
        chains.push(chain);
    }
    chains
}

/// A rectangular gap in a weir. It widens from nothing, and deepens from the crest, at steady rates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Breach {
    /// Its middle is the line's nearest point to this.
    pub at: [f64; 2],
    /// Its final width along the line.
    pub width: f64,
    /// The final elevation of its floor. The bed is not cut.
    pub floor: f64,
    /// How long it takes to grow.
    pub duration: f64,
    /// It opens at this time,
    pub start: Option<f64>,
    /// or once the water on either side of it reaches this surface, if that is sooner.
    pub surface: Option<f64>,
}

impl Breach {
    /// A breach that needs a [`start`](Breach::start) or a [`surface`](Breach::surface) still.
    pub fn new(at: [f64; 2], width: f64, floor: f64, duration: f64) -> Self {
        Self {
            at,
            width,
            floor,
            duration,
            start: None,
            surface: None,
        }
    }

    /// How far it has grown, from 0 to 1, a time after it opened.
    pub(crate) fn growth(&self, elapsed: f64) -> f64 {
        match elapsed {
            _ if elapsed >= self.duration => 1.0,
            ..=0.0 => 0.0,
            _ => elapsed / self.duration,
        }
    }
}
