//! What can go wrong in a study or a score.

use std::path::{Path, PathBuf};

/// A fault in the input, in a run or in writing a result. A failed check is not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A mesh could not be made.
    #[error(transparent)]
    Mesh(#[from] shoal_mesh::MeshError),
    /// The solver refused a problem or stopped.
    #[error(transparent)]
    Solver(#[from] shoal::Error),
    /// A table could not be read.
    #[cfg(feature = "files")]
    #[error(transparent)]
    Text(#[from] shoal_text::InputError),
    /// One of a study's runs failed.
    #[error("{run}: {cause}")]
    Run {
        /// The case, scheme, degree and mesh.
        run: String,
        /// Why it failed.
        cause: Box<Error>,
    },
    /// A name, an option or a file's content is wrong.
    #[error("{0}")]
    Input(String),
    /// A file could not be written.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        cause: std::io::Error,
    },
}

impl Error {
    /// Whether the fault lies in what the user gave, not in a run.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Mesh(_) | Self::Input(_) => true,
            #[cfg(feature = "files")]
            Self::Text(_) => true,
            Self::Solver(error) => error.is_bad_input(),
            Self::Run { .. } | Self::Write { .. } => false,
        }
    }
}

/// Reads a text file in any encoding.
#[cfg(feature = "files")]
pub(crate) fn read_file(path: &Path) -> Result<String, Error> {
    Ok(shoal_text::read_text(path)?)
}

/// Reads a text file in UTF-8.
#[cfg(not(feature = "files"))]
pub(crate) fn read_file(path: &Path) -> Result<String, Error> {
    std::fs::read_to_string(path)
        .map_err(|cause| Error::Input(format!("cannot read {}: {cause}", path.display())))
}

/// Writes a file, making its folder if need be.
pub(crate) fn write_file(path: &Path, text: &str) -> Result<(), Error> {
    let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
    let written = folder.and_then(|()| std::fs::write(path, text));
    written.map_err(|cause| Error::Write {
        path: path.to_owned(),
        cause,
    })
}
