//! Development commands, run as `cargo xtask COMMAND`.

#[cfg(feature = "codegen")]
mod codegen;
mod mutants;

use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  codegen [--check]   compute the operators and write them, or check that they are current
  verify [ARGS]       build with optimisation and run `shoal verify ARGS`
  bands               measure how far round-off moves the references, and write their bands
  ci [STEP...]        run .ci/run: every check, or the steps named
  mutants [FAULT...]  plant faults in a scratch copy and see which check catches each; --list names them
  bench [ARGS]        measure speed, against ANUGA and Clawpack too; --help lists the parts
  figures [ARGS]      draw the manual's figures; --help says how to add those that need outside data
";

const BANDS: &str = "crates/shoal-verify/src/generated/bands.rs";

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The top of the workspace.
fn root() -> &'static Path {
    let manifest = Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest.parent().expect("xtask lies inside the workspace")
}

/// The cargo that started us.
fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// Runs a command in the caller's folder and passes its exit status on.
fn hand_over(command: &mut Command) -> Result<ExitCode> {
    let code = command
        .status()?
        .code()
        .and_then(|code| u8::try_from(code).ok());
    Ok(ExitCode::from(code.unwrap_or(1)))
}

/// Builds a package's binary and runs it.
fn package_command(package: &str, profile: &str, arguments: &[&str]) -> Command {
    let mut command = cargo();
    command
        .args(["run", "--profile", profile, "--package", package])
        .arg("--manifest-path")
        .arg(root().join("Cargo.toml"))
        .arg("--")
        .args(arguments);
    command
}

fn run_release(package: &str, arguments: &[&str]) -> Result<ExitCode> {
    hand_over(&mut package_command(package, "release", arguments))
}

/// The `shoal` command. The profile `verify` builds sooner, unless there is a release build to reuse.
fn shoal(arguments: &[&str]) -> Result<Command> {
    let released = format!("../release/shoal{}", std::env::consts::EXE_SUFFIX);
    let profile = match std::env::current_exe()?.with_file_name(released).exists() {
        true => "release",
        false => "verify",
    };
    Ok(package_command("shoal-cli", profile, arguments))
}

fn write_bands() -> Result {
    let mut command = shoal(&["verify", "--bands"])?;
    let output = command.stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err("`shoal verify --bands` failed".into());
    }
    std::fs::write(root().join(BANDS), output.stdout)?;
    println!("wrote {BANDS}; now bless the references at each size");
    Ok(())
}

fn dispatch(arguments: &[&str]) -> Result<ExitCode> {
    match arguments {
        #[cfg(feature = "codegen")]
        ["codegen"] => codegen::run(codegen::Mode::Write)?,
        #[cfg(feature = "codegen")]
        ["codegen", "--check"] => codegen::run(codegen::Mode::Check)?,
        #[cfg(not(feature = "codegen"))]
        ["codegen", ..] => return hand_over(&mut package_command("xtask", "dev", arguments)),
        ["verify", ..] => return hand_over(&mut shoal(arguments)?),
        ["bands"] => write_bands()?,
        ["ci", steps @ ..] => return hand_over(Command::new(root().join(".ci/run")).args(steps)),
        ["mutants", rest @ ..] => return mutants::run(rest),
        ["bench", rest @ ..] => return run_release("shoal-benches", rest),
        ["figures", rest @ ..] => return run_release("shoal-figures", rest),
        ["help" | "--help" | "-h"] => print!("{USAGE}"),
        _ => {
            eprint!("{USAGE}");
            return Ok(ExitCode::from(2));
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args_os()
        .skip(1)
        .map(|argument| argument.to_string_lossy().into_owned())
        .collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    dispatch(&arguments).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::FAILURE
    })
}
