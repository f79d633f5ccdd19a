//! The series of fields: a `.vtu` for each time, or with several ranks a `.pvtu` and a folder of
//! pieces, all listed in `fields.pvd`.

use std::fs::{self, OpenOptions};
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use shoal::{Communicator, Simulation};

use crate::error::{Error, Result};
use crate::folder::remove_where;
use crate::names::{SERIES, frame_number, stem};
use crate::ranks::{agree, gather, on_root};
use crate::staged::{Staged, write_text};
use crate::vtu;

const CLOSING: &str = "</Collection>\n</VTKFile>\n";

/// One time in the series.
#[derive(Clone, Copy, serde::Deserialize, serde::Serialize)]
pub(crate) struct FieldsEntry {
    pub time: f64,
    in_pieces: bool,
}

impl FieldsEntry {
    fn file(&self, number: usize) -> String {
        stem(number) + if self.in_pieces { ".pvtu" } else { ".vtu" }
    }

    fn entry(&self, number: usize) -> String {
        format!(
            "<DataSet timestep=\"{:?}\" part=\"0\" file=\"{}\"/>\n",
            self.time,
            self.file(number)
        )
    }
}

pub(crate) struct Fields {
    folder: PathBuf,
    pub frames: Vec<FieldsEntry>,
}

impl Fields {
    /// Collective: starts from these frames, and removes any later ones.
    pub fn open(folder: &Path, frames: Vec<FieldsEntry>, ranks: &dyn Communicator) -> Result<Self> {
        on_root(ranks, || {
            let entries: String = frames
                .iter()
                .enumerate()
                .map(|(number, frame)| frame.entry(number))
                .collect();
            write_text(
                &folder.join(SERIES),
                &(vtu::opening("Collection") + "<Collection>\n" + &entries + CLOSING),
            )?;
            remove_where(folder, |name| {
                frame_number(name).is_some_and(|number| number >= frames.len())
            })
        })?;
        Ok(Self {
            folder: folder.to_owned(),
            frames,
        })
    }

    /// Collective: adds the present state, unless it is the last frame already.
    pub fn record(&mut self, simulation: &Simulation) -> Result {
        let ranks = &**simulation.communicator();
        let frame = FieldsEntry {
            time: simulation.time(),
            in_pieces: ranks.size() > 1,
        };
        if self
            .frames
            .last()
            .is_some_and(|last| last.time == frame.time)
        {
            return Ok(());
        }
        let number = self.frames.len();
        let path = self.folder.join(frame.file(number));
        if frame.in_pieces {
            self.write_pieces(simulation, &path, &stem(number))?;
        } else {
            Staged::create(&path)?.commit(|file| vtu::write(file, simulation))?;
        }
        on_root(ranks, || self.list(&frame.entry(number)))?;
        self.frames.push(frame);
        Ok(())
    }

    fn write_pieces(&self, simulation: &Simulation, index: &Path, stem: &str) -> Result {
        let ranks = &**simulation.communicator();
        let (pieces, piece) = (self.folder.join(stem), |rank: usize| {
            format!("{stem}/{rank}.vtu")
        });
        on_root(ranks, || {
            fs::create_dir_all(&pieces).map_err(|cause| Error::writing(&pieces, cause))
        })?;
        let has_piece = !simulation.elements().is_empty();
        let write = || {
            Staged::create(&self.folder.join(piece(ranks.rank())))?
                .commit(|file| vtu::write(file, simulation))
        };
        agree(ranks, has_piece.then(write).transpose())?;
        let have_pieces = gather(ranks, &has_piece);
        let written = (0..ranks.size()).filter(|&rank| have_pieces[rank]);
        on_root(ranks, || write_text(index, &vtu::index(written.map(piece)))).map(drop)
    }

    /// Writes over the closing tags, so that a long series is not written again for each frame.
    fn list(&self, entry: &str) -> Result {
        let path = self.folder.join(SERIES);
        let append = || {
            let mut file = OpenOptions::new().write(true).open(&path)?;
            let end = file.seek(SeekFrom::End(-(CLOSING.len() as i64)))?;
            file.write_all((entry.to_owned() + CLOSING).as_bytes())
                .or_else(|cause| {
                    // After a full disk, the frames so far can still be opened.
                    file.set_len(end + CLOSING.len() as u64)?;
                    file.seek(SeekFrom::Start(end))?;
                    file.write_all(CLOSING.as_bytes()).and(Err(cause))
                })
        };
        append().map_err(|cause| Error::writing(&path, cause))
    }
}
