//! A copy of the workspace with a target folder of its own. It is kept between runs, and only files
//! that differ are written, so cargo rebuilds no more than has changed.

use std::collections::BTreeMap;
use std::env::consts::EXE_SUFFIX;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::faults::{self, Fault};
use crate::Result;

/// How `shoal verify` ended.
pub enum Ending {
    /// With what it printed.
    Passed(String),
    /// With its JUnit report, which is empty after a panic.
    Failed(String),
    Hung,
}

pub struct Scratch {
    folder: PathBuf,
    /// The workspace as it was at the start, so that it can be edited meanwhile.
    files: BTreeMap<PathBuf, Vec<u8>>,
    _lock: File,
}

/// The files under `root`, relative to it, without hidden ones and build output.
fn source_files(root: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), vec![PathBuf::new()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(root.join(&folder))? {
            let entry = entry?;
            let (name, kind) = (entry.file_name(), entry.file_type()?);
            if name == "target" || name.as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if kind.is_dir() {
                folders.push(folder.join(name));
            } else if entry.path().is_file() {
                files.push(folder.join(name));
            }
        }
    }
    Ok(files)
}

/// All packs run the same source, so the copy builds only the widest that this processor has.
fn one_width() -> Option<&'static str> {
    #[cfg(target_arch = "x86_64")]
    return match is_x86_feature_detected!("avx512vl") {
        true => Some("8"),
        false => is_x86_feature_detected!("avx2").then_some("4"),
    };
    #[cfg(not(target_arch = "x86_64"))]
    Some("4")
}

impl Scratch {
    /// A copy of the workspace at `root`, kept in `folder`.
    pub fn new(root: &Path, folder: PathBuf) -> Result<Self> {
        fs::create_dir_all(folder.join("source"))?;
        let lock = File::create(folder.join("lock"))?;
        lock.try_lock()
            .map_err(|_| format!("another run is using {}", folder.display()))?;
        let read = |path: PathBuf| Ok((path.clone(), fs::read(root.join(path))?));
        let files = source_files(root)?.into_iter().map(read);
        Ok(Self {
            folder,
            files: files.collect::<Result<_>>()?,
            _lock: lock,
        })
    }

    fn source(&self) -> PathBuf {
        self.folder.join("source")
    }

    /// Makes the copy equal to the workspace, but for the `faults`.
    fn write(&self, faults: &[&Fault]) -> Result {
        let mut files = self.files.clone();
        for (path, bytes) in &mut files {
            let name = path.to_string_lossy().replace('\\', "/");
            if let Some(file) = name
                .strip_prefix("crates/")
                .filter(|file| file.ends_with(".rs"))
            {
                *bytes = faults::plant(faults, file, str::from_utf8(bytes)?)?.into_bytes();
            }
        }
        for path in source_files(&self.source())? {
            if !files.contains_key(&path) {
                fs::remove_file(self.source().join(path))?;
            }
        }
        for (path, bytes) in files {
            let path = self.source().join(path);
            if !fs::read(&path).is_ok_and(|old| old == bytes) {
                path.parent().map_or(Ok(()), fs::create_dir_all)?;
                fs::write(path, bytes)?;
            }
        }
        Ok(())
    }

    /// Builds `shoal` with all the `faults` switched off. One that does not compile is an error,
    /// not a catch.
    pub fn build(&self, faults: &[&Fault]) -> Result {
        self.write(faults)?;
        let output = crate::cargo()
            .args(["build", "--quiet", "--package", "shoal-cli", "--target-dir"])
            .arg(self.folder.join("target"))
            .envs(one_width().map(|width| ("SHOAL_LANES", width)))
            .current_dir(self.source())
            .output()?;
        if !output.status.success() {
            let errors = String::from_utf8_lossy(&output.stderr);
            return Err(format!("the copy does not compile:\n{errors}").into());
        }
        Ok(())
    }

    /// Where a run is to write its JUnit report.
    pub fn junit(&self) -> PathBuf {
        self.folder.join("verify.xml")
    }

    /// Runs `shoal verify` with the fault of this index, and stops it after `limit`.
    pub fn verify(
        &self,
        fault: Option<usize>,
        arguments: &[&str],
        limit: Duration,
    ) -> Result<Ending> {
        let shoal = self.folder.join(format!("target/debug/shoal{EXE_SUFFIX}"));
        let log = self.folder.join("verify.log");
        File::create(self.junit())?;
        let mut child = Command::new(shoal)
            .arg("verify")
            .args(arguments)
            .env_remove(faults::VARIABLE)
            .envs(fault.map(|index| (faults::VARIABLE, index.to_string())))
            .current_dir(self.source())
            .stdout(File::create(&log)?)
            .stderr(Stdio::null())
            .spawn()?;
        let start = Instant::now();
        while start.elapsed() < limit {
            match child.try_wait()? {
                Some(status) if status.success() => {
                    return Ok(Ending::Passed(fs::read_to_string(log)?));
                }
                Some(_) => return Ok(Ending::Failed(fs::read_to_string(self.junit())?)),
                None => std::thread::sleep(Duration::from_millis(10)),
            }
        }
        child.kill()?;
        child.wait()?;
        Ok(Ending::Hung)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_reaches_the_copy_alone_and_is_gone_with_the_next() {
        let root = tempfile::tempdir().unwrap();
        let (root, folder) = (root.path(), root.path().join("target/mutants"));
        fs::create_dir(root.join("crates")).unwrap();
        fs::write(root.join("crates/a.rs"), "x + y").unwrap();
        let scratch = Scratch::new(root, folder.clone()).unwrap();
        assert!(Scratch::new(root, folder).is_err());
        let read = |folder: &Path| fs::read_to_string(folder.join("crates/a.rs")).unwrap();
        scratch
            .write(&[&faults::fault("sign", "", "", "a.rs", "y", "-y")])
            .unwrap();
        assert_eq!(read(root), "x + y");
        assert_eq!(
            read(&scratch.source()),
            "x + (if *shoal_operators::FAULT == 0 { -y } else { y })"
        );

        fs::write(scratch.source().join("stray.rs"), "").unwrap();
        scratch.write(&[]).unwrap();
        assert_eq!(read(&scratch.source()), "x + y");
        assert_eq!(source_files(&scratch.source()).unwrap().len(), 1);
    }
}
