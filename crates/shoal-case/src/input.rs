//! The files that a case names: finding them, reading them, and taking note of what was read.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use shoal_geo::TerrainFile;
use shoal_text::{InputError, MAX_FILE_BYTES, Table, quoted, read_bytes};

use crate::digest::Part;
use crate::document::{Input, add_once};
use crate::entry::Entry;

/// The extensions of the files beside a file that bear on its meaning.
const COMPANIONS: [&str; 6] = ["prj", "tfw", "tifw", "wld", "dbf", "cpg"];
/// The same for those that follow its own extension.
const APPENDED: [&str; 2] = [".aux.xml", ".msk"];

/// How a large raster is sampled.
const SAMPLES: u64 = 64;
const SAMPLE_BYTES: u64 = 4096;

pub(crate) enum Content {
    Bytes(Vec<u8>),
    /// A GeoTIFF or NetCDF file that is left on the disk: its first bytes, and whether the rest was only sampled.
    Raster([u8; 4], bool),
}

impl Entry<'_> {
    /// The path and the content of the file that this names.
    pub(crate) fn file(&self) -> Option<(PathBuf, Vec<u8>)> {
        let path = self.document.resolve(self.text()?);
        self.read(&path).map(|bytes| (path, bytes))
    }

    /// The table in it.
    pub(crate) fn table(&self) -> Option<(PathBuf, Table)> {
        let (path, bytes) = self.file()?;
        self.document
            .table(&path, &bytes)
            .map(|table| (path, table))
    }

    /// One path, the matches of a pattern with `*` or `?` in order of name, or a list of either.
    pub(crate) fn paths(&self) -> Option<Vec<PathBuf>> {
        match self.as_list() {
            Some(list) if list.is_empty() => self.fail("names no file"),
            Some(_) => Some(self.list(Self::matches)?.concat()),
            None => self.matches(),
        }
    }

    fn matches(&self) -> Option<Vec<PathBuf>> {
        let written = self.text()?;
        if !written.contains(['*', '?']) || self.document.resolve(written).exists() {
            return Some(vec![self.document.resolve(written)]);
        }
        let folder = glob::Pattern::escape(&self.document.resolve("").to_string_lossy());
        let pattern = Path::new(&folder).join(written.replace('\\', "/"));
        // Hidden files, such as those that macOS leaves beside others, are no data.
        let options = glob::MatchOptions {
            require_literal_leading_dot: true,
            ..glob::MatchOptions::new()
        };
        let paths = self.check(glob::glob_with(&pattern.to_string_lossy(), options))?;
        let mut paths: Vec<_> = paths.map(|path| self.check(path)).collect::<Option<_>>()?;
        let companions = ["prj", "xml", "tfw", "ovr", "msk", "dbf", "shx", "cpg"];
        paths.retain(|path| {
            path.extension().is_none_or(|own| {
                !companions
                    .iter()
                    .any(|other| own.eq_ignore_ascii_case(other))
            })
        });
        if paths.is_empty() {
            return self.fail(format!("no file matches {}", quoted(written)));
        }
        Some(paths)
    }

    pub(crate) fn read(&self, path: &Path) -> Option<Vec<u8>> {
        let bytes = self.check(read_bytes(path, MAX_FILE_BYTES))?;
        self.take_note(path, bytes.len() as u64, &bytes, true);
        Some(bytes)
    }

    /// The same, but for a file that can be read in parts.
    pub(crate) fn content(&self, path: &Path) -> Option<Content> {
        // A pipe can be read only once.
        let size = path
            .metadata()
            .ok()
            .filter(|file| file.is_file())
            .map(|file| file.len());
        let mut start = [0; 4];
        let file = size.and_then(|_| {
            File::open(path)
                .and_then(|mut file| file.read_exact(&mut start).map(|()| file))
                .ok()
        });
        let (Some(mut file), Some(size)) =
            (file.filter(|_| TerrainFile::is_seekable(&start)), size)
        else {
            return self.read(path).map(Content::Bytes);
        };
        if size <= self.document.rules.wholly_hashed {
            return self.read(path).map(|_| Content::Raster(start, false));
        }
        let mut samples = size.to_le_bytes().to_vec();
        let sample = |index: u64| -> io::Result<()> {
            file.seek(SeekFrom::Start(
                (size - SAMPLE_BYTES) / (SAMPLES - 1) * index,
            ))?;
            (&mut file)
                .take(SAMPLE_BYTES)
                .read_to_end(&mut samples)
                .map(drop)
        };
        self.check(
            (0..SAMPLES)
                .try_for_each(sample)
                .map_err(|cause| InputError::new(path, format!("cannot be read: {cause}"))),
        )?;
        self.take_note(path, size, &samples, false);
        Some(Content::Raster(start, true))
    }

    /// Lists and hashes a file of `size` bytes, by its whole `content` or by samples.
    fn take_note(&self, path: &Path, size: u64, content: &[u8], is_whole: bool) {
        let (document, checksum) = (self.document, crc32fast::hash(content));
        document.absorb_as(Part::None, content);
        let beside = companions(path).filter_map(|other| {
            let bytes = read_bytes(&other, MAX_FILE_BYTES).ok()?;
            Some((other, crc32fast::hash(&bytes)))
        });
        for (path, checksum) in beside.chain([(path.to_owned(), checksum)]) {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            document.hashes.borrow_mut().add_file(&name, checksum);
        }
        let path = path.strip_prefix(document.resolve("")).unwrap_or(path);
        let input = Input {
            path: path.to_owned(),
            bytes: size,
            checksum: is_whole.then_some(checksum),
        };
        add_once(&document.inputs, input);
    }
}

fn companions(path: &Path) -> impl Iterator<Item = PathBuf> {
    let beside = COMPANIONS
        .iter()
        .flat_map(|end| [end.to_string(), end.to_uppercase()])
        .map(|end| path.with_extension(end));
    let appended = APPENDED.map(|end| PathBuf::from(format!("{}{end}", path.display())));
    beside.chain(appended).filter(|other| other.is_file())
}
