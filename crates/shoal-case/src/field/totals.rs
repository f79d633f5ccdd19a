//! Rain that is given as depths, and not as rates.

/// What each depth is the total of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Totals {
    /// The time since the one before.
    Interval,
    /// All the time so far. It may start again from 0.
    Running,
}

/// A time through which one rate holds, until the next block starts.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub start: f64,
    /// The row that gives it; none if it is dry.
    pub row: Option<usize>,
}

/// Blocks for rows that each cover a span, in order. The first, the last and any between spans are dry.
pub(super) fn blocks(spans: impl Iterator<Item = (usize, [f64; 2])>) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for (row, [start, end]) in spans {
        match blocks.last() {
            None => blocks.push(Block {
                start: start - (end - start),
                row: None,
            }),
            Some(dry) if dry.start >= start => _ = blocks.pop(),
            Some(_) => {}
        }
        blocks.extend([
            Block {
                start,
                row: Some(row),
            },
            Block {
                start: end,
                row: None,
            },
        ]);
    }
    blocks
}

impl Totals {
    /// For two or more rising `times`. The first interval is as long as the second.
    pub fn blocks(self, times: &[f64]) -> Vec<Block> {
        let first =
            (self == Self::Interval).then(|| (0, [times[0] - (times[1] - times[0]), times[0]]));
        blocks(
            first
                .into_iter()
                .chain((1..).zip(times.array_windows().copied())),
        )
    }

    /// What fell between two running totals of a grid. A slight fall is round-off, and a great one a new start.
    pub fn between(before: f64, depth: f64) -> f64 {
        if depth > 0.99 * before {
            (depth - before).max(0.0)
        } else {
            depth
        }
    }
}

/// A gauge's total that falls to less than this share has started again.
const RESTART: f64 = 0.5;
/// One that keeps this share, or falls by less than so many metres, has only dipped.
const DIP: [f64; 2] = [0.9, 1e-3];

/// What fell up to each of a gauge's running totals, and the first row at which it falls in a way
/// that could be either a dip or a new start. After a dip, nothing falls until the loss is made good.
pub(super) fn of_gauge(totals: &[f64]) -> (Vec<f64>, Option<usize>) {
    let (mut highest, mut doubtful) = (totals[0], None);
    let fallen = |(row, &total): (usize, &f64)| {
        let is_dip =
            total > DIP[0] * highest || total > RESTART * highest && highest - total < DIP[1];
        if total >= highest || is_dip {
            doubtful = doubtful.or((highest - total > DIP[1]).then_some(row));
            let fallen = (total - highest).max(0.0);
            highest = highest.max(total);
            return fallen;
        }
        // A reading that drops out comes back at once.
        let comes_back = totals.get(row + 1).is_some_and(|&next| next >= highest);
        doubtful =
            doubtful.or((total > RESTART * highest || comes_back || total > 0.01).then_some(row));
        highest = total;
        total
    };
    (totals.iter().enumerate().map(fallen).collect(), doubtful)
}
