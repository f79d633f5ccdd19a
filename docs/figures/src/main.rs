//! `cargo xtask figures`: draws the manual's figures from the solver itself. A test fails if one is stale.

mod canvas;
mod elements;
mod levels;
mod limiter;
mod monai;
mod subgrid;
mod vortex;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Draws one figure, as SVG.
type Draw = fn() -> Result<String>;

/// The figures that need nothing from outside.
const FIGURES: [(&str, Draw); 6] = [
    ("vortex", vortex::draw),
    ("elements-paper", elements::of_the_paper),
    ("elements-shoreline", elements::of_shoreline),
    ("limiter", limiter::draw),
    ("levels", levels::draw),
    ("subgrid-cell", subgrid::draw),
];

/// The plots of `cargo xtask bench` that the manual shows.
const RACES: [&str; 4] = ["vortex-pyclaw", "vortex-anuga", "thacker", "plain"];

/// Draws the figures in docs/figures.
#[derive(Parser)]
#[command(name = "cargo xtask figures", bin_name = "cargo xtask figures")]
struct Options {
    /// The folder of outside data, as for `shoal verify`: draws Monai's gauges too
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// The folder that `cargo xtask bench` wrote: gathers its races too
    #[arg(long, value_name = "DIR")]
    races: Option<PathBuf>,
}

fn path_of(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("{name}.svg"))
}

fn write(name: &str, svg: &str) -> Result {
    let path = path_of(name);
    fs::write(&path, svg).map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    println!("wrote {}", path.display());
    Ok(())
}

fn races(folder: &Path) -> Result<String> {
    let read = |name: &str| {
        let path = folder.join(format!("{name}.svg"));
        fs::read_to_string(&path)
            .map_err(|error| format!("cannot read {}: {error}", path.display()).into())
    };
    canvas::panels(&RACES.into_iter().map(read).collect::<Result<Vec<_>>>()?, 2)
}

fn run(options: &Options) -> Result {
    for (name, draw) in FIGURES {
        write(name, &draw()?)?;
    }
    if let Some(data) = &options.data {
        write("monai", &monai::draw(data)?)?;
    }
    if let Some(folder) = &options.races {
        write("races", &races(folder)?)?;
    }
    Ok(())
}

fn main() -> ExitCode {
    match run(&Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manuals_figures_are_what_the_code_draws() {
        for (name, draw) in FIGURES {
            let stored = fs::read_to_string(path_of(name)).unwrap();
            assert!(
                stored.lines().eq(draw().unwrap().lines()),
                "{name}.svg is stale: run `cargo xtask figures`"
            );
        }
    }
}
