//! The bytes of a checkpoint. All numbers are little-endian.
//!
//! | Bytes | Content |
//! |---|---|
//! | 16 + 4 | [`MAGIC`] and [`VERSION`] |
//! | each element | in curve order, as its [`Layout`] says; none before the first step |
//! | any | the mesh, as [`Mesh::to_bytes`] gives it; none before the first step |
//! | any | the [`Trailer`] as JSON |
//! | 4 + 4 | the trailer's length and CRC-32 |

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use shoal::{Mesh, Node};

use super::identity::Identity;
use crate::fields::FieldsEntry;
use crate::flows::Mark;
use crate::log::Extent;

pub(super) const MAGIC: &[u8; 16] = b"shoal checkpoint";
pub(super) const VERSION: u32 = 3;
const PREAMBLE_BYTES: u64 = 20;

/// What is stored of an element: its nodes, each with its peaks; its rises; and its nodes' extra values.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub(super) struct Layout {
    pub nodes: usize,
    /// The `f32` that follow a node's `h`, `hu`, `hv` and bed.
    pub peaks: usize,
    /// The `f32` that follow the last node.
    pub rises: usize,
    /// The `f64` for each node, in one block of all the nodes for each kind.
    pub extras: usize,
}

/// The stored parts of one element.
pub(super) struct Element<'a> {
    layout: Layout,
    pub bytes: &'a [u8],
}

impl Layout {
    fn node_bytes(self) -> usize {
        size_of::<Node>() + size_of::<f32>() * self.peaks
    }

    fn element_bytes(self) -> usize {
        self.nodes * (self.node_bytes() + size_of::<f64>() * self.extras)
            + size_of::<f32>() * self.rises
    }

    /// Where the element at this place in the curve is stored.
    pub fn offset(self, place: usize) -> u64 {
        PREAMBLE_BYTES + (place * self.element_bytes()) as u64
    }
}

impl Element<'_> {
    /// Each node, and the bytes of its peaks.
    pub fn nodes(&self) -> impl Iterator<Item = (Node, &[u8])> {
        let nodes = self.bytes.chunks(self.layout.node_bytes());
        nodes.take(self.layout.nodes).map(|bytes| {
            let (doubles, peaks) = bytes.split_at(size_of::<Node>());
            let [h, hu, hv, bed] =
                [0, 1, 2, 3].map(|k| f64::from_le_bytes(doubles.as_chunks().0[k]));
            (Node { h, hu, hv, bed }, peaks)
        })
    }

    /// The bytes of its rises, and the extra values.
    pub fn rest(&self) -> (&[u8], impl Iterator<Item = f64>) {
        let rest = &self.bytes[self.layout.nodes * self.layout.node_bytes()..];
        let (rises, extras) = rest.split_at(size_of::<f32>() * self.layout.rises);
        (
            rises,
            extras.as_chunks().0.iter().copied().map(f64::from_le_bytes),
        )
    }
}

/// What had been written when a checkpoint was.
#[derive(Default, Deserialize, Serialize)]
pub(crate) struct Written {
    pub frames: Vec<FieldsEntry>,
    pub gauges: Extent,
    #[serde(default)]
    pub sections: Extent,
    #[serde(default)]
    pub playback: Extent,
    #[serde(default)]
    pub flows: Mark,
    /// The bytes of `fields.nc`.
    #[serde(default)]
    pub ugrid: u64,
}

/// A field that is added must be optional, so that earlier files still open.
#[derive(Deserialize, Serialize)]
pub(super) struct Trailer {
    pub identity: Identity,
    pub time: f64,
    /// An object of names and bits.
    pub progress: serde_json::Value,
    pub accounts: Option<Vec<u64>>,
    pub layout: Option<Layout>,
    /// The length and the CRC-32 of the mesh.
    pub mesh: Option<(u64, u32)>,
    pub nodes_checksum: i64,
    pub written: Written,
}

pub(super) fn damaged() -> io::Error {
    io::Error::other("the checkpoint is damaged or cut short")
}

/// A checkpoint whose trailer has been read.
pub(super) struct Stored {
    path: PathBuf,
    pub version: u32,
    pub trailer: Trailer,
    /// Where the last element ends.
    pub elements_end: u64,
}

impl Stored {
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        let word = |file: &mut File| {
            let mut bytes = [0; 4];
            file.read_exact(&mut bytes)
                .map(|()| u32::from_le_bytes(bytes))
        };
        let mut magic = [0; MAGIC.len()];
        file.read_exact(&mut magic)?;
        if magic != *MAGIC {
            return Err(io::Error::other(
                "it is damaged, or is not a Shoal checkpoint",
            ));
        }
        let version = word(&mut file)?;
        if !(1..=VERSION).contains(&version) {
            return Err(io::Error::other(format!(
                "its format has version {version}, and this Shoal reads 1 to {VERSION}"
            )));
        }
        let end = file.seek(SeekFrom::End(-8))?;
        let (length, crc) = (word(&mut file)?, word(&mut file)?);
        let start = end.checked_sub(length.into()).ok_or_else(damaged)?;
        let mut json = vec![0; length as usize];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut json)?;
        let trailer: Trailer = serde_json::from_slice(&json)
            .ok()
            .filter(|_| crc32fast::hash(&json) == crc)
            .ok_or_else(damaged)?;
        let mesh_bytes = trailer.mesh.map_or(0, |(length, _)| length);
        Ok(Self {
            path: path.to_owned(),
            version,
            elements_end: start.checked_sub(mesh_bytes).ok_or_else(damaged)?,
            trailer,
        })
    }

    fn reader(&self, offset: u64) -> io::Result<impl Read + use<>> {
        let mut file = BufReader::with_capacity(1 << 20, File::open(&self.path)?);
        file.seek(SeekFrom::Start(offset))?;
        Ok(file)
    }

    pub fn mesh(&self) -> io::Result<Option<Mesh>> {
        let read = |(length, crc): (u64, u32)| {
            let mut bytes = vec![0; length as usize];
            self.reader(self.elements_end)?.read_exact(&mut bytes)?;
            Mesh::from_bytes(&bytes)
                .filter(|_| crc32fast::hash(&bytes) == crc)
                .ok_or_else(damaged)
        };
        self.trailer.mesh.map(read).transpose()
    }

    /// Visits the elements at some places along the curve.
    pub fn read_elements(
        &self,
        layout: Layout,
        places: std::ops::Range<usize>,
        mut visit: impl FnMut(usize, Element),
    ) -> io::Result<()> {
        if self.elements_end != layout.offset(self.trailer.identity.elements) {
            return Err(damaged());
        }
        let mut file = self.reader(layout.offset(places.start))?;
        let mut bytes = vec![0; layout.element_bytes()];
        for index in 0..places.len() {
            file.read_exact(&mut bytes)?;
            visit(
                index,
                Element {
                    layout,
                    bytes: &bytes,
                },
            );
        }
        Ok(())
    }
}
