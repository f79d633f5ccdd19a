//! The levels of a crest along a stretch of its line, found finely enough that a gap narrower than an
//! element has its true width.

use super::overflow::Piece;
use crate::discretisation::polyline::Polyline;
use crate::{Field, Weir};

/// The samples along an edge of a crest that is level, that varies in time too, or only along the line.
const LEVEL_SAMPLES: f64 = 16.0;
const MOVING_SAMPLES: f64 = 48.0;
const FIXED_SAMPLES: f64 = 256.0;

/// A jump between two samples is found by this many halvings.
const HALVINGS: u32 = 10;

/// Levels are merged if they differ by less than this share of their height above the lowest, or by
/// less than the second share of the whole range. Neither is round, so that no even slope ties.
const NEAR_LEVELS: f64 = 0.237;
const LEAST_STEP: f64 = 0.0171;

/// A breach as it is at one time.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Notch {
    pub line: usize,
    pub stations: [f64; 2],
    pub floor: f64,
    /// How far it has come down from the crest to the floor, from 0 to 1.
    pub growth: f64,
}

/// What is found of a stretch besides its levels.
pub(super) struct Survey {
    /// The most that the intact crest stands above the ground.
    pub rise: f64,
    /// Whether the crest jumps within it.
    pub has_jump: bool,
}

/// One of a weir's lines at one time.
pub(super) struct Profile<'a> {
    pub weir: &'a Weir,
    pub index: usize,
    pub line: &'a Polyline,
    pub notches: &'a [Notch],
    pub time: f64,
}

impl Profile<'_> {
    /// The crest before any breach.
    fn intact(&self, station: f64) -> f64 {
        let ([x, y], (k, share)) = (self.line.at(station), self.line.segment_at(station));
        let surveyed = self
            .weir
            .heights
            .get(self.index)
            .and_then(|own| own.get(k..k + 2));
        self.weir.crest.at(x, y, self.time)
            + surveyed.map_or(0.0, |ends| ends[0] + share * (ends[1] - ends[0]))
    }

    fn own_notches(&self) -> impl Iterator<Item = &Notch> {
        self.notches.iter().filter(|notch| notch.line == self.index)
    }

    /// Fills `pieces` for a stretch that is `part` of an edge's, given the `ground` along it.
    /// Where the crest is not finite, there are no pieces.
    pub fn survey(
        &self,
        [from, to]: [f64; 2],
        part: f64,
        ground: &dyn Fn([f64; 2]) -> f64,
        pieces: &mut Vec<Piece>,
    ) -> Survey {
        let Field {
            varies_in_space,
            varies_in_time,
            ..
        } = self.weir.crest;
        let samples = part
            * match (
                varies_in_space || !self.weir.heights.is_empty(),
                varies_in_time,
            ) {
                (false, _) => LEVEL_SAMPLES,
                (true, true) => MOVING_SAMPLES,
                (true, false) => FIXED_SAMPLES,
            };
        pieces.clear();
        let mut rise = 0.0_f64;
        let mut add = |station: f64, share: f64, intact: f64| {
            let cut =
                |notch: &Notch| match (notch.stations[0]..=notch.stations[1]).contains(&station) {
                    true => intact - notch.growth * (intact - notch.floor),
                    false => intact,
                };
            if intact.is_finite() {
                let level = self.own_notches().map(cut).fold(intact, f64::min);
                rise = rise.max(intact - ground(self.line.at(station)));
                pieces.push(Piece { level, share });
            }
        };
        if from == to {
            add(from, 1.0, self.intact(from));
        }
        let (mut start, mut has_jump) = (from, false);
        while start < to {
            let sides = self.own_notches().flat_map(|notch| notch.stations);
            let end = sides.filter(|&side| side > start).fold(to, f64::min);
            let count = (samples * (end - start) / (to - from) + 0.7)
                .floor()
                .max(1.0);
            let sample = |k: usize| {
                let station = start + (end - start) * k as f64 / count;
                [station, self.intact(station)]
            };
            let mut before = sample(0);
            for after in (1..=count as usize).map(sample) {
                has_jump |= self.refine([before, after], HALVINGS, &mut add);
                before = after;
            }
            (start, has_jump) = (end, has_jump || end < to);
        }
        merge(pieces);
        Survey { rise, has_jump }
    }

    /// Calls `add(station, length, level)` for the parts between two samples `[station, level]`, and
    /// returns whether there is a jump between them.
    fn refine(
        &self,
        [a, b]: [[f64; 2]; 2],
        halvings: u32,
        add: &mut impl FnMut(f64, f64, f64),
    ) -> bool {
        let (station, length) = (0.5 * (a[0] + b[0]), b[0] - a[0]);
        let middle = [station, self.intact(station)];
        let bend = (middle[1] - 0.5 * (a[1] + b[1])).abs();
        let is_bent = bend > 0.3 * (b[1] - a[1]).abs() + 0.01 * length;
        if is_bent && halvings > 0 {
            return self.refine([a, middle], halvings - 1, add)
                | self.refine([middle, b], halvings - 1, add);
        }
        if length > 0.0 {
            add(station, length, middle[1]);
        }
        is_bent
    }
}

/// Sorts pieces, merges those of nearly one level, and scales their shares to a sum of 1.
pub(super) fn merge(pieces: &mut Vec<Piece>) {
    pieces.sort_unstable_by(|a, b| a.level.total_cmp(&b.level));
    let Some((lowest, highest)) = pieces.first().zip(pieces.last()) else {
        return;
    };
    let (lowest, least) = (lowest.level, LEAST_STEP * (highest.level - lowest.level));
    let (total, mut base) = (pieces.iter().map(|piece| piece.share).sum::<f64>(), lowest);
    pieces.dedup_by(|next, group| {
        let is_near = next.level - base <= least.max(NEAR_LEVELS * (base - lowest));
        if is_near {
            group.share += next.share;
            group.level += (next.level - group.level) * next.share / group.share;
        } else {
            base = next.level;
        }
        is_near
    });
    pieces.iter_mut().for_each(|piece| piece.share /= total);
}
