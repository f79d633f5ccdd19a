//! Reads meshes that other programs wrote.

mod adcirc;
mod card;
mod gmsh;
mod sms;

use std::path::Path;

use shoal_text::{InputError, MAX_FILE_BYTES, decode, read_bytes};

use crate::{Declaration, TaggedMesh};

impl TaggedMesh {
    /// Reads a Gmsh 2.2 or 4.1, ADCIRC `fort.14` or SMS `.2dm` file, told apart by content.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::parse(&read_bytes(path.as_ref(), MAX_FILE_BYTES)?, path)
    }

    /// Reads a file's content; `path` is for messages.
    pub fn parse(bytes: &[u8], path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        let mut draft = if gmsh::is_binary(bytes) {
            gmsh::read(bytes, path)?
        } else {
            let text = decode(bytes, path)?;
            let has_line = |start| {
                text.lines()
                    .take(100)
                    .any(|line| line.trim_start().starts_with(start))
            };
            if has_line("$MeshFormat") {
                gmsh::read(text.as_bytes(), path)?
            } else if adcirc::has_counts(&text) {
                adcirc::read(&text, path)?
            } else if ["MESH2D", "E3T", "E4Q", "ND"].into_iter().any(has_line) {
                sms::read(&text, path)?
            } else {
                let message = "is not a mesh in Gmsh 2.2 or 4.1, ADCIRC fort.14 or SMS .2dm format";
                return Err(InputError::new(path, message));
            }
        };
        draft.declared = Declaration::in_prj_beside(path)?.unwrap_or(draft.declared);
        draft.finish().map_err(|cause| InputError::new(path, cause))
    }
}

/// Refuses a count that cannot be true, before anything is allocated for it.
fn plausible(count: u64, what: &str, bytes_left: usize) -> Result<usize, String> {
    match usize::try_from(count) {
        Ok(count) if count <= bytes_left / 2 => Ok(count),
        _ => Err(format!(
            "claims {count} {what}, more than the file can hold"
        )),
    }
}
