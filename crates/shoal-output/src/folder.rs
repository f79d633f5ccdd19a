//! The output folder: its choice, and the care of what is already there.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use shoal::Communicator;

use crate::error::{Error, Result};
use crate::names::{CHECKPOINT, SIDECAR, frame_number, is_result};
use crate::ranks::{gather, on_root};
use crate::staged::UNFINISHED;

/// What to do about an earlier run's results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Earlier {
    /// Leave them, and refuse to write among them.
    Keep,
    /// Delete them.
    Overwrite,
    /// Go on from their checkpoint.
    Resume,
}

/// Where a run writes.
#[derive(Clone, Debug)]
pub struct Destination {
    path: PathBuf,
    numbered: bool,
    pub(crate) earlier: Earlier,
}

impl Destination {
    /// This folder, which is made if need be.
    pub fn folder(path: impl Into<PathBuf>, earlier: Earlier) -> Self {
        Self {
            path: path.into(),
            numbered: false,
            earlier,
        }
    }

    /// One of `name`, `name-2`, ... in the current folder: a new one to keep earlier results, else the last.
    pub fn numbered(name: &str, earlier: Earlier) -> Self {
        Self {
            numbered: true,
            ..Self::folder(name, earlier)
        }
    }

    fn path(&self, number: u32) -> PathBuf {
        match number {
            0 | 1 => self.path.clone(),
            _ => format!("{}-{number}", self.path.display()).into(),
        }
    }

    /// The number of the folder to use. Making a new folder claims it against other runs.
    fn choose(&self) -> io::Result<u32> {
        if !self.numbered {
            return Ok(1);
        }
        let stem = self.path.to_string_lossy();
        let number = |name: &String| match name.strip_prefix(&*stem)? {
            "" => Some(1),
            suffix => suffix.strip_prefix('-')?.parse::<u16>().ok().map(u32::from),
        };
        let mut last = names_in(".".as_ref())?
            .iter()
            .filter_map(number)
            .max()
            .unwrap_or(0);
        if self.earlier != Earlier::Keep {
            return Ok(last);
        }
        loop {
            last += 1;
            match fs::create_dir(self.path(last)) {
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {}
                made => return made.map(|()| last),
            }
        }
    }
}

/// A folder that this run alone may write to.
pub(crate) struct Folder {
    pub path: PathBuf,
    _lock: Option<File>,
}

impl Folder {
    /// Collective.
    pub fn open(destination: &Destination, ranks: &dyn Communicator) -> Result<Self> {
        let number = on_root(ranks, || {
            destination
                .choose()
                .map_err(|cause| unusable(&destination.path, cause))
        })?;
        let path = destination.path(gather(ranks, &number.unwrap_or(0))[0]);
        let lock = on_root(ranks, || prepare(&path, destination.earlier))?;
        Ok(Self {
            path,
            _lock: lock.flatten(),
        })
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }
}

fn unusable(path: &Path, cause: io::Error) -> Error {
    let cause = if path.is_file() {
        "it is a file".to_owned()
    } else {
        cause.to_string()
    };
    Error::input(format!(
        "cannot use {} as the output folder: {cause}",
        path.display()
    ))
}

fn prepare(path: &Path, earlier: Earlier) -> Result<Option<File>> {
    if earlier == Earlier::Resume && !path.join(CHECKPOINT).exists() {
        let checkpoint = path.join(CHECKPOINT);
        return Err(Error::input(format!(
            "there is no checkpoint {} to resume from",
            checkpoint.display()
        )));
    }
    fs::create_dir_all(path).map_err(|cause| unusable(path, cause))?;
    let lock = lock(path)?;
    let names = names_in(path).map_err(|cause| unusable(path, cause))?;
    if earlier == Earlier::Keep
        && let Some(name) = names.iter().find(|name| is_result(name))
    {
        return Err(Error::input(format!(
            "{} holds earlier results, such as {name}; give --resume to go on with them, \
             --overwrite to replace them, or another --out",
            path.display()
        )));
    }
    // Names are in order, so the checkpoint goes before the files that it refers to.
    remove_where(path, |name| match name.strip_suffix(UNFINISHED) {
        Some(name) => is_result(name.strip_suffix(SIDECAR).unwrap_or(name)),
        None => {
            earlier == Earlier::Overwrite && is_result(name.strip_suffix(SIDECAR).unwrap_or(name))
        }
    })?;
    Ok(lock)
}

/// The system drops the lock when its process ends. Where folders cannot be locked, there is none.
fn lock(path: &Path) -> Result<Option<File>> {
    let Ok(folder) = File::open(path) else {
        return Ok(None);
    };
    // A run that was just killed may take a moment to go.
    for _ in 0..20 {
        match folder.try_lock() {
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(100)),
            _ => return Ok(Some(folder)),
        }
    }
    Err(Error::input(format!(
        "another run is writing to {}",
        path.display()
    )))
}

fn names_in(folder: &Path) -> io::Result<Vec<String>> {
    let entries =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = entries.collect::<io::Result<Vec<_>>>()?;
    names.sort();
    Ok(names)
}

/// Removes the chosen entries of a folder.
pub(crate) fn remove_where(folder: &Path, chosen: impl Fn(&str) -> bool) -> Result {
    let names = names_in(folder).map_err(|cause| unusable(folder, cause))?;
    for name in names.iter().filter(|name| chosen(name)) {
        let path = folder.join(name);
        let holds_pieces = path.is_dir() && frame_number(name).is_some();
        let removed = if holds_pieces {
            fs::remove_dir_all(&path)
        } else {
            fs::remove_file(&path)
        };
        removed
            .map_err(|cause| Error::failed(format!("cannot remove {}: {cause}", path.display())))?;
    }
    Ok(())
}
