//! Time to reach an error, against a peer at its best setting: one thread each, time stepping only.

use serde::Deserialize;
use shoal::{Scheme, Settings, Simulation};
use shoal_plot::{Axis, Chart, Series};
use shoal_verify::Row;

use crate::ladder::{self, Trial};
use crate::log::Log;
use crate::timing::built_in;
use crate::{Options, Result, command, peers};

/// A race to an L2 error in h.
pub struct Race {
    name: &'static str,
    case: &'static str,
    error: f64,
    peer: &'static str,
    script: &'static str,
    flags: &'static str,
    /// The cells along x at which the peer reaches the error.
    cells: usize,
}

pub const VORTEX_PYCLAW: Race = Race {
    name: "vortex-pyclaw",
    case: "vortex",
    error: 1e-4,
    peer: "PyClaw SharpClaw",
    script: "run_pyclaw.py",
    flags: "--solver sharpclaw",
    cells: 512,
};

pub const VORTEX_ANUGA: Race = Race {
    name: "vortex-anuga",
    error: 1.2e-3,
    peer: "ANUGA DE_ader2",
    script: "run_anuga.py",
    flags: "--alg DE_ader2 --mode unified",
    ..VORTEX_PYCLAW
};

pub const THACKER: Race = Race {
    name: "thacker",
    case: "thacker",
    error: 3.6e-3,
    flags: "--alg DE_ader2 --mode unified --active-set",
    cells: 100,
    ..VORTEX_ANUGA
};

/// What a driver prints.
#[derive(Deserialize)]
pub struct PeerRun {
    pub version: String,
    pub elements: usize,
    pub steps: u64,
    pub cpu_seconds: f64,
    pub error: f64,
}

impl Race {
    pub fn run(&self, options: &Options, log: &mut Log) -> Result {
        let (case, wanted) = (built_in(self.case)?, options.pick(10.0, 1.0) * self.error);
        let trials = ladder::climb(&ladder::rungs(8), 20.0, |degree, cells| {
            let mut simulation = Simulation::new(
                &case.problem(cells)?,
                &Settings::new(Scheme::Shoreline, degree),
            )?;
            simulation.advance_to(case.end_time)?;
            let error = shoal_verify::errors(&simulation)
                .ok_or("no exact solution")?
                .l2_h;
            Ok(Trial::new(
                degree,
                format!("cells={cells}"),
                &simulation.summary(),
                error,
                error <= wanted,
            ))
        })?;
        let mut peer_runs = Vec::new();
        // The coarser meshes draw the peer's curve.
        for divisor in options
            .pick([16, 8, 4], [4, 2, 1])
            .into_iter()
            .filter(|_| !options.no_peers)
        {
            let mut driver = peers::driver(options, self.script)?;
            driver.args([self.case, &(self.cells / divisor).to_string()]);
            peer_runs.push(command::json(driver.args(self.flags.split(' ')))?);
        }
        let result = Standings {
            name: self.name,
            work: format!("{}, L2(h) ≤ {wanted:.1e}", self.case),
            error: "L2 error in h",
            peer: self.peer,
            trials,
            peer_runs,
        };
        result.report(log)
    }
}

/// Both sides of a race. The peer's last run is the one to beat.
pub struct Standings {
    pub name: &'static str,
    pub work: String,
    /// What the errors measure.
    pub error: &'static str,
    pub peer: &'static str,
    pub trials: Vec<Trial>,
    pub peer_runs: Vec<PeerRun>,
}

impl Standings {
    pub fn figure(work: &str, peer: &str) -> String {
        format!("{work}: times as fast as {peer}")
    }

    pub fn report(&self, log: &mut Log) -> Result {
        let winner = ladder::winner(&self.trials);
        let degrees = || self.trials.chunk_by(|a, b| a.degree == b.degree);
        let row = |solver: String, elements: usize, steps: u64, error: f64, seconds: f64| {
            let row = Row::new().with("solver", solver).with("elements", elements);
            row.with("steps", steps)
                .with("error", error)
                .with("seconds", seconds)
        };
        let last_rungs = degrees().flat_map(|trials| &trials[trials.len().saturating_sub(3)..]);
        let ours = last_rungs.map(|trial| {
            let remark = match winner {
                Some(winner) if std::ptr::eq(winner, trial) => Some("quickest"),
                _ => trial.is_accurate.then_some("accurate enough"),
            };
            let solver = format!("Shoal N={} {}", trial.degree, trial.mesh);
            row(
                solver,
                trial.elements,
                trial.steps,
                trial.error,
                trial.seconds,
            )
            .with_some("remark", remark)
        });
        let theirs = self.peer_runs.iter().map(|run| {
            let solver = format!("{} ({})", self.peer, run.version);
            row(solver, run.elements, run.steps, run.error, run.cpu_seconds)
        });
        log.table(
            format!("{}; the error is the {}", self.work, self.error),
            ours.chain(theirs),
        );

        let curve = |trials: &[Trial]| {
            let points = trials.iter().map(|trial| [trial.seconds, trial.error]);
            Series::marked(format!("Shoal N = {}", trials[0].degree), points)
        };
        let points = self
            .peer_runs
            .iter()
            .map(|run| [run.cpu_seconds, run.error]);
        let peer = (points.len() > 0).then(|| Series::marked(self.peer, points).black());
        let chart = Chart::new(&self.work, Axis::log("seconds"), Axis::log(self.error));
        log.plot(self.name, &chart.all(degrees().map(curve)).all(peer))?;

        let what = Self::figure(&self.work, self.peer);
        let seconds = winner.map_or(f64::INFINITY, |winner| winner.seconds);
        match self.peer_runs.last() {
            Some(run) => log.figure(&what, run.cpu_seconds / seconds),
            None => log.skip(&what, "--no-peers"),
        }
        Ok(())
    }
}
