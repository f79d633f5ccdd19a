//! `cargo xtask bench`: every figure of speed, as a ratio measured in one run.

mod command;
mod dry;
mod floods;
mod ladder;
mod log;
mod monai;
mod parallel;
mod peak;
mod peers;
mod races;
mod size;
mod stage;
mod subgrid;
mod timing;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};

use log::Log;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Part {
    /// The vortex against PyClaw
    VortexPyclaw,
    /// The vortex against ANUGA
    VortexAnuga,
    /// Thacker's bowl against ANUGA
    Thacker,
    /// The Monai valley against ANUGA; needs --data
    Monai,
    /// A breach floods a plain, against ANUGA; needs --data
    Plain,
    /// The Merewether flood against ANUGA, on one mesh; needs --data
    Merewether,
    /// The tide in Shinnecock Inlet against ANUGA, on one mesh; needs --data
    Shinnecock,
    /// `subgrid` against `shoreline` in a ditch, at equal error
    SubgridDitch,
    /// The same in Merewether; needs --data
    SubgridMerewether,
    /// The same in Thacker's bowl, whose bed the mesh resolves
    SubgridThacker,
    /// A limited element against a smooth one
    Limiter,
    /// A wet stage against the scalar oracle and the core's peak
    Stage,
    /// The wet stage and the allowed step of every degree and family
    Elements,
    /// A domain that is nine-tenths dry against a wet one
    Dry,
    /// Stage time, set-up time and memory up to a million elements
    Size,
    /// Two threads against one
    Threads,
    /// Two MPI ranks against one
    Mpi,
}

/// Measures Shoal's speed. Exits with 1 if a part stops with an error.
#[derive(Parser)]
#[command(name = "cargo xtask bench", bin_name = "cargo xtask bench")]
struct Options {
    /// The parts to run [default: all]
    #[arg(value_name = "PART")]
    parts: Vec<Part>,
    /// The folder of outside data, as for `shoal verify`
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// A Python environment that has the peers [default: one installed in the output folder]
    #[arg(long, value_name = "DIR")]
    venv: Option<PathBuf>,
    /// A `shoal` built with the `mpi` feature [default: one built in the output folder]
    #[arg(long, value_name = "FILE")]
    mpi_shoal: Option<PathBuf>,
    /// The folder for plots, results.json and scratch files [default: target/bench]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Run Shoal's side of the races alone
    #[arg(long)]
    no_peers: bool,
    /// Use small sizes, to see that every part works
    #[arg(long)]
    quick: bool,
    /// Measure this case file's set-up in a process of its own
    #[arg(long, hide = true)]
    probe: Option<PathBuf>,
}

impl Options {
    fn out(&self) -> PathBuf {
        let default = || workspace().join("target").join("bench");
        self.out.clone().unwrap_or_else(default)
    }

    fn pick<T>(&self, quick: T, full: T) -> T {
        if self.quick { quick } else { full }
    }
}

fn workspace() -> &'static Path {
    let manifest = Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest.parent().unwrap_or(manifest)
}

impl Part {
    fn run(self, options: &Options, log: &mut Log) -> Result {
        match self {
            Self::VortexPyclaw => races::VORTEX_PYCLAW.run(options, log),
            Self::VortexAnuga => races::VORTEX_ANUGA.run(options, log),
            Self::Thacker => races::THACKER.run(options, log),
            Self::Monai => monai::run(options, log),
            Self::Plain => floods::plain(options, log),
            Self::Merewether => floods::merewether(options, log),
            Self::Shinnecock => floods::shinnecock(options, log),
            Self::SubgridDitch => subgrid::ditch(options, log),
            Self::SubgridMerewether => subgrid::merewether(options, log),
            Self::SubgridThacker => subgrid::thacker(options, log),
            Self::Limiter => stage::limited_over_smooth(options, log),
            Self::Stage => stage::against_oracle_and_peak(options, log),
            Self::Elements => stage::every_element(options, log),
            Self::Dry => dry::run(options, log),
            Self::Size => size::run(options, log),
            Self::Threads => parallel::threads(options, log),
            Self::Mpi => parallel::ranks(options, log),
        }
    }
}

/// Whether every part ran to its end.
fn run(options: &Options) -> Result<bool> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()?;
    if let Some(case) = &options.probe {
        return size::probe(case).map(|()| true);
    }
    let mut log = Log::new(options.out())?;
    for &part in Part::value_variants() {
        if options.parts.is_empty() || options.parts.contains(&part) {
            let name = part.to_possible_value().ok_or("a part has no name")?;
            println!("== {}\n", name.get_name());
            if let Err(error) = part.run(options, &mut log) {
                log.fault(name.get_name(), &error.to_string());
            }
        }
    }
    log.finish()
}

fn main() -> ExitCode {
    let options = Options::parse();
    for (flag, path) in [
        ("--data", &options.data),
        ("--venv", &options.venv),
        ("--mpi-shoal", &options.mpi_shoal),
    ] {
        if let Some(path) = path.as_ref().filter(|path| !path.exists()) {
            eprintln!("error: {flag} {}: not found", path.display());
            return ExitCode::from(2);
        }
    }
    match run(&options) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
