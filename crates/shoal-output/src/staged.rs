//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// Ends the name of a file that is being written.
pub(crate) const UNFINISHED: &str = ".part";

/// A file under a temporary name, removed unless it is committed.
pub(crate) struct Staged {
    file: BufWriter<File>,
    path: PathBuf,
}

pub(crate) fn unfinished(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(UNFINISHED);
    name.into()
}

impl Staged {
    pub fn create(path: &Path) -> Result<Self> {
        let file = File::create(unfinished(path)).map_err(|cause| Error::writing(path, cause))?;
        Ok(Self {
            file: BufWriter::new(file),
            path: path.to_owned(),
        })
    }

    /// Lets `fill` write, waits for the disk, and gives the file its name.
    pub fn commit(mut self, fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> Result {
        fill(&mut self.file)
            .and_then(|()| self.file.flush())
            .and_then(|()| self.file.get_ref().sync_data())
            .and_then(|()| fs::rename(unfinished(&self.path), &self.path))
            .map_err(|cause| Error::writing(&self.path, cause))
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        // After a commit there is nothing to remove.
        let _ = fs::remove_file(unfinished(&self.path));
    }
}

pub(crate) fn write_text(path: &Path, text: &str) -> Result {
    Staged::create(path)?.commit(|file| file.write_all(text.as_bytes()))
}

/// Waits until the names in a file's folder are on the disk, as a rename is not until then.
pub(crate) fn sync_folder_of(path: &Path) -> Result {
    let folder = path
        .parent()
        .filter(|folder| *folder != Path::new(""))
        .unwrap_or(Path::new("."));
    // Windows cannot open a folder, and some file systems cannot sync one.
    match File::open(folder).map(|folder| folder.sync_all()) {
        Ok(Err(cause))
            if !matches!(
                cause.kind(),
                io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported
            ) =>
        {
            Err(Error::writing(path, cause))
        }
        _ => Ok(()),
    }
}
