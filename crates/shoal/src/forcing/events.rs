//! What happens to the inputs in time, and how long a step may be without passing over it.
//!
//! Steps land where a series turns. A formula or a function has no such times, so it is sampled
//! ahead, and the step is cut short of anything that its stages would not follow.

use std::sync::Arc;

use super::rates::Span;
use crate::Field;

/// Any event longer than this share of the time to be reached is seen.
const SHORTEST_EVENT: f64 = 1e-3;

/// A rate that varies in space is known only at the stages' times, so a step over a jump in it is
/// held to this share of that time.
const JUMP_STEP: f64 = 1e-5;

/// A step follows a value that stays this near a parabola, as a share of its range over the step.
/// A rate jumps if it leaves the parabola by the second share of its own size.
const BEND: f64 = 0.15;
const JUMP: f64 = 0.02;

/// A bend is no event if it is below this share of the range up to the time to be reached, which is
/// judged from so many samples.
const SLIGHT: f64 = 1e-3;
const OVERVIEW: u32 = 32;

/// The most places at which a function of space is sampled ahead.
const MOST_PLACES: usize = 1024;

/// `1/φ`. Its multiples, less their whole parts, spread evenly and follow no pattern of a mesh.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// A function of time whose events are not known.
struct Watched {
    field: Field,
    places: Arc<[[f64; 2]]>,
    /// Whether it is a rate of volume that varies in space.
    is_spread_rate: bool,
}

/// The same on every rank.
#[derive(Default)]
pub(crate) struct Events {
    /// Rising.
    turns: Vec<f64>,
    watched: Vec<Watched>,
    /// Whether something could happen between the places that are watched.
    has_blind_spots: bool,
}

impl Events {
    /// Heeds a field that acts at `count` places. `is_rate` says that it adds or takes a volume.
    pub fn watch(
        &mut self,
        field: &Field,
        is_rate: bool,
        count: usize,
        place: &dyn Fn(usize) -> [f64; 2],
    ) {
        if !field.varies_in_time || count == 0 {
            return;
        }
        if let Some(knots) = &field.knots {
            return self.land_on(knots.turns.iter().copied());
        }
        if let Some(parts) = &field.parts {
            for part in &parts.fields {
                self.watch(part, is_rate, count, place);
            }
            return;
        }
        let spread = |k: usize| place(((k as f64 * GOLDEN).fract() * count as f64) as usize);
        self.has_blind_spots |= field.varies_in_space && count > MOST_PLACES;
        self.watched.push(Watched {
            field: field.clone(),
            places: match count {
                _ if !field.varies_in_space => [[0.0; 2]].into(),
                ..=MOST_PLACES => (0..count).map(place).collect(),
                _ => (0..MOST_PLACES).map(spread).collect(),
            },
            is_spread_rate: is_rate && field.varies_in_space,
        });
    }

    /// Notes an input that cannot be sampled ahead at all.
    pub fn expect_anything(&mut self) {
        self.has_blind_spots = true;
    }

    pub fn land_on(&mut self, times: impl IntoIterator<Item = f64>) {
        self.turns.extend(times);
        self.turns.sort_by(f64::total_cmp);
        self.turns.dedup();
    }

    /// The first turn after `time`.
    pub fn next_turn(&self, time: f64) -> f64 {
        let next = self.turns.partition_point(|&turn| turn <= time);
        self.turns.get(next).copied().unwrap_or(f64::INFINITY)
    }

    /// The longest step over a dry domain, on the way to `horizon`.
    pub fn longest_dry_step(&self, horizon: f64) -> f64 {
        match self.has_blind_spots {
            true => SHORTEST_EVENT * horizon,
            false => f64::INFINITY,
        }
    }

    /// As much of the start of a `span` as one step can follow, on the way to `horizon`.
    pub fn followed(&self, mut span: Span, horizon: f64) -> Span {
        let horizon = if horizon.is_finite() {
            horizon
        } else {
            span.end
        };
        while !self
            .watched
            .iter()
            .all(|own| own.is_followed(span, horizon))
        {
            span.end = span.at(0.5);
        }
        span
    }
}

impl Watched {
    /// A sum over the places, with uneven weights so that nothing cancels by symmetry.
    fn signal(&self, time: f64) -> f64 {
        let term = |(k, &[x, y]): (usize, &[f64; 2])| {
            (1.0 + (k as f64 * GOLDEN).fract()) * self.field.at(x, y, time)
        };
        let terms = self.places.iter().enumerate().map(term);
        terms.filter(|term| term.is_finite()).sum()
    }

    fn is_followed(&self, span: Span, horizon: f64) -> bool {
        let share = (span.end - span.start) / horizon;
        let may_hide_event = share > SHORTEST_EVENT;
        let may_hide_jump = self.is_spread_rate && share > JUMP_STEP;
        if !(may_hide_event || may_hide_jump) {
            return true;
        }
        let [first, middle, last] = [0.0, 0.5, 1.0].map(|at| self.signal(span.at(at)));
        let (mut low, mut high) = (first.min(middle).min(last), first.max(middle).max(last));
        let (intervals, mut bend) = ((share / SHORTEST_EVENT).ceil().max(3.0), 0.0_f64);
        for k in 1..intervals as usize {
            let at = k as f64 / intervals;
            let parabola = first
                + at * (last - first)
                + 4.0 * at * (1.0 - at) * (middle - 0.5 * (first + last));
            let value = self.signal(span.at(at));
            (low, high) = (low.min(value), high.max(value));
            bend = bend.max((value - parabola).abs());
        }
        let size = low.abs().max(high.abs());
        let is_event = may_hide_event && bend > BEND * (high - low);
        let is_jump = may_hide_jump && bend > JUMP * size;
        // Round-off is no event, nor is the far tail of a bell.
        !(is_event || is_jump)
            || bend <= 1e-12 * size + 1e-14
            || bend <= SLIGHT * self.range(horizon)
    }

    fn range(&self, horizon: f64) -> f64 {
        let values =
            (0..=OVERVIEW).map(|k| self.signal(horizon * f64::from(k) / f64::from(OVERVIEW)));
        let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
        let [low, high] = values.fold([f64::INFINITY, f64::NEG_INFINITY], widen);
        high - low
    }
}
