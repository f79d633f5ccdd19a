//! Two threads, and two MPI ranks, against one.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;

use rayon::ThreadPoolBuilder;
use serde::Deserialize;
use shoal::Simulation;
use shoal_verify::Row;

use crate::log::{Log, cores};
use crate::timing::{best_of, shoreline, turn, vortex, vortex_cells};
use crate::{Options, Result, command, workspace};

const DEGREE: usize = 3;

fn elements(options: &Options) -> usize {
    options.pick(4000, 100_000)
}

fn table(options: &Options, log: &mut Log, workers: &str, times: &[f64]) {
    let row =
        |(count, &time): (usize, _)| Row::new().with(workers, count).with("ns_per_node", time);
    let elements = vortex_cells(elements(options)).pow(2);
    let title = format!("A stage at N = {DEGREE} on {elements} elements");
    log.table(title, (1..).zip(times).map(row));
}

pub fn threads(options: &Options, log: &mut Log) -> Result {
    let what = "two threads at 100,000 elements: times as fast as one";
    if cores() < 2 {
        log.skip(what, "needs two cores");
        return Ok(());
    }
    let problem = vortex(elements(options))?;
    let mut runs = Vec::new();
    for threads in [1, 2] {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build()?;
        let simulation = pool.install(|| {
            let mut simulation = Simulation::new(&problem, &shoreline(DEGREE))?;
            simulation.step(f64::MAX).map(|()| simulation)
        })?;
        runs.push((pool, simulation));
    }
    if runs[0].1.summary().state_hash != runs[1].1.summary().state_hash {
        return Err("one thread and two give different bits".into());
    }
    let times = best_of(options, runs.len(), |k| {
        let (pool, simulation) = &mut runs[k];
        pool.install(|| turn(simulation))
    })?;
    table(options, log, "threads", &times);
    log.figure(what, times[0] / times[1]);
    Ok(())
}

/// Built apart, so that `target/release/shoal` stays the default build.
fn build_with_mpi(options: &Options) -> Result<PathBuf> {
    let folder = options.out().join("mpi");
    println!("building shoal with MPI in {}\n", folder.display());
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args([
        "build",
        "--release",
        "--package",
        "shoal-cli",
        "--features",
        "mpi",
    ]);
    cargo
        .arg("--manifest-path")
        .arg(workspace().join("Cargo.toml"));
    command::output(cargo.arg("--target-dir").arg(&folder))?;
    Ok(folder.join("release").join("shoal"))
}

#[derive(Deserialize)]
struct Summary {
    nodes: f64,
    stages: f64,
    stepping_seconds: f64,
    state_hash: serde_json::Value,
}

pub fn ranks(options: &Options, log: &mut Log) -> Result {
    let what = "two MPI ranks at 100,000 elements: times as fast as one";
    if cores() < 2 || Command::new("mpirun").arg("--version").output().is_err() {
        log.skip(what, "needs two cores and mpirun");
        return Ok(());
    }
    let shoal = options
        .mpi_shoal
        .clone()
        .map_or_else(|| build_with_mpi(options), Ok)?;
    let cells = vortex_cells(elements(options));
    let vortex =
        format!("vortex --scheme shoreline --degree {DEGREE} --cells {cells} --end-time 0.05");
    let mut on_ranks = Ranks {
        shoal,
        hashes: Vec::new(),
    };
    let times = best_of(options, 2, |k| {
        let summary = on_ranks.run(k + 1, vortex.split(' '))?;
        Ok(1e9 * summary.stepping_seconds / (summary.stages * summary.nodes))
    })?;
    table(options, log, "ranks", &times);
    log.figure(what, times[0] / times[1]);

    let case = options.out().join("corner.toml");
    let cells = options.pick(40, 200);
    std::fs::write(&case, CORNER.replace("CELLS", &cells.to_string()))?;
    on_ranks.hashes.clear();
    let flags = [
        case.into_os_string(),
        "--overwrite".into(),
        "--out".into(),
        options.out().join("corner").into(),
    ];
    let times = best_of(options, 2, |k| {
        Ok(on_ranks.run(k + 1, &flags)?.stepping_seconds)
    })?;
    let row = |(count, &time): (usize, _)| Row::new().with("ranks", count).with("seconds", time);
    log.table(
        "A flood that starts in one corner",
        (1..).zip(&times).map(row),
    );
    let what = "two MPI ranks on a flood from one corner: times as fast as one";
    log.figure(what, times[0] / times[1]);
    Ok(())
}

const CORNER: &str = r#"end_time = 15
mesh.rectangle = { x = [0, 1000], y = [0, 1000], cells = [CELLS, CELLS] }
bed.manning = 0.03
initial.depth = "if(hypot(x, y) < 300, 3, 0)"
"#;

/// Runs of one case, which must all give the same bits.
struct Ranks {
    shoal: PathBuf,
    hashes: Vec<serde_json::Value>,
}

impl Ranks {
    fn run(
        &mut self,
        count: usize,
        flags: impl IntoIterator<Item: AsRef<OsStr>>,
    ) -> Result<Summary> {
        let mut mpirun = Command::new("mpirun");
        // Open MPI's settings for a container: its user may be root, and its cores hyperthreads.
        mpirun.envs([
            ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
            ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
            ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
            // Both ranks are on this machine.
            ("OMPI_MCA_pml", "ob1"),
            ("OMPI_MCA_btl", "self,vader"),
            ("OMPI_MCA_oob_tcp_if_include", "lo"),
        ]);
        mpirun
            .args(["-n", &count.to_string()])
            .arg(&self.shoal)
            .arg("run");
        let summary: Summary =
            command::json(mpirun.args(flags).args(["--threads", "1", "--json"]))?;
        self.hashes.push(summary.state_hash.clone());
        if summary.state_hash != self.hashes[0] {
            return Err("one rank and two give different bits".into());
        }
        Ok(summary)
    }
}
