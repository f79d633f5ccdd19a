//! A file of rows that only grows, and that a resumed run cuts back to its checkpoint.

use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use shoal::Communicator;
use shoal_text::format_instant;

use crate::error::{Error, Result};
use crate::ranks::on_root;

/// How much of the file a checkpoint covers.
#[derive(Clone, Copy, Default, serde::Deserialize, serde::Serialize)]
pub(crate) struct Extent {
    bytes: u64,
    crc: u32,
}

impl Extent {
    fn add(&mut self, bytes: &[u8]) {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.crc);
        hasher.update(bytes);
        (self.bytes, self.crc) = (self.bytes + bytes.len() as u64, hasher.finalize());
    }
}

pub(crate) struct Log {
    pub path: PathBuf,
    header: &'static str,
    /// The date of time 0, if each row ends with its own.
    start: Option<f64>,
    /// On the root only.
    file: Option<File>,
    pub written: Extent,
}

impl Log {
    /// Collective: opens the file, keeping the part `written` and no more.
    pub fn open(
        path: PathBuf,
        header: &'static str,
        start: Option<f64>,
        written: Extent,
        ranks: &dyn Communicator,
    ) -> Result<Self> {
        let file = on_root(ranks, || {
            if written.bytes > 0 && !starts_with(&path, written).unwrap_or(false) {
                return Err(Error::input(format!(
                    "{} is missing, or has been changed since the checkpoint; put it back to resume",
                    path.display()
                )));
            }
            let file = OpenOptions::new().create(true).append(true).open(&path);
            file.and_then(|file| file.set_len(written.bytes).map(|()| file))
                .map_err(|cause| Error::writing(&path, cause))
        })?;
        // A file that was begun without dates goes on without.
        let is_undated = || {
            File::open(&path)
                .ok()
                .and_then(|file| BufReader::new(file).lines().next()?.ok())
                .is_some_and(|line| line == header)
        };
        Ok(Self {
            start: start.filter(|_| written.bytes == 0 || !is_undated()),
            path,
            header,
            file,
            written,
        })
    }

    /// Collective: appends the root's rows, each after the time, and the header if they are the first.
    pub fn append(
        &mut self,
        time: f64,
        rows: impl Iterator<Item = String>,
        ranks: &dyn Communicator,
    ) -> Result {
        let write = || {
            let [heading, date] = self.start.map_or_else(Default::default, |start| {
                [
                    ",date".to_owned(),
                    format!(",{}", format_instant(start + time)),
                ]
            });
            let header = (self.written.bytes == 0).then(|| format!("{}{heading}\n", self.header));
            let text: String = header
                .into_iter()
                .chain(rows.map(|row| format!("{time:?},{row}{date}\n")))
                .collect();
            if let Some(file) = &mut self.file {
                // Half a row would be misread by whoever opens the file after a full disk.
                file.write_all(text.as_bytes())
                    .inspect_err(|_| drop(file.set_len(self.written.bytes)))
                    .map_err(|cause| Error::writing(&self.path, cause))?;
                self.written.add(text.as_bytes());
            }
            Ok(())
        };
        on_root(ranks, write).map(drop)
    }

    /// Calls `visit` with each row's place among `names`, its time, and the `N` numbers after its name.
    pub fn read_back<const N: usize>(
        &self,
        names: &[String],
        mut visit: impl FnMut(usize, f64, [f64; N]),
    ) -> Result {
        let mut read = || -> io::Result<()> {
            let mut lines = BufReader::new(File::open(&self.path)?).lines().skip(1);
            for (index, name) in names.iter().enumerate().cycle() {
                let row = lines
                    .by_ref()
                    .take(1 + name.matches('\n').count())
                    .collect::<io::Result<String>>()?;
                if row.is_empty() {
                    break;
                }
                let last = row
                    .rsplit(',')
                    .skip(usize::from(self.start.is_some()))
                    .take(N);
                let mut numbers: Vec<f64> = last
                    .chain(row.split(',').take(1))
                    .filter_map(|cell| cell.parse().ok())
                    .collect();
                numbers.reverse();
                let Some((&time, Ok(values))) = numbers
                    .split_first()
                    .map(|(time, rest)| (time, rest.try_into()))
                else {
                    return Err(io::Error::other("it was changed during the run"));
                };
                visit(index, time, values);
            }
            Ok(())
        };
        read()
            .map_err(|cause| Error::failed(format!("cannot read {}: {cause}", self.path.display())))
    }

    /// Collective: waits until the rows are on the disk, and says how many there are.
    pub fn sync(&self, ranks: &dyn Communicator) -> Result<Extent> {
        let sync = || {
            self.file
                .iter()
                .try_for_each(File::sync_data)
                .map_err(|cause| Error::writing(&self.path, cause))
        };
        on_root(ranks, sync).map(|_| self.written)
    }
}

pub(crate) fn starts_with(path: &Path, expected: Extent) -> io::Result<bool> {
    let (mut file, mut found) = (
        BufReader::new(File::open(path)?.take(expected.bytes)),
        Extent::default(),
    );
    while let bytes @ [_, ..] = file.fill_buf()? {
        found.add(bytes);
        let length = bytes.len();
        file.consume(length);
    }
    Ok((found.bytes, found.crc) == (expected.bytes, expected.crc))
}
