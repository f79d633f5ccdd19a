//! When to write. It depends on the time alone, so a resumed run keeps to the same times.

use crate::Job;

/// How many times fields and gauges are written if the case does not say.
const DEFAULT_FIELDS: usize = 20;
const DEFAULT_READINGS: f64 = 1000.0;
/// A large mesh gets fewer fields by default: no more than hold this many elements in all.
const DEFAULT_ELEMENTS: usize = 500_000;

/// The frames that the report plays: those of the fields if their number is in this range, or else its own.
const PLAYED_FIELDS: std::ops::RangeInclusive<f64> = 10.0..=100.0;
const PLAYED_FRAMES: f64 = 40.0;

/// What is to be written now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Due {
    pub fields: bool,
    pub gauges: bool,
    pub checkpoint: bool,
    pub playback: bool,
}

/// The multiples of an interval.
struct Clock {
    interval: f64,
    /// Steps land on the times that a case asks for. Other times are met by the first step that
    /// passes them, so that default output does not change the solution.
    asked: bool,
    next: f64,
}

impl Clock {
    fn new(asked: Option<f64>, default: f64, time: f64) -> Self {
        let mut clock = Self {
            interval: asked.unwrap_or(default),
            asked: asked.is_some(),
            next: time,
        };
        clock.strikes(time);
        clock
    }

    /// Whether a multiple has been reached since the last call.
    fn strikes(&mut self, time: f64) -> bool {
        let reached = time >= self.next;
        if reached {
            let count = (time / self.interval).floor();
            let mut multiples = [0.0, 1.0, 2.0]
                .into_iter()
                .map(|more| tidy((count + more) * self.interval));
            self.next = multiples.find(|&next| next > time).unwrap_or(f64::INFINITY);
        }
        reached
    }
}

/// Drops the round-off of a product, so that 3 × 0.1 is 0.3 and meets 6 × 0.05.
fn tidy(time: f64) -> f64 {
    format!("{time:.14e}").parse().unwrap_or(time)
}

pub(crate) struct Schedule {
    end_time: f64,
    /// Fields, gauges, checkpoints and the report's frames.
    clocks: [Clock; 4],
}

impl Schedule {
    /// The schedule from `time` on.
    pub fn new(job: &Job, time: f64) -> Self {
        let (plan, end_time) = (&job.plan, job.end_time);
        let fields =
            (DEFAULT_ELEMENTS / job.problem.mesh().element_count()).clamp(1, DEFAULT_FIELDS);
        let clocks = [
            Clock::new(plan.every, end_time / fields as f64, time),
            Clock::new(plan.gauge_every, end_time / DEFAULT_READINGS, time),
            Clock::new(plan.checkpoint_every, end_time, time),
            Clock::new(
                plan.every
                    .filter(|every| PLAYED_FIELDS.contains(&(end_time / every))),
                end_time / PLAYED_FRAMES,
                time,
            ),
        ];
        Self { end_time, clocks }
    }

    /// The time that the next step must not pass.
    pub fn next_stop(&self) -> f64 {
        let asked = self.clocks.iter().filter(|clock| clock.asked);
        let stop = asked.fold(self.end_time, |stop, clock| stop.min(clock.next));
        if stop > self.end_time * (1.0 - 1e-12) {
            self.end_time
        } else {
            stop
        }
    }

    /// What is due after a step to `time`.
    pub fn reach(&mut self, time: f64) -> Due {
        let [fields, gauges, checkpoint, playback] = self
            .clocks
            .each_mut()
            .map(|clock| clock.strikes(time) || time >= self.end_time);
        Due {
            fields,
            gauges: gauges || fields && !self.clocks[1].asked,
            checkpoint,
            playback,
        }
    }
}

#[cfg(test)]
mod tests {
    use shoal::{Mesh, Problem, Scheme, Settings};

    use super::*;

    fn stops(every: Option<f64>, checkpoint_every: Option<f64>, mut time: f64) -> Vec<f64> {
        let problem = Problem::new(Mesh::interval([0.0, 1.0], 1).unwrap());
        let mut job = Job::new("", problem, Settings::new(Scheme::Shoreline, 1), 1.0);
        (job.plan.every, job.plan.checkpoint_every) = (every, checkpoint_every);
        let (mut schedule, mut stops) = (Schedule::new(&job, time), Vec::new());
        while time < 1.0 {
            time = schedule.next_stop();
            schedule.reach(time);
            stops.push(time);
        }
        stops
    }

    #[test]
    fn stops_are_round_and_shared() {
        assert_eq!(stops(Some(0.1), Some(0.3), 0.55), [0.6, 0.7, 0.8, 0.9, 1.0]);
        assert_eq!(stops(Some(0.1), None, 0.7), [0.8, 0.9, 1.0]);
    }

    #[test]
    fn no_sliver_is_left_before_the_end() {
        assert_eq!(stops(Some(0.33333333333333), None, 0.0).len(), 3);
    }

    #[test]
    fn default_output_adds_no_stop() {
        assert_eq!(stops(None, None, 0.0), [1.0]);
    }
}
