//! The search for the cheapest degree and mesh that are accurate enough.

use std::ops::RangeInclusive;

use crate::Result;

/// A degree is given up once a run that is not accurate enough takes this many times the best.
const PATIENCE: f64 = 2.0;

/// One run of Shoal.
#[derive(Clone, Debug)]
pub struct Trial {
    pub degree: usize,
    pub mesh: String,
    pub elements: usize,
    pub steps: u64,
    pub seconds: f64,
    pub error: f64,
    pub is_accurate: bool,
}

impl Trial {
    pub fn new(
        degree: usize,
        mesh: String,
        summary: &shoal::Summary,
        error: f64,
        is_accurate: bool,
    ) -> Self {
        Self {
            degree,
            mesh,
            elements: summary.elements,
            steps: summary.steps,
            seconds: summary.stepping_seconds,
            error,
            is_accurate,
        }
    }
}

/// Even numbers of cells from `first` to 1,024, each about a tenth above the last.
pub fn rungs(first: usize) -> Vec<usize> {
    let next = |cells: &usize| Some(cells + 2 * (cells / 20).max(1));
    std::iter::successors(Some(first), next)
        .take_while(|&cells| cells <= 1024)
        .collect()
}

/// The quickest accurate trial.
pub fn winner(trials: &[Trial]) -> Option<&Trial> {
    let accurate = trials.iter().filter(|trial| trial.is_accurate);
    accurate.min_by(|a, b| a.seconds.total_cmp(&b.seconds))
}

/// Refines each degree until it is accurate enough or too slow, always advancing the one whose
/// last run was quickest. A degree stops after a run of more than `most_seconds`. A run counts as
/// accurate only if the next finer one is too, so that none wins by luck. It is then repeated, up to
/// five times and for about two seconds, and keeps its best time.
pub fn climb<Rung: Copy>(
    rungs: &[Rung],
    most_seconds: f64,
    run: impl FnMut(usize, Rung) -> Result<Trial>,
) -> Result<Vec<Trial>> {
    climb_degrees(1..=4, rungs, most_seconds, run)
}

/// The same for some degrees.
pub fn climb_degrees<Rung: Copy>(
    degrees: RangeInclusive<usize>,
    rungs: &[Rung],
    most_seconds: f64,
    mut run: impl FnMut(usize, Rung) -> Result<Trial>,
) -> Result<Vec<Trial>> {
    let mut trials: Vec<Trial> = Vec::new();
    // The degree, its next rung, and its last time.
    let mut climbers: Vec<_> = degrees.map(|degree| (degree, 0, 0.0)).collect();
    while let Some((degree, rung, last)) = climbers.pop() {
        let limit = winner(&trials).map_or(most_seconds, |best| PATIENCE * best.seconds);
        let Some(&mesh) = rungs.get(rung).filter(|_| last <= limit) else {
            continue;
        };
        let mut trial = run(degree, mesh)?;
        trial.is_accurate = match rungs.get(rung + 1) {
            Some(&finer) if trial.is_accurate => run(degree, finer)?.is_accurate,
            _ => false,
        };
        if trial.is_accurate {
            for _ in 0..((2.0 / trial.seconds) as usize).min(5) {
                trial.seconds = trial.seconds.min(run(degree, mesh)?.seconds);
            }
        } else {
            climbers.push((degree, rung + 1, trial.seconds));
            climbers.sort_by(|a, b| b.2.total_cmp(&a.2));
        }
        trials.push(trial);
    }
    trials.sort_by_key(|trial| trial.degree);
    Ok(trials)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A solver of order `N + 1` whose work grows as `(N cells)³`.
    fn model(degree: usize, cells: usize) -> Trial {
        let error = (4.0 / cells as f64).powi(degree as i32 + 1);
        Trial {
            degree,
            mesh: cells.to_string(),
            elements: cells * cells,
            steps: cells as u64,
            seconds: 1e-6 * ((degree * cells) as f64).powi(3),
            error,
            is_accurate: error <= 1e-3,
        }
    }

    #[test]
    fn the_climb_finds_what_a_full_search_finds_and_stops_early() {
        let rungs = rungs(8);
        let all = (1..=4).flat_map(|degree| rungs.iter().map(move |&cells| model(degree, cells)));
        let all: Vec<_> = all.collect();
        let trials = climb(&rungs, 100.0, |degree, cells| Ok(model(degree, cells))).unwrap();
        let best = winner(&trials).unwrap();
        assert_eq!(best.seconds, winner(&all).unwrap().seconds);
        assert!(
            trials
                .iter()
                .all(|trial| trial.seconds < 4.0 * best.seconds)
        );
    }

    #[test]
    fn a_mesh_that_passes_by_luck_does_not_win() {
        let lucky = |degree, cells| {
            let trial = model(degree, cells);
            Ok(Trial {
                is_accurate: trial.is_accurate || cells == 10,
                ..trial
            })
        };
        let trials = climb(&rungs(8), 100.0, lucky).unwrap();
        assert!(winner(&trials).unwrap().error <= 1e-3);
    }

    #[test]
    fn there_is_no_winner_if_time_runs_out() {
        let trials = climb(&rungs(8), 1e-3, |degree, cells| Ok(model(degree, cells))).unwrap();
        assert!(winner(&trials).is_none());
    }
}
