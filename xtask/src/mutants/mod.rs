//! Evidence that the checks catch faults: plants them in a scratch copy of the workspace, switches
//! each on in turn, and runs the quick studies of `shoal verify` until one fails. A moved reference
//! does not count, as it shows a change and not an error.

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
    let mut survivors = Vec::new();
    for &(index, fault) in &chosen {
        println!("{}: {}", fault.name, fault.description);
        match judge.first_catch(index, fault)? {
            Some(catch) => println!("  caught by {catch}"),
            None => {
                println!("  SURVIVED");
                survivors.push(fault.name);
            }
        }
    }
    let caught = chosen.len() - survivors.len();
    println!("{caught} of {} faults caught", chosen.len());
    if !survivors.is_empty() {
        return Err(format!("no study catches {}", survivors.join(", ")).into());
    }
    Ok(ExitCode::SUCCESS)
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

    fn failure(
        &self,
        fault: Option<usize>,
        study: &str,
        limit: Duration,
    ) -> Result<Option<String>> {
        Ok(failure(self.scratch.verify(
            fault,
            &[study, "--quick", "--verbose"],
            limit,
        )?))
    }

    fn limit(&mut self, study: &str) -> Result<Option<Duration>> {
        if !self.limits.contains_key(study) {
            let start = Instant::now();
            let failure = self.failure(None, study, Duration::MAX)?;
            let limit = PATIENCE * start.elapsed().max(Duration::from_secs(1));
            if let Some(failure) = &failure {
                eprintln!("  leaving out {study}, which fails without a fault: {failure}");
            }
            self.limits
                .insert(study.to_owned(), failure.is_none().then_some(limit));
        }
        Ok(self.limits[study])
    }

    /// The first study that fails with `fault`, and how.
    fn first_catch(&mut self, index: usize, fault: &Fault) -> Result<Option<String>> {
        let mut studies = self.studies.clone();
        studies.sort_by_key(|study| study != fault.study);
        for study in studies {
            if let Some(limit) = self.limit(&study)?
                && let Some(failure) = self.failure(Some(index), &study, limit)?
            {
                return Ok(Some(format!("{study}: {failure}")));
            }
        }
        Ok(None)
    }
}

/// What went wrong in a study. `None` if it only moved references.
fn failure(ending: Ending) -> Option<String> {
    let output = match ending {
        Ending::Passed(_) => return None,
        Ending::Hung => return Some("it does not finish".to_owned()),
        Ending::Failed(output) => output,
    };
    let checks = output
        .lines()
        .filter_map(|line| Some(line.strip_prefix("FAILED ")?.split_once(": ")?.1));
    let checks: Vec<_> = checks.collect();
    let is_proof =
        |check: &&str| !check.contains("(reference)") && !check.contains("expected failure");
    let crash = checks.is_empty().then_some("it crashes");
    checks
        .into_iter()
        .find(is_proof)
        .or(crash)
        .map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_moved_reference_is_no_catch() {
        let failed = |output: &str| failure(Ending::Failed(output.to_owned())).unwrap();
        let stored = "vortex FAILED (2 checks)\nFAILED vortex: l2_h (reference): expected 1\n";
        assert_eq!(failure(Ending::Failed(stored.to_owned())), None);
        let both = format!("{stored}FAILED vortex: rate: expected 3\n");
        assert_eq!(failed(&both), "rate: expected 3");
        assert_eq!(failed(""), "it crashes");
        assert_eq!(failure(Ending::Passed(String::new())), None);
    }
}
