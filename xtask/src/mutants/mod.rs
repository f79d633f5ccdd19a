//! Evidence that the checks catch faults: plants them in a scratch copy of the workspace, switches
//! each on in turn, and runs the quick studies of `shoal verify` until one fails. A moved reference
//! does not count, as it shows a change and not an error. A crash or a hang is counted apart, as a
//! milder fault of the same kind might pass.

mod faults;
mod scratch;

use std::collections::HashMap;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use crate::Result;
use faults::Fault;
use scratch::{Ending, Scratch};

/// Compares the kernels with the scalar oracle. It would catch most faults, and so hide whether an
/// identity or an exact solution does.
const ORACLE: &str = "kernels";

/// A study that takes this many times as long as it did without the fault has hung.
const PATIENCE: u32 = 30;

pub fn run(arguments: &[&str]) -> Result<ExitCode> {
    let all = faults::all();
    if arguments == ["--list"] {
        for fault in all {
            println!("{:24}{}", fault.name, fault.description);
        }
        return Ok(ExitCode::SUCCESS);
    }
    let is_known = |name: &str| all.iter().any(|fault| fault.name == name);
    if let Some(name) = arguments.iter().find(|name| !is_known(name)) {
        eprintln!("error: unknown fault `{name}`; `cargo xtask mutants --list` names them");
        return Ok(ExitCode::from(2));
    }
    let is_chosen =
        |(_, fault): &(usize, &Fault)| arguments.is_empty() || arguments.contains(&fault.name);
    let chosen: Vec<_> = all.iter().copied().enumerate().filter(is_chosen).collect();

    let scratch = Scratch::new(crate::root(), crate::root().join("target/mutants"))?;
    let mut judge = Judge::new(&scratch, &all)?;
    let (mut crashed, mut hung, mut survivors) = (Vec::new(), Vec::new(), Vec::new());
    for &(index, fault) in &chosen {
        println!("{}: {}", fault.name, fault.description);
        let Some((study, catch)) = judge.first_catch(index, fault)? else {
            println!("  SURVIVED");
            survivors.push(fault.name);
            continue;
        };
        match catch {
            Catch::Check(check) => println!("  caught by {study}: {check}"),
            Catch::Crash => {
                println!("  {study} crashes");
                crashed.push(fault.name);
            }
            Catch::Hang => {
                println!("  {study} hangs");
                hung.push(fault.name);
            }
        }
    }
    let caught = chosen.len() - crashed.len() - hung.len() - survivors.len();
    println!("{caught} of {} faults caught by a check", chosen.len());
    for (names, what) in [(crashed, "crash"), (hung, "hang")] {
        if !names.is_empty() {
            println!(
                "{} seen only as a {what}: {}",
                names.len(),
                names.join(", ")
            );
        }
    }
    if !survivors.is_empty() {
        return Err(format!("no study catches {}", survivors.join(", ")).into());
    }
    Ok(ExitCode::SUCCESS)
}

/// How a study failed.
#[derive(Debug, PartialEq)]
enum Catch {
    /// A check, other than a reference.
    Check(String),
    /// A run stopped with an error, or the program with a panic.
    Crash,
    Hang,
}

/// Sets each fault against the sound solver.
struct Judge<'a> {
    scratch: &'a Scratch,
    studies: Vec<String>,
    /// How long each study tried so far may take. `None` if it fails without a fault, so that its
    /// failure with one would prove nothing.
    limits: HashMap<String, Option<Duration>>,
}

impl<'a> Judge<'a> {
    fn new(scratch: &'a Scratch, faults: &[&Fault]) -> Result<Self> {
        eprintln!("Building a copy with the faults");
        scratch.build(faults)?;
        let Ending::Passed(list) = scratch.verify(None, &["--list"], Duration::MAX)? else {
            return Err("`shoal verify --list` failed".into());
        };
        let names = list.lines().filter_map(|line| line.split(' ').next());
        Ok(Self {
            scratch,
            studies: names
                .filter(|&name| name != ORACLE)
                .map(str::to_owned)
                .collect(),
            limits: HashMap::new(),
        })
    }

    fn failure(&self, fault: Option<usize>, study: &str, limit: Duration) -> Result<Option<Catch>> {
        let junit = self.scratch.junit();
        let arguments = [study, "--quick", "--junit", &junit.to_string_lossy()];
        Ok(failure(self.scratch.verify(fault, &arguments, limit)?))
    }

    fn limit(&mut self, study: &str) -> Result<Option<Duration>> {
        if !self.limits.contains_key(study) {
            let start = Instant::now();
            let failure = self.failure(None, study, Duration::MAX)?;
            let limit = PATIENCE * start.elapsed().max(Duration::from_secs(1));
            if let Some(failure) = &failure {
                eprintln!("  leaving out {study}, which fails without a fault: {failure:?}");
            }
            self.limits
                .insert(study.to_owned(), failure.is_none().then_some(limit));
        }
        Ok(self.limits[study])
    }

    /// The first study that fails with `fault`, and how.
    fn first_catch(&mut self, index: usize, fault: &Fault) -> Result<Option<(String, Catch)>> {
        let mut studies = self.studies.clone();
        studies.sort_by_key(|study| study != fault.study);
        for study in studies {
            if let Some(limit) = self.limit(&study)?
                && let Some(failure) = self.failure(Some(index), &study, limit)?
            {
                return Ok(Some((study, failure)));
            }
        }
        Ok(None)
    }
}

/// What went wrong in a study. `None` if it only moved references.
fn failure(ending: Ending) -> Option<Catch> {
    let junit = match ending {
        Ending::Passed(_) => return None,
        Ending::Hung => return Some(Catch::Hang),
        Ending::Failed(junit) => junit,
    };
    let first = |kind: &str| {
        let (_, rest) = junit.split_once(&format!("<failure type=\"{kind}\" message=\""))?;
        rest.split('"').next()
    };
    match first("limit") {
        Some(check) => Some(Catch::Check(check.replace("&#39;", "'"))),
        None => (junit.is_empty() || first("stopped").is_some()).then_some(Catch::Crash),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_moved_reference_is_no_catch_and_a_crash_is_not_a_check() {
        let failed = |kinds: &[&str]| {
            let case = |kind| format!("<failure type=\"{kind}\" message=\"a {kind}\"/>");
            failure(Ending::Failed(kinds.iter().map(case).collect()))
        };
        assert_eq!(failed(&["reference"]), None);
        assert_eq!(
            failed(&["reference", "limit", "stopped"]),
            Some(Catch::Check("a limit".to_owned()))
        );
        assert_eq!(failed(&["reference", "stopped"]), Some(Catch::Crash));
        assert_eq!(failed(&[]), Some(Catch::Crash));
        assert_eq!(failure(Ending::Passed(String::new())), None);
    }
}
