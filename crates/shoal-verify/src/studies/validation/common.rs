//! Finding other people's data, and what the studies on it share.

use std::path::{Path, PathBuf};

use crate::{Context, Error, Findings, Study};

/// The files of one benchmark.
pub struct DataSet<const N: usize> {
    /// Where they lie within the folder of all data.
    pub folder: &'static str,
    pub files: [&'static str; N],
}

impl<const N: usize> DataSet<N> {
    /// The files' paths, whether `data` holds all benchmarks or only this one. `None` if none of
    /// them is there; an error if only some are.
    pub fn find(&self, data: &Path) -> Result<Option<[PathBuf; N]>, Error> {
        let places = [data.join(self.folder), data.to_owned()];
        let Some(paths) = places
            .into_iter()
            .map(|place| self.files.map(|file| place.join(file)))
            .find(|paths| paths.iter().any(|path| path.exists()))
        else {
            return Ok(None);
        };
        match paths.iter().find(|path| !path.exists()) {
            None => Ok(Some(paths)),
            Some(missing) => Err(Error::Input(format!(
                "{} is missing; this study needs {}",
                missing.display(),
                self.files.join(", ")
            ))),
        }
    }

    /// The same, for a caller that cannot do without them.
    pub fn require(&self, data: &Path) -> Result<[PathBuf; N], Error> {
        self.find(data)?
            .ok_or_else(|| Error::Input(self.absence(data)))
    }

    fn absence(&self, data: &Path) -> String {
        let folder = data.join(self.folder);
        format!("no {} in {}", self.files.join(", "), folder.display())
    }

    /// A study that runs `body` on the files, or is skipped without them.
    pub fn study(
        &'static self,
        name: &str,
        description: &str,
        body: fn([PathBuf; N], &Context, &mut Findings) -> Result<(), Error>,
    ) -> Study {
        Study::new(name, description, move |context, findings| {
            let reason = match context.data() {
                None => "it needs outside data, given with --data DIR".to_owned(),
                Some(data) => match self.find(data)? {
                    Some(paths) => return body(paths, context, findings),
                    None if context.needs_data => return Err(Error::Input(self.absence(data))),
                    None => self.absence(data),
                },
            };
            findings.skip(format!("{reason}; docs/validation.md says where to get it"));
            Ok(())
        })
    }
}
