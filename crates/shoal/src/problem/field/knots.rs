//! The times between which a series is a straight line.

/// A step may pass over knots at which the series leaves a straight line by less than this share of
/// its range, so that a dense record does not set the step.
const SLIGHT: f64 = 0.01;

pub(crate) struct Knots {
    /// Rising.
    times: Vec<f64>,
    /// Those that no step may pass over.
    pub turns: Vec<f64>,
}

impl Knots {
    /// For a field whose values are not known beforehand, so that every knot is a turn.
    pub fn all_turning(mut times: Vec<f64>) -> Self {
        times.retain(|time| time.is_finite());
        times.sort_by(f64::total_cmp);
        times.dedup();
        Self {
            turns: times.clone(),
            times,
        }
    }

    pub fn of_series(times: Vec<f64>, value: impl Fn(f64) -> f64) -> Self {
        let times = Self::all_turning(times).times;
        let sides = |&time: &f64| [value(time.next_down()), value(time)];
        let values: Vec<_> = times.iter().map(sides).collect();
        Self {
            turns: turns(&times, &values),
            times,
        }
    }

    /// The ends of the straight pieces from `start` to `end`.
    pub fn pieces(&self, start: f64, end: f64) -> impl Iterator<Item = [f64; 2]> {
        let later = &self.times[self.times.partition_point(|&time| time <= start)..];
        let ends = later.iter().copied().take_while(move |&time| time < end);
        ends.chain([end])
            .scan(start, |from, to| Some([std::mem::replace(from, to), to]))
    }
}

/// From each turn, the slopes that pass near all the values since narrow like a closing door. The last
/// knot that can be seen through it is the next turn. `values` are those before and after each knot.
fn turns(times: &[f64], values: &[[f64; 2]]) -> Vec<f64> {
    let extreme = |pick| values.as_flattened().iter().copied().reduce(pick);
    let range = extreme(f64::max as fn(_, _) -> _).zip(extreme(f64::min));
    let Some(slack) = range.map(|(high, low)| SLIGHT * (high - low)) else {
        return Vec::new();
    };
    let open = [f64::NEG_INFINITY, f64::INFINITY];
    let (mut turns, mut door) = (vec![0], open);
    for k in 1..times.len() {
        let slope = |from: usize, value: f64| (value - values[from][1]) / (times[k] - times[from]);
        if !(door[0]..=door[1]).contains(&slope(turns[turns.len() - 1], values[k][0])) {
            turns.push(k - 1);
            door = open;
        }
        let (from, [before, after]) = (turns[turns.len() - 1], values[k]);
        if (after - before).abs() > slack || k + 1 == times.len() {
            turns.push(k);
            door = open;
        } else {
            door = [
                door[0].max(slope(from, before.max(after) - slack)),
                door[1].min(slope(from, before.min(after) + slack)),
            ];
        }
    }
    turns.into_iter().map(|k| times[k]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pulse_turns_and_a_dense_straight_record_does_not() {
        let times = || (0..=100).map(f64::from).collect();
        let block = Knots::of_series(times(), |t| f64::from((40.0..41.0).contains(&t)));
        assert_eq!(block.turns, [0.0, 40.0, 41.0, 100.0]);
        let peak = Knots::of_series(times(), |t| (1.0 - (t - 70.0).abs()).max(0.0));
        assert_eq!(peak.turns, [0.0, 69.0, 70.0, 71.0, 100.0]);
        let noisy = Knots::of_series(times(), |t| t + 0.1 * (7.0 * t).sin());
        assert_eq!(noisy.turns, [0.0, 100.0]);
    }
}
